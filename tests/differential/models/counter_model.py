"""Reads what `surnia entails --counter-model` prints, and checks it.

Reading and completing only propose an interpretation. The proof is the evaluation of every axiom in it.
"""

from collections.abc import Sequence
from itertools import product

from tests.differential.models.interpretation import Interpretation
from tests.differential.models.values import value
from tests.differential.properties import inclusions
from tests.differential.syntax import BOTTOM_DATA, BOTTOM_ROLE, NOTHING, Term, head, kind, role_name, walk

BLOCKED = ("blocked: goes on as ", " does")


def refutes(text: str, premise: Sequence[Term], conclusion: Term) -> bool:
    """Whether the text describes a model of the premise in which the conclusion is false."""
    anonymous = sorted({head(term) for term in walk(*premise) if head(term).startswith("_:")})
    try:
        model = _read(text)
        model.datatypes = {axiom[1]: axiom[2] for axiom in premise if head(axiom) == "DatatypeDefinition"}
        _add_implied_links(model, premise)
        if not model.size or model.classes[NOTHING] or model.roles[BOTTOM_ROLE] or model.data[BOTTOM_DATA]:
            return False
        for elements in product(range(model.size), repeat=len(anonymous)):
            model.individuals.update(zip(anonymous, elements, strict=True))
            if all(map(model.satisfies, premise)):
                return not model.satisfies(conclusion)
    except (ValueError, LookupError, ArithmeticError):
        pass  # What cannot be read or evaluated proves nothing.
    return False


def _read(text: str) -> Interpretation:
    """A blocked element is folded into its blocker, which gives a model unless successors are counted."""
    paragraphs: dict[str, list[str]] = {}
    for line in filter(None, text.splitlines()):
        if line.startswith(" "):
            list(paragraphs.values())[-1].append(line.strip())
        else:
            paragraphs[line.removesuffix(" (the example)")] = []
    blockers = {
        title: line.removeprefix(BLOCKED[0]).removesuffix(BLOCKED[1])
        for title, lines in paragraphs.items()
        for line in lines
        if line.startswith(BLOCKED[0])
    }
    places = {title: place for place, title in enumerate(title for title in paragraphs if title not in blockers)}
    model = Interpretation(len(places))
    places |= {title: places[blocker] for title, blocker in blockers.items()}
    for title, lines in paragraphs.items():
        place = places[title]
        model.individuals.update({f":{name}": place for name in title.split(" = ") if kind(f":{name}")})
        for word, _, rest in (line.partition(" ") for line in lines):
            if word == "Types:":
                for name in rest.split(", "):
                    model.classes[f":{name}"].add(place)
            elif kind(f":{word}") == "ObjectProperty":
                model.roles[f":{word}"].add((place, places[rest]))
            elif kind(f":{word}") == "DataProperty":
                model.data[f":{word}"].add((place, value(rest)))
    return model


def _add_implied_links(model: Interpretation, premise: Sequence[Term]) -> None:
    """The text leaves out what follows by axioms about properties."""
    for axiom in premise:
        if head(axiom) == "ReflexiveObjectProperty":
            model.roles[role_name(axiom[1])] |= {(each, each) for each in range(model.size)}
    pairs = [pair for axiom in premise for pair in inclusions(axiom)]
    grown = True
    while grown:
        grown = False
        for lower, upper in pairs:
            if kind(upper) == "DataProperty":
                grown |= not model.data[lower] <= model.data[upper]
                model.data[upper] |= model.data[lower]
            elif kind(role_name(upper)) and (new := model.links(lower) - model.links(upper)):
                grown = True
                model.roles[role_name(upper)] |= new if isinstance(upper, str) else {(b, a) for a, b in new}
