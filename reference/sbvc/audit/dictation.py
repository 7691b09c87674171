"""Writing a payload by letting the parser ask for its elements.

The parser knows each element's width or code table, even where an edit has changed it.
"""

import re
from collections import deque
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from sbvc.audit.trace import UNREAD
from sbvc.audit.trace_file import Given
from sbvc.audit.trace_forms import VARYING
from sbvc.bits.huffman import HuffmanCode
from sbvc.bits.reader import MAX_LEADING_ZEROS, BitReader, Values
from sbvc.bits.writer import BitWriter
from sbvc.errors import StreamError

_MAX_EXP_GOLOMB = (2 << MAX_LEADING_ZEROS) - 2
_MAX_WIDTH = 32
_MAX_UNARY_BITS = 1 << 28


def fitted(given: Given, largest: int | Sequence[int], code: str) -> Values:
    """The values of a group, each of which must lie from 0 to its `largest`."""
    limits = [largest] * len(given.values) if isinstance(largest, int) else largest
    for index, (value, limit) in enumerate(zip(given.values, limits, strict=True)):
        if not 0 <= value <= limit:
            shown = code or f"u({limit.bit_length()})"
            raise given.error(f"= {value} does not fit: {shown} holds 0 to {limit}", index)
    return np.array(given.values, np.int64)


class Dictation(BitReader):
    """A reader that answers from a trace, and writes down the bits of each answer."""

    def __init__(self, elements: Iterable[Given]) -> None:
        super().__init__(b"")
        self._waiting = deque(given for given in elements if given.values)
        self._writer = BitWriter()
        #: Where and how the trace departs from the syntax, if it does.
        self.departure: str | None = None

    def unsigned(self, name: str, width: int) -> int:
        return int(self.fields(name, np.array([width]))[0])

    def exp_golomb(self, name: str) -> int:
        return int(self._write_exp_golomb(self._take(name, 1))[0])

    def bits(self, name: str, count: int) -> NDArray[np.uint8]:
        return self.fields(name, np.ones(count, np.int64)).astype(np.uint8)

    def fields(self, name: str, widths: Values) -> Values:
        if len(widths) == 0:
            return np.zeros(0, np.int64)
        return self._write_fields(self._take(name, len(widths)), widths)

    def unary(self, name: str, count: int) -> Values:
        return self._write_unary(self._take(name, count))

    def symbols(self, name: str, code: HuffmanCode, count: int, least: int = 0) -> Values:
        return self._write_symbols(self._take(name, count, least), code)

    def finish(self) -> None:
        padding = self._waiting and self._waiting[0].name == "padding" and self._waiting.popleft()
        is_zero = not (padding and self._write_padding(padding))
        self.require(is_zero and not self._waiting, "6-R3", "the payload goes on")

    def payload(self, codes: Mapping[str, HuffmanCode]) -> bytes:
        """Write what the parser has not asked for as its descriptors say, and fill the byte."""
        for given in self._waiting:
            widths = _stated_widths(given)
            if given.name == "padding":
                self._write_padding(given)
            elif widths is not None:
                self._write_fields(given, np.array(widths))
            elif given.descriptor == "ue":
                self._write_exp_golomb(given)
            elif given.descriptor == "un":
                self._write_unary(given)
            elif given.descriptor in codes:
                self._write_symbols(given, codes[given.descriptor])
            else:
                raise given.error(
                    "is not read here by the syntax, so it needs a descriptor: u(0) to "
                    f'u({_MAX_WIDTH}), ue, un, a code table, or {VARYING} with "widths"'
                )
        self._waiting.clear()
        return self._writer.payload()

    def _take(self, name: str, count: int, least: int | None = None) -> Given:
        """The next group, if it is the one asked for. Else the parser gets no further."""
        given = self._waiting[0] if self._waiting else None
        if given is not None and given.name != UNREAD:
            counted = [value for value in given.values if not least or value >= least]
            if given.name != name:
                problem = f"stands where the syntax has {name}"
            elif len(counted) != count or (least and given.values[-1] < least):
                which = f" of at least {least}, one of them last," if least else ""
                problem = f"should have {count} values{which} here"
            else:
                return self._waiting.popleft()
            self.departure = str(given.error(problem))
        raise StreamError("6-R1", f"the trace has no {name}")

    def _write_fields(self, given: Given, widths: Values) -> Values:
        values = fitted(given, ((1 << widths) - 1).tolist(), "")
        self._writer.fields(values, widths)
        return values

    def _write_exp_golomb(self, given: Given) -> Values:
        values = fitted(given, _MAX_EXP_GOLOMB, "ue")
        for value in given.values:
            self._writer.exp_golomb(value)
        return values

    def _write_unary(self, given: Given) -> Values:
        values = fitted(given, _MAX_UNARY_BITS // len(given.values), "un, in a group of this size,")
        self._writer.unary(values)
        return values

    def _write_symbols(self, given: Given, code: HuffmanCode) -> Values:
        values = fitted(given, len(code.lengths) - 1, f"table {code.name}")
        self._writer.symbols(code, values)
        return values

    def _write_padding(self, given: Given) -> int:
        if len(given.values) != 1:
            raise given.error("takes one value")
        return int(self._write_fields(given, np.array([-len(self._writer) % 8]))[0])


def _stated_widths(given: Given) -> list[int] | None:
    """The widths of a group of fixed-length codes; None if it does not state usable ones."""
    match = re.fullmatch(r"u\(([0-9]{1,2})\)", given.descriptor)
    widths = [int(match[1])] * len(given.values) if match else []
    if given.descriptor == VARYING:
        widths = given.widths or []
    is_usable = len(widths) == len(given.values) and all(0 <= n <= _MAX_WIDTH for n in widths)
    return widths if is_usable else None
