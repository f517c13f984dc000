"""One run: generates the cases, compares the answers, arbitrates, and shrinks what stays unexplained."""

import math
import shlex
import sys
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from tests.differential import generate
from tests.differential.answer import Answer, Status, disagree
from tests.differential.arbiter import Arbiter, Evidence
from tests.differential.case import Case
from tests.differential.dispute import Finding
from tests.differential.oracle import Oracle
from tests.differential.report import AGREE, EXPLAINED, UNCHECKED, UNEXPLAINED, Tally, describe
from tests.differential.shrink import shrink
from tests.differential.surnia import Surnia
from tests.differential.syntax import Term

# Ontologies to a batch: enough to pay for starting the JVM, and few enough that an interruption loses little.
BATCH, RESIDENT_BATCH = 500, 100
# Its limit is on wall time, and its JVM is cold.
OPENLLET_SECONDS = 10.0
NAMED = 10


@dataclass
class Campaign:
    family: str
    seeds: Sequence[int]
    tasks: Sequence[str]
    oracle: Oracle
    work: Path
    deadline: float = math.inf
    tally: Tally = field(default_factory=Tally)

    def prepare(self) -> None:
        """Fills the store with the oracle's answers."""
        for _ in self._batches():
            pass
        print(*self.tally.lines(), sep="\n")

    def compare(self, surnia: Surnia, most_to_shrink: int) -> bool:
        """Whether Surnia got through without an unexplained disagreement, a crash or a timeout."""
        arbiter = Arbiter(surnia.answer, surnia.counter_model, self.oracle.answer, self._ask_openllet)
        first: dict[tuple[Term, ...], Finding] = {}
        for batch in self._batches():
            disputed = [finding for case, theirs in batch if (finding := self._try(surnia, case, theirs))]
            for finding, evidence in zip(disputed, arbiter.explain(disputed), strict=True):
                self.tally.evidence[evidence] += 1
                if evidence is Evidence.NONE:
                    first.setdefault(finding.case.axioms, finding)
                    self._record(finding.case, UNEXPLAINED, UNEXPLAINED, "")
                else:
                    self.tally.count_surnia(finding.case, EXPLAINED)
                    finding.case.save(self.work / EXPLAINED / evidence.name.lower())
        if findings := list(first.values())[:most_to_shrink]:
            print(f"Shrinking {len(findings)} of the {len(first)} unexplained ontologies", file=sys.stderr)
            self._present(shrink(findings, surnia.answer, self.oracle.answer), surnia)
        print(*self.tally.lines(), sep="\n")
        return not self.tally.total(UNEXPLAINED, Status.ERROR.value, Status.TIMEOUT.value)

    def _try(self, surnia: Surnia, case: Case, theirs: Answer) -> Finding | None:
        """Returns a disagreement, and counts any other outcome."""
        ours = surnia.answer(case)
        if disagree(ours, theirs):
            return Finding(case, ours, theirs)
        if ours.status is Status.COMPLETE:
            self.tally.count_surnia(case, AGREE if theirs.status is Status.COMPLETE else UNCHECKED)
        else:
            self._record(case, ours.status.value, ours.status.name.lower(), ours.message)
        return None

    def _batches(self) -> Iterator[list[tuple[Case, Answer]]]:
        """The cases with the oracle's answers. No batch begins after the deadline."""
        size = RESIDENT_BATCH if self.oracle.resident else BATCH
        for start in range(0, len(self.seeds), size):
            if time.monotonic() > self.deadline:
                return
            seeds = self.seeds[start : start + size]
            cases = [case for seed in seeds for case in generate.cases(self.family, seed, self.tasks)]
            batch = list(zip(cases, self.oracle.answer(cases), strict=True))
            for case, answer in batch:
                self.tally.count_oracle(case, answer)
            yield batch
            self.tally.ontologies += len(seeds)
            print(f"{self.tally.ontologies:,} of {len(self.seeds):,} ontologies done", file=sys.stderr)

    def _ask_openllet(self, cases: Sequence[Case]) -> list[Answer]:
        timeout = max(self.oracle.timeout, OPENLLET_SECONDS)
        return replace(self.oracle, name="openllet", timeout=timeout, resident=None).answer(cases)

    def _record(self, case: Case, outcome: str, folder: str, message: str) -> None:
        """Counts and saves a case, and names the first few files of each outcome."""
        self.tally.count_surnia(case, outcome)
        file = case.save(self.work / folder)[0]
        if self.tally.total(outcome) <= NAMED:
            print(f"{outcome}: {file} {message}".rstrip(), flush=True)
        elif self.tally.total(outcome) == NAMED + 1:
            print(f"{outcome}: more in {file.parent}", flush=True)

    def _present(self, findings: Sequence[Finding], surnia: Surnia) -> None:
        opinions = self._ask_openllet([finding.case for finding in findings])
        for finding, opinion in zip(findings, opinions, strict=True):
            command = surnia.command(finding.case, finding.case.save(self.work / "shrunk"))
            answers = {"Surnia": finding.ours, "HermiT": finding.theirs, "Openllet": opinion}
            print("", shlex.join(command), *describe(finding.case, answers), sep="\n")
        print()
