"""The exit code is 0 if the run passes or the peers are absent, 1 if it fails, and 2 if it could not be carried out."""

import signal
import sqlite3
import sys
import tempfile
import time
from argparse import Namespace
from collections.abc import Sequence
from contextlib import ExitStack, closing
from pathlib import Path

from tests.differential import arguments
from tests.differential.campaign import Campaign
from tests.differential.errors import DifferentialError
from tests.differential.oracle import NoPeersError, Oracle, find_script
from tests.differential.resident import Resident
from tests.differential.store import Store
from tests.differential.surnia import Surnia, find_binary, write_padding


def main(words: Sequence[str] | None = None) -> int:
    try:
        return 0 if _run(arguments.parse(words)) else 1
    except NoPeersError as error:
        print(f"skipped, because the peer reasoners are absent: {error}")
        return 0
    except (DifferentialError, OSError, sqlite3.Error) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 128 + signal.SIGINT


def _run(options: Namespace) -> bool:
    script = find_script(options.peer)
    options.work.mkdir(parents=True, exist_ok=True)
    with ExitStack() as stack:
        store = stack.enter_context(closing(Store(options.work / "answers.sqlite")))
        resident = stack.enter_context(closing(Resident(options.hermit_jars))) if options.hermit_jars else None
        oracle = Oracle("hermit", script, options.peer_timeout, store, resident)
        seeds = options.only or range(options.seed, options.seed + options.count)
        campaign = Campaign(
            options.family, seeds, options.tasks, oracle, options.work, time.monotonic() + options.budget
        )
        if options.prepare:
            campaign.prepare()
            return True
        with tempfile.TemporaryDirectory(prefix="surnia-differential-") as scratch:
            padding = write_padding(options.pad, options.work)
            surnia = Surnia(find_binary(options.surnia), options.engine, options.timeout, Path(scratch), padding)
            return campaign.compare(surnia, options.shrink)


if __name__ == "__main__":
    # Unwinding on SIGTERM, as on Ctrl-C, stops the child and removes the scratch folders.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    sys.exit(main())
