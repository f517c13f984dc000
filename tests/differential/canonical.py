"""Turns N-Triples into the peers' canonical form: one fact a line, as tab-separated IRIs."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise

from tests.differential.answer import INCONSISTENT, Facts
from tests.differential.syntax import BASE, OWL, RDF, RDFS, XSD, Term, arguments, head, kind, role_name

Triple = tuple[str, str, str]

TYPE, SAME_AS, THING, NOTHING = f"{RDF}type", f"{OWL}sameAs", f"{OWL}Thing", f"{OWL}Nothing"
UNNAMED = ("_:", RDF, RDFS, OWL, XSD)
STATEMENT = re.compile(r'(<[^>]*>|_:\S+)\s*<([^>]*)>\s*(<[^>]*>|_:\S+?|".*"\S*?)\s*\.')


def read(text: str) -> Iterator[Triple]:
    """The triples that hold no literal. Raises `ValueError` on a line that is not N-Triples."""
    for line in map(str.strip, text.split("\n")):
        if match := STATEMENT.fullmatch(line):
            if not match[3].startswith('"'):
                yield match[1].strip("<>"), match[2], match[3].strip("<>")
        elif line and not line.startswith("#"):
            raise ValueError(f"not N-Triples: {line[:200]}")


def hierarchy(triples: Iterable[Triple]) -> Facts:
    """All subsumptions between distinct named classes; for an unsatisfiable class, only that by `owl:Nothing`."""
    parents: dict[str, set[str]] = defaultdict(set)
    for subject, predicate, target in triples:
        if predicate == f"{RDFS}subClassOf":
            parents[subject].add(target)
            parents[target].add(THING)
        elif predicate == f"{OWL}equivalentClass":
            parents[subject].add(target)
            parents[target].add(subject)
        elif (predicate, target) == (TYPE, f"{OWL}Class"):
            parents[subject].add(THING)
    facts: set[str] = set()
    for name in [THING, *(each for each in parents if not each.startswith(UNNAMED))]:
        above = {name, THING}
        while NOTHING not in above and (new := {parent for each in above for parent in parents[each]} - above):
            above |= new
        if NOTHING not in above:
            facts.update(f"{name}\t{each}" for each in above - {name} if not each.startswith(UNNAMED))
        elif name == THING:
            return INCONSISTENT
        else:
            facts.add(f"{name}\t{NOTHING}")
    return frozenset(facts)


def assertions(triples: Iterable[Triple]) -> Facts:
    """Class assertions, object property assertions and `owl:sameAs` between distinct names."""
    facts = set()
    for subject, predicate, target in triples:
        if (predicate, target) == (TYPE, NOTHING):
            return INCONSISTENT
        wanted = predicate == TYPE or not predicate.startswith(UNNAMED) or (predicate == SAME_AS and subject != target)
        if wanted and not subject.startswith(UNNAMED) and not target.startswith(UNNAMED):
            facts.add(f"{subject}\t{predicate}\t{target}")
    return frozenset(facts)


def types(facts: Facts) -> Facts:
    """The answer to `realize` that is contained in an answer to `materialize`."""
    if facts == INCONSISTENT:
        return facts
    return frozenset(fact.replace(f"\t{TYPE}\t", "\t") for fact in facts if f"\t{TYPE}\t" in fact)


def stated(axioms: Iterable[Term]) -> Iterator[Triple]:
    """The assertions that are triples of the input, which `materialize --inferred-only` leaves out."""
    for axiom in axioms:
        if head(axiom) == "ClassAssertion":
            yield _iri(axiom[2]), TYPE, _iri(axiom[1])
        elif head(axiom) == "ObjectPropertyAssertion":
            subject, target = (axiom[2], axiom[3]) if isinstance(axiom[1], str) else (axiom[3], axiom[2])
            yield _iri(subject), _iri(role_name(axiom[1])), _iri(target)
        elif head(axiom) == "SameIndividual":
            yield from ((_iri(one), SAME_AS, _iri(other)) for one, other in pairwise(arguments(axiom)))


def _iri(term: Term) -> str:
    return BASE + head(term)[1:] if kind(term) else "_:unnamed"
