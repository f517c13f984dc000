"""Mostly EL and RL axioms with a few beyond both, over groups of individuals that look alike."""

from collections.abc import Iterator
from random import Random

from tests.differential.families.data import EL_WORLDS
from tests.differential.families.sroiq import BASIC, Sroiq
from tests.differential.syntax import Term, both, either, inverse, link, member, negation, nominal, only, some, subclass

EL_WEIGHTS = {"SubClassOf": 7.0, "EquivalentClasses": 3.0, "ObjectPropertyDomain": 1.0, "ObjectPropertyChain": 0.6}
RL_WEIGHTS = {
    **{"SubObjectPropertyOf": 2.0, "ObjectPropertyRange": 2.0, "InverseObjectProperties": 1.5},
    **{"TransitiveObjectProperty": 1.0, "SymmetricObjectProperty": 0.7, "DisjointClasses": 0.8, "HasKey": 0.4},
    **{"FunctionalObjectProperty": 0.8, "InverseFunctionalObjectProperty": 0.5, "IrreflexiveObjectProperty": 0.2},
    **{"DataPropertyDomain": 0.4, "FunctionalDataProperty": 0.3, "DisjointObjectProperties": 0.2},
}


class Mixed(Sroiq):
    def __init__(self, random: Random) -> None:
        sizes = random.randint(9, 13), random.randint(3, 5), random.randint(3, 4)
        super().__init__(random, random.choice(EL_WORLDS), *sizes)

    def expression(self, depth: int) -> Term:
        return self.atom() if depth == 0 else super().expression(depth)

    def axioms(self) -> Iterator[Term]:
        self.weights = {"named": 3.0, "and": 2.5, "some": 4.0}
        yield from self.repeat(self._beyond, 1, 3)
        yield from self.repeat(lambda: self.axiom(self.weighted(EL_WEIGHTS)), 5, 10)
        yield from self.repeat(lambda: self.axiom(self.weighted(RL_WEIGHTS)), 2, 5)
        yield from self.repeat(self._rule, 1, 3)
        yield from self._look_alikes()
        # Questions may go beyond EL.
        self.weights = BASIC | {"some": 6.0, "count": 1.0}

    def _rule(self) -> Term:
        """An inclusion that is in RL and not in EL."""
        return self.pick(
            [
                subclass(self.atom(), only(self.role(), self.atom())),
                subclass(self.atom(), only(self.role(), self.atom())),
                subclass(some(inverse(self.role()), self.atom()), self.atom()),
                subclass(either(*self.several(self.classes)), self.atom()),
                subclass(self.atom(), ("ObjectMaxCardinality", "1", self.role(), self.atom())),
                subclass(self.atom(), negation(some(self.role(), self.atom()))),
                subclass(self.atom(), ("ObjectHasValue", inverse(self.role()), self.individual())),
            ]
        )

    def _beyond(self) -> Term:
        """An axiom that is in neither profile."""
        name, role, union = self.atom(), self.role(), either(*self.several(self.classes))
        return self.pick(
            [
                subclass(name, union),
                subclass(name, union),
                ("EquivalentClasses", name, union),
                self.axiom("DisjointUnion"),
                ("ObjectPropertyRange", role, union),
                subclass(name, some(inverse(role), self.atom())),
                subclass(negation(name), self.atom()),
                subclass(name, nominal(*self.several(self.individuals))),
                ("EquivalentClasses", name, both(self.atom(), only(role, self.atom()))),
                ("EquivalentClasses", name, both(self.atom(), self.counting("Object", role, self.atom()))),
                subclass(name, self.counting("Object", role, self.atom())),
            ]
        )

    def _look_alikes(self) -> Iterator[Term]:
        """Copies of a few shapes, linked to shared individuals or to their own. Some copies differ in one fact."""
        shared = list(self.individuals)
        yield from self.repeat(lambda: member(self.atom(), self.pick(shared)), 1, 3)
        for group in range(self.random.randint(1, 2)):
            types, own_type = self.repeat(self.atom, 1, 2), self.atom()
            to_shared, to_own, hub, literal = self.role(), self.role(), self.pick(shared), self.literal()
            parts = [part for part in ("out", "in", "own", "value") if self.chance(0.4)]
            copies = [f":i{group}x{copy}" for copy in range(self.random.randint(2, 3))]
            self.individuals += copies
            for copy in copies:
                yield from (member(each, copy) for each in types)
                if "out" in parts:
                    yield link(to_shared, copy, hub)
                if "in" in parts:
                    yield link(to_own, hub, copy)
                if "own" in parts:
                    yield from (link(to_own, copy, f"{copy}y"), member(own_type, f"{copy}y"))
                if "value" in parts:
                    yield ("DataPropertyAssertion", self.data_properties[0], copy, literal)
                if self.chance(0.25):
                    yield self.pick([member(self.expression(1), copy), link(self.role(), copy, self.individual())])
            if self.chance(0.2):
                yield ("DifferentIndividuals", *copies)
