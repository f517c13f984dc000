"""Reduces entailment to consistency: a premise entails an axiom iff it is inconsistent with `refutation`."""

from collections.abc import Iterable, Sequence
from itertools import combinations, pairwise, permutations

from tests.differential.syntax import (
    LITERAL,
    NOTHING,
    THING,
    TOP_DATA,
    Term,
    arguments,
    both,
    connect,
    either,
    head,
    inverse,
    member,
    negation,
    nominal,
    only,
    render,
    some,
    walk,
)

MARK, POINTER, ANCHOR = ":CMark", ":rPointer", ":iAnchor"

# For each datatype, a value that no generated ontology mentions and that is in no narrower datatype of this table.
# Values that an ontology cannot tell apart are interchangeable, so these and its own literals stand for all values.
REPRESENTATIVES = {
    LITERAL: ['"77.0"^^xsd:double'],
    "owl:rational": ['"77/3"^^owl:rational'],
    "xsd:decimal": ['"77.5"^^xsd:decimal'],
    "xsd:integer": ['"-77"^^xsd:integer'],
    "xsd:nonNegativeInteger": ['"77"^^xsd:integer'],
    "rdf:PlainLiteral": ['"other"@fr'],
    "xsd:string": ['" other "'],
    "xsd:token": ['"an other"'],
    "xsd:NCName": ['"other"'],
    "xsd:boolean": ['"true"^^xsd:boolean', '"false"^^xsd:boolean'],
    "xsd:anyURI": ['"urn:other"^^xsd:anyURI'],
    "xsd:hexBinary": ['"777777"^^xsd:hexBinary'],
    "xsd:dateTime": ['"1977-01-01T00:00:00"^^xsd:dateTime'],
    "xsd:dateTimeStamp": ['"1977-01-01T00:00:00Z"^^xsd:dateTime'],
}


def is_reducible(premise: Sequence[Term], axiom: Term) -> bool:
    """No axiom says that two individuals share some value, so a key on a data property needs `REPRESENTATIVES`."""
    if head(axiom) != "HasKey" or not arguments(axiom[3]):
        return True
    atoms = {head(term) for term in walk(*premise, axiom)}
    datatypes = {atom for atom in atoms if atom.startswith(("xsd:", "rdf:", "owl:r"))}
    return len(arguments(axiom[3])) == 1 and datatypes <= REPRESENTATIVES.keys()


def refutation(premise: Sequence[Term], axiom: Term) -> list[Term]:
    """Axioms over fresh names, which a model of the premise can be made to satisfy iff it violates `axiom`."""
    builder = _Builder(premise)
    witness = builder.witness(axiom)
    # Keys apply to named individuals, so the witness must not be one.
    return [*builder.axioms, member(some(POINTER, witness), ANCHOR)]


