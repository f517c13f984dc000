"""Which checks are not made, and why."""

import tomllib
from pathlib import Path

from tests.conformance.checks import CHECKS
from tests.conformance.suite import VERDICTS, SuiteError, Test

# The reason for each check and identifier.
Skips = dict[tuple[str, str], str]


def read(path: Path) -> Skips:
    try:
        listed = tomllib.loads(path.read_text(encoding="utf-8"))
    except (OSError, ValueError) as error:
        raise SuiteError(f"{path}: {error}") from error
    skips: Skips = {}
    for check, entries in listed.items():
        if check not in CHECKS or not isinstance(entries, list):
            raise SuiteError(f"{path}: an entry is [[reasoning]] or [[profiles]], and not `{check}`")
        for entry in entries:
            if not isinstance(entry, dict) or not entry.get("reason") or not isinstance(entry.get("tests"), list):
                raise SuiteError(f"{path}: each entry needs a `reason` and a list of `tests`")
            for identifier in entry["tests"]:
                skips[check, identifier] = entry["reason"]
    return skips


def out_of_scope(check: str, test: Test) -> str | None:
    """Why a check does not apply to a reasoner for OWL 2 DL, if it does not."""
    if check != "reasoning":
        return None
    if not test.types & VERDICTS.keys():
        return "It asks no question about consistency or entailment"
    if "DIRECT" not in test.semantics:
        return "It holds only in the RDF-Based Semantics"
    if "DL" not in test.species:
        return "It is outside OWL 2 DL, where the Direct Semantics is not defined"
    return None
