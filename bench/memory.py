"""Measures a server's resident memory beside pyoxigraph's for the same triples, and under churn (Linux).

usage: memory.py PROGRAM LUBM.nt FOLDER_OF_QUERIES     with a Python that has pyoxigraph

It exits with 1 if the server takes more than 1.35 times as much, or if it is larger after each of the last replacements
of its graph than after any of the first.
"""

import contextlib
import http.client
import multiprocessing
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import pyoxigraph

MOST_RATIO = 1.35
REST_S = 5
# Where the allocator puts things moves a reading by a tenth either way, so there are three at each end.
EARLY, LATE = (2, 3, 4), (18, 19, 20)
# Each write puts new triples in the place of those of the last.
WRITES = (2_000, 20_000)
TRIPLES_PER_WRITE = 20


@dataclass
class Memory:
    peak: float
    rest: float


def at_rest(process: int) -> Memory:
    time.sleep(REST_S)
    fields = dict(line.split(":", 1) for line in Path(f"/proc/{process}/status").read_text().splitlines())
    return Memory(*(int(fields[name].split()[0]) / 1024 for name in ("VmHWM", "VmRSS")))


def plain(data: str, queries: list[str], is_bulk: bool) -> Memory:
    store = pyoxigraph.Store()
    (store.bulk_load if is_bulk else store.load)(path=data, format=pyoxigraph.RdfFormat.N_TRIPLES)
    for query in queries:
        rows = store.query(query)
        assert isinstance(rows, pyoxigraph.QuerySolutions)
        rows.serialize(format=pyoxigraph.QueryResultsFormat.CSV)
    return at_rest(os.getpid())


@dataclass
class Server:
    process: int
    address: str

    def send(self, method: str, route: str, media_type: str, body: bytes) -> None:
        with contextlib.closing(http.client.HTTPConnection(self.address, timeout=600)) as connection:
            connection.request(method, route, body, {"Content-Type": media_type, "Accept": "text/csv"})
            reply = connection.getresponse()
            text = reply.read()
            assert reply.status < 300, text[:200]

    def after(self, queries: list[str]) -> Memory:
        for query in queries:
            self.send("POST", "/query", "application/sparql-query", query.encode())
        return at_rest(self.process)


@contextlib.contextmanager
def serve(program: str, *options: str) -> Iterator[Server]:
    command = [program, "serve", "--bind", "127.0.0.1:0", "--max-body-mib", "4096", "--timeout-s", "600", *options]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            assert server.stderr
            yield Server(server.pid, next(line for line in server.stderr if line.startswith("listening")).split("/")[2])
        finally:
            server.terminate()


def replaced(program: str, data: str, queries: list[str]) -> Iterator[Memory]:
    """After the first PUT, and after each number of further ones. Each has IRIs that no other has."""
    text = Path(data).read_bytes()
    with serve(program) as server:
        for count in range(LATE[-1] + 1):
            body = text.replace(b"//www.Department", b"//%03d.Department" % count) if count else text
            server.send("PUT", "/store?default", "application/n-triples", body)
            if count in (0, *EARLY, *LATE):
                yield server.after(queries)


def churned(program: str) -> Iterator[Memory]:
    def triples(count: int) -> str:
        return "".join(f"<urn:x:{count}-{at}> a <urn:C> ; <urn:p> 'text {count}-{at}' ." for at in range(TRIPLES_PER_WRITE // 2))

    with serve(program) as server:
        for count in range(1, WRITES[-1] + 1):
            update = f"DELETE DATA {{ {triples(count - 1)} }} ; INSERT DATA {{ {triples(count)} }}"
            server.send("POST", "/update", "application/sparql-update", update.encode())
            if count in WRITES:
                yield server.after(["SELECT * { ?x a <urn:C> }"])


def main(program: str, data: str, folder: str) -> int:
    queries = [file.read_text() for file in sorted(Path(folder).glob("*.rq"))]
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        loaded, in_bulk = (pool.apply(plain, (data, queries, is_bulk)) for is_bulk in (False, True))
    with serve(program, "--file", data) as server:
        from_file = server.after(queries)
    put, *again = replaced(program, data, queries)
    early, late = again[: len(EARLY)], again[len(EARLY) :]
    few, many = churned(program)
    rows = {
        "pyoxigraph, `load`": loaded,
        "pyoxigraph, `bulk_load`": in_bulk,
        "`serve --file`": from_file,
        "one `PUT`": put,
        **{f"replaced {count} times": memory for count, memory in zip(EARLY + LATE, again, strict=True)},
        f"an empty server after {WRITES[0]:,} small writes": few,
        f"after {WRITES[1]:,}": many,
    }
    print("| | peak, MiB | at rest, MiB |\n|---|---|---|")
    for name, memory in rows.items():
        print(f"| {name} | {memory.peak:.0f} | {memory.rest:.0f} |")
    peak, rest = min(loaded.peak, in_bulk.peak), min(loaded.rest, in_bulk.rest)
    is_small = all(own.peak <= MOST_RATIO * peak and own.rest <= MOST_RATIO * rest for own in (from_file, put))
    return int(not is_small or min(memory.rest for memory in late) > max(memory.rest for memory in early))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
