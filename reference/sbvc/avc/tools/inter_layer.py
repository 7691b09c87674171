"""The two references that the base layer adds to the enhancement layer's lists."""

import numpy as np

from sbvc.avc.tools.references import UNUSED, Reference, ReferenceList, ReferenceLists, Source
from sbvc.marks import implements
from sbvc.tools.arrays import Ints, Planes, gather_blocks, round_shift

UP_INDEX, MEAN_INDEX = 1, 2
EXTRA_ENTRIES = 2
UP_KEY = UNUSED - 1


class Up:
    """Predicts the co-located samples of the interpolated base picture, whatever the vectors."""

    def __init__(self, planes: Planes) -> None:
        self.planes = planes

    @implements("14.6")
    def luma(self, y: Ints, x: Ints, vectors: Ints, shape: tuple[int, int] = (4, 4)) -> Ints:
        return _blocks(self.planes[0], y, x, *shape)

    @implements("14.6")
    def chroma(self, y: Ints, x: Ints, vectors: Ints, shape: tuple[int, int] = (4, 4)) -> Ints:
        place = y >> 1, x >> 1, shape[0] // 2, shape[1] // 2
        return np.stack([_blocks(plane, *place) for plane in self.planes[1:]])


class Mean:
    """Predicts the mean of a temporal prediction and Up (14-5)."""

    def __init__(self, temporal: Source, up: Up) -> None:
        self._temporal, self._up = temporal, up

    @implements("14.6")
    def luma(self, y: Ints, x: Ints, vectors: Ints, shape: tuple[int, int] = (4, 4)) -> Ints:
        blocks = y, x, vectors, shape
        return round_shift(self._temporal.luma(*blocks) + self._up.luma(*blocks), 1)

    @implements("14.6")
    def chroma(self, y: Ints, x: Ints, vectors: Ints, shape: tuple[int, int] = (4, 4)) -> Ints:
        blocks = y, x, vectors, shape
        return round_shift(self._temporal.chroma(*blocks) + self._up.chroma(*blocks), 1)


def _blocks(plane: Ints, y: Ints, x: Ints, height: int, width: int) -> Ints:
    return gather_blocks(plane, y * plane.shape[1] + x, height, width).astype(np.int16)


def _extended(entries: ReferenceList, up: Up) -> ReferenceList:
    first = entries[0]
    mean = first and Reference(Mean(first.source, up), UP_KEY - 1 - first.key)
    return [first, Reference(up, UP_KEY), mean, *entries[1:]]


@implements("14.6")
def with_inter_layer(lists: ReferenceLists, up: Up) -> ReferenceLists:
    """A slice's lists 0 and 1 as H.264 builds them, with Up and Mean inserted.

    The empty lists of an I slice become the single reference Up.
    """
    if not any(lists):
        return [[Reference(up, UP_KEY)], []]
    return [_extended(entries, up) if entries else [] for entries in lists]
