"""The cases of a family for a seed."""

from collections.abc import Callable, Iterator, Sequence
from random import Random

from tests.differential.case import TASKS, Case
from tests.differential.families.dl import Dl
from tests.differential.families.el import El
from tests.differential.families.family import Family
from tests.differential.families.mixed import Mixed
from tests.differential.questions import candidates
from tests.differential.restrictions import is_valid
from tests.differential.syntax import Term

FAMILIES: dict[str, Callable[[Random], Family]] = {"el": El, "dl": Dl, "mixed": Mixed}
QUESTIONS = 3


def cases(family_name: str, seed: int, tasks: Sequence[str] = TASKS) -> Iterator[Case]:
    """One ontology under each of the tasks, and `QUESTIONS` times under `entails`."""
    family = FAMILIES[family_name](Random(f"{family_name} {seed}"))
    kept: list[Term] = []
    for axiom in dict.fromkeys(family.axioms()):
        if is_valid([*kept, axiom], el=family.el):
            kept.append(axiom)
    family.random.shuffle(kept)
    axioms, name = tuple(kept), f"{family_name}-{seed}"
    for task in TASKS:
        if task in tasks and task != "entails":
            yield Case(f"{name}-{task}", task, axioms, el=family.el)
    if "entails" in tasks:
        asked: list[Term] = []
        for conclusion in candidates(family, axioms):
            case = Case(f"{name}-entails-{len(asked)}", "entails", axioms, conclusion, family.el)
            if conclusion not in asked and case.is_valid():
                yield case
                asked.append(conclusion)
                if len(asked) == QUESTIONS:
                    return
