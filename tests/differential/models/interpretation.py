"""A finite interpretation, and the truth of axioms in it."""

import operator
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import combinations, product
from typing import TypeVar

from tests.differential.models.values import Value, contains, value
from tests.differential.syntax import LITERAL, THING, TOP_DATA, TOP_ROLE, Term, arguments, head, kind, render

Link = tuple[int, int]
Member = TypeVar("Member")

COUNTS = {"MinCardinality": operator.ge, "MaxCardinality": operator.le, "ExactCardinality": operator.eq}


@dataclass
class Interpretation:
    """The elements are the numbers below `size`. A class or a property that is not listed is empty."""

    size: int = 0
    individuals: dict[Term, int] = field(default_factory=dict)
    classes: dict[Term, set[int]] = field(default_factory=lambda: defaultdict(set))
    roles: dict[Term, set[Link]] = field(default_factory=lambda: defaultdict(set))
    data: dict[Term, set[tuple[int, Value]]] = field(default_factory=lambda: defaultdict(set))
    datatypes: dict[Term, Term] = field(default_factory=dict)

    def links(self, role: Term) -> set[Link]:
        if role == TOP_ROLE:
            return set(product(range(self.size), range(self.size)))
        if head(role) == "ObjectInverseOf":
            return {(target, source) for source, target in self.links(role[1])}
        if head(role) == "ObjectPropertyChain":
            paths = self.links(role[1])
            for step in map(self.links, role[2:]):
                paths = {(start, end) for start, middle in paths for end in _targets(step, middle)}
            return paths
        return self.roles[role]

    def instances(self, expression: Term) -> set[int]:
        name, operands, everything = head(expression), arguments(expression), set(range(self.size))
        if isinstance(expression, str):
            return everything if expression == THING else self.classes[expression]
        match name:
            case "ObjectIntersectionOf":
                return everything.intersection(*map(self.instances, operands))
            case "ObjectUnionOf":
                return set[int]().union(*map(self.instances, operands))
            case "ObjectComplementOf":
                return everything - self.instances(operands[0])
            case "ObjectOneOf":
                return {self.individuals[each] for each in operands}
            case "ObjectHasSelf":
                return {source for source, target in self.links(operands[0]) if source == target}
            case "ObjectHasValue":
                return self.instances(("ObjectSomeValuesFrom", operands[0], ("ObjectOneOf", operands[1])))
            case "DataHasValue":
                return self.instances(("DataSomeValuesFrom", operands[0], ("DataOneOf", operands[1])))
        sort = "Data" if name.startswith("Data") else "Object"
        match name.removeprefix(sort):
            case "SomeValuesFrom":
                return set(self._sources(sort, *operands))
            case "AllValuesFrom":
                return everything - set(self._sources(sort, operands[0], (f"{sort}ComplementOf", operands[1])))
            case count if count in COUNTS:
                sources = self._sources(sort, *operands[1:])
                return {each for each in everything if COUNTS[count](sources.count(each), int(head(operands[0])))}
        raise ValueError(f"not a class expression: {render(expression)}")

    def _sources(self, sort: str, role: Term, filler: Term | None = None) -> list[int]:
        """Each element, once for each of its successors in the filler."""
        if sort == "Data":
            return [source for source, each in self.data[role] if contains(filler or LITERAL, each, self.datatypes)]
        inside = self.instances(filler or THING)
        return [source for source, target in self.links(role) if target in inside]

    def satisfies(self, axiom: Term) -> bool:
        name, operands = head(axiom), arguments(axiom)
        first, last = operands[0], operands[-1]
        match name:
            case "SubClassOf":
                return self.instances(first) <= self.instances(last)
            case "EquivalentClasses":
                return _equal(map(self.instances, operands))
            case "DisjointClasses":
                return _disjoint(map(self.instances, operands))
            case "DisjointUnion":
                parts = list(map(self.instances, operands[1:]))
                return _disjoint(parts) and self.instances(first) == set[int]().union(*parts)
            case "SubObjectPropertyOf":
                return self.links(first) <= self.links(last)
            case "EquivalentObjectProperties":
                return _equal(map(self.links, operands))
            case "DisjointObjectProperties":
                return _disjoint(map(self.links, operands))
            case "InverseObjectProperties":
                return self.links(first) == self.links(("ObjectInverseOf", last))
            case "ObjectPropertyDomain":
                return {source for source, _ in self.links(first)} <= self.instances(last)
            case "ObjectPropertyRange":
                return {target for _, target in self.links(first)} <= self.instances(last)
            case "FunctionalObjectProperty":
                return not self.instances(("ObjectMinCardinality", "2", first))
            case "InverseFunctionalObjectProperty":
                return not self.instances(("ObjectMinCardinality", "2", ("ObjectInverseOf", first)))
            case "ReflexiveObjectProperty":
                return len(self.instances(("ObjectHasSelf", first))) == self.size
            case "IrreflexiveObjectProperty":
                return not self.instances(("ObjectHasSelf", first))
            case "SymmetricObjectProperty":
                return self.links(first) == self.links(("ObjectInverseOf", first))
            case "AsymmetricObjectProperty":
                return self.links(first).isdisjoint(self.links(("ObjectInverseOf", first)))
            case "TransitiveObjectProperty":
                return self.links(("ObjectPropertyChain", first, first)) <= self.links(first)
            case "SubDataPropertyOf":
                return last == TOP_DATA or self.data[first] <= self.data[last]
            case "EquivalentDataProperties":
                return _equal(self.data[each] for each in operands)
            case "DisjointDataProperties":
                return _disjoint(self.data[each] for each in operands)
            case "DataPropertyDomain":
                return {source for source, _ in self.data[first]} <= self.instances(last)
            case "DataPropertyRange":
                return not self._sources("Data", first, ("DataComplementOf", last))
            case "FunctionalDataProperty":
                return not self.instances(("DataMinCardinality", "2", first))
            case "DatatypeDefinition" if self.datatypes.get(first) == last:
                return True
            case "HasKey":
                return self._is_key(first, arguments(operands[1]), arguments(last))
            case "ClassAssertion":
                return self.individuals[last] in self.instances(first)
            case "SameIndividual":
                return _equal({self.individuals[each]} for each in operands)
            case "DifferentIndividuals":
                return _disjoint({self.individuals[each]} for each in operands)
            case "ObjectPropertyAssertion":
                return (self.individuals[operands[1]], self.individuals[last]) in self.links(first)
            case "DataPropertyAssertion":
                return (self.individuals[operands[1]], value(last)) in self.data[first]
            case "NegativeObjectPropertyAssertion" | "NegativeDataPropertyAssertion":
                return not self.satisfies((name.removeprefix("Negative"), *operands))
        raise ValueError(f"cannot be evaluated: {render(axiom)}")

    def _is_key(self, expression: Term, roles: Sequence[Term], data_properties: Sequence[Term]) -> bool:
        """Only named elements count, both as instances and as shared successors."""
        named = {element for name, element in self.individuals.items() if kind(name)}
        return not any(
            all(_targets(self.links(role), one) & _targets(self.links(role), other) & named for role in roles)
            and all(_targets(self.data[each], one) & _targets(self.data[each], other) for each in data_properties)
            for one, other in combinations(self.instances(expression) & named, 2)
        )


def _targets(pairs: Iterable[tuple[int, Member]], element: int) -> set[Member]:
    return {target for source, target in pairs if source == element}


def _equal(sets: Iterable[set[Member]]) -> bool:
    return all(one == other for one, other in combinations(sets, 2))


def _disjoint(sets: Iterable[set[Member]]) -> bool:
    return all(one.isdisjoint(other) for one, other in combinations(sets, 2))
