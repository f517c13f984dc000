"""Counts outcomes, and formats them and the findings."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

from tests.differential.answer import INCONSISTENT, Answer, Facts, Status
from tests.differential.arbiter import Evidence
from tests.differential.canonical import stated
from tests.differential.case import Case
from tests.differential.syntax import PREFIXES, render

AGREE, EXPLAINED, UNEXPLAINED, UNCHECKED = "agree", "explained", "unexplained", "answered without HermiT"
EMPTY = {"check": "consistent", "entails": "not entailed"}


class Tally:
    """For each task, what the oracle answered and how Surnia fared; and what explained the disagreements."""

    def __init__(self) -> None:
        self._oracle: dict[str, Counter[str]] = defaultdict(Counter)
        self._surnia: dict[str, Counter[str]] = defaultdict(Counter)
        self.ontologies = 0
        self.evidence: Counter[Evidence] = Counter()

    def count_oracle(self, case: Case, answer: Answer) -> None:
        self._oracle[case.task][_summary(case, answer)] += 1

    def count_surnia(self, case: Case, outcome: str) -> None:
        self._surnia[case.task][outcome] += 1

    def total(self, *outcomes: str) -> int:
        return sum(counts[outcome] for counts in self._surnia.values() for outcome in outcomes)

    def lines(self) -> Iterator[str]:
        yield f"{self.ontologies:,} ontologies"
        for name, tasks in (("HermiT", self._oracle), ("Surnia", self._surnia)):
            if tasks:
                yield name
            for task, counts in tasks.items():
                yield f"  {task:12}" + ", ".join(f"{count:,} {label}" for label, count in sorted(counts.items()))
        if self.evidence:
            yield "Disagreements"
        yield from (f"  {self.evidence[each]:6,}  {each.value}" for each in Evidence if self.evidence[each])


def describe(case: Case, answers: Mapping[str, Answer]) -> Iterator[str]:
    """The axioms, and each reasoner's answer without the facts that all of them give."""
    yield from (f"    {render(axiom)}" for axiom in case.axioms)
    yield from (f"    entails? {render(axiom)}" for axiom in case.asked)
    given = [answer.facts for answer in answers.values() if answer.status in (Status.COMPLETE, Status.INCOMPLETE)]
    shared = frozenset.intersection(*given) if given else frozenset[str]()
    if shared:
        yield f"  {'all':10}{_facts(shared)}"
    for name, answer in answers.items():
        parts = [] if answer.status is Status.COMPLETE else [f"({answer.status.value})", answer.message[:200]]
        if answer.facts - shared:
            parts.append(_facts(answer.facts - shared))
        elif answer.status is Status.COMPLETE:
            parts.append("nothing more" if shared else EMPTY.get(case.task, "consistent, no facts"))
        yield f"  {name:10}{' '.join(filter(None, parts))}"


def _facts(facts: Facts) -> str:
    text = ", ".join(sorted(facts)).replace("\t", " ")
    for prefix, iri in PREFIXES.items():
        text = text.replace(iri, f"{prefix}:")
    return text


def _summary(case: Case, answer: Answer) -> str:
    if answer.status is not Status.COMPLETE:
        return f"skipped ({answer.status.value})"
    if answer.facts == INCONSISTENT:
        return "inconsistent"
    if case.task in EMPTY:
        return "entailed" if answer.facts else EMPTY[case.task]
    told = {"\t".join(triple) for triple in stated(case.axioms)} if case.task == "materialize" else set()
    return "with facts" if answer.facts - told else "without facts"
