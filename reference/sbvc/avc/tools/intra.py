"""Intra prediction (H.264 8.3) of many blocks at once.

A block's edge is one line of its neighbouring samples: up the left side, through the corner
p[-1, -1], and along the top. `left` and `above` say whether those sides are available; what is
not may hold any value. The leading axes of `edge` and the other arguments broadcast, so that
one call can also give every mode of each block.
"""

from enum import IntEnum
from functools import cache

import numpy as np

from sbvc.marks import implements
from sbvc.tools.arrays import Ints, Mask, clip, round_shift


class Mode4x4(IntEnum):
    """Intra4x4PredMode (table 8-2)."""

    VERTICAL = 0
    HORIZONTAL = 1
    DC = 2
    DIAGONAL_DOWN_LEFT = 3
    DIAGONAL_DOWN_RIGHT = 4
    VERTICAL_RIGHT = 5
    HORIZONTAL_DOWN = 6
    VERTICAL_LEFT = 7
    HORIZONTAL_UP = 8


#: By mode, the neighbours that it needs, as a sum of these.
LEFT, ABOVE, CORNER = 1, 2, 4
_ALL = LEFT | ABOVE | CORNER
NEEDS_4X4 = (ABOVE, LEFT, 0, ABOVE, _ALL, _ALL, _ALL, ABOVE, LEFT)
NEEDS_16X16 = (ABOVE, LEFT, 0, _ALL)
NEEDS_CHROMA = (0, LEFT, ABOVE, _ALL)


def gather_edges(plane: Ints, y: Ints, x: Ints, size: int, above_right: Mask | None = None) -> Ints:
    """(n, 2 * size + 1): the edges of the blocks whose first samples are at (y, x).

    4x4 blocks have four more samples, above and to the right; where `above_right` is false,
    p[3, -1] stands for them.
    """
    stride = plane.shape[1]
    offsets = _edge_offsets(size, stride)
    offsets = offsets[1] if above_right is None else offsets[above_right.astype(np.intp)]
    edges: Ints = plane.take((y * stride + x)[:, None] + offsets, mode="clip")
    return edges.astype(np.int32)


@cache
def _edge_offsets(size: int, stride: int) -> Ints:
    side = np.arange(size - 1, -2, -1) * stride - 1
    top = np.arange(8 if size == 4 else size)
    return np.stack([np.r_[side, np.minimum(top, size - 1) - stride], np.r_[side, top - stride]])


def _taps(mode: int, x: int, y: int) -> tuple[int, ...]:
    """The four edge samples, counted from the corner, whose rounded mean is pred4x4[x, y]."""

    def two(first: int) -> tuple[int, ...]:
        return first, first, first + 1, first + 1

    def three(middle: int) -> tuple[int, ...]:
        return middle - 1, middle, middle, middle + 1

    match mode:
        case Mode4x4.VERTICAL:
            return (x + 1,) * 4
        case Mode4x4.DIAGONAL_DOWN_LEFT:
            return three(x + y + 2)
        case Mode4x4.DIAGONAL_DOWN_RIGHT:
            return three(x - y)
        case Mode4x4.VERTICAL_RIGHT if 2 * x - y < -1:
            return three(1 - y)
        case Mode4x4.VERTICAL_RIGHT:
            return three(x - (y >> 1)) if y & 1 else two(x - (y >> 1))
        case Mode4x4.VERTICAL_LEFT:
            return three(x + (y >> 1) + 2) if y & 1 else two(x + (y >> 1) + 1)
        case Mode4x4.HORIZONTAL | Mode4x4.HORIZONTAL_DOWN | Mode4x4.HORIZONTAL_UP:
            # Each is the mode before it, mirrored in the diagonal.
            return tuple(-tap for tap in _taps(mode - 1, y, x))
        case _:
            return (0,) * 4  # DC is not a filter of the edge.


#: (9, 4, 4, 4): indices into the edge, whose ends are repeated.
_TAPS = 4 + np.array(
    [[[_taps(mode, x, y) for x in range(4)] for y in range(4)] for mode in Mode4x4]
).clip(-4, 8)
#: (9, 16, 13): the weight, in quarters, of each edge sample in each predicted one.
_WEIGHTS = (_TAPS.reshape(9, 16, 4, 1) == np.arange(13)).sum(axis=2, dtype=np.int32)


