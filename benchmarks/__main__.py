"""Runs a subcommand. The exit code is 0 if its checks pass, 1 if one fails, and 2 if it could not be carried out."""

import os
import signal
import sys
import tempfile
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from benchmarks import (
    arguments,
    classify,
    cluster,
    compare,
    explain,
    generator,
    load,
    lubm,
    scale,
    shapes,
    threads,
    write_back,
)
from benchmarks.errors import BenchmarkError
from benchmarks.ontologies import commands as ontologies
from benchmarks.peer_script import find_script
from benchmarks.peers import Peers
from benchmarks.robot import agreement, speed
from benchmarks.served import command as served
from benchmarks.surnia import Surnia, find_binary


def main(words: Sequence[str] | None = None) -> int:
    try:
        options = arguments.parse(words)
        if options.command == "generate":
            _generate(options)
            return 0
        if options.command in ontologies.GENERATORS:
            ontologies.run(options)
            return 0
        binary = find_binary(options.surnia)
        with tempfile.TemporaryDirectory(prefix="surnia-benchmark-", dir=options.scratch) as scratch:
            return 0 if _benchmark(options, Surnia(binary, Path(scratch), options.timeout)) else 1
    except BrokenPipeError:
        # The reader has seen enough. Python would otherwise complain when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 128 + signal.SIGPIPE
    except (BenchmarkError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 128 + signal.SIGINT


def _generate(options: Namespace) -> None:
    if options.output:
        generator.write(options.output, options.size, options.seed)
    else:
        sys.stdout.buffer.writelines(generator.generate(options.size, options.seed))
        sys.stdout.buffer.flush()


def _benchmark(options: Namespace, surnia: Surnia) -> bool:
    if options.command == "scale":
        if options.lubm:
            ontology, university = options.lubm
            scale.run(surnia, lubm.replicate(ontology, university, options.universities))
        else:
            scale.run(surnia, options.file or generator.generate(options.size, options.seed))
        return True
    if options.command == "load":
        return load.run(surnia, options.files, options.owlapi, options.repeats)
    if options.command == "classify":
        script = find_script(options.peer, options.timeout)
        return classify.run(surnia, script, options.files, options.peers, options.repeats)
    if options.command == "explain":
        return explain.run(surnia, options.files, options.axioms, options.seed, options.repeats)
    if options.command == "robot":
        return speed.run(surnia, options.robot, options.files, options.repeats)
    if options.command == "robot-flags":
        surnia = replace(surnia, binary=str(Path(surnia.binary).absolute()))
        comparison = agreement.Comparison(surnia, options.robot, options.folder, options.keep or surnia.scratch)
        return comparison.run(options.only)
    if options.command == "serve":
        file = options.file or generator.write(surnia.scratch / "generated.nt", options.size, options.seed)
        return served.run(surnia, file, options)
    if options.command == "shapes":
        return shapes.run(surnia, [shapes.chain(options.chain), shapes.clique(options.clique)], options.repeats)

    def files(*, reduced: bool = False) -> list[Path]:
        generated = surnia.scratch / "generated.nt"
        return options.files or [generator.write(generated, options.size, options.seed, reduced=reduced)]

    if options.command == "threads":
        return threads.run(surnia, files(), options.threads, options.repeats)
    if options.command == "cluster":
        return cluster.run(surnia, files(), options.processes, options.repeats)
    if options.command == "write-back":
        return write_back.run(surnia, Peers(options.python, surnia.scratch, options.timeout), files(), options.repeats)
    peers = Peers(options.python, surnia.scratch, options.timeout, options.peer_memory << 20)
    # reasonable 0.4.4 ignores chains, and merges all the subjects of an inverse-functional property whatever their
    # values. On the full schema it needs gigabytes for a few thousand triples, and its answer is wrong.
    reduced = not options.files and "reasonable" in options.peers and "reasonable" in peers.versions
    if reduced:
        print("For reasonable's sake, the schema has no chain or inverse-functional property; --peers sparq keeps them")
    return compare.run(surnia, peers, files(reduced=reduced), options.peers, options.repeats)


if __name__ == "__main__":
    # Unwinding on SIGTERM, as on Ctrl-C, stops the child and removes the scratch folder, which can hold gigabytes.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    sys.exit(main())
