"""Motion compensation, block by block or with overlapping windows."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from sbvc.marks import implements
from sbvc.tools.arrays import Ints, Planes, extend_edges, from_blocks, round_shift
from sbvc.tools.interpolation import InterpolatedPlane, Interpolation
from sbvc.tools.motion import Motion
from sbvc.tools.samples import SampleKind

#: The rising half of the window for each block size: 16 sin^2, rounded (table 9-3).
RAMPS = {
    2: (2, 14),
    4: (1, 5, 11, 15),
    8: (0, 1, 4, 6, 10, 12, 15, 16),
    16: (0, 0, 1, 2, 3, 4, 6, 7, 9, 10, 12, 13, 14, 15, 16, 16),
}


@dataclass(frozen=True)
class Loop:
    """How a prediction loop applies vectors (table 11-1)."""

    kind: SampleKind
    #: The subsampling of each plane.
    shifts: tuple[tuple[int, int], ...]
    #: The side of the luma block that one vector moves.
    block: int
    #: Vectors are in units of 2**-precision luma samples.
    precision: int
    overlapped: bool
    #: In a field, blocks are half as high as they are wide.
    is_field: bool = False

    def block_shape(self, plane: int) -> tuple[int, int]:
        y, x = self.shifts[plane]
        return self.block >> y >> self.is_field, self.block >> x


class Reference:
    """A reconstructed picture of one loop, interpolated when it is first needed."""

    def __init__(self, planes: Planes, loop: Loop, history: Ints | None = None) -> None:
        #: As in Motion, if this is a P picture.
        self.history = history
        self.planes = planes
        self.loop = loop
        self._interpolated: dict[tuple[int, Interpolation], InterpolatedPlane] = {}

    @implements("9.3")
    def interpolated(self, plane: int, interpolation: Interpolation) -> InterpolatedPlane:
        """One plane at all its phases. Chroma is bilinear, and no finer than quarter samples."""
        key = plane, Interpolation.BILINEAR if plane else interpolation
        if key not in self._interpolated:
            loop = self.loop
            y, x = loop.shifts[plane]
            height, width = loop.block_shape(plane)
            precision = loop.precision + y, loop.precision + x
            largest, finest = (2 * height, 2 * width), 2 if plane else 3
            self._interpolated[key] = InterpolatedPlane(
                self.planes[plane], loop.kind, key[1], precision, largest, finest
            )
        return self._interpolated[key]


@lru_cache(maxsize=32)
def block_corners(counts: tuple[int, ...], shape: tuple[int, int]) -> Ints:
    """(rows, columns, 2): the top left sample of each block of `shape`."""
    corners: Ints = np.indices(counts).transpose(1, 2, 0) * shape
    return corners


def _sum_of_hypotheses(
    planes: dict[int, InterpolatedPlane], references: Ints, starts: Ints, shape: tuple[int, int]
) -> Ints:
    """(..., *shape): the sum of the blocks at (hypotheses, ...) `starts` in their references."""
    wide = next(iter(planes.values())).kind.wide
    total, *others = (
        _fetch(planes, *each, shape).astype(wide) for each in zip(references, starts, strict=True)
    )
    for other in others:
        total += other
    return total


def _fetch(
    planes: dict[int, InterpolatedPlane], references: Ints, starts: Ints, shape: tuple[int, int]
) -> Ints:
    """All blocks come from the commonest reference at first, which spares copying most of them."""
    counts = np.bincount(references.ravel())
    fetched = planes[commonest := int(counts.argmax())].gather(starts, shape)
    for index in set(counts.nonzero()[0].tolist()) - {commonest}:
        uses = references == index
        fetched[uses] = planes[index].gather(starts[uses], shape)
    return fetched


@implements("9.4")
def _compensate_blocks(
    planes: dict[int, InterpolatedPlane], motion: Motion, shape: tuple[int, int]
) -> Ints:
    """(9-5). All references have one geometry, so any of them can locate the blocks."""
    some, corners = next(iter(planes.values())), block_corners(motion.vectors.shape[1:3], shape)
    starts = some.locate(corners, motion.vectors, shape)
    total = _sum_of_hypotheses(planes, motion.references, starts, shape)
    return from_blocks(round_shift(total, len(starts) - 1).astype(some.kind.storage))


def _window(shape: tuple[int, int]) -> tuple[Ints, Ints]:
    """The weights down each half of a window, and those across its left and its right half."""
    height, width = shape
    down = np.array(RAMPS[height] + RAMPS[height][::-1], np.int16)
    across = np.array([RAMPS[width], RAMPS[width][::-1]], np.int32)
    return down[:, None].repeat(width, axis=1), across[:, None].repeat(height, axis=1)


@implements("9.5")
def _compensate_overlapped(
    planes: dict[int, InterpolatedPlane], motion: Motion, shape: tuple[int, int]
) -> Ints:
    """(9-6), by weighting a window twice the block's size for each vector and adding them up.

    `motion` has a ring of cells around the picture. Windows are fetched in two halves, since short
    lines are copied faster.
    """
    some, (height, width) = next(iter(planes.values())), shape
    corners = block_corners(motion.references.shape[1:], shape) - np.multiply(shape, 3) // 2
    starts = some.locate(corners, motion.vectors, (2 * height, 2 * width))
    # (rows, columns, left and right half, 2 * height, width)
    halves = starts[..., None] + np.array([0, width])
    windows = _sum_of_hypotheses(planes, motion.references, halves, (2 * height, width))

    down, across = _window(shape)
    windows *= down
    strips = (windows[1:, :, :, :height] + windows[:-1, :, :, height:]).astype(np.int32, copy=False)
    strips *= across
    tiles = strips[:, 1:, 0] + strips[:, :-1, 1]
    round_shift(tiles, 8 + len(motion.vectors) - 1, out=tiles)
    total = from_blocks(tiles.astype(some.kind.storage))
    return total[height // 2 : -height // 2, width // 2 : -width // 2]


@implements("11.1")
def compensate(
    references: Sequence[Reference], motion: Motion, interpolation: Interpolation
) -> Planes:
    """The prediction of a picture from its reference list."""
    loop = references[0].loop
    method = _compensate_overlapped if loop.overlapped else _compensate_blocks
    if loop.overlapped:  # a ring of cells around the picture repeats the outer ones
        motion = Motion(
            np.stack([extend_edges(each, (1, 1), (1, 1)) for each in motion.references]),
            np.stack([extend_edges(each, (1, 1), (1, 1)) for each in motion.vectors]),
        )
    used = np.flatnonzero(np.bincount(motion.references.ravel())).tolist()
    return tuple(
        method(
            {index: references[index].interpolated(plane, interpolation) for index in used},
            motion,
            loop.block_shape(plane),
        )
        for plane in range(len(loop.shifts))
    )
