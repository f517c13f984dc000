"""Queries over HTTP, beside oxigraph's own server on the finished closure."""

import statistics
import time
from collections.abc import Mapping

from benchmarks.served.endpoint import Client
from benchmarks.table import ratio, render

# A quick query is repeated until it has taken this long, so that its best time means something.
LEAST_SECONDS = 0.3


def _best(client: Client, query: str, repeats: int) -> tuple[float, list[bytes]]:
    times: list[float] = []
    while len(times) < repeats or sum(times) < LEAST_SECONDS:
        started = time.perf_counter()
        answer = client.query(query)
        times.append(time.perf_counter() - started)
        if times[-1] > 10:
            break
    return min(times), sorted(answer.splitlines()[1:])


def run(ours: Client, theirs: Client, queries: Mapping[str, str], repeats: int) -> bool:
    """Prints the best times. It passes if the two give the same rows."""
    rows, speedups, differing = [["query", "rows", "surnia", "oxigraph", "as fast"]], [], []
    for name, query in queries.items():
        (own, answer), (other, expected) = _best(ours, query, repeats), _best(theirs, query, repeats)
        rows.append([name, f"{len(answer):,}", f"{own * 1000:,.2f} ms", f"{other * 1000:,.2f} ms", ratio(other, own)])
        speedups.append(other / own)
        differing += [name] * (answer != expected)
    print(render(rows))
    print(f"Geometric mean {statistics.geometric_mean(speedups):,.2f}x, least {min(speedups):,.2f}x")
    print(f"The answers DISAGREE on {', '.join(differing)}" if differing else "The answers agree")
    return not differing
