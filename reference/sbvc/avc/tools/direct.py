"""Direct prediction in B slices (H.264 8.4.1.2): what follows from the co-located picture."""

from dataclasses import dataclass

import numpy as np

from sbvc.avc.tools.references import UNUSED, Reference, ReferenceList, no_motion
from sbvc.avc.tools.vectors import NO_MOTION, Cell, VectorField
from sbvc.marks import implements
from sbvc.tools.arrays import Ints, Mask, enlarge, round_shift


@dataclass(frozen=True)
class Colocated:
    """refIdxCol, mvCol and the key of that reference, for each 4x4 block of some rows."""

    ref_idx: Ints
    vectors: Ints
    keys: Ints


@implements("H.264 8.4.1.2.1")
def colocated(first: Reference, rows: range, columns: int, inference_8x8: bool) -> Colocated:
    """From the first entry of list 1, for the macroblock rows `rows`."""
    motion = first.motion or no_motion(len(rows), columns)
    start = 4 * rows.start if first.motion else 0
    y, x = np.arange(start, start + 4 * len(rows)), np.arange(4 * columns)
    step = 2 if inference_8x8 else 1
    if inference_8x8:  # Each quarter takes the block in its corner of the macroblock.
        y, x = (each[::2] + (each[::2] >> 1 & 1) for each in (y, x))
    y = y[:, None]
    used = (motion.ref_idx[0, y, x] == UNUSED).astype(np.intp)
    arrays = motion.ref_idx, motion.vectors, motion.keys
    return Colocated(*(enlarge(each[used, y, x], step, step) for each in arrays))


@implements("H.264 8.4.1.2.2")
def stands_still(first: Reference, blocks: Colocated) -> Mask:
    """colZeroFlag of each block."""
    x, y = np.moveaxis(np.abs(blocks.vectors), -1, 0)
    still: Mask = (blocks.ref_idx == 0) & (x <= 1) & (y <= 1) & (not first.is_long_term)
    return still


@implements("H.264 8.4.1.2.2")
def spatial_direct(fields: list[VectorField]) -> list[tuple[Cell, Cell]]:
    """By list, a macroblock's motion in the blocks without and with colZeroFlag."""
    cells = [field.spatial_direct() for field in fields]
    if cells == [NO_MOTION, NO_MOTION]:
        cells = [(0, 0, 0), (0, 0, 0)]
    return [(cell, (0, 0, 0) if cell[0] == 0 else cell) for cell in cells]


@implements("H.264 8.4.1.2.3")
def distance_scale(poc: int, first: Reference, second: Reference) -> int | None:
    """DistScaleFactor, or None where the two references have the same order count."""
    tb = min(max(poc - first.poc, -128), 127)
    td = min(max(second.poc - first.poc, -128), 127)
    if td == 0:
        return None
    tx = (16384 + abs(td) // 2) // abs(td) * (1 if td > 0 else -1)
    return min(max((tb * tx + 32) >> 6, -1024), 1023)


@implements("H.264 8.4.1.2.3")
def temporal_direct(poc: int, list0: ReferenceList, second: Reference, blocks: Colocated) -> Ints:
    """(2, ..., 3): each block's cells by list. `second` is the first entry of list 1.

    Where list 0 lacks the picture that the co-located block refers to, ref_idx is past its end.
    """
    ref_idx = np.full(blocks.keys.shape, len(list0))
    scales = np.full(len(list0) + 1, 256)
    for index, entry in reversed(list(enumerate(list0))):
        if entry is not None:
            ref_idx[blocks.keys == entry.key] = index
            scale = distance_scale(poc, entry, second)
            if scale is not None and not entry.is_long_term:
                scales[index] = scale
    ref_idx[blocks.ref_idx == UNUSED] = 0
    forward = round_shift(scales[ref_idx][..., None] * blocks.vectors, 8)
    backward = forward - blocks.vectors
    return np.stack([np.dstack([ref_idx, forward]), np.dstack([np.zeros_like(ref_idx), backward])])
