import unittest
from collections.abc import Sequence

from tests.differential.answer import INCONSISTENT, Answer, Status
from tests.differential.case import Case
from tests.differential.dispute import Finding
from tests.differential.shrink import shrink
from tests.differential.syntax import head, parse, walk

RIGHT, WRONG = Answer(Status.COMPLETE), Answer(Status.COMPLETE, INCONSISTENT)
AXIOMS = """
    SubClassOf(:C0 :C1) TransitiveObjectProperty(:r1) ClassAssertion(:C0 :i0) DisjointClasses(:C1 :C2 :C3)
    SubClassOf(:C2 ObjectUnionOf(:C1 ObjectSomeValuesFrom(:r1 ObjectHasSelf(ObjectInverseOf(:r0)))))
"""


def faulty(case: Case) -> Answer:
    return WRONG if {"ObjectHasSelf", "DisjointClasses"} <= set(map(head, walk(*case.axioms))) else RIGHT


class ShrinkTest(unittest.TestCase):
    def test_findings_shrink_to_the_cause_in_shared_batches(self) -> None:
        batches = []

        def oracle(cases: Sequence[Case]) -> list[Answer]:
            batches.append({case.name for case in cases})
            return [RIGHT] * len(cases)

        findings = [Finding(Case(name, "check", parse(AXIOMS)), WRONG, RIGHT) for name in "ab"]
        for finding in shrink(findings, faulty, oracle):
            self.assertEqual(finding.case.axioms, parse("DisjointClasses(:C2 :C3) SubClassOf(:C2 ObjectHasSelf(:r0))"))
        self.assertEqual(batches, [{"a", "b"}] * len(batches))
