"""Rewrites a question so that it avoids a fault of HermiT and has the same answer."""

from collections.abc import Iterator
from dataclasses import replace

from tests.differential.case import Case
from tests.differential.properties import inclusions, representatives
from tests.differential.syntax import Term, head, inverse, member, negation, role_name, subclass

DATA_COUNTS = ("DataMinCardinality", "DataMaxCardinality", "DataExactCardinality")
COMPOUND_RANGES = ("DataIntersectionOf", "DataUnionOf", "DataComplementOf")


def with_named_key_classes(case: Case) -> Case:
    """A key on a class expression becomes a key on a fresh superclass, which a model can make equal to it."""

    def rewritten() -> Iterator[Term]:
        for index, axiom in enumerate(case.axioms):
            if head(axiom) == "HasKey" and not isinstance(axiom[1], str):
                yield subclass(axiom[1], f":CKeyed{index}")
                yield ("HasKey", f":CKeyed{index}", *axiom[2:])
            else:
                yield axiom

    return replace(case, axioms=tuple(rewritten()))


def with_data_assertions_as_classes(case: Case) -> Case:
    """A data property assertion, positive or negative, becomes the class assertion that means the same."""

    def rewritten(axiom: Term) -> Term:
        if not head(axiom).endswith("DataPropertyAssertion"):
            return axiom
        has = ("DataSomeValuesFrom", axiom[1], ("DataOneOf", axiom[3]))
        return member(negation(has) if head(axiom).startswith("Negative") else has, axiom[2])

    return replace(case, axioms=tuple(map(rewritten, case.axioms)))


def with_named_counted_ranges(case: Case) -> Case:
    """A compound data range in a cardinality, of the premise or the conclusion, becomes a defined datatype."""
    named: dict[Term, str] = {}

    def rewritten(term: Term) -> Term:
        if isinstance(term, str):
            return term
        if head(term) in DATA_COUNTS and head(term[-1]) in COMPOUND_RANGES:
            return (*term[:-1], named.setdefault(term[-1], f":TCounted{len(named)}"))
        return tuple(map(rewritten, term))

    axioms, conclusion = list(map(rewritten, case.axioms)), case.conclusion and rewritten(case.conclusion)
    axioms += [("DatatypeDefinition", name, data_range) for data_range, name in named.items()]
    return replace(case, axioms=tuple(axioms), conclusion=conclusion)


def with_equivalent_roles_merged(case: Case) -> Case:
    """Object properties that the hierarchy makes equivalent become one, unless that leaves OWL 2 DL."""
    chosen = representatives(case.axioms)

    def rewritten(term: Term) -> Term:
        return chosen.get(term, term if isinstance(term, str) else tuple(map(rewritten, term)))

    def is_absorbed(axiom: Term) -> bool:
        pairs = list(inclusions(axiom))
        return bool(pairs) and all(lower in chosen and chosen[lower] == chosen.get(upper) for lower, upper in pairs)

    axioms = [rewritten(axiom) for axiom in case.axioms if not is_absorbed(axiom)]
    symmetric = {role_name(role) for role in chosen.values() if chosen[inverse(role)] == role}
    axioms += [("SymmetricObjectProperty", role) for role in sorted(symmetric)]
    merged = replace(case, axioms=tuple(axioms), conclusion=case.conclusion and rewritten(case.conclusion))
    return merged if merged.is_valid() else case
