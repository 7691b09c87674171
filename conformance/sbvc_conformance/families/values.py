"""Boundaries of values: vectors, levels and quantisers at their limits, every clip, word widths."""

from dataclasses import replace

import numpy as np

from sbvc.syntax.elements import SequenceHeader
from sbvc.tools.bit_planes import Levels
from sbvc.tools.dc_prediction import dc_differences
from sbvc.tools.filter_bank import FilterBank
from sbvc.tools.interpolation import TAPS, Interpolation
from sbvc.tools.motion import MacroblockType
from sbvc.tools.quantiser import MAX_LEVEL, MAX_QP, to_scan
from sbvc.tools.transform import BASIS
from sbvc_conformance.assembly import assemble, lay_out
from sbvc_conformance.draws import Draws
from sbvc_conformance.editing import with_bits
from sbvc_conformance.random_syntax import Style, random_pictures, random_sequence
from sbvc_conformance.shaping import changed, flat, header, moving_by
from sbvc_conformance.vector import Recipe

_TEXTURED = Style(largest_level=3, qp=(30, 50), largest_dc=30, splits=False, truncates=False)


def _far_vectors() -> bytes:
    """Vectors from just past each edge to the ends of their range, with and without overlap."""
    draws, stream = Draws("far"), b""
    for overlap in (False, True):
        sequence = header(60, 44, base_overlap=overlap, full_overlap=overlap)
        pictures = random_pictures("far", sequence, "IBBBP", _TEXTURED)
        for index, reach in enumerate((60, 110, 200, 2047), start=1):
            shape = (int(pictures[index][0].header.type), 2, 2, 2, 2, 2)
            vectors = draws.integers(-reach, reach, shape)
            vectors[0, 0, 0] = [[[-2048, -2048], [-2048, 2047]], [[2047, -2048], [2047, 2047]]]
            pictures[index] = changed(pictures[index], macroblocks=moving_by(vectors))
        stream += assemble(sequence, pictures)
    return stream


def _vector_wrap() -> bytes:
    """Vector differences up to 4095 whose sums wrap, onto the ends of the range and near 0."""
    sequence = header(128, 64)
    intra, (place, picture) = random_pictures("wrap", sequence, "IP", _TEXTURED)
    vectors = Draws("wrap").integers(-20, 20, (1, 2, 4, 2, 2, 2))
    vectors[0, 0, :2, 0, 1] = [[2047, -2048], [-2048, 2047]]
    short = moving_by(vectors)
    long_way = short.differences - 4096 * np.sign(short.differences)
    long_way[0, 0, 0] = short.differences[0, 0, 0]
    long_way[0, 0, 1, 0, 1] = short.differences[0, 0, 1, 0, 1]
    wrapped = changed((place, picture), macroblocks=replace(short, differences=long_way))
    return assemble(sequence, [intra, wrapped])


def _quantiser_limits() -> bytes:
    """Quantisers of 1 and 255 with the largest steps between them, and changes by 0."""
    sequence = header(64, 64)
    pictures = random_pictures("qp", sequence, "IPP", Style(largest_level=2, density=0.05))
    limits = np.array([[1, MAX_QP], [1, MAX_QP]])
    pictures[0] = changed(pictures[0], qp=limits)
    pictures[1] = changed(pictures[1], qp=limits[:, ::-1])
    pictures[2] = changed(pictures[2], qp=np.array([[9, 10], [10, 10]]))
    pictures[2] = replace(pictures[2][0], table_index=0), pictures[2][1]
    # No writer sends a step of 0, whose codeword in table number.0 is a single 0.
    return with_bits(assemble(sequence, pictures), 5, "qp_step_class", "0")


