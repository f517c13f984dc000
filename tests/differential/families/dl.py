"""SROIQ(D). Each ontology has one or two themes, on which reasoners go wrong, among random axioms."""

from collections.abc import Iterator
from random import Random

from tests.differential.families.data import DL_WORLDS
from tests.differential.families.sroiq import BASIC, Sroiq
from tests.differential.syntax import (
    THING,
    Term,
    both,
    either,
    head,
    inverse,
    link,
    member,
    negation,
    nominal,
    only,
    role_name,
    some,
    subclass,
)


class Dl(Sroiq):
    def __init__(self, random: Random) -> None:
        sizes = random.randint(7, 11), random.randint(3, 4), random.randint(4, 5)
        super().__init__(random, random.choice(DL_WORLDS), *sizes)
        self.inverses = self.pick([0.0, 0.2, 0.35])
        self.weights = BASIC | {key: 1.0 for key in ("count", "nominal", "self", "top") if self.chance(0.2)}

    def axioms(self) -> Iterator[Term]:
        themes = [self._nominals, self._merges, self._cycles, self._chains, self._loops, self._data, self._keys]
        for theme in self.random.sample(themes, self.pick([1, 1, 1, 2])):
            yield from (axiom for axiom in theme() if head(axiom) == "DatatypeDefinition" or self.chance(0.9))
        yield from self._axioms(3, 7, "SubClassOf", "SubClassOf", "EquivalentClasses")
        yield from self._axioms(0, 2, "ClassAssertion", "ClassAssertion", "ObjectPropertyAssertion")
        yield from self._axioms(0, 2, *(kind for kind in self.kinds if kind != "DatatypeDefinition"))
        if self.chance(0.1):
            yield from (link(self.role(), self.individual(), "_:b"), member(self.expression(1), "_:b"))

    def _axioms(self, least: int, most: int, *kinds: str) -> list[Term]:
        return self.repeat(lambda: self.axiom(self.pick(kinds)), least, most)

    def _bound(self, side: str, numbers: str, role: Term) -> Term:
        return (f"Object{side}Cardinality", self.pick(numbers), role, *([self.atom()] if self.chance(0.5) else []))

    def _nominals(self) -> Iterator[Term]:
        """A nominal with a bounded number of predecessors, which makes a class finite."""
        self.weights |= {"nominal": 2.0, "count": 1.5}
        role, other, centre, finite = self.role(), self.role(), self.individual(), self.atom()
        yield subclass(THING if self.chance(0.15) else finite, some(role, nominal(centre)))
        yield member(("ObjectMaxCardinality", self.pick("1223"), inverse(role), self.pick([finite, THING])), centre)
        yield subclass(self.atom(), ("ObjectMinCardinality", self.pick("223"), other, finite))
        yield subclass(finite, some(other, self.pick([finite, self.atom(), both(finite, self.expression(0))])))
        yield (self.pick(["SubClassOf", "EquivalentClasses"]), self.atom(), self.nominals())
        yield from self._axioms(0, 2, "DifferentIndividuals", "DisjointClasses", "InverseFunctionalObjectProperty")

    def _merges(self) -> Iterator[Term]:
        """More successors than an upper bound allows."""
        self.weights |= {"count": 2.5}
        role, crowded, owner = self.role(), self.atom(), self.individual()
        yield subclass(crowded, self._bound("Max", "1122", role))
        for _ in range(self.random.randint(2, 3)):
            yield subclass(crowded if self.chance(0.7) else self.atom(), some(role, self.expression(1)))
        yield member(crowded, owner)
        yield from self.repeat(lambda: link(role, owner, self.individual()), 1, 3)
        yield ("EquivalentClasses", self.atom(), some(role, both(self.atom(), self.atom())))
        yield from self._axioms(1, 2, "FunctionalObjectProperty", "SubObjectPropertyOf", "DifferentIndividuals")

    def _cycles(self) -> Iterator[Term]:
        """Endless paths along which constraints also flow backwards."""
        self.inverses = 0.35
        role, cycle = self.role(), self.random.sample(self.classes, self.random.randint(1, 3))
        for index, name in enumerate(cycle):
            step = role if self.chance(0.7) else self.role()
            yield (self.pick(["SubClassOf"] * 3 + ["EquivalentClasses"]), name, some(step, cycle[index - 1]))
        back = inverse(role)
        yield subclass(self.pick(cycle), only(back, self.pick([self.expression(1), only(back, self.expression(0))])))
        yield subclass(self.atom(), both(cycle[0], self.pick([negation(some(back, THING)), self.expression(1)])))
        yield self.pick([("FunctionalObjectProperty", back), subclass(self.pick(cycle), self._bound("Max", "1", back))])
        yield from self._axioms(0, 2, "TransitiveObjectProperty", "SubObjectPropertyOf", "InverseObjectProperties")

    def _chains(self) -> Iterator[Term]:
        """A universal restriction on a role that a path implies."""
        implication = self.axiom("ObjectPropertyChain")
        steps, role, start, end = implication[1][1:], implication[2], self.atom(), self.atom()
        yield implication
        yield from self._axioms(
            1, 3, "ObjectPropertyChain", "TransitiveObjectProperty", "SubObjectPropertyOf", "SymmetricObjectProperty"
        )
        path = self.expression(0)
        for step in reversed(steps):
            path = some(step, path)
        yield subclass(start, path)
        yield subclass(self.pick([start, self.atom()]), only(self.pick([role, role, inverse(role)]), end))
        yield ("EquivalentClasses", self.atom(), some(role, end))
        yield from self.repeat(lambda: link(self.pick(steps), self.individual(), self.individual()), 1, 4)
        yield from self._axioms(0, 1, "ObjectPropertyRange", "ReflexiveObjectProperty", "InverseObjectProperties")

    def _loops(self) -> Iterator[Term]:
        """Self restrictions, and the axioms that forbid loops and parallel edges."""
        self.weights |= {"self": 3.0, "nominal": 1.0, "count": 1.0}
        loop = ("ObjectHasSelf", self.role())
        yield (self.pick(["SubClassOf", "EquivalentClasses"]), self.atom(), loop)
        yield subclass(self.atom(), either(loop, ("ObjectHasSelf", self.role())))
        yield from self._axioms(
            1, 2, "DisjointObjectProperties", "IrreflexiveObjectProperty", "AsymmetricObjectProperty"
        )
        yield from self._axioms(0, 2, "SubObjectPropertyOf", "ReflexiveObjectProperty", "FunctionalObjectProperty")
        yield from self._axioms(0, 2, "ObjectPropertyAssertion", "NegativeObjectPropertyAssertion")
        yield subclass(self.atom(), ("ObjectHasValue", role_name(loop[1]), self.individual()))

    def _data(self) -> Iterator[Term]:
        """More values than a range may have."""
        self.weights |= {"data": 7.0}
        if self.chance(0.25):
            yield self.define_datatype()
        counted, bounded = self.data_property(), self.atom()
        yield subclass(bounded, ("DataAllValuesFrom", counted, self.data_range()))
        yield subclass(self.pick([bounded, self.atom()]), ("DataMinCardinality", self.pick("1223"), counted))
        yield from self.repeat(lambda: ("EquivalentClasses", self.atom(), self.data_restriction()), 1, 2)
        yield from self._axioms(1, 3, *(kind for kind in self.kinds if "DataPropert" in kind))

    def _keys(self) -> Iterator[Term]:
        """Keys whose values may be implied, or one of a few."""
        self.weights |= {"data": 2.0, "nominal": 1.5}
        yield from self.key_with_matches()
        yield subclass(self.atom(), ("DataSomeValuesFrom", self.data_properties[0], self.data_range()))
        yield subclass(self.atom(), some(self.role(), self.nominals()))
        yield from self._axioms(0, 2, "DifferentIndividuals", "ClassAssertion", "SubDataPropertyOf")
