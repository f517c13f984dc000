"""What is asked of the command about a test. A check gives a sentence for each answer that is not the expected one."""

import json
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from tests.conformance.suite import VERDICTS, Test


class NoAnswerError(Exception):
    """The command refused its input, crashed, or did not know."""


@dataclass(frozen=True)
class Command:
    binary: str
    seconds: float

    def run(self, *words: str | Path) -> str:
        """The standard output of a run that ends in yes or no."""
        line = [self.binary, *map(str, words), "--quiet", "--timeout", str(self.seconds)]
        try:
            done = subprocess.run(
                line, stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8", timeout=self.seconds + 60
            )
        except subprocess.TimeoutExpired as error:
            raise NoAnswerError(f"`{words[0]}` did not end at its time-out") from error
        if done.returncode not in (0, 1):
            said = "; ".join(done.stderr.splitlines()[:3])
            raise NoAnswerError(f"`{words[0]}` ended with exit code {done.returncode}: {said}")
        return done.stdout

    def verdict(self, *words: str | Path) -> str:
        return self.run(*words).partition("\n")[0]


def reasoning(test: Test, command: Command) -> list[str]:
    """Consistency and entailment, in each syntax that the test has."""
    questions: list[tuple[Path, str, list[str | Path]]] = []
    for premise in test.documents("premise"):
        for kind in ("ConsistencyTest", "InconsistencyTest"):
            if kind in test.types:
                questions.append((premise, VERDICTS[kind], ["check", premise, "--consistency-only"]))
        for role, expected in [("conclusion", "entailed"), ("nonconclusion", "not entailed")]:
            if (conclusion := premise.with_stem(role)).exists():
                questions.append((conclusion, expected, ["entails", premise, "--conclusion", conclusion]))
    asked = {expected for _, expected, _ in questions}
    faults = [
        f"a document of the {kind} is missing" for kind in test.types & VERDICTS.keys() if VERDICTS[kind] not in asked
    ]
    for document, expected, words in questions:
        if (verdict := command.verdict(*words)) != expected:
            faults.append(f"{document.name} is {expected}, but the answer is `{verdict}`")
    return faults


def profiles(test: Test, command: Command) -> list[str]:
    """The species and the profiles. A test is in one if all its documents are."""
    documents = [path for role in ("premise", "conclusion", "nonconclusion") for path in test.documents(role)]
    if not documents:
        return ["it has no document"]
    reports = [json.loads(command.run("profile", document, "--json")) for document in documents]
    labels = {"DL": "DL" in test.species} | dict.fromkeys(test.profiles, True) | dict.fromkeys(test.not_profiles, False)
    return [
        f"it is labelled as {'inside' if is_inside else 'outside'} {name}, but the answer differs"
        for name, is_inside in sorted(labels.items())
        if all(report[name.lower()] for report in reports) != is_inside
    ]


CHECKS: dict[str, Callable[[Test, Command], list[str]]] = {"reasoning": reasoning, "profiles": profiles}
