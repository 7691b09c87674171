"""Boundary vectors that each aim at a fault which the others would let through."""

from dataclasses import replace

import numpy as np

from sbvc.tools.bit_planes import Levels
from sbvc.tools.quantiser import MAX_LEVEL, to_scan
from sbvc.tools.transform import BASIS
from sbvc_conformance.assembly import assemble, lay_out
from sbvc_conformance.draws import Draws
from sbvc_conformance.editing import codewords, u, ue, with_bits
from sbvc_conformance.families.invalid_values import _grey
from sbvc_conformance.random_syntax import Style, random_sequence
from sbvc_conformance.shaping import flat, header
from sbvc_conformance.vector import Recipe


def _leading_hierarchy() -> bytes:
    """Two leading hierarchical B pictures, whose order needs a negative sum rounded down."""
    sequence = header(32, 16, "mono", hierarchical=True)
    return random_sequence("leading", sequence, "BBI", Style(largest_level=1))


def _last_bit() -> bytes:
    """A group of one flag that is an exception, whose run is the very last bit of the payload."""
    # Plane 1 has a level in the second macroblock, and plane 0 only the first macroblock.
    # There, the one block beside that level is alone in context 1.
    start = u(4, 2) + ue(8) + "0" + ue(1) + u(3, 0) + codewords("number.0", 4) + u(3, 0)
    end = "0" + "0" + ue(0) + "1" + ue(1) + u(3, 0) + codewords("number.0", 0)
    choices = (start + codewords("run.0", run_end) + end for run_end in range(64, 128))
    return with_bits(_grey(), 2, "planes", next(x for x in choices if len(x) % 8 == 0), "cut")


def _least_cut() -> bytes:
    """A cut of 1, which leaves the lowest plane of just one macroblock to the enhancement layer."""
    sequence = header(16, 128, "mono")
    grid = sequence.base_layer.grid
    values = Draws("cut").signed(3, (1, grid.block_count, 64)) * (np.arange(64) % 16 == 1)
    whole = Levels.whole(values)
    picture = flat(grid, *lay_out(sequence, "I"), levels=whole.cut_at(1, grid), refined=whole)
    return assemble(sequence, [picture])


def _column_clip() -> bytes:
    """A clipped column of the inverse DCT that another almost cancels, so that the limit shows."""
    sequence = header(256, 128, "mono", matrices=np.full((2, 16, 16), 16))
    grid, (intra, predicted) = sequence.base_layer.grid, lay_out(sequence, "IP")
    draws, count = Draws("column"), grid.block_count
    signs = np.sign(BASIS.T)[np.arange(count) % 8] * np.repeat([1, -1], count // 2)[:, None]
    blocks = np.zeros((count, 8, 8), np.int64)
    blocks[:, :, 0] = signs * MAX_LEVEL
    blocks[:, :, 4] = -signs * draws.integers(2080, 2180, (count, 8))
    levels, qp = Levels.whole(to_scan(blocks)[None]), np.ones(grid.shape, np.int64)
    return assemble(sequence, [flat(grid, intra), flat(grid, predicted, levels=levels, qp=qp)])


def _vanishing_dc() -> bytes:
    """Intra DC levels so small, at the least step, that they scale to 0."""
    sequence = header(128, 64, "mono", matrices=np.ones((2, 16, 16), np.int32))
    style = Style(qp=(1, 1), largest_dc=3, largest_level=4000, splits=False, truncates=False)
    return random_sequence("vanishing", sequence, "I", style)


def _largest_memory() -> bytes:
    """32 references of 4096 macroblocks, exactly the limit of 12-R2, in a base layer alone."""
    sequence = header(2048, 2048, "mono", references=32, has_enhancement=False)
    place, picture = flat(sequence.base_layer.grid, *lay_out(sequence, "I"))
    return assemble(sequence, [(place, replace(picture, enhancement=None))])


RECIPES = [
    *map(Recipe.of, (_leading_hierarchy, _last_bit, _least_cut, _column_clip, _vanishing_dc)),
    replace(Recipe.of(_largest_memory), layers=("base",)),
]
