"""Many readers beside a writer."""

import itertools
import time
from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

from benchmarks.errors import BenchmarkError
from benchmarks.served.endpoint import Client, Endpoint
from benchmarks.table import mebibytes, render

SAMPLES = 40
# The peak of the last quarter may be this much above that of the second.
MOST_GROWTH = 1.05
LARGEST_ANSWER = 1 << 16


def run(endpoint: Endpoint, lines: Sequence[str], queries: Sequence[str], clients: int, seconds: float) -> bool:
    """It passes without an error, a torn read or growth in memory.

    The writer removes some triples and puts them back. Every other read lists all that is asserted and inferred
    about their subjects, which must be as with all of them or as with none.
    """
    data, subjects = "".join(lines), " ".join(sorted({line.split()[0] for line in lines}))
    probe = f"SELECT (COUNT(*) AS ?n) (SUM(STRLEN(STR(?o))) AS ?length) {{ VALUES ?s {{ {subjects} }} ?s ?p ?o }}"
    changes = [f"DELETE DATA {{ {data} }}", f"INSERT DATA {{ {data} }}"]
    with closing(Client(endpoint, None)) as client:
        small = [query for query in queries if len(client.query(query)) <= LARGEST_ANSWER]
        whole = {client.update(change) and client.query(probe) for change in changes}
    deadline = time.monotonic() + seconds

    def repeat(step: Callable[[Client, int], str]) -> Counter[str]:
        tally = Counter[str]()
        with closing(Client(endpoint, seconds + 60)) as client:
            for number in itertools.takewhile(lambda _: time.monotonic() < deadline, itertools.count()):
                try:
                    tally[step(client, number)] += 1
                except BenchmarkError:
                    tally["errors"] += 1
        return tally

    def read(client: Client, number: int) -> str:
        if number % 2 and small:
            client.query(small[number // 2 % len(small)])
            return "reads"
        return "reads" if client.query(probe) in whole else "torn reads"

    def write(client: Client, number: int) -> str:
        client.update(changes[number % 2])
        return "writes"

    with ThreadPoolExecutor(clients + 1) as pool:
        tallies = pool.map(repeat, [write, *[read] * clients])
        sizes = []
        for sample in range(SAMPLES):
            time.sleep(max(0, deadline - seconds * (1 - (sample + 1) / SAMPLES) - time.monotonic()))
            sizes.append(endpoint.resident_bytes())
        tally = sum(tallies, Counter[str]())
    peaks = [max(sizes[start : start + SAMPLES // 4]) for start in range(0, SAMPLES, SAMPLES // 4)]
    print(f"{clients} clients for {seconds:g} s, beside a writer")
    print(render([[name, f"{tally[name]:,}"] for name in ("reads", "writes", "errors", "torn reads")]))
    print("Peak memory by quarter:", ", ".join(map(mebibytes, peaks)))
    is_steady = peaks[3] <= MOST_GROWTH * peaks[1]
    print("The memory is steady" if is_steady else "The memory GROWS")
    return is_steady and len(whole) == 2 and not tally["errors"] and not tally["torn reads"]
