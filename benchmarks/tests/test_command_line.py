import io
import os
import sys
import tempfile
import unittest
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

from benchmarks.__main__ import main
from benchmarks.peers import Peers


def invoke(*words: str) -> tuple[object, str]:
    """The exit code, and all that was printed."""
    with redirect_stdout(io.StringIO()) as printed, redirect_stderr(printed):
        try:
            return main(words), printed.getvalue()
        except SystemExit as stop:
            return stop.code, printed.getvalue()


class UsageTest(unittest.TestCase):
    def test_bad_usage_is_explained(self) -> None:
        cases = {
            "": "required",
            "compare absent.nt": "not a file",
            "compare --peers hal": "unknown peer",
            "compare --repeats 0": "at least 1",
            "compare --timeout nan": "positive number",
            "shapes --surnia absent/surnia": "cargo build",
            "scale --universities 2": "go together",
            "generate --size 1 -o absent/network.nt": "No such file",
        }
        for line, message in cases.items():
            with self.subTest(line):
                code, printed = invoke(*line.split())
                self.assertEqual(code, 2)
                self.assertIn(message, printed)


@unittest.skipUnless(os.environ.get("SURNIA"), "SURNIA names no binary")
class EndToEndTest(unittest.TestCase):
    def check(self, line: str, message: str) -> None:
        code, printed = invoke(*line.split(), "--timeout", "60")
        self.assertEqual(code, 0, printed)
        self.assertIn(message, printed)

    def test_a_cluster_has_the_triples_of_a_single_process(self) -> None:
        self.check("cluster --size 2000 --repeats 1 --processes 1,3", "peak memory of each")

    def test_the_installed_peers_agree(self) -> None:
        self.check("compare --size 2000 --repeats 1", "peak memory")
        self.check("compare --size 2000 --repeats 1 --peers sparq,reasonable", "peak memory")

    def test_scale_reads_a_pipe(self) -> None:
        self.check("scale --size 2000", "per input triple")

    def test_shapes_have_their_exact_closures(self) -> None:
        self.check("shapes --chain 40 --clique 20 --repeats 1", "counts are exact")

    def test_a_served_store_is_restored_and_never_torn(self) -> None:
        # So short a run says nothing about memory, which also decides the exit code.
        _, printed = invoke("serve", "--size", "4000", "--repeats", "1", "--clients", "3", "--seconds", "1")
        self.assertIn("are restored", printed)
        self.assertRegex(printed, r"errors +0\ntorn reads +0\n")

    def test_threads_do_not_change_the_output(self) -> None:
        self.check("threads --size 2000 --repeats 1", "outputs are equal")

    def test_the_store_holds_the_closure(self) -> None:
        with tempfile.TemporaryDirectory() as scratch:
            if "pyoxigraph" not in Peers(sys.executable, Path(scratch), None).versions:
                self.skipTest("pyoxigraph is not installed")
        self.check("write-back --size 2000 --repeats 1", "counts agree")
