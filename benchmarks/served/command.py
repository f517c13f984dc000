"""Builds the stores, starts the servers, and runs the three parts."""

import re
import shutil
import time
from argparse import Namespace
from contextlib import closing
from pathlib import Path

from benchmarks.process import fastest, measure
from benchmarks.served import changes, crowd, queries
from benchmarks.served.endpoint import Client, serving
from benchmarks.surnia import Surnia
from benchmarks.table import mebibytes, seconds


def run(surnia: Surnia, file: Path, options: Namespace) -> bool:
    """It passes if each part that could run does."""
    paths = sorted(options.queries.glob("*.rq")) if options.queries else []
    paths.sort(key=lambda path: [int(digits) for digits in re.findall(r"\d+", path.stem)])
    texts = {path.stem: path.read_text(encoding="utf-8") for path in paths}
    sets, store = changes.sample(file, options.seed), surnia.scratch / "store"
    full_runs = {
        "run into a store": surnia.materialize(file, "--store", store).seconds,
        "run in memory": fastest(options.repeats, lambda: surnia.materialize(file, "--inferred-only")).seconds,
    }
    print(", ".join(f"a full {name} takes {seconds(taken)}" for name, taken in full_runs.items()).capitalize())

    started = time.perf_counter()
    with serving([surnia.binary, "serve", "--store", store, "--allow-writes"]) as endpoint:
        waited = time.perf_counter() - started
        print(f"The server starts in {seconds(waited)}, with {mebibytes(endpoint.resident_bytes())}\n")
        with closing(Client(endpoint, surnia.timeout)) as client:
            passed = changes.run(client, sets, full_runs)
        print()
        if not texts:
            print("Queries are not compared: name a folder of .rq files with --queries")
        elif not (oxigraph := shutil.which(options.oxigraph)):
            print("Queries are not compared: install benchmarks/requirements-peers.txt, or give --oxigraph")
        else:
            with (
                serving([oxigraph, "serve-read-only", "--location", _plain_store(surnia, oxigraph, file)]) as plain,
                closing(Client(endpoint, surnia.timeout)) as ours,
                closing(Client(plain, surnia.timeout)) as theirs,
            ):
                passed &= queries.run(ours, theirs, texts, options.repeats)
        print()
        return crowd.run(endpoint, sets[0], list(texts.values()), options.clients, options.seconds) and passed


def _plain_store(surnia: Surnia, oxigraph: str, file: Path) -> Path:
    """A compacted store with the closure in its default graph, where oxigraph is fastest."""
    closure, store = surnia.scratch / "closure.nt", surnia.scratch / "plain"
    surnia.materialize(file, "-o", closure)
    measure("oxigraph", [oxigraph, "load", "--location", store, "--file", closure], surnia.timeout)
    measure("oxigraph", [oxigraph, "optimize", "--location", store], surnia.timeout)
    closure.unlink()
    return store
