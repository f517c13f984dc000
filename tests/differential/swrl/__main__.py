"""The exit code is 1 if Surnia's answer to some case is that of no peer that finished it."""

import json
import subprocess
import sys
from argparse import ArgumentParser
from collections import Counter
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from tests.differential import canonical
from tests.differential.answer import INCONSISTENT, Answer, Status, disagree
from tests.differential.arguments import DEFAULT_WORK
from tests.differential.errors import DifferentialError
from tests.differential.oracle import Oracle, find_script
from tests.differential.store import Store
from tests.differential.surnia import NO, YES, find_binary
from tests.differential.swrl.cases import random_ontology, with_facts
from tests.differential.swrl.module import module
from tests.differential.syntax import BASE


def _surnia(binary: str, file: Path) -> Answer:
    report = file.with_suffix(".json")
    run = subprocess.run([binary, "materialize", file, "--report", report], capture_output=True, text=True)
    if run.returncode == NO:
        return Answer(Status.COMPLETE, INCONSISTENT)
    if run.returncode != YES:
        return Answer(Status.ERROR, message=run.stderr)
    status = Status.COMPLETE if json.loads(report.read_bytes())["complete"] else Status.INCOMPLETE
    return _of_own_individuals(Answer(status, canonical.assertions(canonical.read(run.stdout))))


def _of_own_individuals(answer: Answer) -> Answer:
    facts = frozenset(fact for fact in answer.facts if fact.startswith(BASE))
    return answer if answer.facts == INCONSISTENT else replace(answer, facts=facts)


def main() -> int:
    parser = ArgumentParser(prog="python3 -m tests.differential.swrl", description=__doc__)
    parser.add_argument(
        "--ontology", type=Path, help="one in functional syntax to add facts to, in place of random ones"
    )
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--peers", default="hermit,openllet")
    parser.add_argument("--peer-timeout", type=float, default=20.0, metavar="SECONDS")
    parser.add_argument("--work", type=Path, default=DEFAULT_WORK, metavar="DIR")
    options = parser.parse_args()
    seeds, folder = range(options.seed, options.seed + options.count), options.work / "swrl"
    folder.mkdir(parents=True, exist_ok=True)
    given = options.ontology and options.ontology.read_text(encoding="utf-8")
    texts = [with_facts(given, seed) if given else random_ontology(seed) for seed in seeds]
    binary, script = find_binary(None), find_script(None)
    with closing(Store(options.work / "answers.sqlite")) as store:
        oracles = [Oracle(name, script, options.peer_timeout, store) for name in options.peers.split(",")]
        answers = {
            oracle.name: oracle.materialize([module(text) for text in texts] if given else texts) for oracle in oracles
        }

    counts: Counter[str] = Counter()
    for place, (seed, text) in enumerate(zip(seeds, texts, strict=True)):
        file = folder / f"{seed}.ofn"
        file.write_text(text, encoding="utf-8")
        ours = _surnia(binary, file)
        theirs = {
            name: _of_own_individuals(each[place])
            for name, each in answers.items()
            if each[place].status is Status.COMPLETE
        }
        agreeing = [name for name, answer in theirs.items() if not disagree(ours, answer)]
        if ours.status is Status.ERROR or (theirs and not agreeing):
            counts["differs"] += 1
            print(f"{file} {ours.message}")
            for name, answer in theirs.items():
                print(f"  only Surnia: {sorted(ours.facts - answer.facts)[:3]}")
                print(f"  only {name}: {sorted(answer.facts - ours.facts)[:3]}")
        else:
            counts[f"{ours.status.value}, as {' and '.join(agreeing) or 'no peer finished'} (of {len(theirs)})"] += 1
    print(*(f"{count:6} {outcome}" for outcome, count in counts.most_common()), sep="\n")
    return int(counts["differs"] > 0)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except (DifferentialError, OSError, ValueError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
