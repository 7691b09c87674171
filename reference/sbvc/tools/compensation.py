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
    planes: dict[int, InterpolatedPlane], motion: Motion, corners: Ints, shape: tuple[int, int]
) -> Ints:
    """(rows, columns, *shape): the sum of the blocks that each vector of `motion` fetches."""
    # All references have one geometry, so the blocks are located once for all of them.
    some = next(iter(planes.values()))
    total = np.zeros((*corners.shape[:2], *shape), some.kind.wide)
    fetched = np.empty(total.shape, some.kind.storage)
    starts_of = some.locate(corners, motion.vectors, shape)
    for references, starts in zip(motion.references, starts_of, strict=True):
        for index, plane in planes.items():
            uses = references == index
            fetched[uses] = plane.gather(starts[uses], shape)
        total += fetched
    return total


@implements("9.4")
def _compensate_blocks(
    planes: dict[int, InterpolatedPlane], motion: Motion, shape: tuple[int, int]
) -> Ints:
    """(9-5)."""
    corners = block_corners(motion.references.shape[1:], shape)
    total = _sum_of_hypotheses(planes, motion, corners, shape)
    return round_shift(from_blocks(total), len(motion.vectors) - 1)


def _window(size: int) -> Ints:
    return np.array(RAMPS[size] + RAMPS[size][::-1], np.int16)


@implements("9.5")
def _compensate_overlapped(
    planes: dict[int, InterpolatedPlane], motion: Motion, shape: tuple[int, int]
) -> Ints:
    """(9-6), by weighting a window twice the block's size for each vector and adding them up."""
    height, width = shape
    # A ring of blocks around the picture repeats the outer vectors.
    ringed = Motion(
        np.stack([extend_edges(each, (1, 1), (1, 1)) for each in motion.references]),
        np.stack([extend_edges(each, (1, 1), (1, 1)) for each in motion.vectors]),
    )
    corners = block_corners(ringed.references.shape[1:], shape) - np.multiply(shape, 3) // 2
    windows = _sum_of_hypotheses(planes, ringed, corners, (2 * height, 2 * width))

    windows *= _window(height).repeat(2 * width).reshape(2 * height, -1)
    strips = (windows[1:, :, :height] + windows[:-1, :, height:]).astype(np.int32, copy=False)
    strips *= np.tile(_window(width).astype(np.int32), (height, 1))
    total = from_blocks(strips[:, 1:, :, :width] + strips[:, :-1, :, width:])
    inside = total[height // 2 : -height // 2, width // 2 : -width // 2]
    return round_shift(inside, 8 + len(motion.vectors) - 1)


@implements("11.1")
def compensate(
    references: Sequence[Reference], motion: Motion, interpolation: Interpolation
) -> Planes:
    """The prediction of a picture from its reference list."""
    loop = references[0].loop
    method = _compensate_overlapped if loop.overlapped else _compensate_blocks
    used = np.flatnonzero(np.bincount(motion.references.ravel())).tolist()
    return tuple(
        method(
            {index: references[index].interpolated(plane, interpolation) for index in used},
            motion,
            loop.block_shape(plane),
        ).astype(loop.kind.storage)
        for plane in range(len(loop.shifts))
    )