class _Builder:
    def __init__(self, premise: Sequence[Term]) -> None:
        self.premise = premise
        self.axioms: list[Term] = []

    def witness(self, axiom: Term) -> Term:
        """A class of the elements at which the axiom fails."""
        name, operands = head(axiom), arguments(axiom)
        first, last = operands[0], operands[-1]
        match name:
            case "SubClassOf":
                return both(first, negation(last))
            case "EquivalentClasses":
                return self._any("SubClassOf", permutations(operands, 2))
            case "DisjointClasses":
                return either(*(both(*pair) for pair in combinations(operands, 2)))
            case "DisjointUnion":
                cover = self.witness(("EquivalentClasses", first, either(*operands[1:])))
                return either(cover, self.witness(("DisjointClasses", *operands[1:])))
            case "SubObjectPropertyOf":
                path: Term = MARK
                for step in reversed(arguments(first) if head(first) == "ObjectPropertyChain" else [first]):
                    path = some(step, path)
                return both(path, only(last, negation(MARK)))
            case "EquivalentObjectProperties":
                return self._any("SubObjectPropertyOf", permutations(operands, 2))
            case "InverseObjectProperties":
                return self._any("SubObjectPropertyOf", permutations([first, inverse(last)]))
            case "DisjointObjectProperties":
                return either(*(some(self._below("Object", pair), THING) for pair in combinations(operands, 2)))
            case "ObjectPropertyDomain":
                return both(some(first, THING), negation(last))
            case "ObjectPropertyRange":
                return some(first, negation(last))
            case "FunctionalObjectProperty":
                return ("ObjectMinCardinality", "2", first)
            case "InverseFunctionalObjectProperty":
                return ("ObjectMinCardinality", "2", inverse(first))
            case "ReflexiveObjectProperty":
                return both(MARK, only(first, negation(MARK)))
            case "IrreflexiveObjectProperty":
                return ("ObjectHasSelf", first)
            case "SymmetricObjectProperty":
                return self.witness(("SubObjectPropertyOf", first, inverse(first)))
            case "AsymmetricObjectProperty":
                return self.witness(("DisjointObjectProperties", first, inverse(first)))
            case "TransitiveObjectProperty":
                return self.witness(("SubObjectPropertyOf", ("ObjectPropertyChain", first, first), first))
            case "SubDataPropertyOf":
                if last == TOP_DATA:
                    return NOTHING
                outside = self._below("Data", [first])
                self.axioms.append(("DisjointDataProperties", outside, last))
                return _has(outside, LITERAL)
            case "EquivalentDataProperties":
                return self._any("SubDataPropertyOf", permutations(operands, 2))
            case "DisjointDataProperties":
                return either(*(_has(self._below("Data", pair), LITERAL) for pair in combinations(operands, 2)))
            case "DataPropertyDomain":
                return both(_has(first, LITERAL), negation(last))
            case "DataPropertyRange":
                return _has(first, ("DataComplementOf", last))
            case "FunctionalDataProperty":
                return ("DataMinCardinality", "2", first)
            case "DatatypeDefinition":
                differences = [[one, ("DataComplementOf", other)] for one, other in permutations(operands)]
                return either(*(_has(":dFresh", connect("DataIntersectionOf", each)) for each in differences))
            case "HasKey":
                return self._key(axiom)
            case "ClassAssertion":
                return both(nominal(last), negation(first))
            case "SameIndividual":
                return self._any("SubClassOf", pairwise(map(nominal, operands)))
            case "DifferentIndividuals":
                return self.witness(("DisjointClasses", *map(nominal, operands)))
            case "ObjectPropertyAssertion":
                return both(nominal(operands[1]), only(first, negation(nominal(last))))
            case "NegativeObjectPropertyAssertion":
                return both(nominal(operands[1]), some(first, nominal(last)))
            case "DataPropertyAssertion":
                return both(nominal(operands[1]), negation(("DataHasValue", first, last)))
            case "NegativeDataPropertyAssertion":
                return both(nominal(operands[1]), ("DataHasValue", first, last))
        raise ValueError(f"not a logical axiom: {render(axiom)}")

    def _any(self, name: str, pairs: Iterable[Sequence[Term]]) -> Term:
        return either(*(self.witness((name, *pair)) for pair in pairs))

    def _below(self, sort: str, properties: Iterable[Term]) -> str:
        """A fresh subproperty of all the given ones."""
        fresh = f"{':r' if sort == 'Object' else ':d'}Fresh{len(self.axioms)}"
        self.axioms += [(f"Sub{sort}PropertyOf", fresh, each) for each in properties]
        return fresh

    def _key(self, key: Term) -> Term:
        """Two different named instances that agree on each property of the key."""
        shared = [some(role, nominal(f":iShared{index}")) for index, role in enumerate(arguments(key[2]))]
        self.axioms.append(("DifferentIndividuals", ":iLeft", ":iRight"))
        self.axioms += [member(both(key[1], *shared), each) for each in (":iLeft", ":iRight")]
        if not arguments(key[3]):
            return THING
        literals = [head(term) for term in walk(*self.premise, key) if head(term).startswith('"')]
        literals += [literal for each in REPRESENTATIVES.values() for literal in each]
        values = [("DataHasValue", key[3][1], literal) for literal in literals]
        pair = [both(value, some(POINTER, both(nominal(":iRight"), value))) for value in values]
        return both(nominal(":iLeft"), either(*pair))


def _has(data_property: Term, data_range: Term) -> Term:
    return ("DataSomeValuesFrom", data_property, data_range)
