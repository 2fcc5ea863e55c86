"""Times rdfsfa beside other reasoners, checks every answer, and prints tables in Markdown (Linux, with GNU time).

usage: compare.py PROGRAM SHARED_FOLDER CHART.svg     after SHARED_FOLDER/peers/install
"""

import gzip
import json
import math
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from html import escape
from pathlib import Path

import el
from peers import NOTHING, PATIENCE_S, NoAnswer, Pair, Setting, closure, sizes

COLOURS = {"rdfsfa": "#0072b2", "Konclude": "#d55e00", "HermiT": "#009e73", "ELK": "#cc79a7", "rustdl": "#e69f00"}
UNIVERSITY = "http://www.lehigh.edu/~zhp2/2004/0401/univ-bench.owl#"
# A run that is quicker than this is made three times.
QUICK_S = 3

# It says how many facts of an answer are missing, and how many are extra.
Judge = Callable[[list[Pair]], tuple[int, int]]


@dataclass
class Cell:
    text: str
    seconds: float | None = None
    is_expected: bool = False


def measure(setting: Setting, reasoner: str, task: str, files: tuple[Path, Path], judge: Judge) -> Cell:
    try:
        runs = [setting.run(reasoner, task, *files)]
        runs += [setting.run(reasoner, task, *files) for _ in range(2 if runs[0].seconds < QUICK_S else 0)]
    except NoAnswer as reason:
        return Cell(str(reason))
    seconds, (missing, extra) = statistics.median(run.seconds for run in runs), judge(runs[0].pairs)
    notes = [f"−{missing}"] * bool(missing) + [f"+{extra}"] * bool(extra) + [f"{runs[0].megabytes:.0f} MB"] * (task != "classify")
    return Cell(f"{seconds:.3g}" + (f" ({', '.join(notes)})" if notes else ""), seconds, not missing and not extra)


def against_hierarchy(expected: set[Pair], pairs: list[Pair]) -> tuple[int, int]:
    found = closure(pairs, {name for pair in expected for name in pair} - {NOTHING})
    return len(expected - found), len(found - expected)


def against_sizes(expected: dict[str, int], pairs: list[Pair]) -> tuple[int, int]:
    found = sizes(pairs)
    gaps = [found[name] - size for name, size in expected.items()]
    return -sum(gap for gap in gaps if gap < 0), sum(gap for gap in gaps if gap > 0)


def as_owl_xml(setting: Setting, file: Path) -> Path:
    subprocess.run([setting.shared / "peers/oracle", "-", "convert", "0", file], check=True, capture_output=True)
    return Path(f"{file}.owx")


def row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def classification(setting: Setting) -> dict[str, list[Cell]]:
    rows = {}
    row("classify", *COLOURS)
    row(*["---"] * (len(COLOURS) + 1))
    for answers in sorted((setting.shared / "ontologies/expected").glob("*.gz"), key=lambda file: file.name.lower()):
        file = as_owl_xml(setting, Path(shutil.copy(setting.shared / "ontologies" / answers.stem, setting.scratch)))
        facts = (line.split() for line in gzip.decompress(answers.read_bytes()).decode().splitlines())
        judge, name = partial(against_hierarchy, {(below, above) for _, below, above in facts}), answers.stem[:24]
        rows[name] = [measure(setting, reasoner, "classify", (file, file), judge) for reasoner in COLOURS]
        row(name, *(cell.text for cell in rows[name]))
    file = setting.scratch / "el.ofn"
    file.write_text(el.ontology(300_000))
    judge, name = partial(against_hierarchy, set(setting.run("ELK", "classify", file, file).pairs)), "300,000 generated classes"
    rows[name] = [measure(setting, reasoner, "classify", (file, file), judge) for reasoner in COLOURS]
    row(name, *(cell.text for cell in rows[name]))
    return rows


def materialisation(setting: Setting) -> None:
    shared, lubm, uobm = setting.shared, setting.scratch / "lubm.nt", setting.scratch / "uobm.nt"
    copies = subprocess.run([shared / "tools/lubm_copies", "10"], check=True, capture_output=True).stdout
    lubm.write_bytes((shared / "lubm/univ-bench.nt").read_bytes() + copies)
    merge = [setting.program, "materialize", *map(str, sorted(shared.glob("uobm/*.owl"))), "--entailment", "none"]
    lines = subprocess.run([*merge, "--to-format", "nt"], check=True, capture_output=True).stdout.splitlines(True)
    uobm.write_bytes(b"".join(line for line in lines if b"owl#imports>" not in line and b"owl#Ontology>" not in line))
    reasoners = ["rdfsfa", "Konclude", "reasonable"]
    print()
    row("materialise", *reasoners)
    row(*["---"] * (len(reasoners) + 1))
    for name, file, expected in [
        ("LUBM, 10 copies", lubm, {f"{UNIVERSITY}Student": 77_900, f"{UNIVERSITY}UndergraduateStudent": 59_160}),
        ("UOBM", uobm, json.loads((shared / "uobm/instances.json").read_text())),
    ]:
        files, judge = (file, as_owl_xml(setting, file)), partial(against_sizes, expected)
        row(name, *(measure(setting, reasoner, "materialize", files, judge).text for reasoner in reasoners))


def chart(rows: dict[str, list[Cell]]) -> str:
    def place(seconds: float) -> float:
        return round(200 + 115 * (math.log10(max(seconds, 0.001)) + 3), 1)

    bottom, parts = 50 + 20 * len(rows), ['<rect width="100%" height="100%" fill="white"/>']
    for at, (name, colour) in enumerate(COLOURS.items()):
        parts.append(f'<circle cx="{20 + 90 * at}" cy="16" r="5" fill="{colour}"/><text x="{30 + 90 * at}" y="20">{name}</text>')
    parts.append(f'<text x="470" y="20">hollow: another answer; no dot: none in {PATIENCE_S} s</text>')
    for seconds in (0.001, 0.01, 0.1, 1, 10):
        x = place(seconds)
        parts.append(f'<path d="M{x} 36V{bottom}" stroke="#ccc"/><text x="{x}" y="{bottom + 16}" text-anchor="middle">{seconds} s</text>')
    for at, (name, cells) in enumerate(rows.items()):
        y = 50 + 20 * at
        parts.append(f'<text x="190" y="{y + 4}" text-anchor="end">{escape(name)}</text><path d="M200 {y}H760" stroke="#eee"/>')
        for cell, colour in zip(cells, COLOURS.values(), strict=True):
            if cell.seconds:
                fill = colour if cell.is_expected else "none"
                parts.append(f'<circle cx="{place(cell.seconds)}" cy="{y}" r="4.5" fill="{fill}" stroke="{colour}" stroke-width="1.5"/>')
    head = f'<svg xmlns="http://www.w3.org/2000/svg" width="780" height="{bottom + 26}" font-family="sans-serif" font-size="12">'
    return "\n".join([head, *parts, "</svg>\n"])


def main(program: str, shared: str, picture: str) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        setting = Setting(program, Path(shared), Path(scratch))
        Path(picture).write_text(chart(classification(setting)))
        materialisation(setting)


if __name__ == "__main__":
    main(*sys.argv[1:])
