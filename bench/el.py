"""Writes an OWL 2 EL ontology in the style of GALEN, in the functional syntax.

usage: el.py CLASSES > ontology.ofn

Half of the classes are primitive, in trees of structures, processes and features, with parts and further conditions.
The others are defined, often in terms of earlier definitions, so that most of their hierarchy has to be inferred.
"""

import random
import sys
from collections.abc import Iterator

ROLES = """SubObjectPropertyOf(:componentOf :partOf) SubObjectPropertyOf(:layerOf :partOf) TransitiveObjectProperty(:partOf)
SubObjectPropertyOf(:actsOn :locatedIn) SubObjectPropertyOf(ObjectPropertyChain(:locatedIn :partOf) :locatedIn)
ObjectPropertyDomain(:actsOn :Process0) DisjointClasses(:Structure0 :Process0 :Feature0)"""


def axioms(count: int) -> Iterator[str]:
    chance = random.Random(1)
    sizes = {"Structure": count // 4, "Process": count // 5, "Feature": count // 20}

    def below(kind: str, end: int) -> str:
        return f":{kind}{chance.randrange(end)}"

    def general(kind: str) -> str:
        """Definitions mention classes at every depth, but few at the very top."""
        return below(kind, max(sizes[kind] >> chance.randrange(6), 1))

    def some(roles: str, filler: str) -> str:
        return f"ObjectSomeValuesFrom(:{chance.choice(roles.split())} {filler})"

    for kind, size in sizes.items():
        for number in range(1, size):
            name = f":{kind}{number}"
            yield f"SubClassOf({name} :{kind}{(number - 1) // 5})"
            if chance.random() < 0.1:
                yield f"SubClassOf({name} {below(kind, number // 5 + 1)})"
            if kind == "Structure" and chance.random() < 0.5:
                yield f"SubClassOf({name} {some('componentOf layerOf', below(kind, number // 20 + 1))})"
            if kind == "Process" and chance.random() < 0.3:
                yield f"SubClassOf({name} {some('actsOn locatedIn', general('Structure'))})"
    genera = list[str]()
    for number in range(count - sum(sizes.values())):
        name = f":Defined{number}"
        genus = chance.choice(genera) if genera and chance.random() < 0.3 else general("Process")
        parts = [genus, some("actsOn locatedIn", general("Structure"))]
        if chance.random() < 0.4:
            parts.append(some("hasFeature", f"ObjectIntersectionOf({general('Feature')} {some('hasState', general('Feature'))})"))
        yield f"EquivalentClasses({name} ObjectIntersectionOf({' '.join(parts)}))"
        if chance.random() < 0.05:
            yield f"SubClassOf(ObjectIntersectionOf({name} {some('locatedIn', general('Structure'))}) {some('hasFeature', general('Feature'))})"
        genera.append(name)


def ontology(count: int) -> str:
    return "Prefix(:=<http://example.org/el#>)\nOntology(\n" + "\n".join([ROLES, *axioms(count)]) + "\n)\n"


if __name__ == "__main__":
    sys.stdout.write(ontology(int(sys.argv[1])))
