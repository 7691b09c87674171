"""CABAC's arithmetic decoding engine (H.264 9.3.3.2)."""

from sbvc.avc.bits.contexts import AFTER_LPS, AFTER_MPS, RANGE_TAB_LPS
from sbvc.avc.bits.reader import BitReader
from sbvc.marks import implements

#: No level or vector difference needs a longer Exp-Golomb suffix.
_MAX_SUFFIX_BITS = 16
#: By state and codIRange: table 9-44, spread out to save the shifts.
_RANGE_LPS = [[row[size >> 6 & 3] for size in range(512)] for row in RANGE_TAB_LPS for _ in "01"]


class ArithmeticDecoder:
    """Takes bins from `reader`. `states` holds each context's state, and is updated."""

    def __init__(self, reader: BitReader, states: list[int]) -> None:
        self._reader = reader
        self._states = states
        self.start()

    @implements("H.264 9.3.1.2")
    def start(self) -> None:
        self._range = 510
        self._offset = self._reader.read_bits(9)
        if self._offset >= self._range:
            raise self._reader.error("the arithmetic code starts above its range", "9.3.1.2")

    @implements("H.264 9.3.3.2.1", "H.264 9.3.3.2.2")
    def decision(self, context: int) -> int:
        state = self._states[context]
        range_lps = _RANGE_LPS[state][self._range]
        range_mps = self._range - range_lps
        if self._offset < range_mps:
            self._states[context] = AFTER_MPS[state]
            if range_mps < 256:
                range_mps *= 2
                self._shift_in()
            self._range = range_mps
            return state & 1
        self._states[context] = AFTER_LPS[state]
        shift = 9 - range_lps.bit_length()
        self._range = range_lps << shift
        self._offset = (self._offset - range_mps) << shift | self._reader.read_bits(shift)
        return ~state & 1

    @implements("H.264 9.3.3.2.3")
    def bypass(self) -> int:
        self._shift_in()
        if self._offset < self._range:
            return 0
        self._offset -= self._range
        return 1

    @implements("H.264 9.3.3.2.4")
    def terminate(self) -> int:
        self._range -= 2
        if self._offset >= self._range:
            return 1
        if self._range < 256:
            self._range *= 2
            self._shift_in()
        return 0

    @implements("H.264 9.3.2.2")
    def unary(self, contexts: tuple[int, ...], most: int) -> int:
        """The number of ones before a zero, up to `most`. The last context serves the rest."""
        count, last = 0, len(contexts) - 1
        while count < most and self.decision(contexts[count if count < last else last]):
            count += 1
        return count

    @implements("H.264 9.3.2.3")
    def exp_golomb(self, order: int) -> int:
        """The suffix of UEGk, in bypass bins."""
        value = 0
        while self.bypass():
            value += 1 << order
            order += 1
            if order > _MAX_SUFFIX_BITS:
                raise self._reader.error("a level or vector difference is too large", "9.3.2.3")
        return value + sum(self.bypass() << bit for bit in reversed(range(order)))

    def _shift_in(self) -> None:
        reader = self._reader
        try:
            self._offset += self._offset + (reader.bits[reader.position] == "1")
        except IndexError:
            raise reader.cut_short() from None
        reader.position += 1
