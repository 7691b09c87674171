"""Running untrustworthy decoder code in a forked process, with limits on time and memory."""

import os
import pickle
import resource
import signal
import warnings
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import TypeVar

Item = TypeVar("Item")

MEMORY_LIMIT = 4 << 30
#: The processor time that work has until it calls `allow`.
FIRST_SECONDS = 60


def allow(seconds: float) -> None:
    """End this process after so much more processor time, which a busy machine does not use up."""
    signal.setitimer(signal.ITIMER_PROF, seconds)


def isolated(work: Callable[[], Iterable[Item]]) -> tuple[list[Item], bool]:
    """What `work` yields until it ends in any way, and whether it ran out of time."""
    source, sink = os.pipe()
    child = os.fork()
    if child == 0:
        try:
            os.close(source)
            _confine()
            with os.fdopen(sink, "wb") as pipe:
                for item in work():
                    pickle.dump(item, pipe)
                    pipe.flush()
        finally:
            os._exit(0)
    os.close(sink)
    items = []
    with os.fdopen(source, "rb") as pipe, suppress(EOFError, pickle.UnpicklingError):
        while True:
            items.append(pickle.load(pipe))
    return items, os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == -signal.SIGPROF


def _confine() -> None:
    allow(FIRST_SECONDS)
    warnings.simplefilter("ignore")
    for limit, size in ((resource.RLIMIT_CORE, 0), (resource.RLIMIT_AS, MEMORY_LIMIT)):
        with suppress(ValueError, OSError):  # The limit is lower already, or not supported.
            resource.setrlimit(limit, (size, size))
