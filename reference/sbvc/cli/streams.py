"""Wording the errors of commands that read streams."""

import os
import shlex
from collections.abc import Iterator
from contextlib import contextmanager

from sbvc.errors import SbvcError, StreamError
from sbvc.syntax.requirements import spec_file
from sbvc.video.files import input_name


def explain(error: SbvcError, *inputs: str) -> str:
    """The message for an error in the named streams, with the requirement that they break."""
    message = f"{' and '.join(map(input_name, inputs))}: {error}"
    if isinstance(error, StreamError):
        message += f"\n  breaks requirement {error.requirement} ({spec_file(error.requirement)})"
        if len(inputs) == 1:
            message += f"\n  look closer: {_trace_command(inputs[0], error.picture)}"
    return message


def _trace_command(name: str, picture: int | None) -> str:
    """A command line that can be pasted into a shell."""
    name = f"./{name}" if name.startswith("-") and name != "-" else name
    quoted = shlex.quote(name)
    if not name.isprintable():
        escaped = (
            chr(b) if 32 <= b < 127 and b not in b"\\'" else f"\\x{b:02x}"
            for b in os.fsencode(name)
        )
        quoted = f"$'{''.join(escaped)}'"
    return f"sbvc trace {quoted}" + (
        "" if picture is None or picture < 0 else f" --picture {picture}"
    )


def reworded(error: SbvcError, message: str) -> SbvcError:
    """An error with the exit status of `error` and another message."""
    replacement = SbvcError(message)
    replacement.exit_status = error.exit_status
    return replacement


@contextmanager
def explaining(*inputs: str) -> Iterator[None]:
    """Give any error in the block the wording of `explain`."""
    try:
        yield
    except SbvcError as error:
        raise reworded(error, explain(error, *inputs)) from error
