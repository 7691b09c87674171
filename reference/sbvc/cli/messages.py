"""Standard error: messages, warnings and the progress line."""

import sys
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import Self

from sbvc.errors import SbvcWarning
from sbvc.video.files import printable

_ERASE_LINE = "\r\x1b[K"
#: Seconds before the first progress report and between later ones.
_TERMINAL_PACE = (1.0, 0.25)
_LOG_PACE = (10.0, 10.0)


def say(message: str) -> None:
    """Print a message in place of any progress line, with control characters escaped."""
    text = "\n".join(map(printable, message.split("\n")))
    _write(f"{_ERASE_LINE if Progress.on_screen else ''}{text}\n")
    Progress.on_screen = False


def print_warnings() -> None:
    """From now on, print each warning as one plain message."""
    warnings.simplefilter("always", SbvcWarning)
    warnings.showwarning = lambda message, *_, **__: say(f"warning: {message}")


class Progress:
    """Reports on a long run: one line that is rewritten on a terminal, sparse lines elsewhere."""

    on_screen = False

    def __init__(
        self,
        unit: str,
        total: int | None = None,
        *,
        quiet: bool = False,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self._unit = unit
        self._total = total
        self._quiet = quiet
        self._clock = clock
        self._terminal = sys.stderr is not None and sys.stderr.isatty()
        delay, self._interval = _TERMINAL_PACE if self._terminal else _LOG_PACE
        self._start = clock()
        self._due = self._start + delay
        self._count = 0

    def __enter__(self) -> Self:
        return self

    def advance(self) -> None:
        self._count += 1
        now = self._clock()
        if self._quiet or now < self._due:
            return
        self._due = now + self._interval
        elapsed = now - self._start
        done = f"{self._count} of {self._total}" if self._total else str(self._count)
        line = f"{done} {self._unit} in {elapsed:.0f} s ({self._count / elapsed:.1f}/s)"
        _write(_ERASE_LINE + line if self._terminal else line + "\n")
        Progress.on_screen = self._terminal

    def __exit__(self, *exception: object) -> None:
        if Progress.on_screen:
            _write(_ERASE_LINE)
            Progress.on_screen = False


def _write(text: str) -> None:
    if sys.stderr is not None:
        with suppress(OSError):  # Work goes on even if nobody reads the messages.
            sys.stderr.write(text)
            sys.stderr.flush()
