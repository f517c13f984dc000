"""`cluster`: one, two and four processes on loopback, beside a run without a cluster."""

import json
import socket
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from benchmarks.errors import BenchmarkError
from benchmarks.process import Run, fastest, measure
from benchmarks.surnia import Surnia
from benchmarks.table import mebibytes, render, seconds

OPTIONS = ("--inferred-only", "--threads", "1")


@dataclass(frozen=True)
class ClusterRun:
    """What each process cost, and the totals of the report."""

    processes: list[Run]
    bytes_sent: int
    triples: tuple[int, int]

    @property
    def seconds(self) -> float:
        return max(process.seconds for process in self.processes)

    @property
    def peak_bytes(self) -> int:
        return max(process.peak_bytes for process in self.processes)


def run(surnia: Surnia, files: Sequence[Path], counts: Sequence[int], repeats: int) -> bool:
    """Prints the figures, and tells whether each cluster has as many triples as the run without one."""
    alone = fastest(repeats, lambda: surnia.materialize(*files, *OPTIONS))
    triples = (alone.input_triples, alone.inferred_triples)
    runs = [min((_once(surnia, files, count) for _ in range(repeats)), key=lambda it: it.seconds) for count in counts]
    rows = [
        ["processes", "time", "CPU time", "peak memory of each", "largest / first", "sent"],
        ["no cluster", seconds(alone.seconds), seconds(alone.cpu_seconds), mebibytes(alone.peak_bytes), "", ""],
    ]
    rows += [
        [
            str(len(each.processes)),
            seconds(each.seconds),
            seconds(sum(process.cpu_seconds for process in each.processes)),
            ", ".join(mebibytes(process.peak_bytes) for process in each.processes),
            f"{each.peak_bytes / runs[0].peak_bytes:.0%}",
            mebibytes(each.bytes_sent),
        ]
        for each in runs
    ]
    print(f"{triples[0]:,} triples asserted, {triples[1]:,} inferred\n{render(rows)}")
    wrong = [each for each in runs if each.triples != triples]
    for each in wrong:
        print(f"FAILED: {len(each.processes)} processes have {each.triples[0]:,} and {each.triples[1]:,} triples")
    return not wrong


def _once(surnia: Surnia, files: Sequence[Path], count: int) -> ClusterRun:
    hosts = surnia.scratch / "hosts"
    with ExitStack() as sockets:
        servers = [sockets.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)]
        hosts.write_text("".join(f"127.0.0.1:{server.getsockname()[1]}\n" for server in servers))

    def process(number: int) -> Run:
        place = ["--hosts", str(hosts), "--process", str(number), "--report", str(surnia.scratch / f"{number}.json")]
        command = [surnia.binary, "materialize", *map(str, files), *OPTIONS, *place]
        return measure(f"process {number}", [*command, "--quiet", "--missing-imports", "warn"], surnia.timeout)

    with ThreadPoolExecutor(count) as pool:
        processes = list(pool.map(process, range(count)))
    try:
        report = json.loads((surnia.scratch / "0.json").read_bytes())
        sent = sum(int(each["bytes_sent"]) for each in report["cluster"]["processes"])
        return ClusterRun(processes, sent, (int(report["input_triples"]), int(report["inferred_triples"])))
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise BenchmarkError(f"{surnia.binary} left no usable report: {error!r}") from error
