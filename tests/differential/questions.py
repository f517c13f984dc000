"""Axioms to ask about. Few random ones are entailed, so most are made from what the ontology says."""

from collections.abc import Iterator, Sequence

from tests.differential.families.family import Family
from tests.differential.syntax import (
    LITERAL,
    THING,
    Term,
    arguments,
    head,
    kind,
    member,
    names,
    positions,
    some,
    subclass,
    substitute,
    walk,
)

ATTEMPTS = 100


def candidates(family: Family, axioms: Sequence[Term]) -> Iterator[Term]:
    """Axioms over the ontology's names. They may break a global restriction, or repeat."""
    known = set(names(axioms))
    inclusions = [inclusion for axiom in axioms for inclusion in _inclusions(axiom)]
    for _ in range(ATTEMPTS):
        way = family.random.random()
        if way < 0.35 or not inclusions:
            axiom = family.axiom(family.pick(family.kinds), depth=1)
        elif way < 0.6:
            # Choosing the kind first gives the rare ones their turn.
            wanted = family.pick(sorted(set(map(head, axioms))))
            axiom = _renamed(family, family.pick([each for each in axioms if head(each) == wanted]), sorted(known))
        else:
            axiom = _derived(family, inclusions)
        trivial = axiom in axioms or (len(axiom) == 3 and axiom[1] == axiom[2])
        anonymous = any(head(term).startswith("_:") for term in walk(axiom))
        if known.issuperset(names([axiom])) and not anonymous and (not trivial or family.chance(0.1)):
            yield axiom


def _inclusions(axiom: Term) -> Iterator[tuple[Term, Term]]:
    """What an axiom says as pairs of a subclass or an individual, and a class."""
    match head(axiom), arguments(axiom):
        case "SubClassOf", (sub, sup):
            yield sub, sup
        case "EquivalentClasses", (one, other, *_):
            yield from ((one, other), (other, one))
        case "ClassAssertion", (expression, individual):
            yield individual, expression
        case "ObjectPropertyAssertion", (role, subject, target):
            yield subject, ("ObjectHasValue", role, target)
        case "DataPropertyAssertion", (data_property, subject, value):
            yield subject, ("DataHasValue", data_property, value)
        case "ObjectPropertyDomain", (role, domain):
            yield some(role, THING), domain
        case "DataPropertyDomain", (data_property, domain):
            yield ("DataSomeValuesFrom", data_property, LITERAL), domain


def _renamed(family: Family, axiom: Term, known: Sequence[str]) -> Term:
    """The axiom with one name changed."""
    places = [(path, term) for path, term in positions(axiom) if kind(term)]
    if not places:
        return axiom
    path, old = family.pick(places)
    return substitute(axiom, path, family.pick([name for name in known if kind(name) == kind(old)]))


def _derived(family: Family, inclusions: Sequence[tuple[Term, Term]]) -> Term:
    """An inclusion whose right side is rewritten by others, which is often sound and sometimes not."""
    left, right = family.pick(inclusions)
    rules = [(sub, sup) for sub, sup in inclusions if not _is_individual(sub)]
    for _ in range(family.random.randint(1, 3)):
        if steps := [(path, sup) for path, term in positions(right) for sub, sup in rules if term == sub]:
            right = substitute(right, *family.pick(steps))
        else:
            right = family.pick(inclusions)[1]
    return member(right, left) if _is_individual(left) else subclass(left, right)


def _is_individual(term: Term) -> bool:
    return head(term).startswith((":i", "_:"))
