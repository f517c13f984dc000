"""The tests, from the W3C's export or from a folder for each test."""

import csv
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

RDF = "{http://www.w3.org/1999/02/22-rdf-syntax-ns#}"
OWL = "{http://www.w3.org/2002/07/owl#}"
TEST = "{http://www.w3.org/2007/OWL/testOntology#}"

# The properties that hold a document are named after its syntax and its role, as in `fsPremiseOntology`.
SYNTAXES = {"rdfXml": ".rdf", "fs": ".ofn", "owlXml": ".owx"}
ROLES = {"Input": "premise", "Premise": "premise", "Conclusion": "conclusion", "NonConclusion": "nonconclusion"}

# The types of test that ask for reasoning, each with the words of the right answer.
VERDICTS = {
    "ConsistencyTest": "consistent",
    "InconsistencyTest": "inconsistent",
    "PositiveEntailmentTest": "entailed",
    "NegativeEntailmentTest": "not entailed",
}


class SuiteError(Exception):
    """The tests or the skip list cannot be read."""


@dataclass(frozen=True)
class Test:
    """One test case, in the words of the W3C's test ontology."""

    identifier: str
    types: set[str]
    semantics: set[str]
    species: set[str]
    profiles: set[str]
    not_profiles: set[str]
    # It has `premise.*`, `conclusion.*` and `nonconclusion.*` in each syntax given, and a catalog of the imports.
    folder: Path

    def documents(self, role: str) -> list[Path]:
        return sorted(self.folder.glob(f"{role}.*"))


def read(path: Path, scratch: Path) -> list[Test]:
    """The tests in an export, or in a folder with `all.rdf` or `manifest.tsv`. An export is unpacked into `scratch`."""
    try:
        if path.is_file():
            tests = read_export(path, scratch)
        elif (path / "all.rdf").is_file():
            tests = read_export(path / "all.rdf", scratch)
        elif (path / "manifest.tsv").is_file():
            tests = read_manifest(path / "manifest.tsv")
        else:
            raise SuiteError(f"{path}: this is no export of the tests, and no folder with all.rdf or manifest.tsv")
    except (OSError, UnicodeError, ElementTree.ParseError) as error:
        raise SuiteError(f"{path}: {error}") from error
    if not tests:
        raise SuiteError(f"{path}: it holds no test")
    return tests


def read_manifest(manifest: Path) -> list[Test]:
    labels = ["types", "semantics", "species", "profiles", "not_profiles"]
    with manifest.open(encoding="utf-8", newline="") as lines:
        rows = csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE, restval="")
        for column in ["id", "folder", *labels]:
            if column not in (rows.fieldnames or []):
                raise SuiteError(f"{manifest}: it has no column `{column}`")
        return [
            Test(
                identifier=row["id"],
                folder=manifest.parent / "tests" / row["folder"],
                **{label: set(row[label].split()) for label in labels},
            )
            for row in rows
        ]


def read_export(export: Path, scratch: Path) -> list[Test]:
    """An export has one element for each resource, so it is read as XML, and not by the command under test."""
    root = ElementTree.parse(export).getroot()
    described = {node.get(RDF + "about"): node for node in root}
    not_profiles: dict[str, set[str]] = defaultdict(set)
    for denial in root.iter(OWL + "NegativePropertyAssertion"):
        if local_names(denial, OWL + "assertionProperty") == {"profile"}:
            for source in resources(denial, OWL + "sourceIndividual"):
                not_profiles[source] |= local_names(denial, OWL + "targetIndividual")

    tests = []
    for index, case in enumerate(root.iter(TEST + "TestCase")):
        iri = case.get(RDF + "about", "")
        imports = resources(case, TEST + "importedOntology")
        if missing := [name for name in imports if name not in described]:
            raise SuiteError(f"{export}: <{iri}> imports <{missing[0]}>, which is not described")
        folder = scratch / str(index)
        unpack(case, [described[name] for name in imports], folder)
        tests.append(
            Test(
                identifier=case.findtext(TEST + "identifier", iri),
                types=local_names(case, RDF + "type"),
                semantics=local_names(case, TEST + "semantics"),
                species=local_names(case, TEST + "species"),
                profiles=local_names(case, TEST + "profile"),
                not_profiles=not_profiles[iri],
                folder=folder,
            )
        )
    return tests


def unpack(case: Element, imports: list[Element], folder: Path) -> None:
    folder.mkdir()
    catalog = Element("catalog", xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog")
    for syntax, suffix in SYNTAXES.items():
        for role, stem in ROLES.items():
            if text := case.findtext(f"{TEST}{syntax}{role}Ontology"):
                (folder / (stem + suffix)).write_text(text, encoding="utf-8")
        for index, imported in enumerate(imports):
            if text := imported.findtext(f"{TEST}{syntax}InputOntology"):
                name = f"import-{index}{suffix}"
                (folder / name).write_text(text, encoding="utf-8")
                for iri in resources(imported, TEST + "importedOntologyIRI"):
                    ElementTree.SubElement(catalog, "uri", name=iri, uri=name)
    ElementTree.ElementTree(catalog).write(folder / "catalog-v001.xml", encoding="utf-8")


def resources(node: Element, predicate: str) -> list[str]:
    return [value.get(RDF + "resource", "") for value in node.findall(predicate)]


def local_names(node: Element, predicate: str) -> set[str]:
    return {iri.rpartition("#")[2] for iri in resources(node, predicate)}
