"""Has a peer reasoner answer cases, many to one start of the JVM."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from tests.differential import canonical
from tests.differential.answer import ENTAILED, INCONSISTENT, Answer, Status
from tests.differential.case import Case
from tests.differential.errors import DifferentialError
from tests.differential.resident import JAVA_OPTIONS, Resident
from tests.differential.store import Store

Query = tuple[str, str]  # A task and the text of an ontology.

# In this order, an answer to one task often settles a later one.
BATCH_TASKS = ("consistency", "classify", "materialize", "realize")


class NoPeersError(DifferentialError):
    """The peers are not installed."""


def find_script(given: str | None) -> str:
    """The `peer` script that was asked for, else `$PEER`, else the one on the path."""
    wanted = given or os.environ.get("PEER")
    if found := shutil.which(wanted or "peer"):
        return found
    if wanted:
        raise DifferentialError(f"no executable at {wanted}")
    raise NoPeersError("no `peer` script is on the path; name one with --peer or $PEER")


@dataclass(frozen=True)
class Oracle:
    """A peer, the script that runs it, its limit in seconds on each ontology, and the store of its answers.

    A `resident` answers in place of the script.
    """

    name: str
    script: str
    timeout: float
    store: Store
    resident: Resident | None = None

    def answer(self, cases: Sequence[Case]) -> list[Answer]:
        """Asks only about the ontologies that the store does not settle."""
        queries = [case.for_peer() for case in cases]
        known = self._in_turn(self.resident, queries) if self.resident else self._in_batches(queries)
        return [
            replace(answer, facts=ENTAILED) if case.asked and answer.facts else answer
            for case, answer in zip(cases, map(known.__getitem__, queries), strict=True)
        ]

    def materialize(self, texts: Sequence[str]) -> list[Answer]:
        """The facts of some whole documents."""
        known = self._in_batches([("materialize", text) for text in texts])
        return [known["materialize", text] for text in texts]

    def _in_turn(self, resident: Resident, queries: Sequence[Query]) -> dict[Query, Answer]:
        """Keeps the order, in which the tasks of one ontology are adjacent and share a reasoner."""
        known = {query: answer for query in dict.fromkeys(queries) if (answer := self._recall(*query))}
        outputs = {query: resident.ask(*query, self.timeout) for query in dict.fromkeys(queries) if query not in known}
        for task in BATCH_TASKS:
            answers = self._keep(task, {text: output for (asked, text), output in outputs.items() if asked == task})
            known |= {(task, text): answer for text, answer in answers.items()}
        return known

    def _in_batches(self, queries: Sequence[Query]) -> dict[Query, Answer]:
        """Runs the script at most once for each task."""
        known: dict[Query, Answer] = {}
        for task in BATCH_TASKS:
            unknown = []
            for text in dict.fromkeys(text for asked, text in queries if asked == task):
                if answer := self._recall(task, text):
                    known[task, text] = answer
                else:
                    unknown.append(text)
            if unknown:
                known |= {(task, text): answer for text, answer in self._batch(task, unknown).items()}
        return known

    def _recall(self, task: str, text: str) -> Answer | None:
        def stored(task: str) -> Answer | None:
            return self.store.get(self.name, task, text, self.timeout)

        if answer := stored(task):
            return answer
        # Every task begins with the test of consistency.
        if (answer := stored("consistency")) and (answer.status is not Status.COMPLETE or answer.facts):
            return answer
        if task == "realize" and (answer := stored("materialize")) and answer.status is Status.COMPLETE:
            return replace(answer, facts=canonical.types(answer.facts))
        return None

    def _batch(self, task: str, texts: Sequence[str]) -> dict[str, Answer]:
        with tempfile.TemporaryDirectory(prefix="surnia-differential-") as folder:
            files = {text: Path(folder, f"{index:06}.ofn") for index, text in enumerate(texts)}
            for text, file in files.items():
                file.write_text(text, encoding="utf-8")
            self._run([self.script, self.name, "batch", task, folder, "--timeout", str(self.timeout)])
            outputs = {text: Path(f"{file}.{self.name}.out").read_text("utf-8") for text, file in files.items()}
        return self._keep(task, outputs)

    def _keep(self, task: str, outputs: dict[str, str]) -> dict[str, Answer]:
        # The death of the JVM says something about the machine, and nothing lasting about the ontology.
        lasting = {text: _read(output) for text, output in outputs.items() if "died with status" not in output}
        self.store.put(self.name, task, lasting, self.timeout)
        return {text: _read(output) for text, output in outputs.items()}

    def _run(self, command: Sequence[str]) -> None:
        environment = {"PEERS_JAVA_OPTS": JAVA_OPTIONS, **os.environ}
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, env=environment) as process:
            try:
                log = process.communicate()[1].decode(errors="replace").strip()
            finally:
                process.terminate()  # Unlike a kill, this lets the script stop its JVM.
        if process.returncode and log.endswith("install first"):
            raise NoPeersError(log)
        if process.returncode:
            raise DifferentialError(f"{self.name}'s batch exited with code {process.returncode}: {log[-1000:]}")


def _read(output: str) -> Answer:
    word, _, message = output.strip().partition("\t")
    if word in ("TIMEOUT", "ERROR"):
        return Answer(Status[word], message=message)
    if word.lower() == "inconsistent":
        return Answer(Status.COMPLETE, INCONSISTENT)
    return Answer(Status.COMPLETE, frozenset(output.splitlines()) - {"consistent"})
