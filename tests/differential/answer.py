"""What a reasoner said about a case, and how two such answers compare."""

from dataclasses import dataclass
from enum import Enum

from tests.differential.syntax import OWL

Facts = frozenset[str]

INCONSISTENT: Facts = frozenset({"inconsistent"})
ENTAILED: Facts = frozenset({"entailed"})
NO_FACTS: Facts = frozenset()


class Status(Enum):
    COMPLETE = "complete"
    INCOMPLETE = "unknown or incomplete"
    TIMEOUT = "timeout"
    ERROR = "crash or error"


@dataclass(frozen=True)
class Answer:
    """The facts are lines in the peers' canonical form. `consistent` and `not entailed` are the absence of facts."""

    status: Status
    facts: Facts = NO_FACTS
    message: str = ""


def unsound(ours: Facts, theirs: Facts) -> Facts:
    """Our facts that do not follow from theirs. The canonical form omits the superclasses of an empty class."""
    if theirs == INCONSISTENT:
        return NO_FACTS
    return frozenset(fact for fact in ours - theirs if f"{fact.split()[0]}\t{OWL}Nothing" not in theirs)


def disagree(ours: Answer, theirs: Answer) -> bool:
    """A complete answer must equal the oracle's, and an incomplete one must be sound."""
    if theirs.status is not Status.COMPLETE:
        return False
    if ours.status is Status.COMPLETE:
        return ours.facts != theirs.facts
    return bool(unsound(ours.facts, theirs.facts))
