"""The syntax elements of slice data in Exp-Golomb codes and CAVLC (H.264 9.1 and 9.2)."""

from sbvc.avc.bits.cavlc_tables import (
    CODED_BLOCK_PATTERN,
    COEFF_TOKEN,
    RUN_BEFORE,
    TOTAL_ZEROS,
    TOTAL_ZEROS_CHROMA_DC,
    Code,
)
from sbvc.avc.bits.reader import BitReader
from sbvc.avc.syntax.macroblock import ABSENT, LUMA, LUMA_DC, Block, Category, Neighbourhood
from sbvc.avc.tools.macroblocks import MbType
from sbvc.marks import implements

#: The High profiles allow more than 15, but no level of 8-bit video needs more than this.
_MAX_LEVEL_PREFIX = 19


class CavlcElements:
    """Reads the same elements as CabacElements, few of which depend on their neighbours here."""

    def __init__(self, reader: BitReader) -> None:
        self._reader = reader
        #: Its value is 4 * TotalCoeff + TrailingOnes.
        self._token = reader.traced("coeff_token", "ce(v)", reader.read_code)
        self._sign = reader.traced("trailing_ones_sign_flag", "u(1)", reader.read_bits)
        self._prefix = reader.traced("level_prefix", "ce(v)", reader.read_zeros)
        self._suffix = reader.traced("level_suffix", "u(v)", reader.read_bits)
        self._total_zeros = reader.traced("total_zeros", "ce(v)", reader.read_code)
        self._run_before = reader.traced("run_before", "ce(v)", reader.read_code)

    def mb_type(self, near: Neighbourhood) -> int:
        return self._reader.read_ue()

    def sub_mb_type(self) -> int:
        return self._reader.read_ue()

    def ref_idx(self, near: Neighbourhood, which: int, quarter: int, most: int) -> int:
        return self._reader.read_ue() if most > 1 else 1 - self._reader.read_bits(1)

    def mvd(self, near: Neighbourhood, which: int, component: int, block: int) -> int:
        return self._reader.read_se()

    def prev_intra4x4_pred_mode_flag(self) -> int:
        return self._reader.read_bits(1)

    def rem_intra4x4_pred_mode(self) -> int:
        return self._reader.read_bits(3)

    def intra_chroma_pred_mode(self, near: Neighbourhood) -> int:
        return self._reader.read_ue()

    @implements("H.264 9.1.2")
    def coded_block_pattern(self, near: Neighbourhood) -> int:
        number = self._reader.within(
            "the code of coded_block_pattern", self._reader.read_ue(), 0, 47
        )
        return CODED_BLOCK_PATTERN[number][near.here.kind != MbType.I_4X4]

    def mb_qp_delta(self, previous: int) -> int:
        return self._reader.read_se()

    @implements("H.264 7.3.5.3.2", "H.264 9.2.3", "H.264 9.2.4")
    def residual_block(self, near: Neighbourhood, block: Block) -> None:
        count, trailing_ones = divmod(self._token(_token_code(near, block)), 4)
        if count == 0:
            return
        near.here.counts[block.number] = count
        levels = self._levels(count, trailing_ones)
        zeros, size = 0, len(block.places)
        if count < size:
            codes = TOTAL_ZEROS_CHROMA_DC if size == 4 else TOTAL_ZEROS
            zeros = self._total_zeros(codes[count - 1])
        if count + zeros > size:
            raise self._reader.error(f"a block of {size} has {count + zeros} levels", "9.2.3")
        for level in levels:  # From the end of the scan: `count` levels and `zeros` zeros are left.
            count -= 1
            near.here.levels[block.places[count + zeros]] = level
            if count and zeros:
                zeros -= self._run_before(RUN_BEFORE[min(zeros, 7) - 1])
                if zeros < 0:
                    raise self._reader.error("run_before is more than the zeros left", "9.2.3")

    @implements("H.264 9.2.2")
    def _levels(self, count: int, trailing_ones: int) -> list[int]:
        levels = [1 - 2 * self._sign(1) for _ in range(trailing_ones)]
        suffix_length = int(count > 10 and trailing_ones < 3)
        for index in range(trailing_ones, count):
            code = self._level_code(suffix_length)
            if index == trailing_ones < 3:
                code += 2
            size = (code >> 1) + 1
            levels.append(-size if code & 1 else size)
            suffix_length = suffix_length or 1
            if size > 3 << (suffix_length - 1) and suffix_length < 6:
                suffix_length += 1
        return levels

    def _level_code(self, suffix_length: int) -> int:
        prefix = self._prefix()
        if prefix >= 15:
            width = self._reader.within("level_prefix", prefix, 0, _MAX_LEVEL_PREFIX) - 3
            return (15 << (suffix_length or 1)) + (1 << width) - 4096 + self._suffix(width)
        width = 4 if prefix == 14 and suffix_length == 0 else suffix_length
        return (prefix << suffix_length) + (self._suffix(width) if width else 0)


@implements("H.264 9.2.1")
def _token_code(near: Neighbourhood, block: Block) -> Code:
    """The column of table 9-5 for nC, the mean count of the available neighbouring blocks."""
    if block.category == Category.CHROMA_DC:
        return COEFF_TOKEN[4]
    (left, a), (above, b) = (LUMA[0] if block is LUMA_DC else block).neighbours
    a, b = near[left].counts[a], near[above].counts[b]
    n_c = max(a, b) if ABSENT in (a, b) else (a + b + 1) >> 1
    return COEFF_TOKEN[(n_c >= 2) + (n_c >= 4) + (n_c >= 8)]
