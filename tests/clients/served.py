"""A server for each test."""

import os
import tempfile
import unittest
from pathlib import Path

from benchmarks.served.endpoint import serving
from benchmarks.surnia import find_binary

OWLS = "http://example.com/owls#"
EXAMPLE = Path(__file__).resolve().parents[2] / "examples/owls.ttl"


class ServedTest(unittest.TestCase):
    """Serves `examples/owls.ttl` and the Turtle in `more`, with writes allowed."""

    more = ""

    def setUp(self) -> None:
        os.environ["no_proxy"] = "127.0.0.1,localhost"
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (self.folder / "more.ttl").write_text(f"@prefix : <{OWLS}> . {self.more}", encoding="utf-8")
        command = [find_binary(None), "serve", str(EXAMPLE), str(self.folder / "more.ttl"), "--allow-writes"]
        endpoint = self.enterContext(serving(command))
        self.url, self.token = f"http://127.0.0.1:{endpoint.port}", endpoint.token
