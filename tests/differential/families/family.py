"""What the families share: a vocabulary, and a random axiom of each kind over a family's expressions."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from random import Random
from typing import TypeVar

from tests.differential.families.data import World
from tests.differential.syntax import Term, both, chain, head, walk

T = TypeVar("T")

EL_KINDS = (
    *("SubClassOf", "EquivalentClasses", "DisjointClasses", "HasKey"),
    *("SubObjectPropertyOf", "ObjectPropertyChain", "EquivalentObjectProperties"),
    *("ObjectPropertyDomain", "ObjectPropertyRange", "ReflexiveObjectProperty", "TransitiveObjectProperty"),
    *("SubDataPropertyOf", "EquivalentDataProperties", "DataPropertyDomain", "DataPropertyRange"),
    *("FunctionalDataProperty", "DatatypeDefinition", "SameIndividual", "DifferentIndividuals", "ClassAssertion"),
    *("ObjectPropertyAssertion", "NegativeObjectPropertyAssertion"),
    *("DataPropertyAssertion", "NegativeDataPropertyAssertion"),
)
DL_KINDS = (
    *EL_KINDS,
    *("DisjointUnion", "DisjointObjectProperties", "InverseObjectProperties", "DisjointDataProperties"),
    *("FunctionalObjectProperty", "InverseFunctionalObjectProperty", "IrreflexiveObjectProperty"),
    *("SymmetricObjectProperty", "AsymmetricObjectProperty"),
)
DATATYPE = ":T0"
SWEEPING = (
    *("owl:Thing", "ObjectComplementOf", "ObjectAllValuesFrom", "ObjectMaxCardinality"),
    *("DataAllValuesFrom", "DataMaxCardinality"),
)


class Family(ABC):
    """The maker of one ontology. The vocabulary is small, so that the axioms meet."""

    el = False
    kinds: Sequence[str] = DL_KINDS

    def __init__(self, random: Random, world: World, classes: int, roles: int, individuals: int) -> None:
        self.random = random
        self.world = world
        self.values = random.sample(world.values, min(3, len(world.values)))
        self.classes = [f":C{index}" for index in range(classes)]
        self.roles = [f":r{index}" for index in range(roles)]
        self.individuals = [f":i{index}" for index in range(individuals)]
        self.data_properties = [":d0", ":d1"]
        self.datatypes = list(world.datatypes)

    @abstractmethod
    def axioms(self) -> Iterator[Term]:
        """The axioms. Those that break a global restriction, given the earlier ones, are left out afterwards."""

    @abstractmethod
    def expression(self, depth: int) -> Term:
        """A class expression, nested at most `depth` deep."""

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def pick(self, options: Sequence[T]) -> T:
        return self.random.choice(options)

    def weighted(self, weights: Mapping[str, float]) -> str:
        return self.random.choices(list(weights), list(weights.values()))[0]

    def repeat(self, make: Callable[[], Term], least: int, most: int) -> list[Term]:
        return [make() for _ in range(self.random.randint(least, most))]

    def several(self, options: Sequence[str]) -> list[str]:
        """Two different options, or now and then three."""
        return self.random.sample(options, 3 if len(options) > 2 and self.chance(0.2) else 2)

    def atom(self) -> Term:
        return self.pick(self.classes)

    def role(self) -> Term:
        return self.pick(self.roles)

    def individual(self) -> Term:
        return self.pick(self.individuals)

    def data_property(self) -> Term:
        return self.data_properties[self.chance(0.3)]

    def literal(self) -> Term:
        return self.pick(self.pick(self.values))

    def data_range(self) -> Term:
        return self.pick(self.datatypes)

    def condition(self, depth: int) -> Term:
        """An expression for a left side. One that nearly everything satisfies is mostly confined to a class."""
        expression = self.expression(depth)
        sweeping = any(head(term) in SWEEPING for term in walk(expression))
        return both(self.atom(), expression) if sweeping and self.chance(0.8) else expression

    def define_datatype(self) -> Term:
        """A definition, whose datatype later data ranges may use."""
        definition = self.axiom("DatatypeDefinition")
        self.datatypes += [DATATYPE, DATATYPE]
        return definition

    def axiom(self, kind: str, depth: int = 2) -> Term:
        """An axiom of one of `DL_KINDS`."""
        return self._chain() if kind == "ObjectPropertyChain" else (kind, *self._arguments(kind, depth))

    def _arguments(self, kind: str, depth: int) -> Sequence[Term]:
        def mostly_named() -> Term:
            return self.atom() if self.chance(0.65) else self.expression(1)

        match kind.removeprefix("Negative"):
            case "SubClassOf":
                if self.chance(0.6):
                    return self._name_and(self.expression(depth))
                return self.condition(depth), mostly_named()
            case "EquivalentClasses":
                return self._name_and(self.condition(depth))
            case "DisjointClasses":
                return self.several(self.classes) if self.chance(0.6) else self._name_and(self.condition(1))
            case "DisjointUnion":
                return self.random.sample(self.classes, self.random.randint(3, 4))
            case "SubObjectPropertyOf" | "InverseObjectProperties" | "DisjointObjectProperties":
                first, second = self.role(), self.role()
                return (first, second) if first != second else self.random.sample(self.roles, 2)
            case "EquivalentObjectProperties":
                return self.several(self.roles)
            case "ObjectPropertyDomain" | "ObjectPropertyRange":
                return self.role(), mostly_named()
            case "SubDataPropertyOf" | "EquivalentDataProperties" | "DisjointDataProperties":
                return self.several(self.data_properties)
            case "DataPropertyDomain":
                return self.data_property(), mostly_named()
            case "DataPropertyRange":
                return self.data_property(), self.data_range()
            case "FunctionalDataProperty":
                return [self.data_property()]
            case "DatatypeDefinition":
                return DATATYPE, self.data_range()
            case "HasKey":
                roles, values = self.pick([(1, 0), (1, 0), (0, 1), (0, 1), (0, 1), (1, 1), (2, 0), (0, 2)])
                properties = ("", *self.random.sample(self.roles, roles)), ("", *self.data_properties[:values])
                return mostly_named(), *properties
            case "SameIndividual" | "DifferentIndividuals":
                return sorted(self.several(self.individuals))
            case "ClassAssertion":
                return mostly_named(), self.individual()
            case "ObjectPropertyAssertion":
                return self.role(), self.individual(), self.individual()
            case "DataPropertyAssertion":
                return self.data_property(), self.individual(), self.literal()
            case _:
                return [self.role()]

    def key_with_matches(self) -> Iterator[Term]:
        """A key, and two individuals that come close to agreeing on it."""
        key = self.axiom("HasKey")
        yield key
        target, spellings = self.individual(), self.pick(self.values)
        for individual in self.random.sample(self.individuals, 2):
            facts: list[Term] = [("ClassAssertion", key[1], individual)]
            facts += [("ObjectPropertyAssertion", role, individual, target) for role in key[2][1:]]
            facts += [("DataPropertyAssertion", each, individual, self.pick(spellings)) for each in key[3][1:]]
            for fact in facts:
                if self.chance(0.85):
                    yield fact
                elif fact[0] == "ObjectPropertyAssertion":
                    yield ("ClassAssertion", ("ObjectSomeValuesFrom", fact[1], self.expression(1)), individual)
                elif fact[0] == "DataPropertyAssertion":
                    yield ("ClassAssertion", ("DataSomeValuesFrom", fact[1], self.data_range()), individual)

    def _name_and(self, expression: Term) -> tuple[Term, Term]:
        """A class, which mostly does not occur in the expression, and the expression."""
        others = [name for name in self.classes if name not in walk(expression)]
        return self.pick(others if others and self.chance(0.85) else self.classes), expression

    def _chain(self) -> Term:
        role = self.pick(self.roles)
        others = [each for each in (self.role() for _ in range(8)) if role != each and role != each[-1]] or [role]
        steps = [self.pick(others) for _ in range(3 if self.chance(0.15) else 2)]
        if self.chance(0.6):
            steps[self.pick([0, -1])] = role
        return chain(steps, role)
