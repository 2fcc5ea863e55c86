"""Compares the datatype solver with z3 on random systems of linear constraints.

    pip install z3-solver
    python bench/z3_agreement.py

Exits with 0 only if both decide every system, and alike. z3 reads each system as
SMT-LIB and the driver as owlx:linear, so the two share no parser.
"""

import argparse
import random
import subprocess
import sys
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import z3  # type: ignore[import-untyped]

RELATIONS = ["=", "!=", "<", "<=", ">", ">="]
# For each sort: the sort of z3's constant, and the number that it stands for.
SORTS = {
    "integer": ("Int", "(to_real {})"),
    "cents": ("Int", "(/ (to_real {}) 100.0)"),
    "rational": ("Real", "{}"),
}


@dataclass(frozen=True)
class Text:
    """One statement in both syntaxes."""

    ours: str
    smt: str


def real(number: int) -> str:
    return f"(- {-number}.0)" if number < 0 else f"{number}.0"


def comparison(rng: random.Random, count: int, scale: int) -> Text:
    variables = rng.sample(range(count), rng.randint(1, count))
    terms = [(rng.randint(-9, 9), variable) for variable in variables]
    relation = rng.choice(RELATIONS)
    constant = rng.randint(-20, 20) + scale * rng.randint(-3, 3)
    left = " + ".join(f"{factor}*x{variable}" for factor, variable in terms)
    total = " ".join(f"(* {real(factor)} x{variable})" for factor, variable in terms)
    ours = f"{left} {relation} {constant}"
    smt = f"({relation.replace('!=', 'distinct')} (+ 0.0 {total}) {real(constant)})"
    return (
        Text(f"not {ours}", f"(not {smt})") if rng.random() < 0.2 else Text(ours, smt)
    )


def clause(rng: random.Random, count: int, scale: int) -> Text:
    if rng.random() < 0.15:
        length = rng.randint(1, 2)
        indices = [rng.randrange(count) for _ in range(2 * length)]
        pairs = zip(indices[:length], indices[length:], strict=True)
        apart = " ".join(f"(distinct x{left} x{right})" for left, right in pairs)
        return Text("differ " + " ".join(map(str, indices)), f"(or {apart})")
    options = [comparison(rng, count, scale) for _ in range(rng.choice([1, 1, 1, 2]))]
    smt = " ".join(option.smt for option in options)
    return Text(" or ".join(option.ours for option in options), f"(or {smt})")


def system(seed: int) -> Text:
    rng = random.Random(seed)
    sorts = rng.choices(list(SORTS), weights=[4, 1, 2], k=rng.randint(2, 5))
    scale = rng.choice([0, 0, 10**9, 10**25])
    count = len(sorts)
    clauses = [clause(rng, count, scale) for _ in range(rng.randint(2, 3 * count + 2))]
    smt = [
        f"(declare-const n{index} {SORTS[sort][0]})"
        f"(define-fun x{index} () Real {SORTS[sort][1].format(f'n{index}')})"
        for index, sort in enumerate(sorts)
    ]
    smt += [f"(assert {each.smt})" for each in clauses]
    ours = [" ".join(sorts), *(each.ours for each in clauses)]
    return Text("; ".join(ours), "\n".join(smt))


def z3_verdict(smt: str) -> str:
    """z3 may run on without end on unbounded systems, so its engines take turns."""
    for engine in [6, 2]:
        solver = z3.SimpleSolver()
        solver.set("timeout", 2000, "arith.solver", engine)
        solver.from_string(smt)
        if (verdict := str(solver.check())) != "unknown":
            break
    return verdict


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=5000)
    parser.add_argument("--first-seed", type=int, default=0)
    arguments = parser.parse_args()
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.count)
    systems = [system(seed) for seed in seeds]
    ours = subprocess.run(
        ["cargo", "run", "-qr", "-p", "rdfsfa-datatypes", "--example", "decide"],
        cwd=Path(__file__).parent,
        input="".join(f"{each.ours}\n" for each in systems),
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    ).stdout.splitlines()
    agreed: Counter[str] = Counter()
    for seed, each, verdict in zip(seeds, systems, ours, strict=True):
        if verdict == (theirs := z3_verdict(each.smt)):
            agreed[verdict] += 1
        else:
            print(f"seed {seed}: rdfsfa {verdict}, z3 {theirs}: {each.ours}")
    print(
        f"{agreed.total()} of {len(systems)} agree with z3 {z3.get_version_string()}:"
        f" {agreed['sat']} satisfiable, {agreed['unsat']} not"
    )
    return int(agreed.total() != len(systems))


if __name__ == "__main__":
    sys.exit(main())
