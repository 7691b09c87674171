"""Limits and table entries of run-level coding, of the second stage and of the second loop."""

from dataclasses import replace
from functools import partial

import numpy as np

from sbvc.syntax.elements import SequenceHeader
from sbvc.syntax.run_level import END_OF_BLOCK
from sbvc.tools.arrays import Ints
from sbvc.tools.bit_planes import Levels
from sbvc.tools.quantiser import MAX_LEVEL, MAX_QP, to_scan
from sbvc.tools.transform import BASIS
from sbvc_conformance.assembly import assemble, lay_out
from sbvc_conformance.draws import Draws
from sbvc_conformance.editing import codewords, u, ue, with_bits
from sbvc_conformance.families.entries import TABLES, every_weight
from sbvc_conformance.random_syntax import Style, random_pictures
from sbvc_conformance.shaping import blank, header
from sbvc_conformance.vector import Recipe

_single = partial(header, chroma="mono", profile="single")
#: With black blocks, the only ones far enough below a saturated base loop to be clipped.
_TEXTURED = Style(largest_level=3, qp=(2, 3), largest_dc=90, splits=False, truncates=False)


def _levels(blocks: Ints, bands: int = 1) -> Levels:
    """(blocks, 8, 8) levels as those of the first band."""
    return Levels.whole(np.pad(to_scan(blocks)[None], ((0, bands - 1), (0, 0), (0, 0))))


def _pair_codes() -> bytes:
    """Every codeword of the default tables of pairs, a table to a picture."""
    sequence, pairs = _single(128, 64, run_level=True), np.arange(END_OF_BLOCK)
    draws, pictures = Draws("pairs"), []
    for table, place in zip(TABLES, lay_out(sequence, "I" * len(TABLES)), strict=True):
        values = np.zeros((1, len(pairs), 64), np.int64)
        values[0, pairs, 1 + (pairs >> 3)] = (1 + (pairs & 7)) * draws.signed(1, pairs.shape)
        at = replace(place, table_index=table)
        pictures.append(blank(sequence, at, levels=Levels.whole(values)))
    return assemble(sequence, pictures)


def _run_level_limits() -> bytes:
    """Every run up to the block's end, levels up to 8191, full blocks and an empty coded one."""
    sequence = _single(80, 64, run_level=True, matrices=np.ones((2, 8, 8), np.int32))
    grid, draws, pictures = sequence.base_layer.grid, Draws("limits"), []
    for place in lay_out(sequence, "IP"):
        values = draws.signed(500, (grid.block_count, 64))
        values[:64] = np.eye(64, dtype=np.int64) * draws.signed(MAX_LEVEL, (64, 1))
        values[[1, 63], [1, 63]] = MAX_LEVEL, -MAX_LEVEL
        values[:, 0] *= place.header.type
        levels, qp = Levels.whole(values[None]), np.ones(grid.shape, np.int64)
        pictures.append(blank(sequence, place, levels=levels, qp=qp))
    grey = assemble(sequence, [blank(sequence, *lay_out(sequence, "I"))])
    empty = ue(1) + u(3, 0) + codewords("number.0", 0) + u(3, 0) + codewords("pair.0", END_OF_BLOCK)
    return assemble(sequence, pictures) + with_bits(grey, 1, "coded_exceptions", empty)


def _picture_weights() -> bytes:
    """Every weight of MPEG-2, and then every flat one, alone in a block."""
    return b"".join(every_weight(_single(64, 64, flat_matrices=flat)) for flat in (False, True))


def _clipped_sums(sequence: SequenceHeader, bands: int) -> bytes:
    """Two stages whose DC sum is clipped. Another coefficient cancels it, so the limit shows."""
    grid, (intra, predicted), draws = sequence.base_layer.grid, lay_out(sequence, "IP"), Draws(0)
    count, qp = grid.block_count, np.ones(grid.shape, np.int64)
    signs = draws.signed(1, (count,))
    coarse, fine = draws.signed(9, (count, 8, 8)), np.zeros((count, 8, 8), np.int64)
    coarse[:, 0, 0], fine[:, 0, 0] = signs * draws.integers(4000, MAX_LEVEL, (2, count))
    coarse[:, 0, 4] = -signs * draws.integers(8000, MAX_LEVEL, (count,))
    second = {"levels": _levels(fine, bands), "qp": qp}
    summed = blank(sequence, predicted, levels=_levels(coarse), qp=qp, enhancement=second)
    return assemble(sequence, [blank(sequence, intra), summed])


def _two_stage_limits() -> bytes:
    """Sums of both stages that are clipped; then both in run-level coding, and both cut."""
    sized = partial(_single, 64, 64, second_stage=True)
    coded_otherwise = (
        assemble(sequence, random_pictures("stages", sequence, "IBPP", Style(largest_level=7)))
        for sequence in (sized(run_level=True), sized(uniform_steps=True, base_overlap=True))
    )
    return _clipped_sums(sized(flat_matrices=True), 1) + b"".join(coded_otherwise)


def _diverging(sequence: SequenceHeader, pushes: list[Ints], last: Ints) -> bytes:
    """Each push moves the base loop by so many levels, and the second stage takes that back.

    The last picture has the base levels `last` at the largest quantiser, whose intervals are the
    widest, so that the difference between the loops reaches the output.
    """
    grid, draws = sequence.base_layer.grid, Draws("diverging")
    pattern, finest = "IP" + "P" * len(pushes), np.ones(grid.shape, np.int64)
    _, *places, final = lay_out(sequence, pattern)
    pictures = random_pictures("diverging", sequence, "I", _TEXTURED)
    for place, push, total in zip(places, pushes, np.cumsum(pushes, axis=0), strict=True):
        back = {"levels": _levels(-total, 4), "qp": finest}
        pictures.append(blank(sequence, place, levels=_levels(push), qp=finest, enhancement=back))
    remainder = np.zeros_like(last)
    remainder[:, 0, 0] = draws.signed(30, (grid.block_count,))
    second = {"levels": _levels(remainder, 4), "qp": finest}
    pictures.append(
        blank(sequence, final, levels=_levels(last), qp=MAX_QP * finest, enhancement=second)
    )
    return assemble(sequence, pictures)


def _second_loop_limits() -> bytes:
    """Loops so far apart that the forward DCT clips and passes 16 bits; and sums that clip."""
    sized = partial(header, 128, 128, "mono", second_stage=True)
    sequence, draws = sized(matrices=np.full((2, 16, 16), 255)), Draws("apart")
    count = sequence.base_layer.grid.block_count
    signs, nothing = draws.signed(1, (count,)), np.zeros((count, 8, 8), np.int64)
    column, dc, towards = nothing.copy(), nothing.copy(), nothing.copy()
    column[:, 0] = signs[:, None] * (BASIS.T[np.arange(count) % 8] >> 4)
    column[:, 0] += column[:, 0] >> 3
    dc[:, 0, 0], towards[:, 0, 0] = signs * draws.integers(235, 280, (count,)), -2 * signs
    return (
        _diverging(sequence, [column], nothing)
        + _diverging(sequence, [dc, dc], towards)
        + _clipped_sums(sized(matrices=np.full((2, 16, 16), 16)), 4)
    )


RECIPES = [
    *(Recipe.of(each, "single") for each in (_pair_codes, _run_level_limits, _picture_weights)),
    Recipe.of(_two_stage_limits, "single"),
    Recipe.of(_second_loop_limits),
]
