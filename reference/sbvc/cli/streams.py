"""Wording the errors of commands that read streams."""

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
    return message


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
