import unittest

from tests.differential.case import Case
from tests.differential.rewrite import with_equivalent_roles_merged
from tests.differential.syntax import parse


def question(text: str) -> Case:
    """The last axiom is the conclusion."""
    *premise, conclusion = parse(text)
    return Case("case", "entails", tuple(premise), conclusion)


class MergedRolesTest(unittest.TestCase):
    def test_an_inverse_is_substituted_and_a_subproperty_stays(self) -> None:
        given = """InverseObjectProperties(:r0 :r1) SubObjectPropertyOf(:r2 :r1)
            FunctionalObjectProperty(ObjectInverseOf(:r1))"""
        expected = "SubObjectPropertyOf(:r2 ObjectInverseOf(:r0)) FunctionalObjectProperty(:r0)"
        self.assertEqual(with_equivalent_roles_merged(question(given)), question(expected))

    def test_an_implied_symmetry_is_kept(self) -> None:
        given = "InverseObjectProperties(:r0 :r1) SubObjectPropertyOf(:r0 :r1) FunctionalObjectProperty(:r1)"
        expected = "SymmetricObjectProperty(:r0) FunctionalObjectProperty(:r0)"
        self.assertEqual(with_equivalent_roles_merged(question(given)), question(expected))

    def test_operands_that_must_differ_are_not_merged(self) -> None:
        given = question("EquivalentObjectProperties(:r0 :r1) DisjointObjectProperties(:r0 :r1)")
        self.assertEqual(with_equivalent_roles_merged(given), given)
