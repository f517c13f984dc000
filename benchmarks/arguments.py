"""The command line of the benchmarks."""

import math
import os
import shlex
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from benchmarks.load import PLACEHOLDER
from benchmarks.ontologies import go, snomed
from benchmarks.peer_script import CLASSIFIERS
from benchmarks.peers import DEFAULT_REASONERS, REASONERS

DEFAULT_SIZE = 1_000_000
DEFAULT_SCALE_SIZE = 10_000_000


def parse(words: Sequence[str] | None) -> Namespace:
    """Parses the arguments. On bad usage it prints a message and exits with code 2."""
    parser = ArgumentParser(prog="python3 -m benchmarks", description="Benchmarks of the Surnia reasoner.")
    commands = parser.add_subparsers(dest="command", required=True, metavar="SUBCOMMAND")

    def command(name: str, summary: str, *groups: Callable[[ArgumentParser], None]) -> ArgumentParser:
        subparser = commands.add_parser(name, help=summary, description=summary)
        for add_options in groups:
            add_options(subparser)
        return subparser

    compare = command("compare", "Surnia beside other reasoners", _inputs, _runs, _repeats, _python)
    compare.add_argument(
        "--peers",
        type=_peers,
        default=DEFAULT_REASONERS,
        metavar="NAME,...",
        help=f"any of {', '.join(REASONERS)} (default: {','.join(DEFAULT_REASONERS)})",
    )
    half_the_memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") // 2
    _integer(compare.add_argument, "--peer-memory", 1, half_the_memory >> 20, "MiB that a peer may allocate")

    command("write-back", "reasoning into a store beside oxigraph's bulk load", _inputs, _runs, _repeats, _python)

    serve = command("serve", "updates, queries and many clients on a served store", _seed, _runs, _repeats)
    serve.add_argument("file", nargs="?", type=_file, metavar="FILE", help="N-Triples (default: generated data)")
    _integer(serve.add_argument, "--size", 1, DEFAULT_SIZE, "triples to generate if no FILE is given")
    serve.add_argument("--queries", type=_folder, metavar="DIR", help="a folder of SELECT queries in .rq files")
    serve.add_argument("--oxigraph", default="oxigraph", metavar="BINARY", help="oxigraph's own server, the baseline")
    _integer(serve.add_argument, "--clients", 1, 64, "readers beside the writer")
    serve.add_argument("--seconds", type=_seconds, default=60, help="how long they read (default: 60)")

    load = command("load", "reading ontologies beside the OWL API", _runs, _repeats)
    load.add_argument("files", nargs="+", type=_file, metavar="FILE", help="each is measured on its own")
    load.add_argument("--owlapi", type=_template, required=True, metavar="COMMAND", help="loads the file {}")

    release = command("robot", "a release pipeline beside ROBOT", _robot, _runs, _repeats)
    release.add_argument("files", nargs="+", type=_file, metavar="FILE", help="each is released on its own")
    flags = command("robot-flags", "the results of each command and flag beside ROBOT's", _robot, _runs)
    flags.add_argument("folder", type=_folder, metavar="DIR", help="has the files that robot/cases.py names")
    flags.add_argument("--keep", type=_folder, metavar="DIR", help="keeps ROBOT's results for the next run")
    flags.add_argument("--only", default="", metavar="TEXT", help="runs the cases whose command line has this text")

    generate = command("generate", "write a logistics network as N-Triples", _seed)
    generate.add_argument("--size", type=_at_least(1), required=True, metavar="N", help="the least number of triples")
    generate.add_argument("-o", "--output", type=Path, metavar="FILE", help="default: standard output")

    scale = command("scale", "time and memory per triple on a large input", _seed, _runs)
    source = scale.add_mutually_exclusive_group()
    source.add_argument("file", nargs="?", type=_file, metavar="FILE", help="an input, which may be compressed")
    _integer(source.add_argument, "--size", 1, DEFAULT_SCALE_SIZE, "triples to generate")
    source.add_argument("--lubm", nargs=2, type=_file, metavar=("ONTOLOGY.nt", "UNIVERSITY0.nt"), help="scale up LUBM")
    scale.add_argument("--universities", type=_at_least(1), metavar="N", help="copies of the university, with --lubm")

    shapes = command("shapes", "a transitive chain and an owl:sameAs clique", _runs, _repeats)
    _integer(shapes.add_argument, "--chain", 2, 5000, "nodes in the chain")
    _integer(shapes.add_argument, "--clique", 2, 2000, "names in the clique")

    threads = command("threads", "one thread beside several", _inputs, _runs, _repeats)
    _integer(threads.add_argument, "--threads", 2, 2, "the count to compare with one")

    cluster = command("cluster", "several processes on loopback", _inputs, _runs, _repeats)
    cluster.add_argument(
        "--processes",
        type=lambda text: [_at_least(1)(count) for count in text.split(",")],
        default=[1, 2, 4],
        metavar="N,...",
        help="the sizes of the clusters (default: 1,2,4)",
    )

    classify = command("classify", "the class hierarchy beside other reasoners", _runs, _repeats)
    classify.add_argument("files", nargs="+", type=_file, metavar="FILE", help="each is measured on its own")
    classify.add_argument("--peer", metavar="SCRIPT", help="runs the peers (default: $PEER, else `peer` on the path)")
    classify.add_argument(
        "--peers",
        type=partial(_peers, known=CLASSIFIERS),
        default=["elk"],
        metavar="NAME,...",
        help=f"any of {', '.join(CLASSIFIERS)} (default: elk)",
    )

    explain = command("explain", "one justification beside one classification", _seed, _runs, _repeats)
    explain.add_argument("files", nargs="+", type=_file, metavar="FILE", help="each is measured on its own")
    _integer(explain.add_argument, "--axioms", 1, 5, "entailed subsumptions to explain")

    like_snomed = command("snomed", "write an ontology in the shape of SNOMED CT", _seed, _output)
    _integer(like_snomed.add_argument, "--classes", snomed.LEAST_CLASSES, snomed.CLASSES, "classes")
    like_go = command("go", "write an ontology in the shape of the Gene Ontology", _seed, _output)
    like_go.add_argument(
        "--scale", type=_factor, default=1, metavar="X", help=f"1, the default, is {go.CLASSES} classes"
    )
    for name, shape in (("deep", "a single path of classes"), ("wide", "one class with all others as its children")):
        _integer(command(name, f"write {shape}", _seed, _output).add_argument, "--classes", 1, 100_000, "classes")

    options = parser.parse_args(words)
    if options.command == "scale" and bool(options.lubm) != bool(options.universities):
        scale.error("--lubm and --universities go together")
    return options


