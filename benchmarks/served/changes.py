"""The time of a small change, beside that of a full run."""

import json
import random
import re
import statistics
import time
from collections.abc import Sequence
from pathlib import Path

from benchmarks.errors import BenchmarkError
from benchmarks.served.endpoint import Client
from benchmarks.table import render

TRIPLES = 100
ROUNDS = 20
OWN = r"<(?!http://www\.w3\.org/)[^>]*>"
ASSERTION = re.compile(rf"{OWN} (?:{OWN} (?!_)|<[^>]*#type> {OWN})")


def sample(file: Path, seed: int) -> list[list[str]]:
    """Sets of random assertions from an N-Triples file, without blank nodes."""
    with file.open(encoding="utf-8") as lines:
        starts = [number for number, line in enumerate(lines) if ASSERTION.match(line)]
    if len(starts) < TRIPLES * ROUNDS:
        raise BenchmarkError(f"{file} must be N-Triples with at least {TRIPLES * ROUNDS} assertions")
    chance = random.Random(seed)
    wanted = set(chance.sample(starts, TRIPLES * ROUNDS))
    with file.open(encoding="utf-8") as lines:
        chosen = [line for number, line in enumerate(lines) if number in wanted]
    chance.shuffle(chosen)
    return [chosen[start::ROUNDS] for start in range(ROUNDS)]


def run(client: Client, sets: Sequence[Sequence[str]], full_runs: dict[str, float]) -> bool:
    """Removes each set and puts it back. It passes if that restores the number of inferred triples."""
    rows, inferred = [["100 triples", "median", "slowest", *(f"median / {name}" for name in full_runs)]], 0
    times: dict[str, list[float]] = {"DELETE": [], "INSERT": []}
    incremental = 0
    for lines in sets:
        for verb, taken in times.items():
            started = time.perf_counter()
            report = json.loads(client.update(f"{verb} DATA {{ {''.join(lines)} }}"))
            taken.append(time.perf_counter() - started)
            inferred += report["inferred_added"] - report["inferred_removed"]
            incremental += report["incremental"]
    for verb, taken in times.items():
        median = statistics.median(taken)
        shares = (f"{median / whole:.3%}" for whole in full_runs.values())
        rows.append([verb, f"{median * 1000:,.1f} ms", f"{max(taken) * 1000:,.1f} ms", *shares])
    print(render(rows))
    print(f"{incremental} of {2 * len(sets)} changes were incremental")
    print("The inferred triples are restored" if inferred == 0 else f"The inferred triples are OFF by {inferred}")
    return inferred == 0
