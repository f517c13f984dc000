import os
import tempfile
import unittest
from contextlib import closing
from pathlib import Path

from tests.differential.answer import ENTAILED, NO_FACTS, Answer, Status
from tests.differential.case import Case
from tests.differential.oracle import Oracle
from tests.differential.store import Store
from tests.differential.syntax import parse

# Each line is an axiom, and a near miss that does not entail it.
PAIRS = """
    SubClassOf(:C0 :C1) SubClassOf(:C1 :C0)
    EquivalentClasses(:C0 :C1 :C2) EquivalentClasses(:C0 :C1)
    DisjointClasses(:C0 :C1 :C2) DisjointClasses(:C0 :C2)
    DisjointUnion(:C0 :C1 :C2) EquivalentClasses(:C0 ObjectUnionOf(:C1 :C2))
    SubObjectPropertyOf(:r0 :r1) SubObjectPropertyOf(:r1 :r0)
    SubObjectPropertyOf(ObjectPropertyChain(:r0 :r1) :r2) SubObjectPropertyOf(ObjectPropertyChain(:r1 :r0) :r2)
    EquivalentObjectProperties(:r0 :r1) SubObjectPropertyOf(:r0 :r1)
    InverseObjectProperties(:r0 :r1) SubObjectPropertyOf(:r0 ObjectInverseOf(:r1))
    DisjointObjectProperties(:r0 :r1) DisjointObjectProperties(:r0 ObjectInverseOf(:r1))
    ObjectPropertyDomain(:r0 :C0) ObjectPropertyRange(:r0 :C0)
    ObjectPropertyRange(:r0 :C0) ObjectPropertyDomain(:r0 :C0)
    FunctionalObjectProperty(:r0) InverseFunctionalObjectProperty(:r0)
    InverseFunctionalObjectProperty(:r0) FunctionalObjectProperty(:r0)
    ReflexiveObjectProperty(:r0) SubClassOf(owl:Thing ObjectSomeValuesFrom(:r0 owl:Thing))
    IrreflexiveObjectProperty(:r0) FunctionalObjectProperty(:r0)
    SymmetricObjectProperty(:r0) TransitiveObjectProperty(:r0)
    AsymmetricObjectProperty(:r0) IrreflexiveObjectProperty(:r0)
    TransitiveObjectProperty(:r0) SymmetricObjectProperty(:r0)
    SubDataPropertyOf(:d0 :d1) SubDataPropertyOf(:d1 :d0)
    EquivalentDataProperties(:d0 :d1) SubDataPropertyOf(:d0 :d1)
    DisjointDataProperties(:d0 :d1) FunctionalDataProperty(:d0)
    DataPropertyDomain(:d0 :C0) DataPropertyDomain(:d1 :C0)
    DataPropertyRange(:d0 xsd:integer) DataPropertyRange(:d0 xsd:decimal)
    FunctionalDataProperty(:d0) DataPropertyRange(:d0 xsd:boolean)
    DatatypeDefinition(:T0 xsd:integer) DatatypeDefinition(:T0 xsd:decimal)
    HasKey(:C0 (:r0) ()) HasKey(:C0 (:r0 :r1) ())
    HasKey(:C0 () (:d0)) HasKey(:C0 (:r0) (:d0))
    ClassAssertion(:C0 :i0) ClassAssertion(:C0 :i1)
    SameIndividual(:i0 :i1 :i2) SameIndividual(:i0 :i1)
    DifferentIndividuals(:i0 :i1 :i2) DifferentIndividuals(:i0 :i2)
    ObjectPropertyAssertion(:r0 :i0 :i1) ObjectPropertyAssertion(:r0 :i1 :i0)
    NegativeObjectPropertyAssertion(:r0 :i0 :i1) NegativeObjectPropertyAssertion(:r0 :i1 :i0)
    DataPropertyAssertion(:d0 :i0 "a") DataPropertyAssertion(:d0 :i0 "b")
    NegativeDataPropertyAssertion(:d0 :i0 "a") NegativeDataPropertyAssertion(:d0 :i0 "b")
"""


@unittest.skipUnless(os.environ.get("PEER"), "PEER names no script")
class ReductionTest(unittest.TestCase):
    def test_an_axiom_follows_from_itself_and_not_from_a_near_miss(self) -> None:
        expected = {}
        for axiom, miss in map(parse, PAIRS.strip().splitlines()):
            expected[Case("same", "entails", (axiom,), axiom)] = ENTAILED
            expected[Case("miss", "entails", (miss,), axiom)] = NO_FACTS
        with tempfile.TemporaryDirectory() as folder, closing(Store(Path(folder, "answers"))) as store:
            answers = Oracle("hermit", os.environ["PEER"], 60, store).answer(list(expected))
        for (case, facts), answer in zip(expected.items(), answers, strict=True):
            with self.subTest(case):
                self.assertEqual(answer, Answer(Status.COMPLETE, facts))