def _inputs(parser: ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", type=_file, metavar="FILE", help="default: generated data")
    _integer(parser.add_argument, "--size", 1, DEFAULT_SIZE, "triples to generate if no FILE is given")
    _seed(parser)


def _robot(parser: ArgumentParser) -> None:
    parser.add_argument("--robot", type=shlex.split, default="robot", metavar="COMMAND", help="default: robot")


def _seed(parser: ArgumentParser) -> None:
    _integer(parser.add_argument, "--seed", 0, 0, "seed of the generator")


def _output(parser: ArgumentParser) -> None:
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", help="default: standard output")


def _runs(parser: ArgumentParser) -> None:
    parser.add_argument("--surnia", metavar="BINARY", help="default: $SURNIA, else target/release/surnia")
    parser.add_argument("--timeout", type=_seconds, metavar="SECONDS", help="limit on each process (default: none)")
    parser.add_argument("--scratch", type=_folder, metavar="DIR", help="where files are written (default: $TMPDIR)")


def _repeats(parser: ArgumentParser) -> None:
    _integer(parser.add_argument, "--repeats", 1, 3, "timed runs, of which the fastest counts")


def _python(parser: ArgumentParser) -> None:
    parser.add_argument("--python", default=sys.executable, help="interpreter that has the peers (default: this one)")


def _integer(add: Callable[..., object], flag: str, minimum: int, default: int, meaning: str) -> None:
    add(flag, type=_at_least(minimum), default=default, metavar="N", help=f"{meaning} (default: {default})")


def _at_least(minimum: int) -> Callable[[str], int]:
    def integer(text: str) -> int:
        if int(text) < minimum:
            raise ArgumentTypeError(f"must be at least {minimum}")
        return int(text)

    return integer


def _seconds(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not value > 0:
        raise ArgumentTypeError(f"not a positive number of seconds: {text}")
    return value


def _factor(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise ArgumentTypeError(f"not a positive number: {text}")
    return float(text)


def _file(text: str) -> Path:
    if not Path(text).is_file():
        raise ArgumentTypeError(f"not a file: {text}")
    return Path(text).absolute()


def _folder(text: str) -> Path:
    if not Path(text).is_dir():
        raise ArgumentTypeError(f"not a folder: {text}")
    return Path(text).absolute()


def _template(text: str) -> list[str]:
    if PLACEHOLDER not in text:
        raise ArgumentTypeError(f"needs {PLACEHOLDER} in the place of the file")
    try:
        return shlex.split(text)
    except ValueError as error:
        raise ArgumentTypeError(str(error)) from error


def _peers(text: str, known: Sequence[str] = REASONERS) -> list[str]:
    names = text.split(",")
    if unknown := [name for name in names if name not in known]:
        raise ArgumentTypeError(f"unknown peer {unknown[0]!r}: choose from {', '.join(known)}")
    return names
