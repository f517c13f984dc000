import io
import tempfile
import unittest
from contextlib import redirect_stdout
from pathlib import Path
from unittest.mock import patch

from benchmarks import explain
from benchmarks.process import Run
from benchmarks.surnia import Surnia


def classify(_: Surnia, _file: Path, *options: str | Path) -> Run:
    pairs = ["ab", "bc", "ac"] if "--indirect" in options else ["ab", "bc"]
    if options:
        Path(options[-1]).write_text("".join(f"<e:/{a}> {explain.SUB_CLASS_OF} <e:/{b}> .\n" for a, b in pairs))
    return Run(1, 1)


class ExplainTest(unittest.TestCase):
    def measure(self, seconds: float) -> tuple[bool, str]:
        with (
            tempfile.TemporaryDirectory() as folder,
            patch.object(Surnia, "classify", classify),
            patch.object(Surnia, "explain", return_value=Run(seconds, 1)) as explained,
            redirect_stdout(io.StringIO()) as printed,
        ):
            passed = explain.run(Surnia("surnia", Path(folder), None), [Path(__file__)], 5, 0, 1)
        explained.assert_called_once_with(Path(__file__), "<e:/a> SubClassOf <e:/c>")
        return passed, printed.getvalue()

    def test_only_an_indirect_subsumption_is_explained(self) -> None:
        passed, printed = self.measure(1.5)
        self.assertTrue(passed)
        self.assertRegex(printed, r"a SubClassOf c +1\.500 s +1\.50x")

    def test_more_than_twice_a_classification_fails_the_check(self) -> None:
        self.assertFalse(self.measure(2.1)[0])
