"""Shrinks disagreements, all of them together, so that they share the oracle's batches."""

from collections.abc import Callable, Sequence

from tests.differential.answer import Answer, Status, disagree
from tests.differential.case import Case
from tests.differential.dispute import Finding
from tests.differential.simplify import with_fewer_axioms, with_simpler_expressions
from tests.differential.syntax import walk


def shrink(
    findings: Sequence[Finding],
    ask_surnia: Callable[[Case], Answer],
    ask_oracle: Callable[[Sequence[Case]], list[Answer]],
) -> list[Finding]:
    """For each finding, one that no single step makes smaller. Expressions are tried once no axiom can go."""
    smallest = list(findings)
    simplifying = dict.fromkeys(range(len(findings)), False)  # Its keys are the open findings.
    while simplifying:
        candidates = {index: _candidates(smallest[index].case, deep) for index, deep in simplifying.items()}
        batch = [case for cases in candidates.values() for case in cases]
        expected = dict(zip(batch, ask_oracle(batch), strict=True))
        for index, cases in candidates.items():
            for case in cases:
                theirs = expected[case]
                if theirs.status is Status.COMPLETE and disagree(ours := ask_surnia(case), theirs):
                    smallest[index] = Finding(case, ours, theirs)
                    break
            else:
                if simplifying[index]:
                    del simplifying[index]
                else:
                    simplifying[index] = True
    return smallest


def _candidates(case: Case, simplifying: bool) -> list[Case]:
    """The valid smaller cases, the smallest first."""
    cases = [*with_fewer_axioms(case), *(with_simpler_expressions(case) if simplifying else ())]
    valid = filter(Case.is_valid, dict.fromkeys(cases))
    return sorted(valid, key=lambda each: sum(1 for _ in walk(*each.axioms, *each.asked)))
