"""Runs one reasoner on one file, and reads its answer."""

import json
import os
import re
import shutil
import subprocess
import time
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

PATIENCE_S = 60
PEERS = Path(os.environ.get("PEERS", Path.home() / ".cache/rdfsfa-peers"))
OWL = "http://www.w3.org/2002/07/owl#"
THING, NOTHING = f"{OWL}Thing", f"{OWL}Nothing"
# The Python peers print how long they took, and then their answers.
RUSTDL = """import rustdl, sys, time
start = time.perf_counter(); result = rustdl.classify(sys.argv[1]); print(time.perf_counter() - start)
for name in result.unsatisfiable: print(name, 'http://www.w3.org/2002/07/owl#Nothing')
for name in set(result.classes) - set(result.unsatisfiable):
    for above in [*result.direct_subsumers(name), *result.equivalent_classes(name)]: print(name, above)"""
REASONABLE = """import reasonable, sys, time
start = time.perf_counter(); reasoner = reasonable.PyReasoner(); reasoner.load_file(sys.argv[1])
triples = reasoner.reason(); print(time.perf_counter() - start)
for subject, predicate, value in triples:
    if str(predicate).endswith('#type'): print(subject, value)"""

Pair = tuple[str, str]


class NoAnswer(Exception):
    pass


@dataclass
class Run:
    seconds: float
    megabytes: float
    # Inclusions between classes, or else memberships.
    pairs: list[Pair]


@dataclass
class Setting:
    program: str
    shared: Path
    scratch: Path

    def timed(self, command: Sequence[str | Path]) -> tuple[Run, str]:
        memory, start = self.scratch / "memory", time.perf_counter()
        limited = ["time", "-o", memory, "-f", "%M", "timeout", "--foreground", "-s", "KILL", str(PATIENCE_S), *command]
        done = subprocess.run(list(map(str, limited)), capture_output=True, text=True, check=False)
        seconds = time.perf_counter() - start
        if done.returncode:
            raise NoAnswer(f"over {PATIENCE_S} s" if seconds >= PATIENCE_S else "fails")
        return Run(seconds, int(memory.read_text()) * 1024 / 1e6, []), done.stdout

    def run(self, reasoner: str, task: str, file: Path, owl_xml: Path) -> Run:
        """`task` is `classify` or `materialize`."""
        out = self.scratch / "out"
        out.unlink(missing_ok=True)
        if reasoner == "rdfsfa":
            run, _ = self.timed([self.program, task, file, "--strata", "off", "--to-format", "nt", "--to-file", out])
            predicates = "subClassOf|equivalentClass" if task == "classify" else "type"
            for subject, predicate, value in re.findall(rf"<(\S*)> <\S*#({predicates})> <(\S*)> \.", out.read_text()):
                run.pairs += [(subject, value), (value, subject)][: 1 + (predicate == "equivalentClass")]
        elif reasoner == "Konclude":
            job = "classification" if task == "classify" else "realization"
            run, _ = self.timed(["Konclude", job, "-w", "2", "-i", owl_xml, "-o", out])
            run.pairs = list(konclude_pairs(out))
        elif reasoner in ("HermiT", "ELK"):
            run, text = self.timed([self.shared / "peers/oracle", reasoner.lower(), task, "0", file])
            answer = json.loads(text.splitlines()[-1])
            if answer["verdict"] != "consistent":
                raise NoAnswer("fails")
            run.seconds = (answer["load_ms"] + answer["reason_ms"]) / 1000
            run.pairs = [(fact.split()[1], fact.split()[2]) for fact in answer["facts"]]
        else:
            if reasoner == "reasonable":
                # It goes by the extension, and knows N-Triples only as Turtle.
                file = Path(shutil.copy(file, file.with_suffix(".ttl")))
            run, text = self.timed([PEERS / "venv/bin/python", "-c", RUSTDL if reasoner == "rustdl" else REASONABLE, file])
            seconds, *lines = text.splitlines()
            run.seconds, run.pairs = float(seconds), [(line.split()[0], line.split()[-1]) for line in lines]
        return run


def konclude_pairs(file: Path) -> Iterable[Pair]:
    if not file.exists():
        raise NoAnswer("fails")
    for _, axiom in ElementTree.iterparse(file):
        kind = axiom.tag.rpartition("}")[2]
        if kind in ("SubClassOf", "EquivalentClasses", "ClassAssertion"):
            names = [part.get("IRI") or part.get("abbreviatedIRI", "").replace("owl:", OWL) for part in axiom]
            forward, backward = list(pairwise(names)), list(pairwise(reversed(names)))
            yield from {"SubClassOf": forward, "ClassAssertion": backward}.get(kind, forward + backward)
            axiom.clear()


def closure(pairs: Iterable[Pair], classes: set[str]) -> set[Pair]:
    """All inclusions between different classes. An empty class is only in owl:Nothing."""
    parents, found = defaultdict(list), set[Pair]()
    for below, above in pairs:
        parents[below].append(above)
    for name in classes:
        reached, pending = {name, THING}, [name, THING]
        while pending:
            new = set(parents[pending.pop()]) - reached
            reached |= new
            pending += new
        found.update((name, above) for above in ([NOTHING] if NOTHING in reached else (reached & classes) - {name}))
    return found


def sizes(memberships: Iterable[Pair]) -> Counter[str]:
    return Counter(name for _, name in set(memberships))
