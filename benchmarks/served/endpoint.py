"""A SPARQL server in a child process, and a client that keeps its connection."""

import os
import secrets
import socket
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from http.client import HTTPConnection, HTTPException
from pathlib import Path

from benchmarks.errors import BenchmarkError


@dataclass(frozen=True)
class Endpoint:
    port: int
    process_id: int
    token: str

    def resident_bytes(self) -> int:
        return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(self.process_id)])) << 10


class Client:
    def __init__(self, endpoint: Endpoint, timeout: float | None) -> None:
        self._connection = HTTPConnection("127.0.0.1", endpoint.port, timeout=timeout)
        self._token = endpoint.token

    def query(self, text: str) -> bytes:
        """The answer as tab-separated values."""
        headers = {"Content-Type": "application/sparql-query", "Accept": "text/tab-separated-values"}
        return self._post("/sparql", text, headers)

    def update(self, text: str) -> bytes:
        headers = {"Content-Type": "application/sparql-update", "Authorization": f"Bearer {self._token}"}
        return self._post("/update", text, headers)

    def close(self) -> None:
        self._connection.close()

    def _post(self, path: str, text: str, headers: dict[str, str]) -> bytes:
        try:
            self._connection.request("POST", path, text.encode(), headers)
            response = self._connection.getresponse()
            body = response.read()
        except (OSError, HTTPException) as error:
            self.close()
            raise BenchmarkError(f"{path} gave no answer: {error!r}") from error
        if response.status != 200:
            raise BenchmarkError(f"{path} answered {response.status}: {body[:200].decode(errors='replace')}")
        return body


@contextmanager
def serving(command: Sequence[str | Path]) -> Iterator[Endpoint]:
    """Runs a server that takes `--bind`, from its first answer until the block ends."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = listener.getsockname()[1]
    token = secrets.token_hex()
    words = [*command, "--bind", f"127.0.0.1:{port}"]
    with (
        tempfile.TemporaryFile() as log,
        subprocess.Popen(words, stdout=log, stderr=log, env={**os.environ, "SURNIA_TOKEN": token}) as process,
    ):
        try:
            endpoint = Endpoint(port, process.pid, token)
            while not _answers(endpoint):
                if process.poll() is not None:
                    log.seek(0)
                    raise BenchmarkError(f"{command[0]} did not start: {log.read().decode(errors='replace')}")
                time.sleep(0.1)
            yield endpoint
        finally:
            process.terminate()


def _answers(endpoint: Endpoint) -> bool:
    client = Client(endpoint, None)
    with suppress(BenchmarkError):
        client.query("ASK {}")
        client.close()
        return True
    return False
