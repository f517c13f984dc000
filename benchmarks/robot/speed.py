"""`robot`: a release pipeline, beside ROBOT."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from benchmarks.process import fastest, measure
from benchmarks.robot import content
from benchmarks.surnia import Surnia
from benchmarks.table import mebibytes, ratio, render, seconds

STEPS = ("reason", "--reasoner", "ELK", "--exclude-tautologies", "structural", "relax", "reduce", "--reasoner", "ELK")
HEADER = ["", "ROBOT", "Surnia", "ratio", "CPU ratio", "ROBOT's memory", "Surnia's", "logical axioms"]
NOT_LOGICAL = ("<", "Import", "Declaration", "Annotation", "SubAnnotation")


def run(surnia: Surnia, robot: Sequence[str], files: Sequence[Path], repeats: int) -> bool:
    """Prints a row for each file, and one for their sum. It passes if both give the same logical axioms."""
    rows, totals, passed = [HEADER], [0.0, 0.0], True
    for file in files:
        runs, axioms = [], []
        for name, program in (("ROBOT", robot), ("surnia", [surnia.binary, "robot"])):
            out = surnia.scratch / f"{name}.ofn"
            command: list[str | Path] = [*program, "merge", "--input", file, *STEPS, "--output", out]
            runs.append(fastest(repeats, partial(measure, name, command, surnia.timeout)))
            axioms.append({line for line in content.of_file(out) if not line.startswith(NOT_LOGICAL)})
        (theirs, ours), differing = runs, len(axioms[0] ^ axioms[1])
        totals = [totals[0] + theirs.seconds, totals[1] + ours.seconds]
        passed &= not differing
        rows.append(
            [
                *(file.name, seconds(theirs.seconds), seconds(ours.seconds), ratio(theirs.seconds, ours.seconds)),
                *(
                    ratio(theirs.cpu_seconds, ours.cpu_seconds),
                    mebibytes(theirs.peak_bytes),
                    mebibytes(ours.peak_bytes),
                ),
                f"{differing:,} differ" if differing else f"the same {len(axioms[0]):,}",
            ]
        )
    rows.append(["all", *map(seconds, totals), ratio(*totals), "", "", "", ""])
    print(f"Best of {repeats}", render(rows), sep="\n")
    return passed
