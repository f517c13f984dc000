"""Random expressions of SROIQ(D)."""

from tests.differential.families.family import Family
from tests.differential.syntax import NOTHING, THING, TOP_ROLE, Term, both, connect, either, inverse, negation, nominal

BASIC = {"named": 2.5, "and": 2.0, "or": 1.5, "not": 1.0, "some": 3.0, "only": 2.0}


class Sroiq(Family):
    """`weights` says how often each constructor is drawn, and `inverses` the share of roles that are inverse."""

    weights = BASIC
    inverses = 0.0

    def role(self) -> Term:
        return inverse(super().role()) if self.chance(self.inverses) else super().role()

    def expression(self, depth: int) -> Term:
        def inner() -> Term:
            return self.expression(self.random.randrange(depth))

        if depth == 0:
            if self.chance(0.05):
                return self.pick([THING] * 5 + [NOTHING])
            return negation(self.atom()) if self.chance(0.15) else self.atom()
        match self.weighted(self.weights):
            case "and":
                return both(self.expression(depth - 1), inner())
            case "or":
                return either(self.expression(depth - 1), inner())
            case "not":
                return negation(self.expression(depth - 1))
            case "some":
                return ("ObjectSomeValuesFrom", self.role(), inner())
            case "only":
                return ("ObjectAllValuesFrom", self.role(), inner())
            case "count":
                return self.counting("Object", self.role(), inner())
            case "nominal":
                return self.nominals() if self.chance(0.6) else ("ObjectHasValue", self.role(), self.individual())
            case "self":
                return ("ObjectHasSelf", self.role())
            case "top":
                return (self.pick(["ObjectSomeValuesFrom", "ObjectAllValuesFrom"]), TOP_ROLE, inner())
            case "data":
                return self.data_restriction()
        return self.expression(0)

    def nominals(self) -> Term:
        return nominal(*self.random.sample(self.individuals, self.pick([1, 1, 2, 2, 3])))

    def counting(self, sort: str, counted: Term, filler: Term) -> Term:
        bound = self.pick(["Min", "Min", "Max", "Max", "Exact"])
        number = self.pick("12223" if bound == "Min" else "011122")
        return (f"{sort}{bound}Cardinality", number, counted, *([filler] if self.chance(0.6) else []))

    def data_restriction(self) -> Term:
        name = self.pick(["DataSomeValuesFrom", "DataAllValuesFrom", "DataHasValue", "count", "count"])
        if name == "count":
            return self.counting("Data", self.data_property(), self.data_range())
        return (name, self.data_property(), self.literal() if name == "DataHasValue" else self.data_range())

    def data_range(self) -> Term:
        if self.chance(0.1):
            return ("DataComplementOf", self._plain_range())
        if self.chance(0.25):
            second = ("DataComplementOf", self._plain_range()) if self.chance(0.3) else self._plain_range()
            return connect(self.pick(["DataIntersectionOf", "DataUnionOf"]), [self._plain_range(), second])
        return self._plain_range()

    def _plain_range(self) -> Term:
        if self.chance(0.25):
            return ("DataOneOf", *dict.fromkeys(self.repeat(self.literal, 1, 3)))
        return self.pick(self.world.restricted if self.world.restricted and self.chance(0.7) else self.datatypes)
