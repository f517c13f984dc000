"""HermiT in a JVM that lasts for the whole run, so that it starts and warms up only once."""

import os
import select
import shlex
import subprocess
import tempfile
from pathlib import Path
from typing import IO

from tests.differential.errors import DifferentialError

SOURCE = Path(__file__).with_name("ResidentHermit.java")
# The inputs are tiny, so the optimising compiler and the parallel collector cost more than they save.
JAVA_OPTIONS = "-XX:TieredStopAtLevel=1 -XX:-UseParallelGC -XX:+UseSerialGC -Xmx1g"
# The limit is on processor time. Not all of HermiT can be interrupted, so the JVM is killed after this many times
# as much wall time.
PATIENCE = 20
START_SECONDS = 300


class Resident:
    """Runs `ResidentHermit.java` with the jars in a folder. The JVM starts when it is first needed."""

    def __init__(self, jars: Path) -> None:
        if not any(jars.glob("*.jar")):
            raise DifferentialError(f"no jar files in {jars}")
        self._jars = jars
        self._process: subprocess.Popen[bytes] | None = None

    def close(self) -> None:
        if self._process:
            self._process.kill()
            self._process.communicate()
            self._process = None

    def ask(self, task: str, text: str, seconds: float) -> str:
        """What the `peer` script would write for this ontology."""
        process = self._process or self._start()
        assert process.stdin and process.stdout
        process.stdin.write(f"{task}\t{seconds}\t{' '.join(text.splitlines())}\n".encode())
        process.stdin.flush()
        try:
            return _reply(process.stdout, PATIENCE * seconds)
        except TimeoutError:
            self.close()
            return "TIMEOUT"
        except EOFError:
            status = process.wait()
            self.close()
            return f"ERROR\thermit died with status {status}"

    def _start(self) -> subprocess.Popen[bytes]:
        options = shlex.split(os.environ.get("PEERS_JAVA_OPTS", JAVA_OPTIONS))
        command = ["java", "-Xss64m", *options, "-cp", str(self._jars / "*"), str(SOURCE)]
        with tempfile.TemporaryFile() as log:
            self._process = process = subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=log
            )
            assert process.stdout
            try:
                _reply(process.stdout, START_SECONDS)
            except (TimeoutError, EOFError) as error:
                self.close()
                log.seek(0)
                raise DifferentialError(f"HermiT did not start: {log.read(1000).decode(errors='replace')}") from error
        return process


def _reply(stream: IO[bytes], seconds: float) -> str:
    """The lines up to an empty one."""
    reply = b""
    while not reply.endswith(b"\n\n"):
        if not select.select([stream], [], [], seconds)[0]:
            raise TimeoutError
        if not (more := os.read(stream.fileno(), 1 << 16)):
            raise EOFError
        reply += more
    return reply.decode().rstrip("\n")
