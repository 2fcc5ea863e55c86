"""Times matchmaking, constraints on many records, and large cardinalities: whole programs, the median of five runs.

usage: constraints.py PROGRAM [SHARED_FOLDER]     with the folder, HermiT and Konclude count too
"""

import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

PATIENCE_S = 10
XSD = "http://www.w3.org/2001/XMLSchema#"
SHOP = Path(__file__).resolve().parent.parent / "examples/shop.ttl"


def timed(command: Sequence[str | Path], expected: str, runs: int = 5) -> str:
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        done = subprocess.run(["timeout", "-s", "KILL", str(PATIENCE_S), *command], capture_output=True, text=True, check=False)
        times.append(time.perf_counter() - start)
        if times[-1] >= PATIENCE_S:
            return f"over {PATIENCE_S} s"
        if expected not in done.stdout + done.stderr:
            return "no right answer"
    return f"{statistics.median(times):.3f} s"


def offers(count: int) -> str:
    """Computers in the style of figure 8.1 of the thesis."""
    chance = random.Random(1)
    text = "Prefix: : <urn:shop#> ObjectProperty: processor Class: PC Class: Pentium4\n"
    text += "".join(f"DataProperty: {name}\n" for name in ("memory", "ordered", "delivered", "disk", "stick"))
    text += "DataProperty: price Characteristics: Functional\n"
    for number in range(count):
        first = 20040801 + chance.randrange(20)
        extras = [
            f"ordered only integer[>= {first}, <= {first + 10}] and (ordered, delivered) only owlx:integerLessThan",
            "(disk, stick) only owlx:stringEquality",
            "memory max 2",
        ]
        sizes = ", ".join(chance.sample(["128", "256", "512"], chance.randint(1, 2)))
        price = f"{chance.choice('<<>')} {chance.randrange(300, 900)}"
        parts = ["PC", "processor some Pentium4", f"memory min 1 {{{sizes}}}", f"price some integer[{price}]"]
        text += f"Class: Offer{number} EquivalentTo: {' and '.join(parts + chance.sample(extras, chance.randrange(3)))}\n"
    return text


def records(count: int) -> str:
    chance = random.Random(1)
    shop = "http://example.org/shop#"
    lines = []
    for number in range(count):
        lines.append(f"<urn:item:{number}> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <{shop}Parcel> .\n")
        for name in ("height", "length", "width"):
            lines.append(f'<urn:item:{number}> <{shop}{name}> "{chance.randrange(1, 3000)}"^^<{XSD}integer> .\n')
    return "".join(lines)


def committee(classes: int, size: int, is_possible: bool) -> str:
    """At least `size` members of each of some disjoint classes, and at most just enough, or one too few, in all."""
    names = [f":C{number}" for number in range(classes)]
    parts = " ".join(f"ObjectMinCardinality({size} :member {name})" for name in names)
    most = classes * size - (not is_possible)
    axioms = f"ClassAssertion(ObjectIntersectionOf({parts} ObjectMaxCardinality({most} :member)) :a)"
    return f"Prefix(:=<urn:c#>) Ontology(DisjointClasses({' '.join(names)}) {axioms})"


def count(program: str, shared: Path | None, file: Path, is_possible: bool) -> list[str]:
    verdict = "consistent" if is_possible else "inconsistent"
    cells = [timed(["sh", "-c", 'echo "=$("$0" consistent "$1")"', program, file], f"={verdict}")]
    if shared:
        oracle = shared / "peers/oracle"
        cells.append(timed([oracle, "hermit", "consistent", "0", file], f'"{verdict}"', 1))
        cells.append(timed(["Konclude", "consistency", "-w", "2", "-i", file], f"is {verdict}", 1))
    return cells


def main(program: str, shared: str | None = None) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)

        def written(name: str, text: str) -> Path:
            (folder / name).write_text(text)
            return folder / name

        print("classify 20 offers:", timed([program, "classify", written("20.omn", offers(20))], "Offer19"))
        request = "PC and processor some Pentium4 and memory some {128} and price some integer[< 500]"
        market = written("market.omn", offers(10_000))
        print("match 10,000 offers:", timed([program, "match", market, "--request", request], "Offer9999"))
        data, head = written("records.nt", records(1_000_000)), "".join(SHOP.read_text().splitlines(True)[:9])
        rule = '[ owlx:arguments ( "h" "l" "w" ) ; owlx:linear "h + l + w <= 9000" ]'
        constraint = f":Parcel rdfs:subClassOf [ owl:onProperties ( :height :length :width ) ; owl:allValuesFrom {rule} ] ."
        for label, schema in (("without", head), ("with", head + constraint)):
            command = [program, "validate", str(data), "--schema", str(written("schema.ttl", schema))]
            print(f"validate a million records {label} a constraint:", timed(command, "0 errors"))
        print("| restrictions | each at least | consistent | rdfsfa | HermiT | Konclude |")
        for classes, size in [(2, 10), (2, 10**3), (2, 10**6), (2, 10**9), (9, 10), (24, 10), (49, 10)]:
            for is_possible in (True, False):
                file = written("committee.ofn", committee(classes, size, is_possible))
                cells = count(program, Path(shared) if shared else None, file, is_possible)
                print(f"| {classes + 1} | {size} | {is_possible} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
