"""python3 -m tests.conformance FOLDER"""

import argparse
import sys
import tempfile
from collections import Counter
from pathlib import Path

from benchmarks.errors import BenchmarkError
from benchmarks.surnia import find_binary
from tests.conformance import skips, suite
from tests.conformance.checks import CHECKS, Command, NoAnswerError


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python3 -m tests.conformance", description="Runs the W3C's OWL 2 tests.")
    parser.add_argument("folder", type=Path, help="a folder with all.rdf or manifest.tsv, or an export itself")
    parser.add_argument("--surnia", help="the command to test (default: $SURNIA, or the release build)")
    parser.add_argument("--timeout", type=float, default=60, metavar="SECONDS", help="for each question (default: 60)")
    parser.add_argument("--only", default="", metavar="TEXT", help="runs the tests whose identifier has this text")
    parser.add_argument("--skips", type=Path, default=Path(__file__).with_name("skips.toml"), help="the skip list")
    parser.add_argument("--verbose", action="store_true", help="also names each check that is passed or skipped")
    return parser.parse_args()


def run(tests: list[suite.Test], listed: skips.Skips, command: Command, *, verbose: bool) -> int:
    """Prints the results, and gives the number of failed checks."""
    passed = 0
    failed = 0
    skipped: Counter[str] = Counter()
    for test in tests:
        for name, check in CHECKS.items():
            if reason := skips.out_of_scope(name, test) or listed.get((name, test.identifier)):
                skipped[f"{name}: {reason}"] += 1
                if verbose:
                    print(f"skipped {test.identifier} ({name}): {reason}")
                continue
            try:
                faults = check(test, command)
            except NoAnswerError as error:
                faults = [str(error)]
            if faults:
                failed += 1
                print(f"FAILED {test.identifier} ({name}): {'; '.join(faults)}", flush=True)
            else:
                passed += 1
                if verbose:
                    print(f"passed {test.identifier} ({name})", flush=True)
    for reason, count in skipped.most_common():
        print(f"{count:4} skipped in {reason}")
    print(f"{passed} passed, {failed} failed, {skipped.total()} skipped")
    return failed


def main() -> int:
    arguments = parse_arguments()
    try:
        command = Command(find_binary(arguments.surnia), arguments.timeout)
        listed = skips.read(arguments.skips)
        with tempfile.TemporaryDirectory() as scratch:
            tests = suite.read(arguments.folder.resolve(), Path(scratch))
            tests = [test for test in tests if arguments.only in test.identifier]
            if not tests:
                raise suite.SuiteError(f"no test has `{arguments.only}` in its identifier")
            return 1 if run(tests, listed, command, verbose=arguments.verbose) else 0
    except (BenchmarkError, suite.SuiteError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main())
