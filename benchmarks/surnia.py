"""Runs the `surnia` binary and reads its report."""

import json
import os
import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from benchmarks.errors import BenchmarkError
from benchmarks.process import Run, measure

RELEASE_BUILD = Path(__file__).resolve().parent.parent / "target/release/surnia"
PHASES = ("load", "reason", "write")


def find_binary(given: str | None) -> str:
    """The binary that was asked for, else `$SURNIA`, else the release build."""
    wanted = given or os.environ.get("SURNIA") or str(RELEASE_BUILD)
    if found := shutil.which(wanted):
        return found
    raise BenchmarkError(f"no executable at {wanted}: run `cargo build --release`, or name one with --surnia")


@dataclass(frozen=True)
class Surnia:
    """A binary, the folder for the files of its runs, and the time limit on each."""

    binary: str
    scratch: Path
    timeout: float | None

    def materialize(self, *arguments: str | Path, feed: Iterable[bytes] = ()) -> Run:
        """Measures `surnia materialize ARGUMENTS`. Without `-o` or `--store` the result is discarded."""
        with self._reported(["materialize", *arguments], feed) as (run, report):
            return replace(
                run,
                phases={phase: float(report["seconds"][phase]) for phase in PHASES},
                input_triples=int(report["input_triples"]),
                inferred_triples=int(report["inferred_triples"]),
            )

    def explain(self, file: Path, axiom: str) -> Run:
        """Measures `surnia explain FILE --axiom AXIOM`, with the result discarded."""
        with self._reported(["explain", file, "--axiom", axiom]) as (run, _):
            return run

    def classify(self, file: Path, *options: str | Path) -> Run:
        """Measures `surnia classify FILE OPTIONS`. Without `-o` the result is discarded."""
        with self._reported(["classify", file, *options]) as (run, report):
            return replace(run, phases={"reason": float(report["seconds"]["reason"])}, complete=report["complete"])

    def profile(self, file: Path) -> Run:
        """Measures `surnia profile FILE`, which loads the file and does not reason."""
        with self._reported(["profile", file, "--json"]) as (run, report):
            return replace(run, phases={"load": float(report["seconds"]["load"])})

    @contextmanager
    def _reported(self, arguments: Sequence[str | Path], feed: Iterable[bytes] = ()) -> Iterator[tuple[Run, Any]]:
        """A run and its report. A figure that the block misses in the report is a `BenchmarkError`."""
        path = self.scratch / "report.json"
        path.unlink(missing_ok=True)
        options = ["--quiet", "--missing-imports", "warn", "--report", str(path)]
        run = measure("surnia", [self.binary, *arguments, *options], self.timeout, feed)
        try:
            yield run, json.loads(path.read_bytes())
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise BenchmarkError(f"{self.binary} left no usable report: {error!r}") from error
