"""The bins of each syntax element (H.264 9.3.2), with their contexts (9.3.3.1).

A bin is held as 2 * ctxIdx + binVal. `increment` is the first bin's ctxIdxInc.
"""

from collections.abc import Iterable, Sequence
from functools import cache

from sbvc.avc.bits.cabac_encoder import BYPASS, TERMINATE
from sbvc.avc.syntax.elements import SliceType
from sbvc.avc.tools.macroblocks import MbType, SubType
from sbvc.marks import implements

Bins = tuple[int, ...]

#: The lists that a partition uses, as bits.
L0, L1, BI = 1, 2, 3
#: ctxBlockCat, and for each the first context of an element of its blocks.
LUMA_DC, LUMA_AC, LUMA, CHROMA_DC, CHROMA_AC = range(5)
CODED_BLOCK = (85, 89, 93, 97, 101)
SIGNIFICANT = (105, 120, 134, 149, 152)
LAST = (166, 181, 195, 210, 213)
MAGNITUDE = (227, 237, 247, 257, 266)
SKIP = {SliceType.P: 11, SliceType.B: 24}

_P_TYPES = ("000", "011", "010", "001")
_P_SUB_TYPES = ("1", "00", "011", "010")
#: Table 9-37, by the lists of the partitions: the strings of 16x8 and 8x16.
_B_HALVES = {
    (L0, L0): ("110001", "110010"),
    (L1, L1): ("110011", "110100"),
    (L0, L1): ("110101", "110110"),
    (L1, L0): ("110111", "111110"),
    (L0, BI): ("1110000", "1110001"),
    (L1, BI): ("1110010", "1110011"),
    (BI, L0): ("1110100", "1110101"),
    (BI, L1): ("1110110", "1110111"),
    (BI, BI): ("1111000", "1111001"),
}
_B_WHOLE = {L0: "100", L1: "101", BI: "110000"}
#: Table 9-38, by the lists and then by SubType.
_B_SUB_TYPES = {
    L0: ("100", "11001", "11010", "111011"),
    L1: ("101", "11011", "111000", "11110"),
    BI: ("11000", "111001", "111010", "11111"),
}


def _spell(values: Iterable[int | str], *contexts: int) -> Bins:
    """The last of the contexts serves all further bins."""
    last = len(contexts) - 1
    return tuple(2 * contexts[min(n, last)] + int(value) for n, value in enumerate(values))


def _unary(value: int, limit: int | None = None) -> str:
    return "1" * value + "0" * (value != limit)


def _exp_golomb(value: int, order: int) -> Bins:
    digits = f"{value + (1 << order):b}"[1:]
    return _spell(_unary(len(digits) - order) + digits, BYPASS)


def _b_string(string: str, first: int, second: int) -> Bins:
    return _spell(string, first, second, second + 2 - (string[1:2] == "1"), second + 2)


@cache
@implements("H.264 9.3.2.5")
def intra_type(slice_type: SliceType, increment: int, kind: int, cbp: int, mode: int) -> Bins:
    """mb_type of an intra macroblock. `cbp` and `mode` count in I_16X16 only."""
    if slice_type == SliceType.I:
        prefix: Bins = ()
        first, luma, chroma, chroma_ac, high, low = 3 + increment, 6, 7, 8, 9, 10
    else:
        is_b = slice_type == SliceType.B
        prefix = _b_string("111101", 27 + increment, 30) if is_b else _spell("1", 14)
        first, luma, chroma, chroma_ac, high, low = (
            (32 if is_b else 17) + step for step in (0, 1, 2, 2, 3, 3)
        )
    if kind == MbType.I_4X4:
        return prefix + _spell("0", first)
    if kind == MbType.I_PCM:
        return prefix + _spell("11", first, TERMINATE)
    return (
        prefix
        + _spell((1, 0, cbp % 16 > 0), first, TERMINATE, luma)
        + _spell(_unary(cbp >> 4, 2), chroma, chroma_ac)
        + _spell(divmod(mode, 2), high, low)
    )


