"""A store goes back and forth between the command and pyoxigraph, which has compiled its own RocksDB."""

import subprocess
import tempfile
import unittest

from pyoxigraph import NamedNode, Quad, Store

from benchmarks.surnia import find_binary
from tests.clients.served import EXAMPLE, OWLS

TYPE = NamedNode("http://www.w3.org/1999/02/22-rdf-syntax-ns#type")
INFERRED = NamedNode("urn:surnia:inferred")


def materialize(*arguments: str) -> None:
    subprocess.run([find_binary(None), "materialize", "--quiet", *arguments], check=True)


def add_owl(folder: str, name: str) -> None:
    store = Store(folder)
    store.add(Quad(NamedNode(OWLS + name), TYPE, NamedNode(OWLS + "Owl")))
    store.optimize()


def inferred_birds(folder: str) -> set[str]:
    quads = Store.read_only(folder).quads_for_pattern(None, TYPE, NamedNode(OWLS + "Bird"), INFERRED)
    return {str(quad.subject) for quad in quads}


class StoreTest(unittest.TestCase):
    def test_each_reads_the_tables_of_the_other(self) -> None:
        folder = self.enterContext(tempfile.TemporaryDirectory())
        materialize(str(EXAMPLE), "--store", folder)
        self.assertIn(f"<{OWLS}hedda>", inferred_birds(folder))

        add_owl(folder, "otto")
        materialize("--store", folder)
        self.assertLessEqual({f"<{OWLS}hedda>", f"<{OWLS}otto>"}, inferred_birds(folder))
