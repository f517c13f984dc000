"""Has the `surnia` binary answer a case."""

import json
import os
import shutil
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from tests.differential import canonical
from tests.differential.answer import ENTAILED, INCONSISTENT, NO_FACTS, Answer, Facts, Status
from tests.differential.case import Case
from tests.differential.errors import DifferentialError

RELEASE_BUILD = Path(__file__).resolve().parents[2] / "target/release/surnia"
FLAGS = {"realize": ["--indirect"], "materialize": ["--inferred-only"], "entails": ["--conclusion"]}
PADDING = "urn:padding:"
YES, NO, UNKNOWN = 0, 1, 3
VERDICTS = {
    ("check", YES, "consistent"): NO_FACTS,
    ("check", NO, "inconsistent"): INCONSISTENT,
    ("entails", YES, "entailed"): ENTAILED,
    ("entails", NO, "not entailed"): NO_FACTS,
}


def find_binary(given: str | None) -> str:
    """The binary that was asked for, else `$SURNIA`, else the release build."""
    wanted = given or os.environ.get("SURNIA") or str(RELEASE_BUILD)
    if found := shutil.which(wanted):
        return found
    raise DifferentialError(f"no executable at {wanted}: run `cargo build --release`, or name one with --surnia")


def write_padding(count: int, folder: Path) -> Path | None:
    """An ontology of individuals of which nothing is said. Each can be one of the others, so no answer changes."""
    if not count:
        return None
    assertions = "".join(f"ClassAssertion(owl:Thing <{PADDING}{number}>)\n" for number in range(count))
    file = folder / "padding.ofn"
    file.write_text(f"Ontology(\n{assertions})\n", encoding="utf-8")
    return file


@dataclass(frozen=True)
class Surnia:
    """A binary, the engine to force, the time limit on each run, and the folder for the files of its runs."""

    binary: str
    engine: str | None
    timeout: float
    scratch: Path
    padding: Path | None = None

    def command(self, case: Case, files: Sequence[Path]) -> list[str]:
        premise, *conclusion = map(str, files)
        engine = ["--engine", self.engine] if self.engine else []
        padding = [str(self.padding)] if self.padding else []
        return [self.binary, case.task, premise, *padding, *FLAGS.get(case.task, []), *conclusion, *engine]

    def answer(self, case: Case) -> Answer:
        files, report = case.save(self.scratch), self.scratch / "report.json"
        try:
            command = [*self.command(case, files), "--report", str(report)]
            run = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=self.timeout)
            return _interpret(case, run, report)
        except subprocess.TimeoutExpired:
            return Answer(Status.TIMEOUT)
        except ValueError as error:
            return Answer(Status.ERROR, message=str(error))
        finally:
            for file in [*files, report]:
                file.unlink(missing_ok=True)

    def counter_model(self, case: Case) -> str:
        """The model that `entails --counter-model` prints after the verdict, if any."""
        files = case.save(self.scratch)
        try:
            command = [*self.command(case, files), "--counter-model"]
            run = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=self.timeout)
            return run.stdout.decode(errors="replace").partition("\n\n")[2]
        except subprocess.TimeoutExpired:
            return ""
        finally:
            for file in files:
                file.unlink(missing_ok=True)


def _interpret(case: Case, run: subprocess.CompletedProcess[bytes], report: Path) -> Answer:
    code = run.returncode
    if code not in (YES, NO, UNKNOWN):
        raise ValueError(f"exit code {code}: {' '.join(run.stderr.decode(errors='replace').split())[:300]}")
    facts = _facts(case, code, run.stdout.decode())
    # Every engine is sound, so an inconsistency or an entailment is final whatever the report says.
    final = facts in (INCONSISTENT, ENTAILED)
    return Answer(Status.COMPLETE if final or (code != UNKNOWN and _is_complete(report)) else Status.INCOMPLETE, facts)


def _facts(case: Case, code: int, output: str) -> Facts:
    if case.task in ("check", "entails"):
        verdict = output.partition("\n")[0].strip()
        if code != UNKNOWN and (case.task, code, verdict) not in VERDICTS:
            raise ValueError(f"exit code {code} with the verdict {verdict!r}")
        return VERDICTS.get((case.task, code, verdict), NO_FACTS)
    if code == NO:
        return INCONSISTENT
    triples = canonical.read("".join(line for line in output.splitlines(keepends=True) if PADDING not in line))
    if case.task == "classify":
        return canonical.hierarchy(triples)
    if case.task == "realize":
        return canonical.types(canonical.assertions(triples))
    return canonical.assertions([*triples, *canonical.stated(case.axioms)])


def _is_complete(report: Path) -> bool:
    try:
        return json.loads(report.read_bytes())["complete"] is True
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise ValueError(f"no usable report: {error!r}") from error
