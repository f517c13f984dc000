import unittest

from tests.differential.restrictions import is_valid
from tests.differential.syntax import parse

CHAIN = "SubObjectPropertyOf(ObjectPropertyChain(:r0 :r1) :r2) "


class RestrictionsTest(unittest.TestCase):
    def test_valid(self) -> None:
        for text in (
            CHAIN + "FunctionalObjectProperty(:r0)",
            "SubObjectPropertyOf(ObjectPropertyChain(:r0 :r1) :r0) TransitiveObjectProperty(:r0)",
            "SubDataPropertyOf(:d0 owl:topDataProperty)",
            "DatatypeDefinition(:T0 xsd:integer) DataPropertyRange(:d0 :T0)",
            "ObjectPropertyAssertion(:r0 :i0 _:b) ClassAssertion(:C0 _:b)",
        ):
            with self.subTest(text):
                self.assertTrue(is_valid(parse(text)))

    def test_invalid(self) -> None:
        for text in (
            CHAIN + "InverseObjectProperties(:r2 :r3) SubClassOf(:C0 ObjectHasSelf(:r3))",
            CHAIN + "SubClassOf(:C0 ObjectMaxCardinality(1 ObjectInverseOf(:r2)))",
            CHAIN + "SubObjectPropertyOf(:r2 :r0)",
            "SubObjectPropertyOf(ObjectPropertyChain(ObjectInverseOf(:r0) :r1) :r0)",
            "SubObjectPropertyOf(ObjectPropertyChain(:r0 :r1 :r0) :r0)",
            "SubObjectPropertyOf(owl:topObjectProperty :r0) FunctionalObjectProperty(:r0)",
            "FunctionalDataProperty(owl:topDataProperty)",
            "DataPropertyRange(:d0 :T0)",
            "DatatypeDefinition(:T0 DataComplementOf(:T0))",
            "DisjointClasses(ObjectUnionOf(:C0 :C1) ObjectUnionOf(:C1 :C0))",
            "SameIndividual(:i0 _:b)",
        ):
            with self.subTest(text):
                self.assertFalse(is_valid(parse(text)))

    def test_in_el_the_last_step_of_a_chain_has_the_range(self) -> None:
        text = CHAIN + "SubObjectPropertyOf(:r2 :r3) ObjectPropertyRange(:r3 :C0)"
        self.assertTrue(is_valid(parse(text)))
        self.assertFalse(is_valid(parse(text), el=True))
        self.assertTrue(is_valid(parse(text + " ObjectPropertyRange(:r1 :C0)"), el=True))
