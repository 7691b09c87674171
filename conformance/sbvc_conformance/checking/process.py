"""Running a program under test within limits, and telling how it ended."""

import os
import re
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from enum import Enum, auto
from pathlib import Path
from threading import Event, Thread
from typing import IO, TypeVar

_Job = TypeVar("_Job")
_Result = TypeVar("_Result")

_POLL_SECONDS = 0.02
#: Of each of standard output and standard error, so much is searched and so much reported.
_KEPT_BYTES, _REPORTED_CHARACTERS = 1 << 16, 2000
#: What a shell or `env` returns for a program that it could not start, or that a signal ended.
_SHELL_STATUSES = range(126, 128 + 64 + 1)
#: Run-time systems that end a failed program with an ordinary status.
_CRASH_REPORTS = {
    "a Python traceback": r"Traceback \(most recent call last\):",
    "a sanitizer's report": r"(?:ERROR|SUMMARY): \w+Sanitizer|:\d+: runtime error: ",
    "a Rust panic": r"thread '[^\n]{0,200} panicked at",
    "a Go panic": r"goroutine \d+ \[running\]:",
    "a Java exception": r'Exception in thread "',
}


class Ending(Enum):
    SUCCESS = auto()
    #: An orderly failure, which is how a decoder rejects a stream.
    ERROR = auto()
    CRASH = auto()
    TIMEOUT = auto()
    TOO_MUCH_OUTPUT = auto()
    NOT_STARTED = auto()


@dataclass(frozen=True)
class Outcome:
    """`status` is negative after a signal. `log` is the end of what the program printed."""

    ending: Ending
    description: str
    status: int | None = None
    seconds: float = 0.0
    log: str = ""


@dataclass(frozen=True)
class Runner:
    """Runs programs, `jobs` at a time, each for at most `timeout` seconds."""

    timeout: float
    jobs: int = 1
    _cancelled: Event = field(default_factory=Event)

    def map(
        self,
        function: Callable[[_Job], _Result],
        jobs: Sequence[_Job],
        on_result: Callable[[], None] = lambda: None,
    ) -> list[_Result]:
        """Results in order. An error or an interruption ends the programs that are running."""
        results = []
        with ThreadPoolExecutor(self.jobs) as pool:
            try:
                for result in pool.map(function, jobs):
                    results.append(result)
                    on_result()
            except BaseException:
                self._cancelled.set()
                pool.shutdown(cancel_futures=True)
                raise
        return results

    def run(self, arguments: Sequence[str], folder: Path, max_bytes: int) -> Outcome:
        """Run a program, whose files in `folder` may grow by `max_bytes` together."""
        limit = _size(folder) + max_bytes
        start = time.monotonic()
        try:
            process = subprocess.Popen(
                arguments,
                bufsize=0,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                start_new_session=True,
            )
        except OSError as error:
            return Outcome(Ending.NOT_STARTED, f"cannot start {arguments[0]}: {error.strerror}")
        try:
            tails = [_Tail(pipe) for pipe in (process.stdout, process.stderr) if pipe is not None]
            status = self._wait(process, start, lambda: _size(folder) > limit)
        finally:
            _kill_group(process)
        seconds = time.monotonic() - start
        texts = [tail.text() for tail in tails]
        if _size(folder) > limit:
            ending, description = Ending.TOO_MUCH_OUTPUT, f"wrote more than {max_bytes} bytes"
        elif status is None:
            ending, description = Ending.TIMEOUT, f"still running after {self.timeout:g} s"
        else:
            ending, description = _classify(status, "\n".join(texts))
        log = "\n".join(text[-_REPORTED_CHARACTERS:] for text in texts if text)
        return Outcome(ending, description, status, seconds, log)

    def _wait(
        self, process: subprocess.Popen[bytes], start: float, is_too_big: Callable[[], bool]
    ) -> int | None:
        while time.monotonic() - start < self.timeout:
            with suppress(subprocess.TimeoutExpired):
                return process.wait(_POLL_SECONDS)
            if self._cancelled.is_set() or is_too_big():
                break
        return None


class _Tail:
    """Drains a pipe, and keeps the end of what came through it."""

    def __init__(self, pipe: IO[bytes]) -> None:
        self._data = b""
        self._thread = Thread(target=self._drain, args=(pipe,), daemon=True)
        self._thread.start()

    def text(self) -> str:
        self._thread.join(1.0)  # A process that left the group may hold the pipe open for ever.
        return self._data.decode(errors="backslashreplace").strip()

    def _drain(self, pipe: IO[bytes]) -> None:
        with pipe:
            while piece := pipe.read(_KEPT_BYTES):
                self._data = (self._data + piece)[-_KEPT_BYTES:]


def _size(folder: Path) -> int:
    total = 0
    for path in folder.glob("*"):
        with suppress(OSError):  # The program may rename or remove its files at any time.
            total += path.stat().st_size
    return total


def _kill_group(process: subprocess.Popen[bytes]) -> None:
    if sys.platform != "win32":
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
    process.kill()
    process.wait()


def _classify(status: int, log: str) -> tuple[Ending, str]:
    description = f"exit status {status}"
    if status == 0:
        return Ending.SUCCESS, description
    if status < 0:
        return Ending.CRASH, f"ended by signal {-status} ({signal.strsignal(-status)})"
    if status in _SHELL_STATUSES:
        cause = f"signal {status - 128}" if status > 128 else "a program that it could not run"
        return Ending.CRASH, f"{description}, by which a shell reports {cause}"
    if status > 255:
        return Ending.CRASH, f"ended by the Windows exception {status:#x}"
    for name, pattern in _CRASH_REPORTS.items():
        if re.search(pattern, log):
            return Ending.CRASH, f"{description} after {name}"
    return Ending.ERROR, description
