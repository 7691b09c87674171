"""From levels to DCT coefficients."""

import numpy as np

from sbvc.marks import implements
from sbvc.tools.arrays import Ints, Mask, clip

MAX_QP = 255
MAX_PLANES = 13
MAX_LEVEL = (1 << MAX_PLANES) - 1
MAX_COEFFICIENT = 32767


#: SCAN[k] is the raster position, 8 * j + i, of a block's k-th level: by i + j, then by j.
SCAN = np.argsort(np.indices((8, 8)).sum(axis=0).ravel(), kind="stable")
_INVERSE_SCAN = np.argsort(SCAN)


@implements("7.1")
def to_raster(scanned: Ints) -> Ints:
    """(blocks, 64) in scan order as (blocks, 8, 8)."""
    return scanned.take(_INVERSE_SCAN, axis=1).reshape(-1, 8, 8)


def to_scan(blocks: Ints) -> Ints:
    """(..., 8, 8) as (..., 64) in scan order."""
    return blocks.reshape(*blocks.shape[:-2], 64).take(SCAN, axis=-1)


@implements("7.3")
def step_sizes(weights: Ints, intra: Mask, qp: Ints) -> Ints:
    """(blocks, 64): the steps in 1/16 (7-2). `weights` is (intra and non-intra, 64)."""
    steps: Ints = weights.take(~intra, axis=0) * qp[:, None].astype(np.int32)
    return steps


@implements("7.3")
def scale(levels: Ints, steps: Ints, uniform: Mask, dropped: Ints) -> Ints:
    """The coefficients, in quarters, of (blocks, 64) levels: (7-3) to (7-5).

    `uniform` blocks are reconstructed at whole steps, the others half a step further out.
    `dropped` is the number of bit planes that each block lacks.
    """
    offsets = np.where(uniform, 0, 2) + (3 * ((1 << dropped) - 1) >> 1)
    quarters = 4 * np.abs(levels, dtype=np.int32) + offsets[:, None].astype(np.int32)
    coefficients: Ints = np.sign(levels) * clip(0, MAX_COEFFICIENT, (quarters * steps) >> 4)
    return coefficients


@implements("7.4")
def scale_dc(levels: Ints, step: int) -> Ints:
    """The coefficients, in quarters, of intra DC levels (7-7)."""
    coefficients: Ints = np.sign(levels) * clip(0, MAX_COEFFICIENT, (np.abs(levels) * step) >> 2)
    return coefficients
