"""The reports of `validate`, as other tools read them."""

import json
import os
import subprocess
from pathlib import Path

import jsonschema
import pytest
from browser import chromium
from rdflib import SH, XSD, Graph, Literal, URIRef
from selenium.webdriver.common.by import By

EXAMPLES = Path(__file__).parents[2] / "examples"
MARKUP = "<img src=x onerror=alert(1)>"
MORE = f"""@prefix : <http://example.org/zoo#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
:Stone owl:disjointWith :Bird .
:Gargoyle rdfs:subClassOf :Stone, :Eagle ; rdfs:label "{MARKUP}" .
:Concept a :Concept . :gary a :Gargoyle .
[] :age "[a](javascript:b) {{0}} </table>" .
:broken {MARKUP} .
"""
FINDINGS = 7
# How many pairs of texts in the drawings cover each other.
OVERLAPS = """
const boxes = [...document.querySelectorAll('.drawing text')].map(text => text.getBoundingClientRect());
const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
return boxes.flatMap((a, at) => boxes.slice(at + 1).filter(b => meet(a, b))).length;
"""


@pytest.fixture
def folder(tmp_path: Path) -> Path:
    (tmp_path / "more & more.ttl").write_text(MORE)
    for name in ("report.sarif", "report.ttl", "report.html"):
        command = [os.environ["RDFSFA"], "validate", "more & more.ttl", str(EXAMPLES / "arrivals.ttl"), "--to-file", name]
        assert subprocess.run([*command, "--schema", str(EXAMPLES / "zoo.ttl")], cwd=tmp_path, check=False).returncode == 1
    return tmp_path


def test_sarif_passes_its_schema(folder: Path) -> None:
    log = json.loads((folder / "report.sarif").read_text())
    jsonschema.validate(log, json.loads(Path(os.environ["SARIF_SCHEMA"]).read_text()))
    results = log["runs"][0]["results"]
    assert len(results) == FINDINGS
    assert results[0]["locations"][0]["physicalLocation"] == {
        "artifactLocation": {"uri": "more%20%26%20more.ttl"},
        "region": {"startLine": 8, "snippet": {"text": f":broken {MARKUP} ."}},
    }
    assert any(r"\[a\](javascript:b) {{0}}" in result["message"]["text"] for result in results)


def test_sarif_is_split_into_runs_that_code_scanning_takes(tmp_path: Path) -> None:
    (tmp_path / "sub").mkdir()
    (tmp_path / "many.nt").write_text("".join(f'<urn:{n}> <urn:p> "x{n}"^^<{XSD.int}> .\n' for n in range(25_001)))
    command = [os.environ["RDFSFA"], "validate", "./sub/../many.nt", "--report", "sarif"]
    runs = json.loads(subprocess.run(command, cwd=tmp_path, check=False, capture_output=True).stdout)["runs"]
    assert [len(run["results"]) for run in runs] == [25_000, 1]
    assert runs[1]["results"][0]["locations"][0]["physicalLocation"]["artifactLocation"]["uri"] == "many.nt"
    assert all(rule["help"]["text"] and rule["shortDescription"]["text"] for rule in runs[1]["tool"]["driver"]["rules"])


def test_each_shacl_result_has_what_shacl_requires(folder: Path) -> None:
    report = Graph().parse(folder / "report.ttl")
    assert list(report.objects(None, SH.conforms)) == [Literal(False)]
    results = list(report.objects(None, SH.result))
    assert len(results) == FINDINGS
    for required in (SH.focusNode, SH.resultSeverity, SH.sourceConstraintComponent):
        assert all(len(list(report.objects(result, required))) == 1 for result in results)
    too_old = report.value(None, SH.value, Literal(2019))
    assert report.value(too_old, SH.focusNode) == URIRef("http://example.org/zoo#oscar")


def test_the_page_draws_clashes_and_shows_markup_as_text(folder: Path) -> None:
    with chromium("report.png") as page:
        page.get((folder / "report.html").as_uri())
        assert len(page.find_elements(By.TAG_NAME, "section")) == FINDINGS
        assert len(page.find_elements(By.CSS_SELECTOR, "[aria-label='The clash, by stratum']")) == 2
        assert page.execute_script(OVERLAPS) == 0
        assert "stratum-clash" in page.find_element(By.CSS_SELECTOR, "[aria-label='Findings by code']").text
        assert any(MARKUP in reason.text for reason in page.find_elements(By.TAG_NAME, "li"))
        assert page.execute_script("return document.images.length + document.scripts.length") == 0
