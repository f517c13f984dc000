"""The cases that are one step smaller than a given one."""

from collections.abc import Iterator
from dataclasses import replace

from tests.differential.case import Case
from tests.differential.syntax import CONNECTIVES, LITERAL, SETS, THING, Term, arguments, head, positions, substitute

# The fewest arguments of each constructor that takes any number of them.
LEAST = {**dict.fromkeys(SETS, 2), "ObjectPropertyChain": 2, "ObjectOneOf": 1, "DataOneOf": 1}
CLASS_ENDINGS = ("ValuesFrom", "Cardinality", "HasValue", "HasSelf")


def with_fewer_axioms(case: Case) -> Iterator[Case]:
    """Drops each half, each quarter, and so on down to each single axiom."""
    axioms = case.axioms
    width = len(axioms)
    while width:
        width = (width + 1) // 2
        for start in range(0, len(axioms), width):
            yield replace(case, axioms=axioms[:start] + axioms[start + width :])
        if width == 1:
            return


def with_simpler_expressions(case: Case) -> Iterator[Case]:
    for index, axiom in enumerate(case.axioms):
        for simpler in _variants(axiom):
            yield replace(case, axioms=(*case.axioms[:index], simpler, *case.axioms[index + 1 :]))
    for conclusion in case.asked:
        for simpler in _variants(conclusion):
            yield replace(case, conclusion=simpler)


def _variants(axiom: Term) -> Iterator[Term]:
    for path, term in positions(axiom):
        for simpler in _simpler(term):
            yield substitute(axiom, path, simpler)


def _simpler(term: Term) -> Iterator[Term]:
    """Terms that can stand in the place of `term`."""
    name, operands = head(term), arguments(term)
    if name.isdigit() and name != "0":
        yield str(int(name) - 1)
    if len(operands) > LEAST.get(name, len(operands)):
        yield from ((name, *operands[:index], *operands[index + 1 :]) for index in range(len(operands)))
    if name in CONNECTIVES or name in ("ObjectComplementOf", "DataComplementOf", "ObjectInverseOf"):
        yield from operands
    if name.endswith(CLASS_ENDINGS) or name in ("ObjectOneOf", "ObjectComplementOf"):
        yield THING
    if name in ("ObjectSomeValuesFrom", "ObjectAllValuesFrom"):
        yield term[2]
    if name.endswith("Cardinality") and len(operands) == 3:
        yield term[:3]
    if name == "DatatypeRestriction":
        yield term[1]
        if len(operands) > 3:
            yield from (term[:4], (*term[:2], *term[4:]))
    if name == "DataOneOf":
        yield LITERAL
    if name == "EquivalentClasses" and len(operands) == 2:
        yield from (("SubClassOf", *operands), ("SubClassOf", *reversed(operands)))
