"""Small worlds of data: a few values that lie close together, and the ranges that tell them apart."""

from dataclasses import dataclass

from tests.differential.syntax import Term, parse


@dataclass(frozen=True)
class World:
    """Each value is a tuple of its spellings. `datatypes` are in the family's profile; `restricted` have facets."""

    values: tuple[tuple[Term, ...], ...]
    datatypes: tuple[Term, ...]
    restricted: tuple[Term, ...] = ()


def _world(values: str, datatypes: str, restricted: str = "") -> World:
    return World(tuple(map(parse, values.strip().splitlines())), parse(datatypes), parse(restricted))


_NUMBERS = """
    "0"^^xsd:integer "-0"^^xsd:integer "0.0"^^xsd:decimal "0"^^xsd:nonNegativeInteger
    "1"^^xsd:integer "01"^^xsd:integer "+1"^^xsd:integer "1.0"^^xsd:decimal "2/2"^^owl:rational
    "2"^^xsd:integer "2.00"^^xsd:decimal "2"^^xsd:nonNegativeInteger
    "-1"^^xsd:integer "-1.0"^^xsd:decimal
    "0.5"^^xsd:decimal "0.50"^^xsd:decimal "1/2"^^owl:rational
    "1/3"^^owl:rational "2/6"^^owl:rational
"""
_STRINGS = """
    "a" "a"^^xsd:string "a"^^xsd:token "a"^^xsd:NCName
    "b" "b"^^xsd:normalizedString "b"^^xsd:Name
    "a b" "a b"^^xsd:token
    "1" "1"^^xsd:NMTOKEN
    "a"@en
"""
_TIMES = """
    "2000-01-01T00:00:00Z"^^xsd:dateTime "2000-01-01T00:00:00+00:00"^^xsd:dateTimeStamp
    "2000-01-02T00:00:00Z"^^xsd:dateTime "2000-01-02T00:00:00.000Z"^^xsd:dateTime
"""
_OTHERS = """
    "0A"^^xsd:hexBinary "0a"^^xsd:hexBinary
    "urn:a"^^xsd:anyURI
    "urn:a"
    "1"^^xsd:integer "1.0"^^xsd:decimal
"""

EL_WORLDS = (
    _world(_NUMBERS, "xsd:integer xsd:nonNegativeInteger xsd:decimal owl:rational owl:real"),
    _world(_NUMBERS, "xsd:integer xsd:nonNegativeInteger xsd:decimal owl:rational rdfs:Literal"),
    _world(_STRINGS, "xsd:string xsd:normalizedString xsd:token xsd:NMTOKEN xsd:Name xsd:NCName rdf:PlainLiteral"),
    _world(_STRINGS, "xsd:string xsd:token xsd:NCName rdf:PlainLiteral rdfs:Literal"),
    _world(_TIMES, "xsd:dateTime xsd:dateTimeStamp rdfs:Literal"),
    _world(_OTHERS, "xsd:hexBinary xsd:base64Binary xsd:anyURI xsd:string xsd:integer rdf:XMLLiteral rdfs:Literal"),
)

_INTEGERS = _world(
    """
    "0"^^xsd:integer "0"^^xsd:byte "0.0"^^xsd:decimal
    "1"^^xsd:integer "1"^^xsd:int "1"^^xsd:positiveInteger "1.0"^^xsd:decimal
    "2"^^xsd:integer "2"^^xsd:unsignedByte
    "3"^^xsd:integer "3"^^xsd:long
    """,
    "xsd:integer xsd:nonNegativeInteger xsd:nonPositiveInteger xsd:positiveInteger xsd:unsignedByte xsd:decimal",
    """
    DatatypeRestriction(xsd:integer xsd:minInclusive "0"^^xsd:integer xsd:maxInclusive "1"^^xsd:integer)
    DatatypeRestriction(xsd:integer xsd:minInclusive "1"^^xsd:integer xsd:maxInclusive "3"^^xsd:integer)
    DatatypeRestriction(xsd:integer xsd:minExclusive "0"^^xsd:integer xsd:maxExclusive "3"^^xsd:integer)
    DatatypeRestriction(xsd:nonNegativeInteger xsd:maxExclusive "3"^^xsd:integer)
    DatatypeRestriction(xsd:byte xsd:minExclusive "125"^^xsd:integer)
    DatatypeRestriction(xsd:integer xsd:minInclusive "2"^^xsd:integer)
    DatatypeRestriction(xsd:decimal xsd:minInclusive "1"^^xsd:integer xsd:maxInclusive "1.0"^^xsd:decimal)
    DatatypeRestriction(xsd:decimal xsd:minExclusive "0.5"^^xsd:decimal xsd:maxExclusive "2.5"^^xsd:decimal)
    DatatypeRestriction(owl:real xsd:maxInclusive "3/2"^^owl:rational)
    """,
)

DL_WORLDS = (
    _INTEGERS,
    _INTEGERS,
    _INTEGERS,
    _world(_NUMBERS, "xsd:integer xsd:negativeInteger xsd:decimal owl:rational owl:real"),
    _world(
        """
        "true"^^xsd:boolean "1"^^xsd:boolean
        "false"^^xsd:boolean "0"^^xsd:boolean
        """,
        "xsd:boolean xsd:boolean rdfs:Literal",
    ),
    _world(
        _STRINGS,
        "xsd:string xsd:token rdf:PlainLiteral",
        """
        DatatypeRestriction(xsd:string xsd:length "0"^^xsd:integer)
        DatatypeRestriction(xsd:string xsd:maxLength "1"^^xsd:integer)
        DatatypeRestriction(xsd:string xsd:minLength "2"^^xsd:integer)
        DatatypeRestriction(xsd:string xsd:pattern "[ab]")
        DatatypeRestriction(xsd:string xsd:pattern "a|b|1")
        DatatypeRestriction(xsd:string xsd:pattern "a+" xsd:maxLength "2"^^xsd:integer)
        DatatypeRestriction(rdf:PlainLiteral rdf:langRange "en")
        """,
    ),
    _world(
        """
        "0.0"^^xsd:float "0"^^xsd:float
        "-0.0"^^xsd:float
        "1.0"^^xsd:float "1E0"^^xsd:float
        "1.0"^^xsd:double
        "NaN"^^xsd:float
        """,
        "xsd:float xsd:double owl:real",
        """
        DatatypeRestriction(xsd:float xsd:minInclusive "0.0"^^xsd:float xsd:maxInclusive "0.0"^^xsd:float)
        DatatypeRestriction(xsd:float xsd:minInclusive "1.0"^^xsd:float xsd:maxInclusive "1.0000002"^^xsd:float)
        DatatypeRestriction(xsd:float xsd:minExclusive "0.0"^^xsd:float)
        DatatypeRestriction(xsd:double xsd:maxInclusive "1.0"^^xsd:double)
        """,
    ),
    _world(
        _TIMES,
        "xsd:dateTime xsd:dateTimeStamp",
        """
        DatatypeRestriction(xsd:dateTime xsd:minExclusive "2000-01-01T00:00:00Z"^^xsd:dateTime)
        DatatypeRestriction(xsd:dateTime xsd:maxInclusive "2000-01-01T12:00:00Z"^^xsd:dateTime)
        """,
    ),
)
