"""Reading syntax elements from a payload, a whole group at a time."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sbvc.bits.huffman import MAX_LENGTH, HuffmanCode
from sbvc.errors import StreamError
from sbvc.marks import implements

Values = NDArray[np.int64]

MAX_LEADING_ZEROS = 31
#: Codewords are found in windows of at most this many bits, which keeps parsing linear in time.
MAX_WINDOW = 1 << 13
#: The only serial step passes up to 2**MAX_SQUARINGS codewords at a time.
MAX_SQUARINGS = 4

_BIT_IN_BYTE = np.arange(MAX_WINDOW + 16, dtype=np.uint32) & 7
_PLACES = np.arange(MAX_WINDOW + 1)


@dataclass(frozen=True)
class Element:
    """A group of equally named syntax elements, as a trace records it."""

    name: str
    descriptor: str  # "u", "ue", "un", or the name of a Huffman code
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
        #: Where the element or group read last starts, and the widths of a group's elements.
        self._last: tuple[int, Values | None] = 0, None
        # The 32 bits that start at each byte, with zeros past the end.
        overlapping = np.ndarray(len(payload) + 1, ">u4", payload + bytes(4), strides=(1,))
        self._words = overlapping.astype(np.uint32)

    def require(self, holds: ArrayLike, requirement: str, problem: str) -> None:
        """Check the element read last; with an array, each element of the group read last."""
        if holds is not True and not np.asarray(holds).all():
            start, widths = self._last
            offset = 0 if widths is None else int(widths[: np.argmin(holds)].sum())
            raise StreamError(requirement, problem, self._origin + start + offset)

    @implements("6.2")
    def unsigned(self, name: str, width: int) -> int:
        """u(width)."""
        value = self._peek(width)
        self._advance(name, "u", width, None, value)
        return value

    @implements("6.2")
    def exp_golomb(self, name: str) -> int:
        """ue."""
        zeros = MAX_LEADING_ZEROS + 1 - self._peek(MAX_LEADING_ZEROS + 1).bit_length()
        value = self._peek(2 * zeros + 1) - 1
        self._advance(name, "ue", 2 * zeros + 1, None, min(value, 1 << 32))
        self.require(zeros <= MAX_LEADING_ZEROS, "6-R2", f"{name} has too many leading zeros")
        return value

    @implements("6.2")
    def bits(self, name: str, count: int) -> NDArray[np.uint8]:
        """`count` times u(1)."""
        start = self._position
        whole_bytes = self._payload[start >> 3 : (start + count + 7) >> 3]
        values = np.unpackbits(np.frombuffer(whole_bytes, np.uint8))[start & 7 :][:count]
        self._advance(name, "u", count, np.ones(count, np.int64), values)
        return values

    @implements("6.2")
    def fields(self, name: str, widths: Values) -> Values:
        """One u(width) for each of `widths`, which are at most 25."""
        starts = self._position + widths.cumsum() - widths
        words = self._words.take(starts >> 3, mode="clip")
        values: Values = (words >> (32 - (starts & 7) - widths)) & ((1 << widths) - 1)
        self._advance(name, "u", int(widths.sum()), widths, values)
        return values

    @implements("6.2")
    def unary(self, name: str, count: int) -> Values:
        """`count` times un: the number of zeros before a one."""
        first, skipped = divmod(self._position, 8)
        size = count // 2 + 8
        while True:
            window = np.frombuffer(self._payload[first : first + size], np.uint8)
            ones = np.unpackbits(window)[skipped:].nonzero()[0][:count]
            if len(ones) == count:
                break
            if len(window) < size:
                raise self._ends_inside(name)
            size *= 2
        widths = ones + 1
        widths[1:] -= ones[:-1] + 1
        zeros = widths - 1
        self._advance(name, "un", int(ones[-1]) + 1, widths, zeros)
        return zeros

    @implements("6.3")
    def symbols(self, name: str, code: HuffmanCode, count: int, least: int = 0) -> Values:
        """Read codewords until `count` of them were for symbols of at least `least`."""
        parts = []
        position, bits_each = self._position, code.bits_until(least)
        while count:
            window = min(count * bits_each + 64, MAX_WINDOW, self._size - position)
            if window <= 0:
                raise self._ends_inside(name)
            found, ends = self._follow_codewords(code, position, window)
            counted = (found >= least).nonzero()[0][:count]
            count -= len(counted)
            taken = len(found) if count else counted[-1] + 1
            parts.append(found[:taken])
            position += int(ends[taken - 1])
            bits_each += bits_each // 2
        values: Values = np.concatenate(parts, dtype=np.int64)
        self._advance(name, code.name, position - self._position, code.widths[values], values)
        return values

    @implements("6.1")
    def finish(self) -> None:
        """Read the zero bits that fill the last byte, which must be all that is left."""
        padding = self.unsigned("padding", -self._position % 8)
        ends = padding == 0 and self._position == self._size
        self.require(ends, "6-R3", "the payload goes on after its last syntax element")

    def _follow_codewords(
        self, code: HuffmanCode, start: int, window: int
    ) -> tuple[NDArray[np.uint8], Values]:
        """The symbols whose codewords follow each other through a window, and where each ends.

        A codeword is looked up at every bit, which gives each bit a pointer to the next
        codeword. Each squaring of the pointers doubles how many they skip. The last are followed
        through the window, and the earlier ones then fill in the codewords between.
        """
        words = self._words[start >> 3 : (start + window + 8) >> 3].repeat(8)
        ahead = (words << _BIT_IN_BYTE[: len(words)]) >> (32 - MAX_LENGTH)
        ahead = ahead[start & 7 :][: window + 1].astype(np.intp)
        ends = _PLACES[: len(ahead)] + code.width_at.take(ahead)
        pointers = [ends]
        for _ in range(min((window >> 7).bit_length(), MAX_SQUARINGS)):
            pointers.append(pointers[-1].take(pointers[-1], mode="clip"))
        farthest, landings = pointers.pop(), [0]
        while (landing := farthest.item(landings[-1])) < window:
            landings.append(landing)
        hops = np.empty((1 << len(pointers), len(landings)), np.intp)
        hops[0] = landings
        for power, skipping in enumerate(pointers):
            skipping.take(hops[: 1 << power], mode="clip", out=hops[1 << power : 2 << power])
        chain = hops.T.ravel()
        chain = chain[: chain.searchsorted(window)]
        return code.symbol_at.take(ahead.take(chain)), ends.take(chain)

    def _peek(self, width: int) -> int:
        first, end = self._position >> 3, (self._position + width + 7) >> 3
        word = int.from_bytes(self._payload[first:end].ljust(end - first, b"\0"))
        return (word >> (8 * end - self._position - width)) & ((1 << width) - 1)

    def _advance(
        self, name: str, descriptor: str, size: int, widths: Values | None, values: ArrayLike
    ) -> None:
        """Pass an element, or with `widths` a group, of `size` bits."""
        if self._position + size > self._size:
            raise self._ends_inside(name)
        if self._trace is not None:
            each = np.array([size]) if widths is None else widths
            bit = self._origin + self._position
            self._trace.append(
                Element(name, descriptor, bit, each, np.array(values, np.int64, ndmin=1))
            )
        self._last = self._position, widths
        self._position += size

    def _ends_inside(self, name: str) -> StreamError:
        return StreamError("6-R1", f"the payload ends inside {name}", self._origin + self._position)
