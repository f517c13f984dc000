"""The runner, on a few cases and the real command."""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from tests.conformance import skips

HERE = Path(__file__).resolve().parent
EXPORT = (HERE / "all.rdf").read_text(encoding="utf-8")


class RunnerTest(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def run_on(self, files: dict[str, str], *flags: str) -> tuple[int, str]:
        for name, text in files.items():
            (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
            (self.folder / name).write_text(text, encoding="utf-8")
        line = [sys.executable, "-m", "tests.conformance", str(self.folder), *flags]
        done = subprocess.run(line, cwd=HERE.parents[2], capture_output=True, encoding="utf-8")
        return done.returncode, done.stdout + done.stderr

    def test_right_answers_pass_and_a_test_outside_dl_is_skipped(self) -> None:
        code, said = self.run_on({"all.rdf": EXPORT})
        self.assertEqual((code, said.splitlines()[-1]), (0, "7 passed, 0 failed, 1 skipped"), said)
        self.assertIn("outside OWL 2 DL", said)

    def test_each_kind_of_wrong_answer_fails(self) -> None:
        for old, new, failure in [
            ("InconsistencyTest", "ConsistencyTest", "clash (reasoning): premise.ofn is consistent"),
            (":Bird :Animal", ":Bird :Plant", "import (reasoning): conclusion.ofn is entailed"),
            (":Prey :Vole)", ":Prey :Prey)", "union (reasoning): nonconclusion.ofn is not entailed"),
            ("ObjectUnionOf", "ObjectIntersectionOf", "union (profiles): it is labelled as outside EL"),
            (":Owl :hedda", ":Owl _:hedda", "clash (profiles): it is labelled as inside EL"),
            ("ClassAssertion", "Assertion", "clash (reasoning): `check` ended with exit code 2"),
            ("fsConclusionOntology", "other", "import (reasoning): a document of the PositiveEntailmentTest"),
        ]:
            with self.subTest(failure):
                code, said = self.run_on({"all.rdf": EXPORT.replace(old, new)}, "--only", failure.split()[0])
                self.assertEqual(code, 1, said)
                self.assertIn(f"FAILED {failure}", said)

    def test_a_skip_needs_a_reason_and_holds_for_one_check(self) -> None:
        export = EXPORT.replace("InconsistencyTest", "ConsistencyTest")
        entry = '[[reasoning]]\ntests = ["clash"]\n'
        flags = ["--skips", str(self.folder / "skips.toml"), "--only", "clash"]
        code, said = self.run_on({"all.rdf": export, "skips.toml": entry}, *flags)
        self.assertEqual(code, 2, said)
        self.assertIn("needs a `reason`", said)
        code, said = self.run_on({"skips.toml": entry + 'reason = "Mislabelled"'}, *flags)
        self.assertEqual((code, said), (0, "   1 skipped in reasoning: Mislabelled\n1 passed, 0 failed, 1 skipped\n"))

    def test_a_folder_for_each_test_is_read(self) -> None:
        manifest = "id\tfolder\ttypes\tsemantics\tspecies\tprofiles\tnot_profiles\n"
        manifest += "a clash\tclash\tInconsistencyTest\tDIRECT\tDL FULL\tEL\t\n"
        premise = "Ontology(ClassAssertion(owl:Nothing <urn:hedda>))"
        code, said = self.run_on({"manifest.tsv": manifest, "tests/clash/premise.ofn": premise})
        self.assertEqual((code, said), (0, "2 passed, 0 failed, 0 skipped\n"))

    def test_what_holds_no_test_is_an_error(self) -> None:
        for files, cause in [
            ({}, "no folder with all.rdf"),
            ({"manifest.tsv": "name\n"}, "no column `id`"),
            ({"all.rdf": "<a>"}, "line 1"),
            ({"all.rdf": "<a/>"}, "holds no test"),
        ]:
            code, said = self.run_on(files)
            self.assertEqual(code, 2, said)
            self.assertIn(cause, said)

    def test_the_skip_list_is_valid(self) -> None:
        self.assertTrue(skips.read(HERE.parent / "skips.toml"))
