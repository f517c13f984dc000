"""Axioms and expressions as nested tuples, and their text in functional syntax.

A term is an atom, or a constructor followed by its arguments. The letter after the colon of a name tells its kind,
as `KINDS` lists. The two property lists of a key have the empty constructor.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias

Term: TypeAlias = str | tuple["Term", ...]

BASE = "http://example.org/d#"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
OWL = "http://www.w3.org/2002/07/owl#"
XSD = "http://www.w3.org/2001/XMLSchema#"
PREFIXES = {"": BASE, "owl": OWL, "rdf": RDF, "rdfs": RDFS, "xsd": XSD}

THING, NOTHING, LITERAL = "owl:Thing", "owl:Nothing", "rdfs:Literal"
TOP_ROLE, BOTTOM_ROLE = "owl:topObjectProperty", "owl:bottomObjectProperty"
TOP_DATA, BOTTOM_DATA = "owl:topDataProperty", "owl:bottomDataProperty"
KINDS = {":C": "Class", ":r": "ObjectProperty", ":d": "DataProperty", ":i": "NamedIndividual", ":T": "Datatype"}

# The constructors that take a set of at least two operands.
CONNECTIVES = frozenset({"ObjectIntersectionOf", "ObjectUnionOf", "DataIntersectionOf", "DataUnionOf"})
SETS = CONNECTIVES | {
    *("EquivalentClasses", "DisjointClasses", "SameIndividual", "DifferentIndividuals"),
    *("EquivalentObjectProperties", "DisjointObjectProperties", "EquivalentDataProperties", "DisjointDataProperties"),
}
TOKEN = re.compile(r'"[^"]*"[^\s()]*|\w*\(|\)|[^\s()]+')


def head(term: Term) -> str:
    """The constructor of a term, or the atom itself."""
    return term if isinstance(term, str) else str(term[0])


def arguments(term: Term) -> tuple[Term, ...]:
    return () if isinstance(term, str) else term[1:]


def kind(term: Term) -> str | None:
    """The kind of entity that a generated name stands for."""
    return KINDS.get(term[:2]) if isinstance(term, str) else None


def walk(*terms: Term) -> Iterator[Term]:
    """The terms and all that they contain."""
    for term in terms:
        yield term
        yield from walk(*arguments(term))


def names(terms: Iterable[Term]) -> list[str]:
    return sorted({head(term) for term in walk(*terms) if kind(term)})


def positions(term: Term) -> Iterator[tuple[tuple[int, ...], Term]]:
    """Each subterm, with the indexes that lead to it."""
    yield (), term
    for index, argument in enumerate(arguments(term), start=1):
        for path, subterm in positions(argument):
            yield (index, *path), subterm


def substitute(term: Term, path: Sequence[int], new: Term) -> Term:
    if not path:
        return new
    index = path[0]
    return (*term[:index], substitute(term[index], path[1:], new), *term[index + 1 :])


def render(term: Term) -> str:
    return term if isinstance(term, str) else f"{head(term)}({' '.join(map(render, arguments(term)))})"


def parse(text: str) -> tuple[Term, ...]:
    """The terms of a text: the inverse of `render`."""
    stack: list[list[Term]] = [[]]
    for token in TOKEN.findall(text):
        if token == ")":
            finished = tuple(stack.pop())
            stack[-1].append(finished)
        elif token.endswith("("):
            stack.append([token[:-1]])
        else:
            stack[-1].append(token)
    (terms,) = stack
    return tuple(terms)


def document(axioms: Sequence[Term], also_declare: Iterable[Term] = (), name: str = "premise") -> str:
    """An ontology that declares every name in `axioms` and `also_declare`."""
    lines = [f"Prefix({prefix}:=<{iri}>)" for prefix, iri in PREFIXES.items()]
    lines.append(f"Ontology(<http://example.org/{name}>")
    lines += [f"Declaration({kind(each)}({each}))" for each in names([*axioms, *also_declare])]
    return "\n".join([*lines, *map(render, axioms), ")\n"])


def inverse(role: Term) -> Term:
    return ("ObjectInverseOf", role) if isinstance(role, str) else role[1]


def role_name(role: Term) -> str:
    return head(role if isinstance(role, str) else role[1])


def some(role: Term, filler: Term) -> Term:
    return ("ObjectSomeValuesFrom", role, filler)


def only(role: Term, filler: Term) -> Term:
    return ("ObjectAllValuesFrom", role, filler)


def negation(expression: Term) -> Term:
    return ("ObjectComplementOf", expression)


def nominal(*individuals: Term) -> Term:
    return ("ObjectOneOf", *individuals)


def both(*operands: Term) -> Term:
    return connect("ObjectIntersectionOf", operands)


def either(*operands: Term) -> Term:
    return connect("ObjectUnionOf", operands)


def connect(connective: str, operands: Iterable[Term]) -> Term:
    """Joins the distinct operands. A single one stands for itself."""
    distinct = tuple(dict.fromkeys(operands))
    return distinct[0] if len(distinct) == 1 else (connective, *distinct)


def subclass(sub: Term, sup: Term) -> Term:
    return ("SubClassOf", sub, sup)


def member(expression: Term, individual: Term) -> Term:
    return ("ClassAssertion", expression, individual)


def link(role: Term, subject: Term, target: Term) -> Term:
    return ("ObjectPropertyAssertion", role, subject, target)


def chain(steps: Iterable[Term], role: Term) -> Term:
    return ("SubObjectPropertyOf", ("ObjectPropertyChain", *steps), role)
