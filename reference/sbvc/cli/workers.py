"""The processes behind `--jobs`."""

import os
import signal
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor
from contextlib import contextmanager

from sbvc.cli.messages import print_warnings
from sbvc.errors import InputError


@contextmanager
def workers(count: int) -> Iterator[Executor | None]:
    """A pool of `count` processes, at most one a core, or None where this process is enough."""
    count = min(count, os.cpu_count() or count)
    if count == 1:
        yield None
        return
    pool = ProcessPoolExecutor(count, initializer=_prepare_worker)
    try:
        yield pool
    except BrokenExecutor:
        raise InputError("a worker died, perhaps for lack of memory: try fewer --jobs") from None
    finally:
        pool.shutdown(cancel_futures=True)


def _prepare_worker() -> None:
    # Ctrl-C is for the parent, which lets running jobs finish and clear up their files.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    print_warnings()
