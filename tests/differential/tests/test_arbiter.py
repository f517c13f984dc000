import unittest
from collections.abc import Callable, Sequence

from tests.differential.answer import ENTAILED, INCONSISTENT, NO_FACTS, Answer, Facts, Status
from tests.differential.arbiter import Arbiter, Ask, Evidence
from tests.differential.case import Case
from tests.differential.dispute import Finding, claims
from tests.differential.syntax import BASE, OWL, parse, render

PREMISE = parse("""
    ClassAssertion(:C0 :i0) SubClassOf(:C0 :C1) HasKey(ObjectComplementOf(:C2) (:r0) ())
    NegativeDataPropertyAssertion(:d0 :i0 "a") SubClassOf(:C3 DataMaxCardinality(1 :d0 DataComplementOf(xsd:int)))
""")
DEFINED = "DataMaxCardinality(1 :d0 :TCounted0))\nDatatypeDefinition(:TCounted0 DataComplementOf(xsd:int))"
MODEL = "i0\n  Types: C0, C1\n"


def facts(text: str) -> Facts:
    lines = filter(None, text.split(", "))
    iris = ([word.replace("owl:", OWL) if ":" in word else BASE + word for word in line.split()] for line in lines)
    return frozenset(map("\t".join, iris))


def finding(task: str, ours: Facts, theirs: Facts, status: Status = Status.COMPLETE) -> Finding:
    return Finding(Case("case", task, PREMISE), Answer(status, ours), Answer(Status.COMPLETE, theirs))


def verdict(entailed: bool) -> Answer:
    return Answer(Status.COMPLETE, ENTAILED if entailed else NO_FACTS)


def peer(entails: Callable[[str], bool]) -> Ask:
    """Answers by the text of the premise."""
    return lambda cases: [verdict(entails(case.premise())) for case in cases]


ALWAYS, NEVER = peer(lambda _: True), peer(lambda _: False)
MISSED_BY_HERMIT = finding("realize", facts("i0 C1"), NO_FACTS)
ADDED_BY_HERMIT = finding("realize", NO_FACTS, facts("i0 C2"))


def explain(disputed: Finding, hermit: Ask, openllet: Ask, model: str = "") -> Evidence:
    arbiter = Arbiter(lambda case: verdict(case.axioms[:2] == PREMISE[:2]), lambda _: model, hermit, openllet)
    return arbiter.explain([disputed])[0]


class ClaimTest(unittest.TestCase):
    def test_each_differing_fact_is_an_axiom_with_surnias_side(self) -> None:
        for disputed, expected in (
            (
                finding("classify", facts("C0 C1, C1 C2"), facts("C1 C2, owl:Thing C2")),
                {"SubClassOf(:C0 :C1)": True, "SubClassOf(owl:Thing :C2)": False},
            ),
            (finding("classify", facts("C0 C1"), facts("C0 owl:Nothing")), {"SubClassOf(:C0 owl:Nothing)": False}),
            (finding("realize", facts("i0 C0"), INCONSISTENT), {"SubClassOf(owl:Thing owl:Nothing)": False}),
            (finding("realize", facts("i0 C0"), facts("i0 C1"), Status.INCOMPLETE), {"ClassAssertion(:C0 :i0)": True}),
            (
                finding("materialize", facts("i0 r0 i1"), facts("i0 owl:sameAs i1")),
                {"ObjectPropertyAssertion(:r0 :i0 :i1)": True, "SameIndividual(:i0 :i1)": False},
            ),
        ):
            found = {render(*claim.question.asked): claim.entailed for claim in claims(disputed)}
            self.assertEqual(found, expected)


class ArbiterTest(unittest.TestCase):
    def test_surnias_word_is_not_evidence(self) -> None:
        self.assertIs(explain(MISSED_BY_HERMIT, NEVER, NEVER), Evidence.NONE)
        self.assertIs(explain(ADDED_BY_HERMIT, ALWAYS, ALWAYS), Evidence.NONE)

    def test_a_timeout_is_not_evidence(self) -> None:
        def late(cases: Sequence[Case]) -> list[Answer]:
            return [Answer(Status.TIMEOUT) for _ in cases]

        self.assertIs(explain(ADDED_BY_HERMIT, late, late), Evidence.NONE)

    def test_a_model_counts_only_if_it_is_one(self) -> None:
        self.assertIs(explain(ADDED_BY_HERMIT, ALWAYS, ALWAYS, MODEL), Evidence.MODEL)
        self.assertIs(explain(ADDED_BY_HERMIT, ALWAYS, ALWAYS, "i0\n  Types: C0\n"), Evidence.NONE)

    def test_each_second_opinion(self) -> None:
        for hermit, openllet, expected in (
            (ALWAYS, NEVER, Evidence.PLAIN_TEST),
            (peer(lambda text: "HasKey(:CKeyed" in text), NEVER, Evidence.NAMED_KEYS),
            (peer(lambda text: "ObjectComplementOf(DataSomeValuesFrom(:d0" in text), NEVER, Evidence.DATA_CLASSES),
            (peer(lambda text: DEFINED in text), NEVER, Evidence.NAMED_RANGES),
            (peer(lambda text: "HasKey" not in text and "SubClassOf" in text), NEVER, Evidence.PART),
            (NEVER, ALWAYS, Evidence.OPENLLET),
        ):
            self.assertIs(explain(MISSED_BY_HERMIT, hermit, openllet), expected)

    def test_a_part_cannot_show_that_an_axiom_is_not_entailed(self) -> None:
        self.assertIs(explain(ADDED_BY_HERMIT, peer(lambda text: "HasKey" in text), ALWAYS), Evidence.NONE)

    def test_every_claim_needs_evidence(self) -> None:
        self.assertIs(explain(finding("realize", facts("i0 C0"), NO_FACTS), NEVER, NEVER), Evidence.STATED)
        self.assertIs(explain(finding("realize", facts("i0 C0, i0 C2"), NO_FACTS), NEVER, NEVER), Evidence.NONE)
