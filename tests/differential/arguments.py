"""The command line of the differential tests."""

import math
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Sequence
from pathlib import Path

from tests.differential.case import TASKS
from tests.differential.generate import FAMILIES

DEFAULT_WORK = Path(__file__).resolve().parents[2] / "target/differential"


def parse(words: Sequence[str] | None) -> Namespace:
    """Parses the arguments. On bad usage it prints a message and exits with code 2."""
    parser = ArgumentParser(
        prog="python3 -m tests.differential", description="Surnia against HermiT on random ontologies."
    )
    add = parser.add_argument
    add("family", choices=FAMILIES)
    add("--seed", type=_natural, default=0, metavar="S", help="seed of the first ontology (default: 0)")
    add("--count", type=_natural, default=100, metavar="N", help="ontologies, with seeds S, S+1, ... (default: 100)")
    add("--only", type=_seeds, metavar="S,...", help="these seeds, in place of --seed and --count")
    add("--budget", type=_seconds, default=math.inf, metavar="SECONDS", help="begin no batch after this time")
    add("--tasks", type=_tasks, default=TASKS, metavar="TASK,...", help=f"any of {', '.join(TASKS)} (default: all)")
    add("--prepare", action="store_true", help="only compute and keep HermiT's answers")
    add("--surnia", metavar="BINARY", help="default: $SURNIA, else target/release/surnia")
    add("--engine", choices=("auto", "rl", "el", "tableau"), help="passed to Surnia")
    add("--pad", type=int, default=0, metavar="N", help="gives Surnia N more individuals, which change no answer")
    add("--timeout", type=_seconds, default=10.0, metavar="SECONDS", help="limit on each run of Surnia (default: 10)")
    add("--peer", metavar="SCRIPT", help="runs the peers (default: $PEER, else `peer` on the path)")
    add("--hermit-jars", type=Path, metavar="DIR", help="run HermiT from these jars in one JVM, which is faster")
    add("--peer-timeout", type=_seconds, default=10.0, metavar="SECONDS", help="limit on each answer (default: 10)")
    add("--shrink", type=_natural, default=10, metavar="N", help="the most unexplained cases to shrink (default: 10)")
    add("--work", type=Path, default=DEFAULT_WORK, metavar="DIR", help="default: target/differential")
    return parser.parse_args(words)


def _natural(text: str) -> int:
    if not text.isdecimal():
        raise ArgumentTypeError(f"not a whole number: {text}")
    return int(text)


def _seeds(text: str) -> list[int]:
    return [_natural(each) for each in text.split(",")]


def _seconds(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 < value <= 86_400:
        raise ArgumentTypeError(f"not a positive number of seconds, up to a day: {text}")
    return value


def _tasks(text: str) -> list[str]:
    tasks = text.split(",")
    if unknown := [task for task in tasks if task not in TASKS]:
        raise ArgumentTypeError(f"unknown task {unknown[0]!r}: choose from {', '.join(TASKS)}")
    return tasks
