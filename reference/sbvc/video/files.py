"""Opening inputs, and writing outputs so that a failure leaves existing files as they were."""

import errno
import io
import os
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from types import TracebackType
from typing import TYPE_CHECKING, BinaryIO, Self, TextIO

from sbvc.errors import InputError

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

#: A file name; the string "-" is standard input or output.
FileName = str | os.PathLike[str]


def printable(text: str) -> str:
    """`text` with control characters and undecodable bytes escaped."""
    return "".join(c if c.isprintable() else _escape(c) for c in text)


def input_name(source: FileName | BinaryIO) -> str:
    """What messages call an input."""
    name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    if name in ("-", "<stdin>"):
        return "standard input"
    return printable(os.fspath(name)) if isinstance(name, str | os.PathLike) else "input"


@contextmanager
def open_input(source: FileName | BinaryIO) -> Iterator[BinaryIO]:
    """Open a file name for reading. An open file is passed through and left open."""
    if isinstance(source, io.TextIOBase):
        raise InputError(f"{input_name(source)} is open as text: open it with mode 'rb'")
    if not isinstance(source, str | os.PathLike):
        yield source
    elif source == "-":
        if sys.stdin is None or sys.stdin.isatty():
            raise InputError("nothing is piped to standard input: pipe data in, or name a file")
        yield sys.stdin.buffer
    else:
        with _explained(source, "read"):
            file = _path(source).open("rb")
        with file:
            yield file


class Outputs:
    """The files that one command writes. They get their names when the block ends without error.

    Until then each is a temporary file beside its destination. Devices, pipes and "-" are written
    directly. An output that is the same file as an input or as another output is refused.
    """

    def __init__(self, inputs: Iterable[FileName] = ()) -> None:
        self._taken = {
            _identity(name, sys.stdin): f"the input {input_name(name)}" for name in inputs
        }
        self._direct: list[BinaryIO] = []
        self._pending: dict[BinaryIO, _Rename] = {}
        self._stdout: BinaryIO | None = None

    def __enter__(self) -> Self:
        return self

    def open(self, name: FileName, *, text: bool = False) -> BinaryIO:
        """Start an output. Only `text` may go to a terminal."""
        self._claim(name)
        if name == "-":
            if sys.stdout is None or (sys.stdout.isatty() and not text):
                raise InputError(
                    "standard output cannot take binary data: redirect it or name a file"
                )
            self._stdout = sys.stdout.buffer
            return self._stdout
        with _explained(name, "write"):
            path = _path(name)
            if os.fspath(name).endswith(os.sep):
                raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR))
            if not _is_replaceable(path):
                self._direct.append(io.BufferedWriter(_NamedFile(path, "a", name)))
                return self._direct[-1]
            return self._open_temporary(name, Path(os.path.realpath(path)))

    def spare_existing(self, file: BinaryIO) -> str | None:
        """Keep an incomplete output from replacing a file, by calling it `NAME.partial.EXT`.

        Returns the name that the output will get, or None if it is written directly.
        """
        if (rename := self._pending.get(file)) is None:
            return None
        if not rename.destination.exists():
            return os.fspath(rename.name)
        path = Path(rename.name)
        marks = ("partial" if n == 1 else f"partial{n}" for n in count(1))
        names = (path.with_name(f"{path.stem}.{mark}{path.suffix}") for mark in marks)
        rename.destination = next(name for name in names if not os.path.lexists(name))
        return str(rename.destination)

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        try:
            if error is None:
                self._finish()
        finally:
            for file in (*self._direct, *self._pending):
                with suppress(OSError):
                    file.close()
            for rename in self._pending.values():
                rename.temporary.unlink(missing_ok=True)

    def _claim(self, name: FileName) -> None:
        shown = "standard output" if name == "-" else printable(os.fspath(name))
        identity = _identity(name, sys.stdout)
        if identity is not None and identity in self._taken:
            raise InputError(
                f"{shown}: this output is the same file as {self._taken[identity]}: "
                "choose another name"
            )
        self._taken[identity] = "another output"

    def _open_temporary(self, name: FileName, destination: Path) -> BinaryIO:
        exists = destination.exists()
        if exists and not os.access(destination, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        temporary = destination.with_name(f".sbvc-{os.urandom(6).hex()}.tmp")
        file = io.BufferedWriter(_NamedFile(temporary, "x", name))
        self._pending[file] = _Rename(name, temporary, destination)
        if exists:
            with suppress(OSError):  # Some file systems have no permissions.
                temporary.chmod(stat.S_IMODE(destination.stat().st_mode))
        return file

    def _finish(self) -> None:
        # Every byte is written before the first rename, so a full disk replaces nothing.
        if self._stdout is not None:
            self._stdout.flush()
        for file in (*self._direct, *self._pending):
            file.close()
        for rename in self._pending.values():
            with _explained(rename.name, "write"):
                rename.temporary.replace(rename.destination)


@dataclass
class _Rename:
    name: FileName
    temporary: Path
    destination: Path


class _NamedFile(io.FileIO):
    """A file whose write errors carry the name that the user gave."""

    def __init__(self, path: Path, mode: str, shown: FileName) -> None:
        super().__init__(path, mode)
        self._shown = shown

    def write(self, data: "ReadableBuffer", /) -> int:
        try:
            return super().write(data)
        except OSError as error:
            error.filename = os.fspath(self._shown)
            raise


def _escape(character: str) -> str:
    if "\udc80" <= character <= "\udcff":  # How Python holds a byte that it could not decode.
        return f"\\x{ord(character) & 0xFF:02x}"
    return ascii(character)[1:-1]


def _path(name: FileName) -> Path:
    if not os.fspath(name) or "\0" in os.fspath(name):
        raise InputError(f"{os.fspath(name)!r} is not a file name")
    return Path(name)


def _is_replaceable(path: Path) -> bool:
    """Whether renaming a new file to this path is the same as writing to it."""
    absolute = path.absolute()
    if absolute.parent.name == "fd" and absolute.parts[1] in ("dev", "proc"):
        return False
    if absolute in (Path("/dev/stdout"), Path("/dev/stderr")):
        return False
    try:
        return stat.S_ISREG(path.stat().st_mode)
    except FileNotFoundError:
        return True


def _identity(name: FileName, standard: TextIO | None) -> object:
    """A value that is equal for all names of one file, or None where sharing does no harm."""
    try:
        if name != "-":
            status = _path(name).stat()
        elif standard is not None:
            status = os.fstat(standard.fileno())
        else:
            return None
    except OSError:
        return standard if name == "-" else os.path.realpath(name)
    if stat.S_ISCHR(status.st_mode) or stat.S_ISSOCK(status.st_mode):
        return standard if name == "-" else None
    return status.st_dev, status.st_ino


@contextmanager
def _explained(name: FileName, verb: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        reason = error.strerror or str(error)
        if isinstance(error, IsADirectoryError):
            reason = "it is a directory; name a file"
        elif isinstance(error, FileNotFoundError) and verb == "write":
            reason = "its directory does not exist"
        raise InputError(f"{printable(os.fspath(name))}: cannot {verb}: {reason}") from error
