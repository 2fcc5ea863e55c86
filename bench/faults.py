"""Plants faults in copies of LUBM, and checks that each way of validating finds just those (Linux).

usage: faults.py PROGRAM SHARED_FOLDER COPIES FAULTS [--spark]
"""

import gzip
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

PREFIXES = {
    "f": "http://example.org/faults#",
    "other": "http://example.com/other#",
    "ub": "http://www.lehigh.edu/~zhp2/2004/0401/univ-bench.owl#",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "owl": "http://www.w3.org/2002/07/owl#",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
}
SCHEMA = """ub:Person owl:disjointWith ub:Course . f:born rdfs:range xsd:date . f:credits rdfs:range xsd:unsignedByte .
f:number a owl:DatatypeProperty , owl:FunctionalProperty . f:marked a owl:IrreflexiveProperty ."""
# X is a student, and N the fault's number.
FAULTS = [
    ("syntax", ["X ub:name"]),
    ("ill-typed-literal", ['X f:born "2023-02-30"^^xsd:date']),
    ("range-violation", ['X f:credits "900"^^xsd:integer']),
    ("kind-clash", ['X ub:advisor "nobody"']),
    ("kind-clash", ["X ub:name f:nameN"]),
    ("inconsistent", ["X rdf:type ub:Course"]),
    ("inconsistent", ['X f:number "a"', 'X f:number "b"']),
    ("inconsistent", ["X f:marked X"]),
    ("stratum-clash", ["X rdf:type f:KindN", "f:KindN ub:publicationAuthor X"]),
    ("reserved-vocabulary", ["rdf:type rdfs:domain other:ClassN"]),
    ("malformed", ["f:BrokenN rdfs:subClassOf _:rN", "_:rN rdf:type owl:Restriction", "_:rN owl:onProperty ub:advisor"]),
    ("outside-dl", ["f:pN rdf:type owl:TransitiveProperty", "f:pN rdf:type owl:FunctionalProperty"]),
]
# Without right uses, the axioms would be blamed.
SOUND = ['X f:credits "9"^^xsd:integer', 'X f:number "a"', "X f:marked f:paperN"]

Fault = tuple[str, range]


def spelled(template: str, student: str, number: int) -> bytes:
    def term(word: str) -> str:
        value, mark, name = word.rpartition("^^")
        prefix, _, local = name.replace("N", str(number)).partition(":")
        if prefix in PREFIXES:
            return f"{value}{mark}<{PREFIXES[prefix]}{local}>"
        return student if word == "X" else word.replace("N", str(number))

    return f"{' '.join(map(term, template.split()))} .\n".encode()


def plant(file: Path, shared: Path, copies: int, count: int) -> list[Fault]:
    university, chance = gzip.decompress((shared / "lubm/lubm1.nt.gz").read_bytes()), random.Random(1)
    faults, written = list[Fault](), 0
    with file.open("wb") as out:
        for copy in range(copies):
            lines = university.replace(b"University0", b"University%d" % copy).splitlines(True)
            places = [at for at, line in enumerate(lines) if line.endswith(b"#GraduateStudent> .\n")]
            numbers = range(copy * count // copies, (copy + 1) * count // copies)
            chosen, done = chance.sample(places, 2 * len(numbers)), 0
            for number, at, other in zip(numbers, sorted(chosen[::2]), chosen[1::2]):
                code, templates = FAULTS[number % len(FAULTS)]
                student, sound = (lines[place].split()[0].decode() for place in (at, other))
                before = lines[done:at] + [spelled(template, sound, number) for template in SOUND]
                out.writelines(before + [spelled(template, student, number) for template in templates])
                faults.append((code, range(written + len(before) + 1, written + len(before) + 1 + len(templates))))
                done, written = at, faults[-1][1][-1]
            out.writelines(lines[done:])
            written += len(lines) - done
    return faults


def judge(name: str, command: list[str], data: Path, faults: list[Fault]) -> bool:
    report, start = data.with_suffix(".json"), time.perf_counter()
    report.unlink(missing_ok=True)
    _, _, usage = os.wait4(subprocess.Popen([*command, "--to-file", str(report)]).pid, 0)
    seconds, result = time.perf_counter() - start, json.loads(report.read_text())
    left, false = {(code, line): lines for code, lines in faults for line in lines}, 0
    for finding in result["findings"]:
        keys = [(finding["code"], part["line"]) for part in [finding, *finding["triples"]] if part["file"] == str(data)]
        lines = next((left[key] for key in keys if key in left), range(0))
        false += not lines
        for line in lines:
            del left[finding["code"], line]
    found = len(faults) - len(set(left.values()))
    print(f"{name}: {found} of {len(faults)} found, {false} false, {seconds:.1f} s, {usage.ru_maxrss * 1024 / 1e6:.0f} MB", flush=True)
    return not left and not false and "undecided" not in result


def main(program: str, shared: str, copies: str, count: str, spark: str = "") -> int:
    with tempfile.TemporaryDirectory() as folder:
        data, schema = Path(folder) / "data.nt", Path(folder) / "schema.ttl"
        schema.write_text("".join(f"PREFIX {name}: <{iri}>\n" for name, iri in PREFIXES.items()) + SCHEMA)
        faults = plant(data, Path(shared), int(copies), int(count))
        inputs = [str(data), "--schema", f"{shared}/lubm/univ-bench.nt", "--schema", str(schema)]
        ways = {"in memory": [program, "validate", *inputs], "streaming": [program, "validate", *inputs, "--streaming", "--memory", "300M"]}
        if spark:
            submit, job = Path(sys.executable).with_name("spark-submit"), Path(__file__).parents[1] / "spark/validate.py"
            settings = ["spark.ui.enabled=false", "spark.driver.host=127.0.0.1", "spark.log.level=ERROR"]
            local = ["--master", "local[2]", *(word for setting in settings for word in ("--conf", setting))]
            os.environ.update(SPARK_LOCAL_IP="127.0.0.1", PYSPARK_PYTHON=sys.executable, PYSPARK_DRIVER_PYTHON=sys.executable)
            ways["Spark"] = [str(submit), *local, str(job), "--program", program, *inputs, "--"]
        return int(not all(judge(name, command, data, faults) for name, command in ways.items()))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
