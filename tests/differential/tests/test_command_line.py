import io
import os
import tempfile
import unittest
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from unittest.mock import patch

from tests.differential.__main__ import main

MOCK_PEER = """#!/bin/sh
echo "$1 $3" >> "$0.log"
for file in "$4"/*.ofn; do echo {answer} > "$file.$1.out"; done
"""
MOCK_SURNIA = """#!/bin/sh
for report; do :; done
echo '{{"complete": {complete}}}' > "$report"
{body}
"""


class CommandLineTest(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def invoke(self, *words: str) -> tuple[int, str]:
        with redirect_stdout(io.StringIO()) as printed, redirect_stderr(printed):
            return main(["el", "--count", "2", "--work", str(self.folder), *words]), printed.getvalue()

    def compare(self, body: str, *words: str, answer: str = "consistent", complete: str = "true") -> tuple[int, str]:
        """Runs `check` with a peer that always gives `answer`, and with a shell script for Surnia."""
        scripts = {"peer": MOCK_PEER.format(answer=answer), "surnia": MOCK_SURNIA.format(body=body, complete=complete)}
        for name, text in scripts.items():
            (self.folder / name).write_text(text)
            (self.folder / name).chmod(0o755)
        return self.invoke(*(f"--{name}={self.folder / name}" for name in scripts), "--tasks", "check", *words)

    def test_prepared_answers_are_kept(self) -> None:
        self.assertEqual(self.compare("exit 101", "--prepare")[0], 0)
        code, printed = self.compare("echo consistent")
        self.assertEqual(code, 0, printed)
        self.assertIn("2 agree", printed)
        self.assertEqual((self.folder / "peer.log").read_text(), "hermit consistency\n")

    def test_inconsistency_settles_the_other_tasks(self) -> None:
        code, printed = self.compare("echo inconsistent; exit 1", "--tasks=check,realize", answer="inconsistent")
        self.assertEqual(code, 0, printed)
        self.assertEqual((self.folder / "peer.log").read_text(), "hermit consistency\n")

    def test_entailment_is_the_inconsistency_of_the_refutation(self) -> None:
        body = '[ "$3" = --conclusion ] && [ -f "$4" ] && echo entailed'
        self.assertIn("6 agree", self.compare(body, "--tasks=entails", answer="inconsistent")[1])

    def test_a_disagreement_is_shrunk_and_shown(self) -> None:
        code, printed = self.compare('grep -q SubClassOf "$2" && echo inconsistent && exit 1; echo consistent')
        self.assertEqual(code, 1)
        self.assertRegex(printed, r"Surnia +inconsistent\n +HermiT +consistent\n +Openllet +consistent")
        self.assertEqual((self.folder / "shrunk/el-0-check.ofn").read_text().count("SubClassOf"), 1)

    def test_an_explained_disagreement_passes_and_is_not_shrunk(self) -> None:
        # The peer denies an inconsistency, and admits it when asked for an entailment.
        answer = '$(grep -q rPointer "$file" && echo in)consistent'
        code, printed = self.compare("echo inconsistent; exit 1", answer=answer)
        self.assertEqual(code, 0, printed)
        self.assertIn("2  HermiT's plain consistency test agrees", printed)
        self.assertTrue((self.folder / "explained/plain_test/el-0-check.ofn").exists())
        self.assertFalse((self.folder / "shrunk").exists())

    def test_seeds_can_be_listed_and_time_limited(self) -> None:
        self.assertIn("el-17-check.ofn", self.compare("exit 101", "--only", "5,17")[1])
        self.assertIn("0 ontologies", self.compare("exit 101", "--budget", "1e-9")[1])

    def test_other_outcomes_are_counted_apart(self) -> None:
        for (code, printed), expected, message in (
            (self.compare("exit 3"), 0, "2 unknown or incomplete"),
            (self.compare("echo consistent", complete="false"), 0, "incomplete/el-1-check.ofn"),
            (self.compare("echo panicked >&2; exit 101"), 1, "error/el-0-check.ofn exit code 101: panicked"),
            (self.compare("echo inconsistent"), 1, "2 crash or error"),
            (self.compare("exec sleep 60", "--timeout", "0.1"), 1, "2 timeout"),
        ):
            self.assertEqual(code, expected, printed)
            self.assertIn(message, printed)
            self.assertNotIn("explained", printed)

    def test_a_timeout_of_the_peer_is_skipped_until_the_limit_rises(self) -> None:
        self.assertIn("2 skipped (timeout)", self.compare("exit 101", answer="TIMEOUT")[1])
        self.assertIn("2 answered without HermiT", self.compare("echo consistent")[1])
        self.assertIn("2 agree", self.compare("echo consistent", "--peer-timeout", "20")[1])

    def test_without_peers_the_run_is_skipped(self) -> None:
        with patch.dict(os.environ, PATH=str(self.folder), PEER=""):
            code, printed = self.invoke()
        self.assertEqual(code, 0)
        self.assertIn("skipped", printed)
        self.assertEqual(self.invoke("--peer", "absent/peer")[0], 2)
