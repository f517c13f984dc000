"""The web page in headless Chromium."""

import os
import shutil
from urllib.parse import urlencode

from selenium.webdriver import Chrome, ChromeOptions, ChromeService, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.remote.webelement import WebElement
from selenium.webdriver.support.wait import WebDriverWait

from tests.clients.served import OWLS, ServedTest

MARKUP = "<img src=x onerror=alert(1)><b>&amp;"
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


def browser() -> Chrome:
    options = ChromeOptions()
    options.binary_location = shutil.which("chromium") or shutil.which("chromium-browser") or ""
    # Chromium does not start as root with its sandbox.
    as_root = ["--no-sandbox"] if os.geteuid() == 0 else []
    for flag in ["--headless", "--disable-gpu", "--no-first-run", "--window-size=1280,900", *QUIET, *as_root]:
        options.add_argument(flag)
    return Chrome(options, ChromeService(shutil.which("chromedriver")))


class PageTest(ServedTest):
    more = f""":Owl <http://www.w3.org/2000/01/rdf-schema#label> "{MARKUP}" .
        :hedda :note "{MARKUP}", <javascript:alert(1)> ."""
    page: Chrome

    @classmethod
    def setUpClass(cls) -> None:
        cls.page = cls.enterClassContext(browser())

    def tearDown(self) -> None:
        self.assertEqual(self.page.find_elements(By.CSS_SELECTOR, "b, main img, aside img, a:not([href^='#'])"), [])
        loaded = self.page.execute_script("return performance.getEntriesByType('resource').map(it => it.name)")
        self.assertEqual([url for url in loaded if not url.startswith(self.url)], [])

    def wait_for(self, selector: str, text: str) -> WebElement:
        script = "return [...document.querySelectorAll(arguments[0])].find(it => it.innerText.includes(arguments[1]))"
        found: WebElement = WebDriverWait(self.page, 60, 0.05).until(
            lambda page: page.execute_script(script, selector, text), f"no {selector} with {text!r}"
        )
        return found

    def run_query(self, query: str) -> None:
        editor = self.page.find_element(By.ID, "text")
        editor.clear()
        editor.send_keys(query, Keys.CONTROL, Keys.ENTER)

    def test_the_editor_gives_a_table_or_the_error(self) -> None:
        self.page.get(self.url)
        self.assertEqual(self.wait_for("#status summary", "consistent").text.split(), ["consistent", "complete"])
        self.run_query(f"SELECT ?value {{ <{OWLS}hedda> ?p ?value }}")
        self.wait_for("td", f"{OWLS}Predator")
        self.wait_for("td", MARKUP)
        self.page.find_element(By.ID, "infer").click()
        self.run_query(f"ASK {{ ?x a <{OWLS}Bird> }}")
        self.wait_for("#results", "false")
        self.run_query("SELECT")
        self.wait_for(".error", "line 1")

    def test_rows_are_saved_as_the_csv_of_the_server(self) -> None:
        self.page.get(self.url)
        self.run_query("SELECT ?iri ?text { VALUES (?iri ?text) { (<urn:a,b> '=1+1') } }")
        self.wait_for("td", "=1+1")
        # The file is caught on its way to the disk.
        script = """const done = arguments[0];
            URL.createObjectURL = (blob) => { blob.text().then(done); return "#"; };
            HTMLAnchorElement.prototype.click = () => {};
            document.getElementById("download").click();"""
        self.assertEqual(self.page.execute_async_script(script), 'iri,text\r\n"urn:a,b",\'=1+1\r\n')

    def test_the_tree_is_searched_and_leads_to_entities(self) -> None:
        self.page.get(self.url)
        self.wait_for("#tree li li li a", "HawkOwl")
        self.page.find_element(By.ID, "search").send_keys("hawk")
        self.wait_for(".match", "HawkOwl")
        self.assertEqual(
            [it.text for it in self.page.find_elements(By.CSS_SELECTOR, "#tree a")], ["HawkOwl", "Bird", MARKUP]
        )
        self.wait_for("#tree a", MARKUP).click()
        self.wait_for("h1", MARKUP)
        self.wait_for("#entity a", "hedda").click()
        self.wait_for("#entity .literal", MARKUP)

    def test_an_inferred_fact_is_marked_and_explained(self) -> None:
        self.page.get(f"{self.url}/#{urlencode({'term': f'<{OWLS}hedda>'})}")
        self.assertNotIn("inferred", self.wait_for("#entity li", "HawkOwl").text)
        fact = self.wait_for("#entity li", "Predator")
        self.assertIn("inferred", fact.text)
        fact.find_element(By.CLASS_NAME, "why").click()
        self.assertIn("HasKey", self.wait_for(".explanation", "hunts some Mammal").text)
