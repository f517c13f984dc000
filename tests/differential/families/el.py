"""OWL 2 EL. Each ontology uses a random subset of the profile's features."""

from collections.abc import Iterator
from random import Random

from tests.differential.families.data import EL_WORLDS
from tests.differential.families.family import EL_KINDS, Family
from tests.differential.syntax import (
    BOTTOM_DATA,
    BOTTOM_ROLE,
    NOTHING,
    THING,
    TOP_DATA,
    TOP_ROLE,
    Term,
    both,
    connect,
    head,
    nominal,
    some,
    subclass,
)

# Each feature, the share of ontologies that have it, and the kinds of axiom that it adds.
FEATURES: dict[str, tuple[float, tuple[str, ...]]] = {
    "role hierarchy": (0.5, ("SubObjectPropertyOf", "SubObjectPropertyOf")),
    "equivalent roles": (0.1, ("EquivalentObjectProperties",)),
    "chains": (0.4, ("ObjectPropertyChain", "ObjectPropertyChain")),
    "transitivity": (0.3, ("TransitiveObjectProperty",)),
    "reflexivity": (0.2, ("ReflexiveObjectProperty",)),
    "domains": (0.4, ("ObjectPropertyDomain",)),
    "ranges": (0.4, ("ObjectPropertyRange", "ObjectPropertyRange")),
    "disjointness": (0.4, ("DisjointClasses",)),
    "assertions": (0.8, ("ClassAssertion", "ObjectPropertyAssertion") * 2),
    "same": (0.2, ("SameIndividual",)),
    "different": (0.3, ("DifferentIndividuals",)),
    "negative": (0.25, ("NegativeObjectPropertyAssertion", "NegativeObjectPropertyAssertion")),
    "self": (0.3, ()),
    "nominals": (0.45, ()),
    "keys": (0.25, ()),
    "top and bottom": (0.15, ()),
    "data": (0.45, ("DataPropertyAssertion", "DataPropertyAssertion", "DataPropertyDomain")),
}
DATA_KINDS = {
    "FunctionalDataProperty": 0.35,
    "SubDataPropertyOf": 0.4,
    "EquivalentDataProperties": 0.1,
    "DataPropertyRange": 0.2,
    "NegativeDataPropertyAssertion": 0.15,
}


class El(Family):
    el = True
    kinds = EL_KINDS

    def __init__(self, random: Random) -> None:
        sizes = random.randint(8, 12), random.randint(2, 4), random.randint(4, 6)
        super().__init__(random, random.choice(EL_WORLDS), *sizes)
        self.features = [name for name, (share, _) in FEATURES.items() if self.chance(share)]

    def axioms(self) -> Iterator[Term]:
        if "data" in self.features:
            if self.chance(0.15):
                yield self.define_datatype()
            yield from (self.axiom(kind) for kind, share in DATA_KINDS.items() if self.chance(share))
        kinds = [kind for feature in self.features for kind in FEATURES[feature][1] if self.chance(0.85)]
        kinds += self.random.choices(["SubClassOf", "EquivalentClasses"], [3, 1], k=self.random.randint(5, 11))
        self.random.shuffle(kinds)
        for axiom in map(self.axiom, kinds):
            if head(axiom) == "ObjectPropertyRange" and self.chance(0.3):
                # With the same range on the last step of a chain, the restriction holds.
                yield from (("ObjectPropertyRange", role, axiom[2]) for role in self.roles * 2 if self.chance(0.5))
            yield axiom
        if "nominals" in self.features:
            yield from self.repeat(lambda: subclass(self.atom(), nominal(self.individual())), 0, 2)
        if "keys" in self.features:
            yield from self.key_with_matches()
        if "top and bottom" in self.features:
            yield self._extreme_property()

    def expression(self, depth: int) -> Term:
        if depth == 0:
            return self.pick([THING] * 8 + [NOTHING]) if self.chance(0.07) else self.atom()
        weights = {"named": 2, "and": 2.5, "some": 4, "self": 1.2, "nominals": 2, "data": 2.5, "top and bottom": 1}
        match self.weighted({key: weights[key] for key in weights if key not in FEATURES or key in self.features}):
            case "and":
                return both(*self.repeat(lambda: self.expression(depth - 1), 2, 2 + self.chance(0.2)))
            case "some":
                return some(self.role(), self.expression(self.random.randrange(depth)))
            case "self":
                return ("ObjectHasSelf", self.role())
            case "nominals":
                individual = self.individual()
                return nominal(individual) if self.chance(0.4) else ("ObjectHasValue", self.role(), individual)
            case "data" if self.chance(0.5):
                return ("DataHasValue", self.data_property(), self.literal())
            case "data":
                return ("DataSomeValuesFrom", self.data_property(), self.data_range())
            case "top and bottom":
                return some(TOP_ROLE if self.chance(0.85) else BOTTOM_ROLE, self.expression(depth - 1))
        return self.expression(0)

    def data_range(self) -> Term:
        if self.chance(0.2):
            return connect("DataIntersectionOf", [self.data_range(), self.pick(self.datatypes)])
        return ("DataOneOf", self.literal()) if self.chance(0.2) else self.pick(self.datatypes)

    def _extreme_property(self) -> Term:
        return self.pick(
            [
                ("SubObjectPropertyOf", TOP_ROLE, self.role()),
                ("SubObjectPropertyOf", self.role(), TOP_ROLE),
                ("SubObjectPropertyOf", self.role(), BOTTOM_ROLE),
                ("SubObjectPropertyOf", ("ObjectPropertyChain", self.role(), self.role()), BOTTOM_ROLE),
                ("ObjectPropertyDomain", TOP_ROLE, self.atom()),
                ("SubDataPropertyOf", self.data_property(), TOP_DATA),
                ("SubDataPropertyOf", self.data_property(), BOTTOM_DATA),
            ]
        )
