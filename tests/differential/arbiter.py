"""Looks for evidence on each disputed axiom. Surnia's word alone never counts."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import Enum

from tests.differential.answer import Answer, Status
from tests.differential.case import Case
from tests.differential.dispute import Claim, Finding, claims
from tests.differential.models.counter_model import refutes
from tests.differential.rewrite import (
    with_data_assertions_as_classes,
    with_equivalent_roles_merged,
    with_named_counted_ranges,
    with_named_key_classes,
)

Ask = Callable[[Sequence[Case]], list[Answer]]


class Evidence(Enum):
    """What shows that Surnia is right, the strongest first."""

    STATED = "the premise states the axiom"
    MODEL = "Surnia's counter-model satisfies every axiom"
    PLAIN_TEST = "HermiT's plain consistency test agrees with Surnia"
    NAMED_KEYS = "HermiT agrees once the classes of keys have names"
    DATA_CLASSES = "HermiT agrees once data assertions are class assertions"
    NAMED_RANGES = "HermiT agrees once counted data ranges have names"
    MERGED_ROLES = "HermiT agrees once equivalent properties are merged"
    PART = "HermiT finds the entailment in a part of the premise"
    OPENLLET = "Openllet agrees with Surnia"
    NONE = "unexplained"


@dataclass(frozen=True)
class Arbiter:
    """Surnia only proposes: a model, or a part of the premise. The evaluator or a peer has to confirm it."""

    surnia: Callable[[Case], Answer]
    counter_model: Callable[[Case], str]
    hermit: Ask
    openllet: Ask

    def explain(self, findings: Sequence[Finding]) -> list[Evidence]:
        """For each finding, the weakest evidence that one of its claims rests on."""
        disputes = [claims(finding) for finding in findings]
        found = self._weigh([claim for dispute in disputes for claim in dispute])
        order = list(Evidence)
        return [max((found[each] for each in dispute), key=order.index, default=Evidence.NONE) for dispute in disputes]

    def _weigh(self, disputed: Sequence[Claim]) -> dict[Claim, Evidence]:
        found = {claim: self._proof(claim) for claim in disputed}
        opinions: list[tuple[Evidence, Ask, Callable[[Claim], Case]]] = [
            (Evidence.PLAIN_TEST, self.hermit, lambda claim: claim.question),
            (Evidence.NAMED_KEYS, self.hermit, lambda claim: with_named_key_classes(claim.question)),
            (Evidence.DATA_CLASSES, self.hermit, lambda claim: with_data_assertions_as_classes(claim.question)),
            (Evidence.NAMED_RANGES, self.hermit, lambda claim: with_named_counted_ranges(claim.question)),
            (Evidence.MERGED_ROLES, self.hermit, lambda claim: with_equivalent_roles_merged(claim.question)),
            (Evidence.PART, self.hermit, self._part),
            (Evidence.OPENLLET, self.openllet, lambda claim: claim.question),
        ]
        for evidence, ask, phrase in opinions:
            pending = [claim for claim, so_far in found.items() if so_far is Evidence.NONE]
            for claim, answer in zip(pending, ask([phrase(claim) for claim in pending]), strict=True):
                if answer.status is Status.COMPLETE and bool(answer.facts) == claim.entailed:
                    found[claim] = evidence
        return found

    def _proof(self, claim: Claim) -> Evidence:
        """The evidence that needs no peer."""
        question = claim.question
        if claim.entailed:
            return Evidence.STATED if question.conclusion in question.axioms else Evidence.NONE
        refuted = refutes(self.counter_model(question), question.axioms, *question.asked)
        return Evidence.MODEL if refuted else Evidence.NONE

    def _part(self, claim: Claim) -> Case:
        """Drops the axioms that Surnia does not need. Only an entailment carries over from a part to the whole."""
        part = claim.question
        for axiom in part.axioms if claim.entailed else ():
            smaller = replace(part, axioms=tuple(each for each in part.axioms if each != axiom))
            if smaller.is_valid() and self.surnia(smaller).facts:
                part = smaller
        return part
