"""Real clients against the server, and stores on disk against oxigraph and kill -9.

usage: RDFSFA=PROGRAM pytest tests/python      (a build with the feature `rocksdb`)
"""

import contextlib
import random
import subprocess
import threading
import urllib.request
from http.client import HTTPException
from pathlib import Path

import pyoxigraph
from rdflib import RDF, RDFS, Graph, Literal, URIRef
from rdflib.plugins.stores.sparqlstore import SPARQLUpdateStore
from server import serve
from SPARQLWrapper import JSON, POST, SPARQLWrapper

CAT, ANIMAL, TOM = (URIRef(f"urn:zoo:{name}") for name in ("Cat", "Animal", "tom"))
CATS = f"<{CAT}> <{RDFS.subClassOf}> <{ANIMAL}> . <{TOM}> a <{CAT}> ."
ANIMALS = f"SELECT ?x {{ ?x a <{ANIMAL}> }}"


def post(url: str, route: str, text: str) -> list[str]:
    headers = {"Content-Type": f"application/sparql-{route}", "Accept": "text/csv"}
    with urllib.request.urlopen(urllib.request.Request(url + route, text.encode(), headers), timeout=60) as reply:
        body: str = reply.read().decode()
    return body.splitlines()[1:]


def test_curl() -> None:
    def curl(*arguments: str) -> str:
        return subprocess.run(["curl", "-sSf", *arguments], check=True, capture_output=True, text=True).stdout

    with serve() as (url, _):
        curl("-H", "Content-Type: text/turtle", "--data-binary", CATS, f"{url}store?default")
        assert curl("-H", "Accept: text/csv", "--data-urlencode", f"query={ANIMALS}", f"{url}query") == f"x\n{TOM}\n"


def test_sparqlwrapper() -> None:
    with serve() as (url, _):
        client = SPARQLWrapper(f"{url}query", f"{url}update", returnFormat=JSON)
        client.setMethod(POST)
        client.setQuery(f"INSERT DATA {{ {CATS} }}")
        client.query()
        client.setQuery(ANIMALS)
        results = client.queryAndConvert()
        assert isinstance(results, dict)
        assert [row["x"]["value"] for row in results["results"]["bindings"]] == [str(TOM)]


def test_rdflib() -> None:
    with serve() as (url, _):
        graph = Graph(SPARQLUpdateStore(f"{url}query", f"{url}update"), URIRef("urn:zoo"))
        graph.add((CAT, RDFS.subClassOf, ANIMAL)).add((TOM, RDF.type, CAT)).add((TOM, RDFS.label, Literal('"Tom"')))
        assert list(graph.objects(TOM, RDFS.label)) == [Literal('"Tom"')]
        assert post(url, "query", ANIMALS) == [str(TOM)]
        graph.remove((TOM, None, None))
        assert (len(graph), post(url, "query", ANIMALS)) == (1, [])


def test_a_folder_goes_from_oxigraph_and_back(tmp_path: Path) -> None:
    pyoxigraph.Store(tmp_path).load(CATS, pyoxigraph.RdfFormat.TURTLE)
    with serve("--location", tmp_path) as (url, _):
        assert post(url, "query", ANIMALS) == [str(TOM)]
        post(url, "update", f"INSERT DATA {{ <urn:zoo:kit> a <{CAT}> }}")
    assert len(pyoxigraph.Store(tmp_path)) == 3


def test_kill_9_loses_no_acknowledged_write_and_leaves_no_half(tmp_path: Path) -> None:
    parts, delays = 3, random.Random(1)
    acknowledged: set[str] = set()
    for turn in range(51):
        with serve("--location", tmp_path) as (url, server):
            rows = post(url, "query", "SELECT ?write (COUNT(*) AS ?parts) { ?write <urn:part> ?part } GROUP BY ?write")
            held = dict(row.split(",") for row in rows)
            assert acknowledged <= held.keys() and set(held.values()) <= {str(parts)}
            if turn == 50:
                break
            killer = threading.Timer(delays.uniform(0, 0.2), server.kill)
            killer.start()
            with contextlib.suppress(OSError, HTTPException):
                for write in (f"urn:write:{turn}-{number}" for number in range(1000)):
                    steps = (f"INSERT DATA {{ <{write}> <urn:part> {part} }}" for part in range(parts))
                    post(url, "update", " ; ".join(steps))
                    acknowledged.add(write)
            killer.join()
    assert len(acknowledged) >= 50
