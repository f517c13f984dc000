import unittest

from tests.differential.models.counter_model import refutes
from tests.differential.models.values import contains, value
from tests.differential.syntax import NOTHING, THING, parse, subclass

MODEL = """i0 (the example)
  Types: C0, C1
  r0 i1 = i2
  r0 _:e3
  r1 i0
  d0 "1"^^xsd:integer
  d0 "1.0"^^xsd:decimal
  d0 "a"
i1 = i2
  Types: C0, C2
  r0 _:e3
  r2 i0
  d0 "a"
  d1 "a"@en
_:e3
  Types: C3
"""
# Each line is an axiom that holds in the model, and one that does not.
AXIOMS = """
    SubClassOf(:C1 :C0) SubClassOf(:C0 :C1)
    EquivalentClasses(:C0 ObjectComplementOf(:C3)) EquivalentClasses(:C1 :C0)
    EquivalentClasses(:C1 ObjectIntersectionOf(:C0 :C1)) EquivalentClasses(:C1 ObjectUnionOf(:C0 :C1))
    EquivalentClasses(:C1 ObjectSomeValuesFrom(:r0 :C2)) SubClassOf(:C1 ObjectAllValuesFrom(:r0 :C2))
    SubClassOf(:C3 ObjectAllValuesFrom(:r0 owl:Nothing)) SubClassOf(:C3 ObjectSomeValuesFrom(:r0 owl:Thing))
    EquivalentClasses(:C1 ObjectHasValue(:r0 :i2)) SubClassOf(:C0 ObjectOneOf(:i1 :i2))
    EquivalentClasses(:C1 ObjectHasSelf(:r1)) SubClassOf(:C1 ObjectHasSelf(:r0))
    EquivalentClasses(:C1 ObjectMinCardinality(2 :r0)) SubClassOf(:C1 ObjectMinCardinality(2 :r0 :C3))
    SubClassOf(:C0 ObjectExactCardinality(1 :r0 :C3)) SubClassOf(:C3 ObjectMaxCardinality(1 ObjectInverseOf(:r0)))
    SubClassOf(:C3 ObjectHasValue(owl:topObjectProperty :i0)) SubClassOf(:C3 owl:Nothing)
    EquivalentClasses(:C1 DataExactCardinality(2 :d0)) SubClassOf(:C1 DataAllValuesFrom(:d0 xsd:string))
    EquivalentClasses(:C0 DataHasValue(:d0 "a")) SubClassOf(:C2 DataSomeValuesFrom(:d1 xsd:string))
    DisjointClasses(:C1 :C2 :C3) DisjointClasses(:C1 :C3 :C0)
    DisjointUnion(:C0 :C1 :C2) DisjointUnion(:C0 :C1 :C3)
    SubObjectPropertyOf(ObjectInverseOf(:r2) :r0) SubObjectPropertyOf(:r2 :r0)
    SubObjectPropertyOf(ObjectPropertyChain(:r1 :r0) :r0) SubObjectPropertyOf(ObjectPropertyChain(:r2 :r0) :r0)
    EquivalentObjectProperties(:r1 ObjectInverseOf(:r1)) EquivalentObjectProperties(ObjectInverseOf(:r2) :r0)
    InverseObjectProperties(:r1 :r1) InverseObjectProperties(:r2 :r0)
    DisjointObjectProperties(:r0 :r2) DisjointObjectProperties(:r0 ObjectInverseOf(:r2))
    ObjectPropertyDomain(:r0 :C0) ObjectPropertyDomain(:r2 :C1)
    ObjectPropertyRange(:r2 :C1) ObjectPropertyRange(:r0 :C0)
    FunctionalObjectProperty(:r2) FunctionalObjectProperty(:r0)
    InverseFunctionalObjectProperty(:r2) InverseFunctionalObjectProperty(:r0)
    IrreflexiveObjectProperty(:r0) IrreflexiveObjectProperty(:r1)
    ReflexiveObjectProperty(owl:topObjectProperty) ReflexiveObjectProperty(:r1)
    SymmetricObjectProperty(:r1) SymmetricObjectProperty(:r0)
    AsymmetricObjectProperty(:r0) AsymmetricObjectProperty(:r1)
    SubDataPropertyOf(:d0 owl:topDataProperty) SubDataPropertyOf(:d1 :d0)
    DisjointDataProperties(:d0 :d1) EquivalentDataProperties(:d0 :d1)
    DataPropertyDomain(:d1 :C2) DataPropertyDomain(:d0 :C2)
    DataPropertyRange(:d1 rdf:PlainLiteral) DataPropertyRange(:d0 rdf:PlainLiteral)
    FunctionalDataProperty(:d1) FunctionalDataProperty(:d0)
    HasKey(:C0 (:r0) ()) HasKey(:C0 () (:d0))
    ClassAssertion(:C2 :i2) ClassAssertion(:C1 :i2)
    SameIndividual(:i1 :i2) SameIndividual(:i1 :i2 :i0)
    DifferentIndividuals(:i0 :i1) DifferentIndividuals(:i0 :i1 :i2)
    ObjectPropertyAssertion(:r0 :i0 :i2) NegativeObjectPropertyAssertion(:r0 :i0 :i2)
    DataPropertyAssertion(:d0 :i0 "2/2"^^owl:rational) NegativeDataPropertyAssertion(:d0 :i0 "01"^^xsd:int)
"""
# Each line is a data range, a value in it, and one outside it.
RANGES = """
    xsd:integer "2.0"^^xsd:decimal "2.0"^^xsd:double
    xsd:decimal "1/8"^^owl:rational "1/3"^^owl:rational
    xsd:byte "127"^^xsd:integer "128"^^xsd:integer
    xsd:token "a b" "a  b"
    xsd:NCName "a1" "1"
    xsd:dateTimeStamp "2000-01-01T00:00:00Z"^^xsd:dateTime "2000-01-01T00:00:00"^^xsd:dateTime
    DataOneOf("0"^^xsd:float) "0.0"^^xsd:float "-0.0"^^xsd:float
    DataComplementOf(DataOneOf("1"^^xsd:boolean)) "false"^^xsd:boolean "true"^^xsd:boolean
    DataIntersectionOf(DataUnionOf(xsd:boolean xsd:int) owl:real) "1"^^xsd:int "1"^^xsd:boolean
    DatatypeRestriction(xsd:float xsd:minInclusive "0.0"^^xsd:float) "-0.0"^^xsd:float "NaN"^^xsd:float
    DatatypeRestriction(owl:real xsd:maxExclusive "3/2"^^owl:rational) "1"^^xsd:int "1.5"^^xsd:decimal
    DatatypeRestriction(xsd:string xsd:pattern "a+" xsd:maxLength "2"^^xsd:integer) "aa" "aaa"
    DatatypeRestriction(rdf:PlainLiteral rdf:langRange "en") "a"@EN-gb "a"@eng
"""
FALSE = subclass(THING, NOTHING)


