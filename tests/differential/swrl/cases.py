"""Seeded ontologies with rules, in functional syntax."""

import random
import re
from collections.abc import Sequence

from tests.differential.syntax import BASE

NAMES = {"C": ("Class", 5), "R": ("ObjectProperty", 3), "D": ("DataProperty", 2), "I": ("NamedIndividual", 4)}
AXIOMS = (
    "SubClassOf(C C)",
    "SubClassOf(C ObjectUnionOf(C C))",
    "SubClassOf(C ObjectSomeValuesFrom(R C))",
    "SubClassOf(ObjectSomeValuesFrom(R C) C)",
    "SubClassOf(C ObjectAllValuesFrom(R C))",
    "SubClassOf(C ObjectHasValue(R I))",
    "SubClassOf(ObjectComplementOf(C) C)",
    "DisjointClasses(:C0 :C1)",
    "SubObjectPropertyOf(R R)",
    "InverseObjectProperties(R R)",
    "FunctionalObjectProperty(R)",
)
FACTS = (
    "ClassAssertion(C I)",
    "ClassAssertion(ObjectUnionOf(C C) I)",
    "ObjectPropertyAssertion(R I I)",
    "ObjectPropertyAssertion(R I I)",
    "DifferentIndividuals(:I0 :I1)",
    "DataPropertyAssertion(D I N)",
)
# A rule is its body and its head.
RULES = (
    ("ClassAtom(C ?x)", "ClassAtom(C ?x)"),
    ("ClassAtom(C ?x) ClassAtom(C ?y)", "ObjectPropertyAtom(R ?x ?y)"),
    ("ObjectPropertyAtom(R ?x ?y) ClassAtom(C ?y)", "ClassAtom(C ?x)"),
    ("ObjectPropertyAtom(R ?x ?y) ObjectPropertyAtom(R ?y ?z)", "ObjectPropertyAtom(R ?x ?z)"),
    ("ObjectPropertyAtom(R ?x ?z) ObjectPropertyAtom(R ?y ?z)", "SameIndividualAtom(?x ?y)"),
    ("ObjectPropertyAtom(R ?x ?y) DifferentIndividualsAtom(?x ?y)", "ClassAtom(C ?x)"),
    ("ClassAtom(ObjectSomeValuesFrom(R C) ?x)", "ClassAtom(C ?x) ObjectPropertyAtom(R ?x I)"),
    ("ClassAtom(C ?x)", "ClassAtom(ObjectAllValuesFrom(R C) ?x)"),
    ("DataPropertyAtom(D ?x N)", "ClassAtom(C ?x)"),
)
WITH_BUILT_INS = (
    ("DataPropertyAtom(D ?x ?v) BuiltInAtom(swrlb:greaterThan ?v N)", "ClassAtom(C ?x)"),
    (
        "DataPropertyAtom(D ?x ?v) DataPropertyAtom(D ?y ?w) BuiltInAtom(swrlb:lessThan ?v ?w)",
        "ObjectPropertyAtom(R ?x ?y)",
    ),
    (
        "DataPropertyAtom(D ?x ?v) BuiltInAtom(swrlb:add ?w ?v N) BuiltInAtom(swrlb:lessThanOrEqual ?w N)",
        "DataPropertyAtom(D ?x ?w)",
    ),
    (
        "DataPropertyAtom(D ?x ?v) BuiltInAtom(swrlb:multiply ?w ?v ?v) BuiltInAtom(swrlb:mod N ?w N)",
        "ClassAtom(C ?x)",
    ),
    (
        'DataPropertyAtom(D ?x ?v) BuiltInAtom(swrlb:stringConcat ?w "n" ?v) BuiltInAtom(swrlb:endsWith ?w "2")',
        "ClassAtom(C ?x)",
    ),
)
ATOM = re.compile(r"(Class|ObjectProperty)Atom\((\S+) ((?:Variable\([^)]*\) ?)+)\)")


def _filled(template: str, rng: random.Random) -> str:
    def name(match: re.Match[str]) -> str:
        if match[0] == "N":
            return f'"{rng.randint(1, 5)}"^^xsd:integer'
        return f":{match[0]}{rng.randrange(NAMES[match[0]][1])}"

    return re.sub(r"\?(\w)", r"Variable(<urn:swrl:var#\1>)", re.sub(r"\b[CRDIN]\b", name, template))


def random_ontology(seed: int) -> str:
    """Odd seeds have built-ins, which HermiT lacks."""
    rng = random.Random(seed)
    rules = rng.choices(RULES, k=rng.randint(1, 3)) + rng.choices(WITH_BUILT_INS, k=2 * (seed % 2))
    axioms = [
        *rng.choices(AXIOMS, k=rng.randint(0, 4)),
        *rng.choices(FACTS, k=rng.randint(4, 9)),
        *["DataPropertyAssertion(D I N)"] * (3 * (seed % 2)),
        *(f"DLSafeRule(Body({body}) Head({head}))" for body, head in rules),
    ]
    declared = [f"Declaration({kind}(:{letter}{n}))" for letter, (kind, count) in NAMES.items() for n in range(count)]
    prefixes = f"Prefix(:=<{BASE}>)\nPrefix(swrlb:=<http://www.w3.org/2003/11/swrlb#>)\n"
    return f"{prefixes}Ontology(\n" + "\n".join([*declared, *(_filled(axiom, rng) for axiom in axioms)]) + "\n)\n"


def with_facts(ontology: str, seed: int) -> str:
    """An ontology in functional syntax, with assertions that match one of its rules.

    Once each rule has had its seed, further assertions match a second rule, and share an individual with the first.
    """
    rng = random.Random(seed)
    bodies: Sequence[str] = re.findall(r"Body\((.*)\) Head\(", ontology)
    if not bodies:
        raise ValueError("the ontology has no SWRL rule")
    names: list[str] = []
    facts = []
    for body in (bodies[seed % len(bodies)], rng.choice(bodies))[: 1 + (seed >= len(bodies))]:
        variables = list(dict.fromkeys(re.findall(r"Variable\([^)]*\)", body)))
        values = {variable: f"<{BASE}i{len(names) + place}>" for place, variable in enumerate(variables)}
        if names:
            values[rng.choice(variables)] = rng.choice(names)
        names += values.values()
        for kind, predicate, arguments in ATOM.findall(body):
            facts.append(f"{kind}Assertion({predicate} {' '.join(values[each] for each in arguments.split())})")
    declared = [f"Declaration(NamedIndividual({name}))" for name in sorted(set(names))]
    return ontology.rstrip().removesuffix(")") + "\n".join([*declared, *facts]) + "\n)\n"
