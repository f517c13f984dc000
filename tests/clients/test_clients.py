"""SPARQLWrapper, rdflib and curl, as their manuals use them."""

import subprocess
from typing import Any

from rdflib import RDF, RDFS, Graph, Literal, Namespace, URIRef
from rdflib.graph import DATASET_DEFAULT_GRAPH_ID
from rdflib.plugins.stores.sparqlstore import SPARQLUpdateStore
from SPARQLWrapper import CSV, GET, JSON, JSONLD, POST, POSTDIRECTLY, RDFXML, TURTLE, URLENCODED, XML, SPARQLWrapper
from SPARQLWrapper.SPARQLExceptions import QueryBadFormed, Unauthorized

from tests.clients.served import EXAMPLE, OWLS, ServedTest

OWL = Namespace(OWLS)
BIRDS = f"SELECT ?bird {{ ?bird a <{OWLS}Bird> }} ORDER BY ?bird"


class SparqlWrapperTest(ServedTest):
    def ask(self, query: str, result: str = JSON, method: str = GET, encoding: str = URLENCODED) -> Any:  # noqa: ANN401
        client = SPARQLWrapper(f"{self.url}/sparql", returnFormat=result)
        client.setMethod(method)
        client.setRequestMethod(encoding)
        client.setQuery(query)
        return client.queryAndConvert()

    def test_each_method_and_format(self) -> None:
        for method, encoding in [(GET, URLENCODED), (POST, URLENCODED), (POST, POSTDIRECTLY)]:
            rows = self.ask(BIRDS, JSON, method, encoding)["results"]["bindings"]
            self.assertEqual([row["bird"]["value"] for row in rows], [f"{OWLS}hedda", f"{OWLS}sighting12"])
        self.assertEqual(len(self.ask(BIRDS, XML).getElementsByTagName("uri")), 2)
        self.assertEqual(len(self.ask(BIRDS, CSV).splitlines()), 3)
        self.assertIs(self.ask("ASK { ?s ?p ?o }")["boolean"], True)
        for result in [RDFXML, JSONLD, XML]:
            self.assertIn((OWL.hedda, RDF.type, OWL.Bird), self.ask(f"DESCRIBE <{OWLS}hedda>", result))
        self.assertIn(b"Predator", self.ask(f"DESCRIBE <{OWLS}hedda>", TURTLE))
        self.assertRaises(QueryBadFormed, self.ask, "SELECT ?x {")

    def test_an_update_needs_the_token(self) -> None:
        for number, update_url in enumerate([None, f"{self.url}/update"]):
            client = SPARQLWrapper(f"{self.url}/sparql", update_url)
            client.setMethod(POST)
            client.setQuery(f"INSERT DATA {{ <{OWLS}chick{number}> a <{OWLS}Owl> }}")
            self.assertRaises(Unauthorized, client.query)
            client.setCredentials("anyone", self.token)
            client.query().response.close()
        self.assertEqual(len(self.ask(BIRDS)["results"]["bindings"]), 4)


class RdflibTest(ServedTest):
    def graph(self, name: URIRef, autocommit: bool = True) -> Graph:
        urls = f"{self.url}/sparql", f"{self.url}/update"
        store = SPARQLUpdateStore(*urls, auth=("anyone", self.token), autocommit=autocommit)
        return Graph(store, name)

    def test_the_default_graph_has_the_inferences(self) -> None:
        graph = self.graph(DATASET_DEFAULT_GRAPH_ID)
        self.assertEqual(len(graph), 36 + 17)
        graph.add((OWL.otto, RDF.type, OWL.HawkOwl))
        graph.set((OWL.otto, RDFS.label, Literal('Ötto "the\nowl"', lang="sv")))
        self.assertEqual(set(graph.objects(OWL.otto, RDF.type)), {OWL.HawkOwl, OWL.Owl, OWL.Bird})
        self.assertEqual(graph.value(OWL.otto, RDFS.label), Literal('Ötto "the\nowl"', lang="sv"))
        graph.remove((OWL.otto, None, None))
        self.assertEqual(len(graph), 36 + 17)

    def test_a_named_graph_in_a_transaction(self) -> None:
        graph = self.graph(OWL.sightings, autocommit=False)
        graph.add((OWL.otto, RDF.type, OWL.Owl))
        graph.update(f"INSERT {{ ?owl <{OWLS}ring> 'N-1' }} WHERE {{ ?owl a <{OWLS}Owl> }}")
        graph.commit()
        self.assertEqual(set(graph), {(OWL.otto, RDF.type, OWL.Owl), (OWL.otto, OWL.ring, Literal("N-1"))})
        self.assertEqual(len(self.graph(DATASET_DEFAULT_GRAPH_ID).query(BIRDS)), 3)


class CurlTest(ServedTest):
    def curl(self, path: str, *words: str) -> str:
        return subprocess.check_output(["curl", "--silent", "--fail", self.url + path, *words], text=True)

    def test_queries_updates_and_graphs(self) -> None:
        token = ("--oauth2-bearer", self.token)
        self.curl("/update", *token, "--data-urlencode", f"update=INSERT DATA {{ <{OWLS}otto> a <{OWLS}Owl> }}")
        rows = self.curl("/sparql", "--get", "-H", "Accept: text/csv", "--data-urlencode", f"query={BIRDS}")
        self.assertEqual(rows.split(), ["bird", f"{OWLS}hedda", f"{OWLS}otto", f"{OWLS}sighting12"])
        self.curl("/store?graph=urn:copy", *token, "-H", "Content-Type: text/turtle", "--upload-file", str(EXAMPLE))
        self.assertEqual(
            len(self.curl("/store?graph=urn:copy", "-H", "Accept: application/n-triples").splitlines()), 36
        )
