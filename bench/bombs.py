"""Gives hostile files to `validate` with 1 GB of address space, and checks how each is refused (Linux).

usage: bombs.py PROGRAM
"""

import bz2
import gzip
import io
import os
import resource
import struct
import subprocess
import sys
import tarfile
import tempfile
import time
import zipfile
from functools import reduce
from pathlib import Path
from typing import NamedTuple

MEBI, MILLION = 1 << 20, 1_000_000
RDF = b'<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="urn:x:">'
ENTITIES = b'<!ENTITY e0 "lol">' + b"".join(b'<!ENTITY e%d "%s">' % (n + 1, b"&e%d;" % n * 10) for n in range(10))
TRIPLES = b"<urn:s> <urn:p> <urn:o> .\n" * (MEBI // 4)
SPACES = b" " * MEBI * 8
EXPANDS, TOO_LONG = "expands more than 500-fold", "longer than 64 MiB"


class Bomb(NamedTuple):
    """A file is a start, and a part so many times."""

    message: str
    start: bytes
    part: bytes = b""
    times: int = 0


def zipped(members: dict[str, bytes]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def overlapping(count: int) -> bytes:
    """A zip whose directory has so many names for the data of one member."""
    one = zipped({"00000.nt": SPACES})
    start, end = one.index(b"PK\1\2"), one.index(b"PK\5\6")
    directory = b"".join(one[start:end].replace(b"00000.nt", b"%05d.nt" % number) for number in range(count))
    return one[:start] + directory + struct.pack("<4s4H2IH", b"PK\5\6", 0, 0, count, count, len(directory), start, 0)


def tar_header(name: str, size: int, kind: bytes = tarfile.REGTYPE) -> bytes:
    member = tarfile.TarInfo(name)
    member.size, member.type = size, kind
    return gzip.compress(member.tobuf(tarfile.GNU_FORMAT))


FILES = {
    "entities.rdf": Bomb("1 MiB plus 10 times", b"<!DOCTYPE r [" + ENTITIES + b"]>" + RDF + b"<C><p>&e10;</p></C></rdf:RDF>"),
    "entities.owx": Bomb("1 MiB plus 10 times", b"<!DOCTYPE r [" + ENTITIES + b']><Ontology ontologyIRI="urn:&e10;"/>'),
    # Opening the pipe would block for ever.
    "external.rdf": Bomb("external", b'<!DOCTYPE r SYSTEM "pipe" [<!ENTITY e SYSTEM "pipe">]>' + RDF + b"<C><p>&e;</p></C></rdf:RDF>"),
    "spaces.rdf.gz": Bomb(EXPANDS, gzip.compress(RDF), gzip.compress(SPACES), 2000),
    "triples.nt.bz2": Bomb(EXPANDS, b"", bz2.compress(TRIPLES), 2000),
    "member.zip": Bomb(EXPANDS, zipped({"a.nt": SPACES * 16})),
    "members.zip": Bomb(EXPANDS, zipped({f"{number}.nt": SPACES for number in range(16)})),
    "overlapping.zip": Bomb("overlap", overlapping(60_000)),
    "nested.zip": Bomb(EXPANDS, reduce(lambda inner, _: zipped({f"{n}.zip": inner for n in range(16)}), range(3), zipped({"a.nt": SPACES}))),
    "deep.zip": Bomb("nested more than 4 deep", reduce(lambda inner, _: zipped({"a.zip": inner}), range(200), zipped({"a.nt": b""}))),
    "member.tar.gz": Bomb(EXPANDS, tar_header("a.nt", 2000 * len(SPACES)), gzip.compress(SPACES), 2000),
    "unread.tar.gz": Bomb(EXPANDS, tar_header("a.bin", 2000 * len(SPACES)), gzip.compress(SPACES), 2000),
    "name.tar.gz": Bomb("a header has more than", tar_header("name", 2000 * len(SPACES), tarfile.GNUTYPE_LONGNAME), gzip.compress(SPACES), 2000),
    "members.tar.gz": Bomb("more than 500000 members", b"", gzip.compress(gzip.decompress(tar_header("a.bin", 0)) * 1000), 2000),
    "deep.ttl": Bomb("deep", b"<urn:s> <urn:p> ", b"[ <urn:p> ( ", MILLION),
    "annotations.ttl": Bomb("deep", b"<urn:s> <urn:p> 1 ", b"{| <urn:p> 1 ", MILLION),
    "reifiers.ttl": Bomb("reifiers", b'<urn:s> <urn:p> "' + b"x" * MEBI + b'"', b" ~", MILLION),
    "triple-terms.nt": Bomb("deep", b"<urn:s> <urn:p> ", b"<<( <urn:s> <urn:p> ", MILLION),
    "deep.rdf": Bomb("deep", RDF, b"<C><p>", MILLION),
    "deep.jsonld": Bomb("deep", b"", b'{"urn:p":', MILLION),
    "deep.ofn": Bomb("deep", b"Ontology(SubClassOf(<urn:A> ", b"ObjectComplementOf(", MILLION),
    "deep.omn": Bomb("deep", b"Class: <urn:A> SubClassOf: ", b"(", MILLION),
    "deep.owx": Bomb("deep", b'<Ontology xmlns="http://www.w3.org/2002/07/owl#"><SubClassOf>', b"<ObjectComplementOf>", MILLION),
    "literal.nt": Bomb(TOO_LONG, b'<urn:s> <urn:p> "', b"x" * MEBI, 1024),
    "literal.ttl": Bomb(TOO_LONG, b"<s> <p> '''", b"x" * MEBI + b"\n", 1024),
    "literal.rdf": Bomb(TOO_LONG, RDF + b"<C><p>", b"x" * MEBI, 1024),
    "literal.jsonld": Bomb(TOO_LONG, b'{"urn:p": "', b"x" * MEBI, 1024),
}


def main(program: str) -> int:
    failures = 0
    with tempfile.TemporaryDirectory() as folder:
        os.mkfifo(Path(folder) / "pipe")
        for name, (message, start, part, times) in FILES.items():
            with (Path(folder) / name).open("wb") as file:
                file.writelines([start, *[part] * times])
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
            # An archive of which some members were read is refused in the report.
            said = next((line for line in (done.stderr + done.stdout).splitlines() if message in line.replace(name, "")), None)
            print(f"{time.perf_counter() - began:5.2f} s  exit {done.returncode}  {(said or f'{name}: NO {message!r}: {done.stderr}')[:150]}")
            failures += done.returncode != 2 or said is None
            (Path(folder) / name).unlink()
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
