"""The server's page, in a browser."""

from pathlib import Path

from browser import chromium
from selenium.webdriver.common.by import By
from server import serve

ZOO = Path(__file__).parents[2] / "examples" / "zoo.ttl"
MARKUP = "<img src=x onerror=alert(1)>"
MORE = f"""
@prefix : <http://example.org/zoo#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
:Stone owl:disjointWith :Bird .
:Gargoyle rdfs:subClassOf :Stone, :Eagle ; rdfs:label "{MARKUP}" .
"""


def test_the_page_shows_inferences_and_says_why(tmp_path: Path) -> None:
    (tmp_path / "more.ttl").write_text(MORE)
    with serve("--file", ZOO, tmp_path / "more.ttl") as (url, _), chromium("page.png") as page:

        def text(selector: str) -> str:
            return page.find_element(By.CSS_SELECTOR, selector).text

        page.get(url)
        assert "Stratum 2" in text("#strata .stratum")
        assert text("#classes summary") == "Thing"
        page.find_element(By.CSS_SELECTOR, "#findings summary").click()
        assert MARKUP in text("#findings ul")
        page.find_element(By.CSS_SELECTOR, "#results table")
        query = page.find_element(By.ID, "query")
        query.clear()
        query.send_keys("SELECT ?class { <http://example.org/zoo#harry> a ?class FILTER(?class != owl:Thing) } ORDER BY ?class")
        page.find_element(By.ID, "run").click()
        page.find_element(By.XPATH, "//tr[@class='inferred'][td[1]='Bird']//button").click()
        assert "'golden eagle' SubClassOf Bird" in text("td.explanation ul")
        assert page.execute_script("return document.images.length") == 0


def test_the_page_says_what_is_not_certain(tmp_path: Path) -> None:
    (tmp_path / "more.ttl").write_text(MORE + ":harry a :Stone .")
    with serve("--set-aside", "--file", ZOO, tmp_path / "more.ttl") as (url, _), chromium("page.png") as page:
        page.get(url)
        assert "Stratum" in page.find_element(By.CSS_SELECTOR, "#strata .stratum").text
        page.find_element(By.CSS_SELECTOR, "#classes summary")
        assert "Only the stated subclasses" in page.find_element(By.ID, "classes").text
        page.find_element(By.CSS_SELECTOR, "#results table")
        assert "There may be more" in page.find_element(By.ID, "results").text