@cache
@implements("H.264 9.3.2.5")
def inter_type(slice_type: SliceType, increment: int, kind: int, first: int, last: int) -> Bins:
    """mb_type of an inter macroblock whose first and last partitions use the given lists."""
    if slice_type == SliceType.P:
        string = _P_TYPES[kind - MbType.INTER_16X16]
        return _spell(string, 14, 15, 16 + int(string[1]))
    if kind == MbType.INTER_16X16:
        string = _B_WHOLE[first]
    elif kind in (MbType.INTER_16X8, MbType.INTER_8X16):
        string = _B_HALVES[first, last][kind - MbType.INTER_16X8]
    else:
        string = "0" if kind == MbType.B_DIRECT else "111111"
    return _b_string(string, 27 + increment, 30)


@cache
@implements("H.264 9.3.2.5")
def sub_type(slice_type: SliceType, kind: int, lists: int) -> Bins:
    if slice_type == SliceType.P:
        return _spell(_P_SUB_TYPES[kind], 21, 22, 23)
    return _b_string("0" if kind == SubType.DIRECT else _B_SUB_TYPES[lists][kind], 36, 37)


@cache
def ref_idx(increment: int, index: int) -> Bins:
    return _spell(_unary(index), 54 + increment, 58, 59)


@cache
@implements("H.264 9.3.2.3")
def mvd(axis: int, increment: int, value: int) -> Bins:
    first, size = 40 + 7 * axis, abs(value)
    prefix = _spell(_unary(min(size, 9), 9), first + increment, *range(first + 3, first + 7))
    suffix = _exp_golomb(size - 9, 3) if size >= 9 else ()
    return prefix + suffix + (_spell([value < 0], BYPASS) if value else ())


@cache
def intra_4x4_mode(predicted: int, mode: int) -> Bins:
    if mode == predicted:
        return _spell("1", 68)
    return _spell("0" + f"{mode - (mode > predicted):03b}"[::-1], 68, 69)


@cache
def intra_chroma_mode(increment: int, mode: int) -> Bins:
    return _spell(_unary(mode, 3), 64 + increment, 67)


@cache
@implements("H.264 9.3.3.1.1.4")
def luma_pattern(left: int, above: int, pattern: int) -> Bins:
    """The neighbours' patterns are 15 where they are not available or I_PCM."""
    beside = left >> 1, pattern, left >> 3, pattern >> 2
    over = above >> 2, above >> 3, pattern, pattern >> 1
    contexts = (76 - (a & 1) - 2 * (b & 1) for a, b in zip(beside, over, strict=True))
    return _spell(f"{pattern:04b}"[::-1], *contexts)


@cache
@implements("H.264 9.3.3.1.1.4")
def chroma_pattern(left: int, above: int, pattern: int) -> Bins:
    """The neighbours' patterns are 0 where they are not available, and 2 in I_PCM."""
    contexts = 77 + (left > 0) + 2 * (above > 0), 81 + (left > 1) + 2 * (above > 1)
    return _spell(_unary(pattern, 2), *contexts)


@cache
@implements("H.264 9.3.2.7")
def qp_delta(increment: int, delta: int) -> Bins:
    return _spell(_unary(2 * abs(delta) - (delta > 0)), 60 + increment, 62, 63)


@cache
@implements("H.264 9.3.2.3")
def level(category: int, ones: int, greater: int, value: int) -> Bins:
    """A level and its sign, after so many of magnitude 1 and so many greater ones."""
    first, size = MAGNITUDE[category], abs(value) - 1
    contexts = (
        first + (0 if greater else min(4, 1 + ones)),
        first + 5 + min(4 - (category == CHROMA_DC), greater),
    )
    suffix = _exp_golomb(size - 14, 0) if size >= 14 else ()
    return _spell(_unary(min(size, 14), 14), *contexts) + suffix + _spell([value < 0], BYPASS)


@implements("H.264 7.3.5.3.3")
def residual_block(category: int, increment: int, levels: Sequence[int]) -> list[int]:
    """`levels` are in scanning order."""
    values = [value for value in levels if value]
    bins = [2 * (CODED_BLOCK[category] + increment) + bool(values)]
    significant, last, left = 2 * SIGNIFICANT[category], 2 * LAST[category], len(values)
    for position, value in enumerate(levels[:-1]):
        if not left:
            break
        if value:
            left -= 1
            bins += significant + 2 * position + 1, last + 2 * position + (not left)
        else:
            bins.append(significant + 2 * position)
    ones = greater = 0
    for value in reversed(values):
        bins += level(category, ones, greater, value)
        if -2 < value < 2:
            ones += ones < 3
        else:
            greater += greater < 4
    return bins
