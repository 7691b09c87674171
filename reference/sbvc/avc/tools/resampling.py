"""Between the sizes of the two layers: edge-adaptive interpolation, and decimation."""

from functools import cache

import numpy as np

from sbvc.marks import implements
from sbvc.tools.arrays import Ints, Planes, clip, extend_edges, filter_columns, round_shift

#: The warped distance counts in this many parts of a base sample's width.
STEPS = 128
#: The cubic's weights sum to 2 * STEPS**3.
WEIGHT_BITS = 22
DECIMATION_TAPS = (-1, -1, 5, 18, 22, 18, 5, -1, -1)
DECIMATION_BITS = 6


@implements("14.5", "AVC-3", "AVC-4")
def warped_distance(a: Ints, b: Ints, c: Ints, d: Ints, warp: int) -> Ints:
    """STEPS * s' halfway between b and c, where s' = 1/2 + kA/4 and warp = 100 k (14-1, 14-2)."""
    asymmetry = np.abs(c - a) - np.abs(d - b)
    return clip(0, STEPS, STEPS // 2 + (8 * warp * asymmetry + 3187) // 6375)


@implements("14.5", "AVC-2")
def cubic_weights(t: Ints) -> tuple[Ints, Ints, Ints, Ints]:
    """The weights of four samples at the distance t / STEPS from the second (14-3)."""
    cube, square, linear = t * t * t, STEPS * t * t, STEPS * STEPS * t
    return (
        -cube + 2 * square - linear,
        3 * cube - 5 * square + 2 * STEPS**3,
        -3 * cube + 4 * square + linear,
        cube - square,
    )


@cache
def _weights() -> tuple[Ints, Ints, Ints, Ints]:
    return cubic_weights(np.arange(STEPS + 1, dtype=np.int32))


@implements("14.5", "AVC-1")
def interpolate_columns(plane: Ints, count: int, warp: int) -> Ints:
    """`count` rows, an even number: even ones are the plane's (s = 0), odd ones lie at s = 1/2."""
    rows = plane.take(np.arange(-1, count // 2 + 2), axis=0, mode="clip").astype(np.int32)
    around = rows[:-3], rows[1:-2], rows[2:-1], rows[3:]
    t = warped_distance(*around, warp)
    a, b, c, d = (weights.take(t) * each for weights, each in zip(_weights(), around, strict=True))
    doubled = np.empty((count, plane.shape[1]), np.uint8)
    doubled[0::2] = around[1]
    doubled[1::2] = clip(0, 255, round_shift(a + b + c + d, WEIGHT_BITS))
    return doubled


@implements("14.5")
def upsample(base: Planes, rows: int, columns: int, warp: int) -> Planes:
    """The picture Up, of so many macroblocks, from the cropped planes of a base picture."""
    return tuple(
        interpolate_columns(interpolate_columns(plane.T, size * columns, warp).T, size * rows, warp)
        for plane, size in zip(base, (16, 8, 8), strict=True)
    )


def _decimate_columns(plane: Ints, count: int) -> Ints:
    reach = len(DECIMATION_TAPS) // 2
    extended = extend_edges(plane, (reach, reach + 2 * count - len(plane)), (0, 0))
    return filter_columns(extended, np.array(DECIMATION_TAPS, np.int32), count, step=2)


@implements("14.10")
def decimate(planes: Planes, shapes: tuple[tuple[int, int], ...]) -> Planes:
    """Planes of `shapes`, about half the size, whose samples lie on the even ones of `planes`."""
    sums = (
        _decimate_columns(_decimate_columns(plane.astype(np.int32).T, width).T, height)
        for plane, (height, width) in zip(planes, shapes, strict=True)
    )
    return tuple(
        clip(0, 255, round_shift(each, 2 * DECIMATION_BITS)).astype(np.uint8) for each in sums
    )
