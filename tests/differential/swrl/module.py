"""The part of an ontology that can bear on some added facts, for peers that do not finish on the whole.

An axiom is kept once its condition can hold: all names of a chain, of a rule's body or of a named subclass, and else
any of its names. Other assertions are left out. If that lost something, Surnia, which gets the whole, would show facts
that the peers lack.
"""

import re

from tests.differential.syntax import BASE

ANNOTATION = re.compile(r'Annotation\((?:[^()"]|"(?:[^"\\]|\\.)*")*\) ?')
STRING = re.compile(r'"(?:[^"\\]|\\.)*"', re.DOTALL)
NAME = re.compile(r"(?<!Variable\()<[^>]*>|(?<![<\w])(?!owl:|xsd:|rdfs?:|swrl:)\w+:\w+")
CONDITION = re.compile(
    r"SubObjectPropertyOf\((ObjectPropertyChain\(.*\)|\S+) \S+\)$|DLSafeRule\(Body\((.*)\) Head"
    r"|(?:SubClassOf|ObjectPropertyDomain|ObjectPropertyRange)\(([^\s(]+) "
)


def _names(text: str) -> set[str]:
    return set(NAME.findall(re.sub(r"Variable\([^)]*\)", "", text)))


def _can_apply(axiom: str, signature: set[str]) -> bool:
    if match := CONDITION.match(axiom):
        return _names(match[1] or match[2] or match[3]) <= signature
    return len(_names(axiom) & signature) > axiom.startswith("Disjoint")


def module(ontology: str) -> str:
    """The input has an axiom to a line, as `surnia convert` writes it. The facts are about individuals in `BASE`."""
    text = ANNOTATION.sub("", STRING.sub(lambda match: match[0].replace("\n", " "), ontology))
    lines = [line for line in text.split("\n") if re.match(r"\w+\(", line) and "Annotation" not in line.split("(")[0]]
    prefixes = [line for line in lines if line.startswith("Prefix(")]
    declarations = [line for line in lines if line.startswith("Declaration(")]
    rest = [line for line in lines if not line.startswith(("Prefix(", "Ontology(", "Import(", "Declaration("))]
    kept = [axiom for axiom in rest if BASE in axiom]
    rest = [axiom for axiom in rest if "Assertion(" not in axiom]
    while True:
        signature = _names(" ".join(kept))
        more = [axiom for axiom in rest if axiom not in kept and _can_apply(axiom, signature)]
        if not more:
            declared = [line for line in declarations if _names(line) & signature]
            return "\n".join([*prefixes, "Ontology(", *declared, *kept, ")\n"])
        kept += more
