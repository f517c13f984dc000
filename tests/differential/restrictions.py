"""The global restrictions of OWL 2 DL, and that of OWL 2 EL on ranges. The checks err towards refusing."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import permutations

from tests.differential.syntax import (
    BOTTOM_ROLE,
    SETS,
    TOP_DATA,
    TOP_ROLE,
    Term,
    arguments,
    head,
    kind,
    role_name,
    walk,
)

COUNTING = frozenset({"ObjectMinCardinality", "ObjectMaxCardinality", "ObjectExactCardinality"})
ON_SIMPLE_ROLES = frozenset(
    {
        *("ObjectHasSelf", "FunctionalObjectProperty", "InverseFunctionalObjectProperty"),
        *("IrreflexiveObjectProperty", "AsymmetricObjectProperty", "DisjointObjectProperties"),
    }
)

Edge = tuple[str, str]
Chain = tuple[tuple[Term, ...], Term]


def is_valid(axioms: Sequence[Term], *, el: bool = False) -> bool:
    """Whether the axioms are in OWL 2 DL and, with `el`, obey EL's restriction on ranges and chains."""
    terms = list(walk(*axioms))
    inclusions, chains = list(_inclusions(axioms)), list(_chains(axioms))
    composite = {TOP_ROLE, BOTTOM_ROLE, *(role_name(role) for _, role in chains)}
    return (
        all(map(_has_distinct_operands, terms))
        and _above(composite, inclusions).isdisjoint(_must_be_simple(terms))
        and _is_regular(chains, inclusions)
        and _data_is_valid(axioms, terms)
        and _anonymous_are_leaves(axioms)
        and (not el or _ranges_follow_chains(axioms, chains, inclusions))
    )


def _has_distinct_operands(term: Term) -> bool:
    """Reasoners differ on whether `DisjointClasses(A A)` has one operand or two."""
    if head(term) not in SETS and head(term) != "DisjointUnion":
        return True
    return len(set(map(_unordered, arguments(term)))) == len(arguments(term))


def _unordered(term: Term) -> object:
    if isinstance(term, str):
        return term
    is_set = head(term) in SETS or head(term).endswith("OneOf")
    return head(term), (frozenset if is_set else tuple)(map(_unordered, arguments(term)))


def _inclusions(axioms: Iterable[Term]) -> Iterator[Edge]:
    for axiom in axioms:
        if head(axiom) == "SubObjectPropertyOf" and head(axiom[1]) != "ObjectPropertyChain":
            yield role_name(axiom[1]), role_name(axiom[2])
        elif head(axiom) in ("EquivalentObjectProperties", "InverseObjectProperties"):
            yield from permutations(map(role_name, arguments(axiom)), 2)


def _chains(axioms: Iterable[Term]) -> Iterator[Chain]:
    for axiom in axioms:
        if head(axiom) == "SubObjectPropertyOf" and head(axiom[1]) == "ObjectPropertyChain":
            yield arguments(axiom[1]), axiom[2]
        elif head(axiom) == "TransitiveObjectProperty":
            yield (axiom[1], axiom[1]), axiom[1]


def _above(roles: Iterable[str], edges: Sequence[Edge]) -> set[str]:
    reached = set(roles)
    while new := {upper for lower, upper in edges if lower in reached} - reached:
        reached |= new
    return reached


def _must_be_simple(terms: Iterable[Term]) -> Iterator[str]:
    for term in terms:
        if head(term) in COUNTING:
            yield role_name(term[2])
        elif head(term) in ON_SIMPLE_ROLES:
            yield from map(role_name, arguments(term))


def _is_regular(chains: Iterable[Chain], inclusions: Sequence[Edge]) -> bool:
    strict: list[Edge] = []
    for steps, role in chains:
        if steps != (role, role):
            lower = steps[1:] if steps[0] == role else steps[:-1] if steps[-1] == role else steps
            strict += [(role_name(step), role_name(role)) for step in lower]
    return not any(lower in _above([upper], [*strict, *inclusions]) for lower, upper in strict)


def _ranges_follow_chains(axioms: Iterable[Term], chains: Iterable[Chain], inclusions: Sequence[Edge]) -> bool:
    stated: dict[str, set[Term]] = defaultdict(set)
    for axiom in axioms:
        if head(axiom) == "ObjectPropertyRange":
            stated[role_name(axiom[1])].add(axiom[2])

    def ranges(role: Term) -> set[Term]:
        return {each for upper in _above([role_name(role)], inclusions) for each in stated[upper]}

    return all(ranges(role) <= ranges(steps[-1]) for steps, role in chains)


def _data_is_valid(axioms: Sequence[Term], terms: Sequence[Term]) -> bool:
    """The top data property is only a superproperty, and each datatype has one definition, by built-in ones."""
    definitions = [axiom for axiom in axioms if head(axiom) == "DatatypeDefinition"]
    used = {term for term in terms if kind(term) == "Datatype"}
    return (
        terms.count(TOP_DATA) == sum(head(axiom) == "SubDataPropertyOf" and axiom[2] == TOP_DATA for axiom in axioms)
        and Counter(definition[1] for definition in definitions) == Counter(used)
        and not any(term in used for definition in definitions for term in walk(definition[2]))
    )


def _anonymous_are_leaves(axioms: Iterable[Term]) -> bool:
    """An anonymous individual has class assertions, and at most one link, from a named individual."""
    linked: list[Term] = []
    for axiom in axioms:
        if anonymous := [term for term in walk(axiom) if head(term).startswith("_:")]:
            if anonymous != [axiom[-1]] or head(axiom) not in ("ClassAssertion", "ObjectPropertyAssertion"):
                return False
            if head(axiom) == "ObjectPropertyAssertion":
                linked += anonymous
    return len(linked) == len(set(linked))