class ModelTest(unittest.TestCase):
    def test_only_a_false_conclusion_is_refuted(self) -> None:
        for true, false in map(parse, AXIOMS.strip().splitlines()):
            with self.subTest(true):
                self.assertFalse(refutes(MODEL, [], true))
                self.assertTrue(refutes(MODEL, [true], false))

    def test_a_model_must_satisfy_the_premise(self) -> None:
        self.assertFalse(refutes(MODEL, parse("SubClassOf(:C0 :C1)"), FALSE))

    def test_implied_links_are_added_and_then_count(self) -> None:
        premise = parse("SubObjectPropertyOf(:r2 :r0) TransitiveObjectProperty(:r0)")
        self.assertTrue(refutes(MODEL, premise, *parse("NegativeObjectPropertyAssertion(:r0 :i1 :i1)")))
        self.assertFalse(refutes(MODEL, [*premise, *parse("ObjectPropertyRange(:r0 ObjectComplementOf(:C1))")], FALSE))

    def test_an_anonymous_individual_is_any_element(self) -> None:
        self.assertTrue(refutes(MODEL, parse("ClassAssertion(:C3 _:b) ObjectPropertyAssertion(:r0 :i0 _:b)"), FALSE))
        self.assertFalse(refutes(MODEL, parse("ClassAssertion(:C3 _:b) ObjectPropertyAssertion(:r1 :i0 _:b)"), FALSE))

    def test_a_blocked_element_is_folded(self) -> None:
        text = "_:e1\n  r0 _:e2\n_:e2\n  blocked: goes on as _:e1 does\n"
        self.assertTrue(refutes(text, parse("ObjectPropertyRange(:r0 ObjectSomeValuesFrom(:r0 owl:Thing))"), FALSE))

    def test_what_cannot_be_read_proves_nothing(self) -> None:
        for text in ("", "  r0 i0", "i0\n  r0 i1", 'i0\n  d0 "P1D"^^xsd:duration', 'i0\n  d0 "1/0"^^owl:rational'):
            self.assertFalse(refutes(text, [], FALSE), text)

    def test_data_ranges(self) -> None:
        for data_range, inside, outside in map(parse, RANGES.strip().splitlines()):
            with self.subTest(data_range):
                self.assertTrue(contains(data_range, value(inside), {}))
                self.assertFalse(contains(data_range, value(outside), {}))
