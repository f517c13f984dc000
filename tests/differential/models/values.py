"""Data values and data ranges, for the datatypes and facets that the families use.

Anything else raises `ValueError`, so that it is never taken for evidence.
"""

import json
import math
import operator
import re
import struct
from base64 import b64decode
from collections.abc import Mapping
from datetime import UTC, datetime, timedelta
from fractions import Fraction
from typing import NamedTuple

from tests.differential.syntax import LITERAL, Term, arguments, head

INTEGERS = {
    "xsd:integer": (-math.inf, math.inf),
    "xsd:nonNegativeInteger": (0, math.inf),
    "xsd:positiveInteger": (1, math.inf),
    "xsd:nonPositiveInteger": (-math.inf, 0),
    "xsd:negativeInteger": (-math.inf, -1),
    "xsd:long": (-(2**63), 2**63 - 1),
    "xsd:int": (-(2**31), 2**31 - 1),
    "xsd:byte": (-128, 127),
    "xsd:unsignedByte": (0, 255),
}
# Exact on ASCII, which is all that they are applied to.
STRINGS = {
    "xsd:string": r"(?s).*",
    "xsd:normalizedString": r"[^\t\n\r]*",
    "xsd:token": r"([^ \t\n\r]+( [^ \t\n\r]+)*)?",
    "xsd:NMTOKEN": r"[\w.:-]+",
    "xsd:Name": r"[A-Za-z_:][\w.:-]*",
    "xsd:NCName": r"[A-Za-z_][\w.-]*",
}
OWN_SPACE = ("xsd:boolean", "xsd:float", "xsd:double", "xsd:anyURI", "xsd:hexBinary", "xsd:base64Binary")
ORDERS = {
    "xsd:minInclusive": operator.ge,
    "xsd:minExclusive": operator.gt,
    "xsd:maxInclusive": operator.le,
    "xsd:maxExclusive": operator.lt,
}
LENGTHS = {"xsd:length": operator.eq, "xsd:minLength": operator.ge, "xsd:maxLength": operator.le}
REAL, TEXT, TIME = "owl:real", "rdf:PlainLiteral", "xsd:dateTime"
SPELLING = re.compile(r'(".*")(?:\^\^(\S+)|@(\S+))?')
WIDEST_ZONE = timedelta(hours=14)


class Value(NamedTuple):
    """Equal only if it is the same value: the two zeros of a float differ, and so do two zones of one instant."""

    space: str
    text: str
    language: str = ""


def value(literal: Term) -> Value:
    if not (match := SPELLING.fullmatch(head(literal))):
        raise ValueError(f"not a literal: {literal}")
    text, datatype = json.loads(match[1], strict=False), match[2] or "xsd:string"
    if datatype in STRINGS and text.isascii():
        return Value(TEXT, text, (match[3] or "").lower())
    if datatype in INTEGERS or datatype in ("xsd:decimal", "owl:rational"):
        return Value(REAL, str(Fraction(text)))
    match datatype:
        case "xsd:boolean":
            return Value(datatype, str(text in ("true", "1")))
        case "xsd:float":
            return Value(datatype, repr(struct.unpack("f", struct.pack("f", float(text)))[0]))
        case "xsd:double":
            return Value(datatype, repr(float(text)))
        case "xsd:dateTime" | "xsd:dateTimeStamp":
            return Value(TIME, datetime.fromisoformat(text).isoformat())
        case "xsd:hexBinary":
            return Value(datatype, text.lower())
        case "xsd:base64Binary":
            return Value(datatype, b64decode(text).hex())
        case "xsd:anyURI":
            return Value(datatype, text)
    raise ValueError(f"unsupported literal: {literal}")


def contains(data_range: Term, member: Value, definitions: Mapping[Term, Term]) -> bool:
    operands = arguments(data_range)
    match head(data_range):
        case "DataIntersectionOf":
            return all(contains(each, member, definitions) for each in operands)
        case "DataUnionOf":
            return any(contains(each, member, definitions) for each in operands)
        case "DataComplementOf":
            return not contains(operands[0], member, definitions)
        case "DataOneOf":
            return member in map(value, operands)
        case "DatatypeRestriction":
            facets = zip(operands[1::2], operands[2::2], strict=True)
            return _is_of(head(operands[0]), member) and all(
                _meets(member, head(facet), value(bound)) for facet, bound in facets
            )
        case name if name in definitions:
            return contains(definitions[name], member, definitions)
        case name:
            return _is_of(name, member)


def _is_of(datatype: str, member: Value) -> bool:
    if datatype in INTEGERS:
        least, most = INTEGERS[datatype]
        return member.space == REAL and "/" not in member.text and least <= int(member.text) <= most
    if datatype in STRINGS:
        return member.space == TEXT and not member.language and bool(re.fullmatch(STRINGS[datatype], member.text))
    if datatype in (*OWN_SPACE, REAL, TEXT, TIME, "rdf:XMLLiteral"):
        return member.space == datatype
    if datatype == "owl:rational":
        return member.space == REAL
    if datatype == "xsd:decimal":
        return member.space == REAL and _terminates(Fraction(member.text))
    if datatype == "xsd:dateTimeStamp":
        return member.space == TIME and datetime.fromisoformat(member.text).tzinfo is not None
    if datatype == LITERAL:
        return True
    raise ValueError(f"unsupported datatype: {datatype}")


def _terminates(number: Fraction) -> bool:
    return pow(10, number.denominator.bit_length(), number.denominator) == 0


def _meets(member: Value, facet: str, bound: Value) -> bool:
    if facet in ORDERS and member.space == bound.space:
        holds = ORDERS[facet]
        if member.space == REAL:
            return bool(holds(Fraction(member.text), Fraction(bound.text)))
        if member.space != TIME:
            return bool(holds(float(member.text), float(bound.text)))
        instant, limit = datetime.fromisoformat(member.text), datetime.fromisoformat(bound.text)
        if instant.tzinfo and limit.tzinfo:
            return bool(holds(instant, limit))
        if limit.tzinfo:  # A time without a zone is ordered only if every zone gives the same strict order.
            gap = instant.replace(tzinfo=UTC) - limit
            return abs(gap) > WIDEST_ZONE and bool(holds(gap, timedelta()))
    if facet in LENGTHS and member.space == TEXT:
        return bool(LENGTHS[facet](len(member.text), int(bound.text)))
    if facet == "xsd:pattern" and member.space == TEXT:
        return bool(re.fullmatch(bound.text, member.text))
    if facet == "rdf:langRange" and bound.text != "*":
        return f"{member.language}-".startswith(f"{bound.text.lower()}-")
    raise ValueError(f"unsupported facet: {facet}")
