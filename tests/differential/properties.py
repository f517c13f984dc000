"""What axioms say about the hierarchy of properties."""

from collections.abc import Iterator, Sequence
from itertools import permutations

from tests.differential.syntax import Term, arguments, head, inverse, kind, role_name


def inclusions(axiom: Term) -> Iterator[Sequence[Term]]:
    """Pairs of a property or a chain, and a property that contains it."""
    operands = arguments(axiom)
    match head(axiom):
        case "SubObjectPropertyOf" | "SubDataPropertyOf":
            yield operands
        case "EquivalentObjectProperties" | "EquivalentDataProperties":
            yield from permutations(operands, 2)
        case "InverseObjectProperties":
            yield from permutations([operands[0], inverse(operands[1])])
        case "SymmetricObjectProperty":
            yield inverse(operands[0]), operands[0]
        case "TransitiveObjectProperty":
            yield ("ObjectPropertyChain", operands[0], operands[0]), operands[0]


def representatives(axioms: Sequence[Term]) -> dict[Term, Term]:
    """For the object properties in the hierarchy and their inverses, one of those that it makes equivalent."""
    pairs = {
        (lower, upper)
        for axiom in axioms
        for lower, upper in inclusions(axiom)
        if head(lower) != "ObjectPropertyChain" and kind(role_name(lower)) == kind(role_name(upper)) == "ObjectProperty"
    }
    pairs |= {(inverse(lower), inverse(upper)) for lower, upper in pairs}
    pairs |= {(role, role) for pair in pairs for role in pair}
    while new := {(lower, top) for lower, upper in pairs for middle, top in pairs if middle == upper} - pairs:
        pairs |= new
    equivalent = [pair for pair in pairs if pair[::-1] in pairs]
    return {role: min((other for one, other in equivalent if one == role), key=_order) for role, _ in equivalent}


def _order(role: Term) -> tuple[str, bool]:
    return role_name(role), not isinstance(role, str)
