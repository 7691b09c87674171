"""The arithmetic of clause 2, and the indexing tricks that keep the other tools plain."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sbvc.marks import implements

#: An array of integers. Its width follows the bound that the specification gives.
Ints = NDArray[Any]
Mask = NDArray[np.bool_]
#: One two-dimensional array for each colour component.
Planes = tuple[Ints, ...]


@implements("2.2")
def round_shift(values: Ints, shift: int, out: Ints | None = None) -> Ints:
    """Round2: divide by 2**shift and round halves upwards."""
    rounded: Ints = np.add(values, 1 << shift >> 1, out=out)
    rounded >>= shift
    return rounded


@implements("2.2")
def clip(low: int, high: int, values: Ints) -> Ints:
    """Clip3."""
    bound = values.dtype.type
    clipped: Ints = values.clip(bound(low), bound(high))
    return clipped


@implements("2.2")
def median(a: Ints, b: Ints, c: Ints) -> Ints:
    """Median3."""
    middle: Ints = np.maximum(np.minimum(a, b), np.minimum(np.maximum(a, b), c))
    return middle


def to_blocks(plane: Ints, height: int, width: int) -> Ints:
    """A plane seen as (rows, columns, height, width)."""
    return plane.reshape(-1, height, plane.shape[1] // width, width).swapaxes(1, 2)


def as_lines(samples: Ints, width: int) -> Ints:
    """Each `width` samples of the last axis as one item, which is copied several times faster."""
    return np.ascontiguousarray(samples).view(f"V{width * samples.itemsize}")


def from_blocks(blocks: Ints) -> Ints:
    """The plane that (rows, columns, height, width) tiles."""
    rows, _, height, width = blocks.shape
    lines = np.ascontiguousarray(as_lines(blocks, width).swapaxes(1, 2))
    return lines.reshape(rows * height, -1).view(blocks.dtype)


def enlarge(values: Ints, rows: int, columns: int) -> Ints:
    """Repeat each entry of the first two axes."""
    return values.repeat(rows, axis=0).repeat(columns, axis=1)


def extend_edges(plane: Ints, rows: tuple[int, int], columns: tuple[int, int]) -> Ints:
    """Repeat the outer entries of the first two axes, so many (before, after)."""
    height, width, *others = plane.shape
    (top, bottom), (left, right) = rows, columns
    extended = np.empty((top + height + bottom, left + width + right, *others), plane.dtype)
    middle = extended[top : top + height]
    middle[:, left : left + width] = plane
    middle[:, :left], middle[:, left + width :] = plane[:, :1], plane[:, -1:]
    extended[:top], extended[top + height :] = middle[0], middle[-1]
    return extended


def filter_flat(samples: Ints, taps: Ints, stride: int, count: int) -> Ints:
    """out[n] = sum over k of taps[k] * samples[n + k * stride], for n below `count`.

    On a flattened plane, a stride of 1 filters the rows, and one of its width the columns.
    """
    size = samples.itemsize
    windows: Ints = np.ndarray((len(taps), count), samples.dtype, samples, 0, (stride * size, size))
    sums: Ints = np.einsum("kn,k->n", windows, taps, order="F")  # n runs innermost
    return sums


def filter_columns(plane: Ints, taps: Ints, count: int, step: int = 1) -> Ints:
    """out[y] = sum over k of taps[k] * plane[step * y + k], for y below `count`."""
    plane = np.ascontiguousarray(plane)
    down, across = plane.strides
    shape = (count, len(taps), plane.shape[1])
    windows: Ints = np.ndarray(shape, plane.dtype, plane, strides=(step * down, down, across))
    sums: Ints = np.einsum("ykx,k->yx", windows, taps)
    return sums


def gather_blocks(planes: Ints, starts: Ints, height: int, width: int) -> Ints:
    """(..., height, width): the blocks of contiguous `planes` at the flat indices `starts`."""
    stride, size = planes.shape[-1], planes.itemsize
    shape = planes.size - (height - 1) * stride - width + 1, height
    lines: Ints = np.ndarray(shape, f"V{width * size}", planes, strides=(size, stride * size))
    blocks: Ints = lines[starts].view(planes.dtype).reshape(*starts.shape, height, width)
    return blocks


@lru_cache(maxsize=16)
def wavefronts(rows: int, columns: int, skew: int) -> tuple[tuple[Ints, Ints], ...]:
    """The (rows, columns) of a grid's cells in fronts that can each be computed at once.

    With skew 1 a cell comes after those to its left and above it; with skew 2, after the one
    above and to its right as well. The result equals that of raster order.
    """
    row, column = np.indices((rows, columns)).reshape(2, -1)
    front = column + skew * row
    order = np.argsort(front, kind="stable")
    starts = np.flatnonzero(np.diff(front[order])) + 1
    return tuple((row[cells], column[cells]) for cells in np.split(order, starts))
