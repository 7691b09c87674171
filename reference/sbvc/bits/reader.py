"""Reading syntax elements from a payload, a whole group at a time."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sbvc.bits.huffman import MAX_LENGTH, HuffmanCode
from sbvc.errors import StreamError
from sbvc.marks import implements

Values = NDArray[np.int64]

MAX_LEADING_ZEROS = 32
#: Codewords are found in windows of at most this many bits, which keeps parsing linear in time.
MAX_WINDOW = 1 << 14


@dataclass(frozen=True)
class Element:
    """A group of equally named syntax elements, as a trace records it."""

    name: str
    descriptor: str  # "u", "ue", or the name of a Huffman code
    bit: int
    widths: Values
    values: Values


class BitReader:
    """Reads `payload`, which starts at bit `origin` of the stream; appends to `trace` if given."""

    def __init__(self, payload: bytes, origin: int = 0, trace: list[Element] | None = None):
        self._payload = payload
        self._size = 8 * len(payload)
        self._origin = origin
        self._trace = trace
        self._position = 0
        self._last = 0, np.zeros(1, np.int64)
        # The 32 bits that start at each byte, with zeros past the end.
        overlapping = np.ndarray(len(payload) + 1, ">u4", payload + bytes(4), strides=(1,))
        self._words = overlapping.astype(np.uint32)

    def require(self, holds: ArrayLike, requirement: str, problem: str) -> None:
        """Check the element read last; with an array, each element of the group read last."""
        if holds is not True and not np.all(holds):
            start, widths = self._last
            offset = int(np.sum(widths[: np.argmin(holds)]))
            raise StreamError(requirement, problem, self._origin + start + offset)

    @implements("6.2")
    def unsigned(self, name: str, width: int) -> int:
        """u(width)."""
        value = self._peek(width)
        self._advance(name, "u", np.array([width]), np.array([value]))
        return value

    @implements("6.2")
    def exp_golomb(self, name: str) -> int:
        """ue."""
        zeros = MAX_LEADING_ZEROS + 1 - self._peek(MAX_LEADING_ZEROS + 1).bit_length()
        value = self._peek(2 * zeros + 1) - 1
        self._advance(name, "ue", np.array([2 * zeros + 1]), np.array([min(value, 1 << 62)]))
        self.require(zeros <= MAX_LEADING_ZEROS, "6-R2", f"{name} has too many leading zeros")
        return value

    @implements("6.2")
    def fields(self, name: str, widths: Values) -> Values:
        """One u(width) for each of `widths`, which are at most 25."""
        starts = np.minimum(self._position + np.cumsum(widths) - widths, self._size)
        words = self._words[starts >> 3].astype(np.int64)
        values: Values = (words >> (32 - (starts & 7) - widths)) & ((1 << widths) - 1)
        self._advance(name, "u", widths, values)
        return values

    @implements("6.3")
    def symbols(self, name: str, code: HuffmanCode, count: int, counts: Values) -> Values:
        """Read codewords until `count` of them were symbols s with counts[s] == 1."""
        # The lengths imply the symbols' probabilities, and so how far the group should reach.
        odds = 1 << MAX_LENGTH >> code.widths
        bits_each = int(odds @ code.widths) // int(odds @ counts) + 2
        parts = []
        position = self._position
        while count and position < self._size:
            window = min(count * bits_each + 32, MAX_WINDOW, self._size - position)
            found = self._follow_codewords(code, position, window)
            counted = np.cumsum(counts[found])
            found = found[: np.searchsorted(counted, count) + 1]
            count -= int(counted[len(found) - 1])
            position += int(code.widths[found].sum())
            parts.append(found)
        if count:
            raise self._ends_inside(name)
        values: Values = np.concatenate(parts, dtype=np.int64)
        self._advance(name, code.name, code.widths[values], values)
        return values

    @implements("6.1")
    def finish(self) -> None:
        """Read the zero bits that fill the last byte, which must be all that is left."""
        padding = self.unsigned("padding", -self._position % 8)
        ends = padding == 0 and self._position == self._size
        self.require(ends, "6-R3", "the payload goes on after its last syntax element")

    def _follow_codewords(self, code: HuffmanCode, start: int, window: int) -> NDArray[np.uint8]:
        """The symbols of the codewords that follow each other from `start` through a window.

        A codeword is looked up at every bit, which gives each bit a pointer to the next
        codeword. Squaring the pointers doubles the known part of the chain in each round.
        """
        words = self._words[start >> 3 : (start + window + 7) >> 3, None]
        ahead = (words << np.arange(8, dtype=np.uint32)) >> (32 - MAX_LENGTH)
        symbols = code.symbol_at.take(ahead.ravel()[start & 7 :][:window])
        pointers = np.arange(window + 1)
        pointers[:window] += code.widths.take(symbols)
        chain = np.zeros(1, np.intp)
        while chain[-1] < window:
            chain = np.concatenate([chain, pointers.take(chain, mode="clip")])
            pointers = pointers.take(pointers, mode="clip")
        return symbols.take(chain[chain < window])

    def _peek(self, width: int) -> int:
        first, end = self._position >> 3, (self._position + width + 7) >> 3
        word = int.from_bytes(self._payload[first:end].ljust(end - first, b"\0"))
        return (word >> (8 * end - self._position - width)) & ((1 << width) - 1)

    def _advance(self, name: str, descriptor: str, widths: Values, values: Values) -> None:
        end = self._position + int(widths.sum())
        if end > self._size:
            raise self._ends_inside(name)
        if self._trace is not None:
            bit = self._origin + self._position
            self._trace.append(Element(name, descriptor, bit, widths, values))
        self._last = self._position, widths
        self._position = end

    def _ends_inside(self, name: str) -> StreamError:
        return StreamError("6-R1", f"the payload ends inside {name}", self._origin + self._position)
