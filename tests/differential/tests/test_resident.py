import os
import tempfile
import unittest
from contextlib import closing
from pathlib import Path

from tests.differential import generate
from tests.differential.errors import DifferentialError
from tests.differential.oracle import Oracle
from tests.differential.resident import Resident
from tests.differential.store import Store


class ResidentTest(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def test_a_folder_without_jars_is_refused(self) -> None:
        with self.assertRaisesRegex(DifferentialError, "no jar files"):
            Resident(self.folder)

    @unittest.skipUnless(os.environ.get("PEER") and os.environ.get("HERMIT_JARS"), "PEER or HERMIT_JARS is not set")
    def test_it_answers_as_the_script_does(self) -> None:
        cases = [case for seed in range(8) for case in generate.cases("el", seed)]
        resident = self.enterContext(closing(Resident(Path(os.environ["HERMIT_JARS"]))))
        answers = []
        for name, runner in (("script", None), ("resident", resident)):
            with closing(Store(self.folder / name)) as store:
                answers.append(Oracle("hermit", os.environ["PEER"], 60, store, runner).answer(cases))
        self.assertEqual(*answers)
        self.assertGreater(len(set(answers[0])), 10)
