"""The deblocking filter of lines across an edge (H.264 8.7.2).

The samples `s` of n lines, luma and chroma mixed, are (4, 2, n): s[i] is (p_i, q_i). Both sides
obey the same equations, so each is written once, with `other` for the opposite side.
"""

import numpy as np

from sbvc.marks import implements
from sbvc.tools.arrays import Ints, Mask

_TOWARDS_EDGE = np.array([[1], [-1]], np.int16)


@implements("H.264 8.7.2.2")
def filter_lines(s: Ints, alpha: Ints, beta: Ints, tc0: Ints, is_luma: Mask, strong: Mask) -> Ints:
    """(3, 2, n): the filtered samples. `strong` is bS = 4; every line has a bS above 0."""
    step = np.abs(s[0, 0] - s[0, 1])
    flat, smooth = np.abs(s[1:3] - s[0]) < beta
    filtered = (step < alpha) & flat[0] & flat[1]
    smooth = smooth & is_luma
    result = _filter_normally(s, tc0, smooth, is_luma, filtered)
    strong = strong & filtered
    if strong.any():
        result = np.where(strong, _filter_strongly(s, smooth & (step < (alpha >> 2) + 2)), result)
    return result


@implements("H.264 8.7.2.3")
def _filter_normally(s: Ints, tc0: Ints, smooth: Mask, is_luma: Mask, filtered: Mask) -> Ints:
    (p0, q0), (p1, q1) = s[0], s[1]
    tc = (tc0 + smooth[0] + smooth[1] + ~is_luma) * filtered
    delta = _limit((((q0 - p0) << 2) + (p1 - q1) + 4) >> 3, tc)
    result = s[:3].copy()
    result[0] = np.minimum(np.maximum(s[0] + _TOWARDS_EDGE * delta, 0), 255)
    result[1] += _limit((s[2] + ((p0 + q0 + 1) >> 1) - (s[1] << 1)) >> 1, tc0 * (smooth & filtered))
    return result


@implements("H.264 8.7.2.4")
def _filter_strongly(s: Ints, smooth: Mask) -> Ints:
    other = s[:, ::-1]
    inner = s[1] + s[0] + other[0]
    wide, narrow = np.empty_like(s[:3]), s[:3].copy()
    wide[0] = (s[2] + 2 * inner + other[1] + 4) >> 3
    wide[1] = (s[2] + inner + 2) >> 2
    wide[2] = (2 * s[3] + 3 * s[2] + inner + 4) >> 3
    narrow[0] = (2 * s[1] + s[0] + other[1] + 2) >> 2
    return np.where(smooth, wide, narrow)


def _limit(values: Ints, bound: Ints) -> Ints:
    limited: Ints = np.minimum(np.maximum(values, -bound), bound)
    return limited