@implements("H.264 8.3.1.2")
def predict_4x4(edge: Ints, left: Mask, above: Mask, mode: Ints) -> Ints:
    """(..., 4, 4) from edges of 13 samples."""
    directional = ((_WEIGHTS[mode] @ edge[..., None])[..., 0] + 2) >> 2
    dc = _mean(edge[..., :4], edge[..., 5:9], left, above)
    samples = np.where((mode == Mode4x4.DC.value)[..., None], dc[..., None], directional)
    return samples.reshape(*samples.shape[:-1], 4, 4)


@implements("H.264 8.3.3")
def predict_16x16(edge: Ints, left: Mask, above: Mask, mode: Ints) -> Ints:
    """(..., 16, 16) from edges of 33 samples. The modes: vertical, horizontal, DC, plane."""
    side, top = edge[..., 15::-1], edge[..., 17:]
    dc = _mean(side, top, left, above)[..., None, None]
    return _choose(mode, top[..., None, :], side[..., None], dc, _plane(edge, 16, 5))


@implements("H.264 8.3.4")
def predict_chroma(edge: Ints, left: Mask, above: Mask, mode: Ints) -> Ints:
    """(..., 8, 8) from edges of 17 samples. The modes: DC, horizontal, vertical, plane."""
    side, top = edge[..., 7::-1], edge[..., 9:]
    left, above = left[..., None, None], above[..., None, None]
    # Each 4x4 block has its own mean. The two off the diagonal prefer the side that they touch.
    dc = _mean(
        side.reshape(*edge.shape[:-1], 2, 1, 4),
        top.reshape(*edge.shape[:-1], 1, 2, 4),
        left & ~(above & _TOP_RIGHT),
        above & ~(left & _TOP_RIGHT.T),
    )
    dc = dc.repeat(4, axis=-2).repeat(4, axis=-1)
    return _choose(mode, dc, side[..., None], top[..., None, :], _plane(edge, 8, 34))


_TOP_RIGHT = np.array([[False, True], [False, False]])


def _mean(side: Ints, top: Ints, left: Mask, above: Mask) -> Ints:
    """The rounded mean of the available sides, or 128."""
    size = side.shape[-1]
    side, top = side.sum(axis=-1), top.sum(axis=-1)
    total = np.where(left, side, top) + np.where(above, top, side)
    return np.where(left | above, (total + size) >> size.bit_length(), 128)


def _plane(edge: Ints, size: int, gain: int) -> Ints:
    half = size // 2
    ramp = np.arange(-half, half + 1)
    a = 16 * (edge[..., 0] + edge[..., -1])[..., None, None]
    b = round_shift(gain * (edge[..., size:] @ ramp), 6)[..., None, None]
    c = round_shift(gain * (edge[..., size::-1] @ ramp), 6)[..., None, None]
    return clip(0, 255, round_shift(a + b * ramp[1:] + c * ramp[1:, None], 5))


def _choose(mode: Ints, *predictions: Ints) -> Ints:
    mode, (first, second, third, fourth) = mode[..., None, None], predictions
    return np.where(
        mode < 2, np.where(mode == 0, first, second), np.where(mode == 2, third, fourth)
    )


@implements("H.264 6.4.11.4")
def block_availability(available: Mask) -> Mask:
    """(3, 4R, 4C): whether each 4x4 block has its left, upper and upper right neighbours.

    `available` is (4, R, C), as `available_neighbours` gives it.
    """
    _, rows, columns = available.shape
    a, b, c, _ = available[..., None]
    left, above, above_right = blocks = np.ones((3, rows, columns, 4, 4), bool)
    left[..., 0] = a
    above[..., 0, :] = b
    above_right[..., 0, :3] = b
    above_right[..., 0, 3:] = c
    above_right[..., 1:, 3] = above_right[..., 1::2, 1] = False  # These come later.
    return blocks.swapaxes(2, 3).reshape(3, 4 * rows, 4 * columns)