def _dc_limits() -> bytes:
    """DC levels that are clipped either way, and predictions that start from the clipped level."""
    matrices = np.ones((2, 16, 16), np.int32)
    sequence = header(64, 64, matrices=matrices)
    grid, draws = sequence.base_layer.grid, Draws("dc")
    count, pictures = grid.block_count, []
    for place, qp in zip(lay_out(sequence, "III"), (1, 2, 17), strict=True):
        wanted = draws.integers(-4000 // qp, 4000 // qp, (count,))
        beyond = draws.integers(-1, 1, (count,)) * draws.chance(0.6, (count,))
        wanted = np.where(beyond, beyond * MAX_LEVEL, wanted)
        differences = dc_differences(wanted, np.ones(count, bool), grid)
        differences += beyond * np.abs(draws.signed(2_000_000, (count,)))
        pictures.append(flat(grid, place, dc_differences=differences, qp=np.full((2, 2), qp)))
    return assemble(sequence, pictures)


def _largest_levels() -> bytes:
    """Thirteen bit planes at the finest steps, in blocks that are full; a payload above 16 kB."""
    sequence = header(64, 64, "444", matrices=np.ones((2, 16, 16), np.int32))
    style = Style(largest_level=MAX_LEVEL, qp=(1, 1), low_blocks=1, high_blocks=1, density=1)
    [(place, picture)] = random_pictures("levels", sequence, "I", replace(style, truncates=False))
    high = Draws("levels").integers(
        -MAX_LEVEL, MAX_LEVEL, (3, sequence.base_layer.grid.block_count, 64)
    )
    high[:, 0, :2] = MAX_LEVEL, -MAX_LEVEL
    high[:, 8:] >>= 3
    return assemble(sequence, [changed((place, picture), high=Levels.whole(high))])


def _saturation() -> bytes:
    """Sparse huge levels, so that coefficients, bands, predictions and samples are clipped."""
    style = Style(largest_level=MAX_LEVEL, qp=(1, 60), density=0.04, largest_dc=2000)
    style = replace(style, interpolations=(Interpolation.EIGHT_TAP,))
    return random_sequence("saturation", header(64, 64, base_overlap=True), "IBP", style)


def _widest_transform() -> bytes:
    """The largest level, weight and quantiser, signed so that each sum of the DCT is largest."""
    sequence = header(64, 64, "mono", matrices=np.full((2, 16, 16), 255))
    grid, (intra, predicted) = sequence.base_layer.grid, lay_out(sequence, "IP")
    signs = np.sign(BASIS.T)
    blocks = to_scan(MAX_LEVEL * signs[:, :, None] * signs[::-1, None, :])
    values = np.concatenate([blocks, -blocks])[None]
    fields = {"qp": np.full(grid.shape, MAX_QP), "high": Levels.whole(values.repeat(3, axis=0))}
    dc = dc_differences(values[0, :, 0], np.ones(grid.block_count, bool), grid)
    without_dc = Levels.whole(values * (np.arange(64) > 0))
    return assemble(
        sequence,
        [
            flat(grid, intra, levels=without_dc, dc_differences=dc, **fields),
            flat(grid, predicted, levels=Levels.whole(-values), **fields),
        ],
    )


def _widest_prediction() -> bytes:
    """A saturated low band, signed like the half-sample taps, and overlapped from both sides."""
    sequence = header(64, 64, "mono", base_overlap=True, matrices=np.full((2, 16, 16), 16))
    grid, (intra, predicted, last, between) = sequence.base_layer.grid, lay_out(sequence, "IPBP")
    line = BASIS.astype(np.int64) @ np.sign(TAPS[Interpolation.EIGHT_TAP, 4])
    block = to_scan(np.outer(line, line) >> 15)
    values = block * np.repeat([1, -1], grid.block_count // 2)[None, :, None]
    halves = np.full((2, *grid.shape, 2, 2, 2), 2)
    return assemble(
        sequence,
        [
            flat(grid, intra),
            flat(grid, predicted, levels=Levels.whole(values)),
            flat(grid, last, macroblocks=moving_by(0 * halves[:1])),
            flat(grid, between, macroblocks=moving_by(halves)),
        ],
    )


def _harsh(sequence: SequenceHeader) -> bytes:
    style = Style(types=(MacroblockType.FORWARD,), largest_level=2047, qp=(60, 255), density=0.03)
    return random_sequence(str(sequence.filter_bank), sequence, "IP", style)


def _widest_filters() -> bytes:
    """Filters whose magnitudes sum to the limit of 5-R4, on bands and pictures that saturate."""
    banks = (
        FilterBank((0, 16384), (32766, 0, 1)),
        FilterBank((-32768,), (32767,)),
        FilterBank((-2048, 4096, -4096, 2048, -2048, 1024, -1024, 1024), (16384, -8192)),
    )
    return b"".join(_harsh(header(64, 64, "mono", filter_bank=bank)) for bank in banks)


RECIPES = [
    *map(Recipe.of, (_far_vectors, _vector_wrap, _quantiser_limits, _dc_limits, _largest_levels)),
    *map(Recipe.of, (_saturation, _widest_transform, _widest_prediction, _widest_filters)),
]
