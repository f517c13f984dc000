"""Splits a disagreement into single axioms, each of which one side takes to be entailed and the other not."""

from dataclasses import dataclass, replace

from tests.differential.answer import INCONSISTENT, Answer, Facts, Status
from tests.differential.canonical import NOTHING as NOTHING_IRI
from tests.differential.canonical import SAME_AS, TYPE
from tests.differential.case import Case
from tests.differential.syntax import NOTHING, PREFIXES, THING, Term, link, member, subclass

CONTRADICTION = subclass(THING, NOTHING)


@dataclass(frozen=True)
class Finding:
    """A case, with Surnia's answer and the oracle's."""

    case: Case
    ours: Answer
    theirs: Answer


@dataclass(frozen=True)
class Claim:
    """A case of `entails`, and Surnia's side of it."""

    question: Case
    entailed: bool


def claims(finding: Finding) -> list[Claim]:
    """If all of these are right, then Surnia is right wherever the two answers differ."""
    case, ours, theirs = finding.case, finding.ours.facts, finding.theirs.facts

    def claim(axiom: Term, entailed: bool) -> Claim:
        return Claim(replace(case, task="entails", conclusion=axiom), entailed)

    if case.conclusion is not None:
        return [Claim(case, bool(ours))]
    if INCONSISTENT in (ours, theirs):
        return [claim(CONTRADICTION, ours == INCONSISTENT)]
    differing = ours ^ theirs if finding.ours.status is Status.COMPLETE else ours - theirs
    return [
        claim(_axiom(case.task, fact), fact in ours)
        for fact in sorted(differing)
        if not _follows(fact, theirs if fact in ours else ours)
    ]


def _follows(fact: str, facts: Facts) -> bool:
    """The canonical form omits the superclasses of an empty class."""
    return f"{fact.split()[0]}\t{NOTHING_IRI}" in facts


def _axiom(task: str, fact: str) -> Term:
    iris = fact.split("\t")
    first, last = _name(iris[0]), _name(iris[-1])
    if task == "classify":
        return subclass(first, last)
    if task == "realize" or iris[1] == TYPE:
        return member(last, first)
    return ("SameIndividual", first, last) if iris[1] == SAME_AS else link(_name(iris[1]), first, last)


def _name(iri: str) -> str:
    short = (f"{prefix}:{iri.removeprefix(start)}" for prefix, start in PREFIXES.items() if iri.startswith(start))
    return next(short, f"<{iri}>")
