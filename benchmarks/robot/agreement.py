"""`robot-flags`: each command and flag through ROBOT and through Surnia, with a Markdown table of the results."""

import hashlib
import shlex
import shutil
import subprocess
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from benchmarks.errors import BenchmarkError, TimedOutError
from benchmarks.robot import content
from benchmarks.robot.cases import CASES, FILES, Case
from benchmarks.surnia import Surnia

#: ROBOT reads files in these formats back, whoever wrote them.
REREAD = (".owl", ".owx", ".omn", ".ttl", ".json")
SHOWN = 3


@dataclass(frozen=True)
class Outcome:
    """Whether a chain failed, and what its files hold."""

    failed: bool
    content: Counter[str]


@dataclass(frozen=True)
class Comparison:
    """The two programs, the folder of the real files, and the one in which ROBOT's results are kept."""

    surnia: Surnia
    robot: Sequence[str]
    files: Path
    kept: Path

    def run(self, only: str) -> bool:
        """Prints a row for each case that has a text. It passes if each difference has a known cause."""
        print("| Input | Chain | Result |\n|---|---|---|")
        passed = True
        for case in (case for case in CASES if only in f"{case.input} {case.chain}"):
            name = hashlib.sha256(f"{case.input} {case.chain}".encode()).hexdigest()[:16]
            theirs = self._outcome(self.robot, case, self.kept / name)
            ours = self._outcome([self.surnia.binary, "robot"], case, self.surnia.scratch / f"surnia-{name}")
            result = verdict(theirs, ours) + (f": {case.cause}" if case.cause and ours != theirs else "")
            chain = case.chain.removesuffix(" -o out.ofn").replace("|", r"\|")
            print(f"| {Path(case.input).name} | `{chain}` | {result} |", flush=True)
            if ours != theirs and not case.cause:
                passed = False
                for sign, lines in (("-", theirs.content - ours.content), ("+", ours.content - theirs.content)):
                    print(*(f"    {sign} {line:.400}\n" for line in sorted(lines)[:SHOWN]), sep="", end="")
        return passed

    def _outcome(self, program: Sequence[str], case: Case, folder: Path) -> Outcome:
        """Runs a case in a folder of its own, unless it has run there before."""
        if not (folder / "code").exists():
            if not (self.files / case.input).is_file():
                raise BenchmarkError(f"{self.files} has no {case.input}")
            shutil.rmtree(folder, ignore_errors=True)
            (folder / "out").mkdir(parents=True)
            for part in self.files.iterdir():
                (folder / part.name).symlink_to(part)
            for name, text in FILES.items():
                (folder / name).write_text(text)
            first, *rest = shlex.split(case.chain)
            code = self._call([*program, first, "--input", case.input, *rest], folder)
            for file in [file for file in folder.glob("out.*") if file.suffix in REREAD]:
                self._call([*self.robot, "convert", "--input", file.name, "--output", "out.ofn"], folder)
                file.unlink()
            (folder / "code").write_text(str(code))
        found: Counter[str] = Counter()
        for file in filter(Path.is_file, [*folder.glob("out*"), *folder.glob("out/*")]):
            found.update({f"{file.name}: {line}": count for line, count in content.of_file(file).items()})
        return Outcome((folder / "code").read_text() != "0", found)

    def _call(self, command: Sequence[str], folder: Path) -> int:
        try:
            with (folder / "log").open("ab") as log:
                return subprocess.run(
                    command, cwd=folder, stdout=log, stderr=log, timeout=self.surnia.timeout
                ).returncode
        except subprocess.TimeoutExpired as error:
            raise TimedOutError(f"`{shlex.join(command)}` timed out") from error


def verdict(theirs: Outcome, ours: Outcome) -> str:
    """How Surnia's outcome stands to ROBOT's, in a few words."""
    if theirs.failed != ours.failed:
        return "Only Surnia fails" if ours.failed else "Only ROBOT fails"
    lacking, more, total = (
        (theirs.content - ours.content).total(),
        (ours.content - theirs.content).total(),
        theirs.content.total(),
    )
    if lacking or more:
        return f"{lacking:,} of {total:,} lacking, {more:,} more"
    if total:
        return f"{'Both fail, with the same' if ours.failed else 'Same'} {total:,}"
    return "Both fail" if ours.failed else "Both pass"
