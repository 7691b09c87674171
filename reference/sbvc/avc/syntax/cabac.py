"""The syntax elements of slice data in CABAC: binarisations and contexts (H.264 9.3.2, 9.3.3.1).

The numbers are values of ctxIdx: the ctxIdxOffset of table 9-34 plus the ctxIdxInc of table 9-39.
"""

from sbvc.avc.bits.arithmetic import ArithmeticDecoder
from sbvc.avc.bits.contexts import initial_states
from sbvc.avc.bits.reader import BitReader
from sbvc.avc.syntax.elements import SliceHeader, SliceType
from sbvc.avc.syntax.macroblock import (
    ABSENT,
    ADJACENT_BLOCKS,
    ADJACENT_QUARTERS,
    Block,
    Neighbourhood,
)
from sbvc.avc.tools.macroblocks import MbType
from sbvc.marks import implements

#: By ctxBlockCat, with table 9-40's offsets: the first context of coded_block_flag,
#: significant_coeff_flag, last_significant_coeff_flag and coeff_abs_level_minus1.
_BLOCK_CONTEXTS = (
    (85, 105, 166, 227),
    (89, 120, 181, 237),
    (93, 134, 195, 247),
    (97, 149, 210, 257),
    (101, 152, 213, 266),
)
_SKIPPED = (ABSENT, MbType.P_SKIP, MbType.B_SKIP)
_DIRECT = (ABSENT, MbType.B_SKIP, MbType.B_DIRECT)
_INTRA_4X4 = (ABSENT, MbType.I_4X4)
_INTRA = (MbType.I_4X4, MbType.I_16X16)


