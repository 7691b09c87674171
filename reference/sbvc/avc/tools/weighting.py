"""Weighted sample prediction (H.264 8.4.2.3)."""

import numpy as np

from sbvc.avc.tools.direct import distance_scale
from sbvc.avc.tools.references import Reference
from sbvc.marks import implements
from sbvc.tools.arrays import Ints, Mask, clip

IMPLICIT_LOG2_DENOMINATOR = 5


@implements("H.264 8.4.2.3.1")
def average(predictions: Ints, used: Mask) -> Ints:
    """The one prediction of each block, or the rounded mean of its two.

    `predictions` is (2, n, height, width) by list, and zero where `used`, (2, n), is false.
    """
    both = (used[0] & used[1]).astype(np.int16)[:, None, None]
    samples: Ints = (predictions[0] + predictions[1] + both) >> both
    return samples


@implements("H.264 8.4.2.3.2")
def weigh(predictions: Ints, used: Mask, weights: Ints, offsets: Ints, log_wd: int) -> Ints:
    """As `average`, with `weights` and `offsets` of shape (2, n)."""
    both = (used[0] & used[1]).astype(np.int32)[:, None, None]
    weights, offsets = (
        each.astype(np.int32)[..., None, None] for each in (weights, offsets * used)
    )
    shift = log_wd + both
    total = predictions[0] * weights[0] + predictions[1] * weights[1]
    offset = (offsets[0] + offsets[1] + both) >> both
    return clip(0, 255, ((total + (1 << shift >> 1)) >> shift) + offset)


@implements("H.264 8.4.3")
def implicit_weight(poc: int, first: Reference | None, second: Reference | None) -> int:
    """w1 of a block predicted from these two entries; w0 is 64 - w1."""
    if first is None or second is None or first.is_long_term or second.is_long_term:
        return 32
    scale = distance_scale(poc, first, second)
    return scale >> 2 if scale is not None and -64 <= scale >> 2 <= 128 else 32
