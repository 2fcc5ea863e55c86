"""Gives hostile files to `validate` with 1 GB of address space, and prints how each is refused (Linux).

usage: bombs.py PROGRAM
"""

import bz2
import gzip
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

MEBI, MILLION = 1 << 20, 1_000_000
RDF = b'<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="urn:x:">'
ENTITIES = b'<!ENTITY e0 "lol">' + b"".join(b'<!ENTITY e%d "%s">' % (n + 1, b"&e%d;" % n * 10) for n in range(10))
TRIPLES = b"<urn:s> <urn:p> <urn:o> .\n" * (MEBI // 4)

# Each file is a start, and a part so many times.
FILES = {
    "entities.rdf": (b"<!DOCTYPE r [" + ENTITIES + b"]>" + RDF + b"<C><p>&e10;</p></C></rdf:RDF>", b"", 0),
    "entities.owx": (b"<!DOCTYPE r [" + ENTITIES + b']><Ontology ontologyIRI="urn:&e10;"/>', b"", 0),
    # Opening the pipe would block for ever.
    "external.rdf": (b'<!DOCTYPE r SYSTEM "pipe" [<!ENTITY e SYSTEM "pipe">]>' + RDF + b"<C><p>&e;</p></C></rdf:RDF>", b"", 0),
    "spaces.rdf.gz": (gzip.compress(RDF), gzip.compress(b" " * MEBI * 8), 2000),
    "triples.nt.bz2": (b"", bz2.compress(TRIPLES), 2000),
    "deep.ttl": (b"<urn:s> <urn:p> ", b"[ <urn:p> ( ", MILLION),
    "deep.rdf": (RDF, b"<C><p>", MILLION),
    "deep.jsonld": (b"", b'{"urn:p":', MILLION),
    "deep.ofn": (b"Ontology(SubClassOf(<urn:A> ", b"ObjectComplementOf(", MILLION),
    "deep.omn": (b"Class: <urn:A> SubClassOf: ", b"(", MILLION),
    "deep.owx": (b'<Ontology xmlns="http://www.w3.org/2002/07/owl#"><SubClassOf>', b"<ObjectComplementOf>", MILLION),
    "literal.nt": (b'<urn:s> <urn:p> "', b"x" * MEBI, 1024),
    "literal.ttl": (b"<s> <p> '''", b"x" * MEBI + b"\n", 1024),
    "literal.rdf": (RDF + b"<C><p>", b"x" * MEBI, 1024),
    "literal.jsonld": (b'{"urn:p": "', b"x" * MEBI, 1024),
}


def main(program: str) -> int:
    failures = 0
    with tempfile.TemporaryDirectory() as folder:
        os.mkfifo(Path(folder) / "pipe")
        for name, (start, part, count) in FILES.items():
            with (Path(folder) / name).open("wb") as file:
                file.writelines([start, *[part] * count])
            began = time.perf_counter()
            done = subprocess.run(
                [os.path.abspath(program), "validate", name],
                cwd=folder,
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9)),
                capture_output=True,
                text=True,
                timeout=30,
                check=False,
            )
            print(f"{time.perf_counter() - began:5.2f} s  exit {done.returncode}  {done.stderr.strip()[:120]}")
            failures += done.returncode != 2
            (Path(folder) / name).unlink()
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