class CabacElements:
    """Reads the elements of one slice. `near` is the Neighbourhood of the macroblock at hand."""

    def __init__(self, reader: BitReader, header: SliceHeader) -> None:
        self._type = header.slice_type
        idc = None if self._type == SliceType.I else header.cabac_init_idc
        self.engine = engine = ArithmeticDecoder(reader, initial_states(idc, header.qp))
        self._bin = engine.decision
        self._coded = reader.traced("coded_block_flag", "ae(v)", self._bin)
        self._significant = reader.traced("significant_coeff_flag", "ae(v)", self._bin)
        self._last = reader.traced("last_significant_coeff_flag", "ae(v)", self._bin)
        self._level = reader.traced("coeff_abs_level_minus1", "ae(v)", self._abs_level_minus1)
        self._sign = reader.traced("coeff_sign_flag", "ae(v)", engine.bypass)

    @implements("H.264 9.3.3.1.1.1")
    def mb_skip_flag(self, near: Neighbourhood) -> int:
        return self._bin((24 if self._type == SliceType.B else 11) + _count_others(near, _SKIPPED))

    @implements("H.264 9.3.2.5", "H.264 9.3.3.1.1.3")
    def mb_type(self, near: Neighbourhood) -> int:
        read = self._bin
        if self._type == SliceType.I:
            return self._intra_type(3 + _count_others(near, _INTRA_4X4), 6, (7, 8), (9, 10))
        if self._type == SliceType.B:
            return self._b_type() if read(27 + _count_others(near, _DIRECT)) else 0
        if read(14):
            return 5 + self._intra_type(17, 18, (19,), (20, 20))
        return 2 - read(17) if read(15) else 3 * read(16)

    def _intra_type(
        self, first: int, luma: int, chroma: tuple[int, ...], mode: tuple[int, int]
    ) -> int:
        """Table 9-36, given the contexts of its bins."""
        if not self._bin(first):
            return 0
        if self.engine.terminate():
            return 25
        pattern = 12 * self._bin(luma) + 4 * self.engine.unary(chroma, 2)
        return 1 + pattern + 2 * self._bin(mode[0]) + self._bin(mode[1])

    def _b_type(self) -> int:
        """Table 9-37, after a first bin of 1."""
        read = self._bin
        if not read(30):
            return 1 + read(32)
        bins = 8 * read(31) + 4 * read(32) + 2 * read(32) + read(32)
        if bins < 0b1000:
            return 3 + bins
        if bins < 0b1101:
            return 2 * bins + read(32) - 4
        if bins == 0b1101:
            return 23 + self._intra_type(32, 33, (34,), (35, 35))
        return 11 if bins == 0b1110 else 22

    @implements("H.264 9.3.2.5")
    def sub_mb_type(self) -> int:
        """Table 9-38."""
        read = self._bin
        if self._type == SliceType.P:
            return 0 if read(21) else 3 - read(23) if read(22) else 1
        if not read(36):
            return 0
        if not read(37):
            return 1 + read(39)
        if not read(38):
            return 3 + 2 * read(39) + read(39)
        return 11 + read(39) if read(39) else 7 + 2 * read(39) + read(39)

    @implements("H.264 9.3.3.1.1.6")
    def ref_idx(self, near: Neighbourhood, which: int, quarter: int, most: int) -> int:
        (left, a), (above, b) = ADJACENT_QUARTERS[quarter]
        a, b = near[left].ref_idx[4 * which + a], near[above].ref_idx[4 * which + b]
        return self.engine.unary((54 + (a > 0) + 2 * (b > 0), 58, 59), most + 1)

    @implements("H.264 9.3.2.3", "H.264 9.3.3.1.1.7")
    def mvd(self, near: Neighbourhood, which: int, component: int, block: int) -> int:
        (left, a), (above, b) = ADJACENT_BLOCKS[block]
        start, first = 32 * which + 16 * component, 47 if component else 40
        around = abs(near[left].mvd[start + a]) + abs(near[above].mvd[start + b])
        if not self._bin(first + (around > 2) + (around > 32)):
            return 0
        size = 1 + self.engine.unary((first + 3, first + 4, first + 5, first + 6), 8)
        if size == 9:
            size += self.engine.exp_golomb(3)
        return -size if self.engine.bypass() else size

    def prev_intra4x4_pred_mode_flag(self) -> int:
        return self._bin(68)

    def rem_intra4x4_pred_mode(self) -> int:
        return self._bin(69) + 2 * self._bin(69) + 4 * self._bin(69)

    @implements("H.264 9.3.3.1.1.8")
    def intra_chroma_pred_mode(self, near: Neighbourhood) -> int:
        first = 64 + (near.left.intra_chroma_mode > 0) + (near.above.intra_chroma_mode > 0)
        return self.engine.unary((first, 67), 3)

    @implements("H.264 9.3.2.6", "H.264 9.3.3.1.1.4")
    def coded_block_pattern(self, near: Neighbourhood) -> int:
        patterns = [0, near.left.cbp, near.above.cbp]
        for quarter, ((left, a), (above, b)) in enumerate(ADJACENT_QUARTERS):
            uncoded = (~patterns[left] >> a & 1) + 2 * (~patterns[above] >> b & 1)
            patterns[0] |= self._bin(73 + uncoded) << quarter
        a, b = patterns[1] >> 4, patterns[2] >> 4
        contexts = 77 + (a > 0) + 2 * (b > 0), 81 + (a > 1) + 2 * (b > 1)
        return patterns[0] + 16 * self.engine.unary(contexts, 2)

    @implements("H.264 9.3.2.7", "H.264 9.3.3.1.1.5")
    def mb_qp_delta(self, previous: int) -> int:
        number = self.engine.unary((60 + (previous != 0), 62, 63), 53)
        return (number + 1) >> 1 if number & 1 else -(number >> 1)

    @implements("H.264 7.3.5.3.3", "H.264 9.3.3.1.1.9", "H.264 9.3.3.1.3")
    def residual_block(self, near: Neighbourhood, block: Block) -> None:
        category, number, places, ((left, a), (above, b)) = block
        coded, significant, last, level = _BLOCK_CONTEXTS[category]
        here = near.here
        a, b = near[left].counts[a], near[above].counts[b]
        if here.kind in _INTRA:  # An absent neighbour then counts as coded.
            a, b = abs(a), abs(b)
        if not self._coded(coded + (a > 0) + 2 * (b > 0)):
            return
        found = []
        for position in range(len(places) - 1):
            if self._significant(significant + position):
                found.append(places[position])
                if self._last(last + position):
                    break
        else:
            found.append(places[-1])
        here.counts[number] = len(found)
        ones = larger = 0
        for place in reversed(found):
            size = 1 + self._level(level, ones, larger)
            if size == 1:
                ones += 1
            else:
                larger += 1
            here.levels[place] = -size if self._sign() else size

    def _abs_level_minus1(self, first: int, ones: int, larger: int) -> int:
        """After so many levels of size 1, and larger ones.

        The lower cap on `larger` in chroma DC needs no code: four levels cannot pass it.
        """
        if not self._bin(first if larger else first + 1 + ones if ones < 3 else first + 4):
            return 0
        prefix = 1 + self.engine.unary((first + 5 + min(larger, 4),), 13)
        return prefix + self.engine.exp_golomb(0) if prefix == 14 else prefix


def _count_others(near: Neighbourhood, kinds: tuple[int, ...]) -> int:
    """How many of the neighbours A and B are not of these kinds."""
    return (near.left.kind not in kinds) + (near.above.kind not in kinds)
