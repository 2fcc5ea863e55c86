"""Sixteen clients mix reads and writes against a server for a minute, while its memory is sampled (Linux).

usage: clients.py PROGRAM DATA_FILE FOLDER_OF_QUERIES [SECONDS]
"""

import collections
import http.client
import random
import statistics
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

CLIENTS = 16
SAMPLES = 6

Request = tuple[str, int, float]


def send(connection: http.client.HTTPConnection, route: str, text: str) -> tuple[Request, str]:
    start = time.monotonic()
    connection.request("POST", f"/{route}", text, {"Content-Type": f"application/sparql-{route}", "Accept": "text/csv"})
    reply = connection.getresponse()
    body = reply.read().decode()
    return (route, reply.status, time.monotonic() - start), body


def client(number: int, address: str, queries: list[str], facts: list[str], end: float) -> list[Request]:
    """Half of the requests are queries; the others insert a fact about a new object, or delete it again."""
    connection, chance = http.client.HTTPConnection(address, timeout=120), random.Random(number)
    held, done = "", list[Request]()
    while time.monotonic() < end:
        if chance.random() < 0.5:
            route, text = "query", chance.choice(queries)
        elif held:
            route, text, held = "update", f"DELETE DATA {{ {held} }}", ""
        else:
            held = f"<urn:client:{number}-{len(done)}> {chance.choice(facts)}"
            route, text = "update", f"INSERT DATA {{ {held} }}"
        done.append(send(connection, route, text)[0])
    return done


def resident_mib(process: int) -> int:
    lines = Path(f"/proc/{process}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith("VmRSS")) >> 10


def main(program: str, data: str, folder: str, seconds: str = "60") -> int:
    queries = [file.read_text() for file in sorted(Path(folder).glob("*.rq"))]
    command = [program, "serve", "--bind", "127.0.0.1:0", "--file", data]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            assert server.stderr
            address = next(line for line in server.stderr if line.startswith("listening")).split("/")[2]
            connection = http.client.HTTPConnection(address, timeout=120)
            for query in queries:
                send(connection, "query", query)
            classes = "SELECT DISTINCT ?c { ?x dl:directType ?c FILTER(isIRI(?c) && dl:stratum(?c) = 1) } LIMIT 10"
            facts = [f"a <{name}>" for name in send(connection, "query", classes)[1].splitlines()[1:]]
            end, memory = time.monotonic() + float(seconds), [resident_mib(server.pid)]
            with ThreadPoolExecutor(CLIENTS) as pool:
                runs = [pool.submit(client, number, address, queries, facts, end) for number in range(CLIENTS)]
                for _ in range(SAMPLES):
                    time.sleep(float(seconds) / SAMPLES)
                    memory.append(resident_mib(server.pid))
            done = [request for run in runs for request in run.result()]
        finally:
            server.terminate()
    for route in ("query", "update"):
        times = [taken for kind, _, taken in done if kind == route]
        print(f"{route}: {len(times)} requests, median {statistics.median(times) * 1000:.0f} ms, slowest {max(times):.1f} s")
    print("statuses:", dict(collections.Counter(status for _, status, _ in done)), "\nresident MiB:", *memory)
    return int(any(status >= 300 for _, status, _ in done))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
