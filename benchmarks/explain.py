"""`explain`: one justification beside one classification."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from random import Random

from benchmarks.errors import BenchmarkError
from benchmarks.process import Run, fastest
from benchmarks.surnia import Surnia
from benchmarks.table import mebibytes, ratio, render, seconds

HEADER = ["", "whole run", "vs classify", "CPU time", "vs classify", "peak memory"]
SUB_CLASS_OF = "<http://www.w3.org/2000/01/rdf-schema#subClassOf>"
MOST_TIMES = 2


def run(surnia: Surnia, files: Sequence[Path], axioms: int, seed: int, repeats: int) -> bool:
    """Prints a table for each file. It passes if no justification takes more than `MOST_TIMES` the classification."""
    passed = True
    print(f"Best of {repeats}")
    for file in files:
        indirect = sorted(_subsumptions(surnia, file, "--indirect") - _subsumptions(surnia, file))
        if not indirect:
            raise BenchmarkError(f"{file} entails no indirect subsumption")
        base = fastest(repeats, partial(surnia.classify, file))
        rows = [HEADER, _row("classify", base, base)]
        for sub, sup in Random(seed).sample(indirect, min(axioms, len(indirect))):
            explained = fastest(repeats, partial(surnia.explain, file, f"{sub} SubClassOf {sup}"))
            rows.append(_row(f"{_short(sub)} SubClassOf {_short(sup)}", explained, base))
            passed &= explained.seconds <= MOST_TIMES * base.seconds
        print(f"\n{file.name}, {mebibytes(file.stat().st_size)}", render(rows), sep="\n", flush=True)
    return passed


def _subsumptions(surnia: Surnia, file: Path, *options: str) -> set[tuple[str, str]]:
    path = surnia.scratch / "hierarchy.nt"
    surnia.classify(file, *options, "-o", path)
    with path.open(encoding="utf-8") as lines:
        return {(sub, sup) for sub, link, sup, _ in map(str.split, lines) if link == SUB_CLASS_OF}


def _short(iri: str) -> str:
    return iri.strip("<>").replace("#", "/").rpartition("/")[2]


def _row(name: str, own: Run, base: Run) -> list[str]:
    return [
        name,
        *(seconds(own.seconds), ratio(own.seconds, base.seconds)),
        *(seconds(own.cpu_seconds), ratio(own.cpu_seconds, base.cpu_seconds)),
        mebibytes(own.peak_bytes),
    ]
