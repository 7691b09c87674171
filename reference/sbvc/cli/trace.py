"""sbvc trace"""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from difflib import get_close_matches
from fnmatch import fnmatchcase
from itertools import chain

from sbvc.audit.trace import Entry, TracedPacket
from sbvc.audit.trace_forms import JsonForm, TextForm
from sbvc.bits.reader import Element
from sbvc.cli import arguments as shared
from sbvc.cli.messages import say
from sbvc.cli.streams import explaining
from sbvc.dispatch import trace
from sbvc.errors import StreamError, UnsupportedError
from sbvc.video.files import Outputs, open_input


def _pictures(text: str) -> list[range]:
    ranges = []
    for part in text.split(","):
        match = re.fullmatch(r" *(-?\d{1,18})(?:-(\d{1,18}))? *", part)
        ranges.append(range(int(match[1]), int(match[2] or match[1]) + 1) if match else range(0))
    if not all(ranges):
        raise ArgumentTypeError(f"{text!r} is not a list of pictures such as 7 or 0,3-5")
    return ranges


def add_arguments(parser: ArgumentParser) -> None:
    shared.add_stream_input(parser)
    parser.add_argument(
        "--picture",
        type=_pictures,
        action="extend",
        metavar="N",
        help="only these pictures, counted from 0 in display order, such as 7 or 0,3-5",
    )
    parser.add_argument("--layer", choices=("base", "enhancement"), help="only this layer")
    parser.add_argument(
        "--element",
        type=lambda text: [name.strip() for name in text.split(",")],
        action="extend",
        metavar="NAME",
        help="only these elements, such as qp,cut or 'vector_*'; dc also takes dc_class",
    )
    parser.add_argument("--json", action="store_true", help="print JSON, for `sbvc assemble`")
    parser.add_argument("-o", "--output", default="-", metavar="OUT", help="write to this file")


class _Printer:
    """Passes on what the filters let through."""

    def __init__(self, arguments: Namespace, outputs: Outputs) -> None:
        self._arguments = arguments
        self._file = outputs.open(arguments.output, text=True)
        self._form: TextForm | JsonForm | None = None
        self.names: set[str] = set()
        self.shown = 0
        self.violation: StreamError | None = None

    @property
    def form(self) -> TextForm | JsonForm:
        """Begun on first use, so that a file of another kind gives no output."""
        kind = JsonForm if self._arguments.json else TextForm
        self._form = self._form or kind(lambda text: self._file.write(text.encode()))
        return self._form

    def __call__(self, entry: Entry) -> None:
        if not isinstance(entry, TracedPacket):
            self.violation = self.violation or entry
            if self._takes(entry.picture, entry.layer):
                self.shown += 1
                self.form.violation(entry)
        elif self._takes(entry.picture, entry.packet.layer):
            elements = filter(self._takes_element, entry.elements())
            if first := next(elements, None):
                self.shown += 1
                self.form.packet(entry, chain([first], elements))

    def _takes(self, picture: int | None, layer: str | None) -> bool:
        ranges = self._arguments.picture
        is_wanted = not ranges or (picture is not None and any(picture in each for each in ranges))
        return is_wanted and self._arguments.layer in (None, layer)

    def _takes_element(self, element: Element) -> bool:
        self.names.add(element.name)
        return not self._arguments.element or any(
            fnmatchcase(element.name, name) or fnmatchcase(element.name, f"{name}_*")
            for name in self._arguments.element
        )


def run(arguments: Namespace) -> int:
    is_filtered = bool(arguments.picture or arguments.layer or arguments.element)
    failure: StreamError | UnsupportedError | None = None
    with open_input(arguments.input) as stream, Outputs([arguments.input]) as outputs:
        printer = _Printer(arguments, outputs)
        with explaining(arguments.input):
            try:
                trace(stream, printer)
            except UnsupportedError as error:
                failure = error
        printer.form.close(is_complete=not (is_filtered or failure))
    if is_filtered and not printer.shown:
        near = [
            m for name in arguments.element or () for m in get_close_matches(name, printer.names)
        ]
        hint = f"; it has the elements {', '.join(near)}" if near else ""
        say(f"warning: nothing in the stream passes the filters{hint}")
    if failure := failure or printer.violation:
        with explaining(arguments.input):
            raise failure
    return 0
