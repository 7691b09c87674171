"""The `sbvc-conformance` program."""

from collections.abc import Sequence
from typing import NoReturn

from sbvc.cli import main as dispatcher

COMMANDS = {
    "run": "check a decoder against the vectors",
    "locate": "find where a wrong output first differs, and the clauses involved",
    "check-encoder": "check an encoder's streams and its reconstruction",
    "export-fluster": "write the vectors as a suite for fluster, with a launcher",
    "generate": "build the vectors, or more random ones",
    "coverage": "measure which vectors reach each part of the specification and the decoder",
    "mutants": "put faults into the reference decoder, and see whether the vectors catch them",
}
_PROGRAM = dispatcher.Program(
    "sbvc-conformance", "The conformance kit of sbvc.", "sbvc_conformance.commands", COMMANDS
)


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    return dispatcher.main(argv, _PROGRAM)


def run() -> NoReturn:
    """The entry point of the installed script."""
    dispatcher.run(_PROGRAM)
