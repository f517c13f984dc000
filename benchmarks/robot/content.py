"""What a file holds, as a set that does not depend on who wrote it."""

import re
from collections import Counter
from pathlib import Path

TOKEN = re.compile(r'"(?:[^"\\]|\\.)*"|<[^>]*>|#.*|\^\^|[()]|[^\s()<"^]+', re.MULTILINE)
UNORDERED = re.compile(
    r"Equivalent|Disjoint(?!Union)|Same|Different|InverseObject|Body|Head|.*(Intersection|Union|One)Of"
)
STRING_TYPE = "<http://www.w3.org/2001/XMLSchema#string>"
QUALIFIERS = re.compile(r" \{(.*)\}$")


def of_file(path: Path) -> Counter[str]:
    """The statements of an ontology, the clauses of OBO, or the lines of any other text."""
    text = path.read_text(encoding="utf-8")
    if path.suffix == ".ofn":
        return Counter(statements(text))
    return Counter(clauses(text) if path.suffix == ".obo" else filter(None, text.splitlines()))


def statements(text: str) -> set[str]:
    """The IRIs, imports, annotations and axioms of functional syntax, with full IRIs and sorted sets."""
    prefixes: dict[str, str] = {}
    stack: list[list[str]] = [[]]
    is_datatype = False
    for token in TOKEN.findall(text):
        parts = stack[-1]
        if token == "(":
            stack.append([parts.pop() if parts and parts[-1].isalpha() else ""])
        elif token == ")":
            head, *arguments = stack.pop()
            if head == "Ontology":
                return set(arguments)
            if head == "Prefix":
                prefixes[arguments[0].removesuffix(":=")] = arguments[1][1:-1]
            else:
                stack[-1].append(_joined(head, arguments))
        elif token.startswith("@"):
            parts[-1] += token.lower()
        elif is_datatype:
            datatype = _expanded(token, prefixes)
            parts[-1] += "" if datatype == STRING_TYPE else f"^^{datatype}"
        elif token != "^^" and not token.startswith("#"):
            parts.append(token if token.endswith(":=") else _expanded(token, prefixes))
        is_datatype = token == "^^"
    raise ValueError("the ontology does not end")


def clauses(text: str) -> list[str]:
    """Each line of OBO after the id of its stanza. `owl-axioms` and the order of qualifiers are left aside."""
    found = []
    for stanza in text.split("\n\n["):
        lines = [line for line in stanza.splitlines() if line and not line.startswith("owl-axioms")]
        name = next((line.split()[1] for line in lines if line.startswith("id: ")), "header")
        for line in lines:
            clause, mark, comment = line.partition(" ! ")
            clause = QUALIFIERS.sub(lambda match: f" {sorted(match[1].split(', '))}", clause)
            found.append(f"{name} {clause}{mark}{comment}")
    return found


def _expanded(token: str, prefixes: dict[str, str]) -> str:
    prefix, colon, local = token.partition(":")
    if prefix == "_":
        return "_:"
    return f"<{prefixes[prefix]}{local}>" if colon and prefix in prefixes else token


def _joined(head: str, arguments: list[str]) -> str:
    annotations = sorted(part for part in arguments if part.startswith("Annotation("))
    operands = [part for part in arguments if not part.startswith("Annotation(")]
    if "Cardinality" in head and operands[-1].endswith(("owl#Thing>", "rdf-schema#Literal>")):
        operands.pop()
    return f"{head}({' '.join(annotations + (sorted(set(operands)) if UNORDERED.match(head) else operands))})"
