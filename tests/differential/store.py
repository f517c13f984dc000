"""Keeps the peers' answers between runs."""

import hashlib
import sqlite3
from pathlib import Path

from tests.differential.answer import Answer, Status


class Store:
    """Answers by peer, task and ontology text. Several runs may share one file."""

    def __init__(self, path: Path) -> None:
        self._database = sqlite3.connect(path, timeout=60)
        self._database.execute("CREATE TABLE IF NOT EXISTS answers (key PRIMARY KEY, status, facts, message, seconds)")

    def close(self) -> None:
        self._database.close()

    def get(self, peer: str, task: str, text: str, limit: float) -> Answer | None:
        """The answer, unless it is a timeout at fewer than `limit` seconds."""
        query = "SELECT status, facts, message, seconds FROM answers WHERE key = ?"
        for status, facts, message, seconds in self._database.execute(query, [_key(peer, task, text)]).fetchall():
            if Status[status] is not Status.TIMEOUT or seconds >= limit:
                return Answer(Status[status], frozenset(facts.splitlines()), message)
        return None

    def put(self, peer: str, task: str, answers: dict[str, Answer], limit: float) -> None:
        rows = [
            (_key(peer, task, text), answer.status.name, "\n".join(sorted(answer.facts)), answer.message, limit)
            for text, answer in answers.items()
        ]
        with self._database:
            self._database.executemany("REPLACE INTO answers VALUES (?, ?, ?, ?, ?)", rows)


def _key(*parts: str) -> bytes:
    return hashlib.sha256("\n".join(parts).encode()).digest()
