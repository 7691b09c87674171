"""Predicting many candidate blocks at once, from any entries of the reference lists.

Motion is held in cells: arrays whose first axis is (ref_idx, x, y).
"""

from collections.abc import Sequence
from functools import cache

import numpy as np

from sbvc.avc.encoder.rates import Costs
from sbvc.avc.tools.inter_layer import MEAN_INDEX
from sbvc.avc.tools.interpolation import MARGIN, Interpolator
from sbvc.avc.tools.transform import HADAMARD_4
from sbvc.tools.arrays import Ints, gather_blocks

_BLOCK_Y, _BLOCK_X = 4 * np.indices((4, 4)).reshape(2, 16)
#: The rows of repeated chroma samples between two pictures of the stack.
_GAP = 4


@cache
def _hadamard(width: int) -> Costs:
    return np.kron(HADAMARD_4, np.kron(np.eye(width // 4), HADAMARD_4)).astype(np.float32)


def spectrum(error: Ints) -> Costs:
    """(..., samples): the 4x4 Hadamard coefficients of blocks (..., height, width)."""
    *shape, height, width = error.shape
    coefficients: Costs = error.astype(np.float32).reshape(-1, 4 * width) @ _hadamard(width)
    return coefficients.reshape(*shape, height * width)


def magnitude(values: Costs) -> Costs:
    """The sum of absolute values along the last axis; they are whole, so it is exact."""
    count = values.shape[-1]
    sums: Costs = np.abs(values).reshape(-1, count) @ np.ones(count, np.float32)
    return sums.reshape(values.shape[:-1])


def _quarter_samples(picture: Interpolator) -> Ints:
    """(16, height, width): the luma plane with its margin, at each fractional position."""
    height, width = (side + 2 * MARGIN - 1 for side in picture.planes[0].shape)
    corner, fractions = np.array([-MARGIN]), np.indices((4, 4))[::-1].reshape(2, 16, 1)
    planes = (
        picture.luma(corner, corner, each.T, (height, width)) for each in fractions.swapaxes(0, 1)
    )
    return np.concatenate([plane.astype(np.uint8) for plane in planes])


class Predictor:
    """`temporal` has the pictures of each list that the slice has; `up` is the base picture's."""

    def __init__(self, temporal: Sequence[Sequence[Interpolator]], up: Interpolator | None) -> None:
        lists = [list(entries) for entries in temporal]
        if up is not None:
            lists = [[*entries[:1], up, *entries[:1], *entries[1:]] for entries in lists]
        self.lists, self.up = lists, up
        self.has_mean = up is not None and len(lists[0]) > MEAN_INDEX
        pictures = list(dict.fromkeys(entry for entries in lists for entry in entries))
        self._size = max(map(len, lists))
        self._slots = np.zeros((len(lists), self._size), np.intp)
        for slots, entries in zip(self._slots, lists, strict=True):
            slots[: len(entries)] = [pictures.index(entry) for entry in entries]
        self._up_slot = -1 if up is None else pictures.index(up)
        self._luma = np.stack([_quarter_samples(picture) for picture in pictures])
        self._chroma_height = len(pictures[0].planes[1])
        gaps = (_GAP, _GAP), (0, 0)
        stacks = (
            np.vstack([np.pad(picture.planes[n], gaps, mode="edge") for picture in pictures])
            for n in (1, 2)
        )
        self._chroma = Interpolator((pictures[0].planes[0], *stacks))

    def _resolve(self, side: Ints | int, cells: Ints) -> tuple[Ints, Ints]:
        """The place of each cell's picture in the stack, and the vector that fetches from it."""
        slots = self._slots.take(side * self._size + cells[0], mode="clip")
        return slots, cells[1:] if self.up is None else cells[1:] * (slots != self._up_slot)

    def _fetch(self, slots: Ints | int, y: Ints, x: Ints, shape: tuple[int, int]) -> Ints:
        """From positions in quarter samples."""
        height, width = self._luma.shape[-2:]
        rows = np.minimum(np.maximum((y >> 2) + MARGIN, 0), height - 17)
        columns = np.minimum(np.maximum((x >> 2) + MARGIN, 0), width - 17)
        starts = ((16 * slots + 4 * (y & 3) + (x & 3)) * height + rows) * width + columns
        return gather_blocks(self._luma, starts, *shape).astype(np.int16)

    def luma(self, side: Ints | int, cells: Ints, y: Ints, x: Ints, shape: tuple[int, int]) -> Ints:
        """(..., height, width): blocks at (y, x) from list `side`. All arguments broadcast."""
        slots, (dx, dy) = self._resolve(side, cells)
        samples = self._fetch(slots, 4 * y + dy, 4 * x + dx, shape)
        if self.has_mean and (is_mean := cells[0] == MEAN_INDEX).any():
            up = self._fetch(self._up_slot, 4 * y, 4 * x, shape)
            _mix(samples, up, np.broadcast_to(is_mean, samples.shape[:-2]))
        return samples

    def _chroma_blocks(self, slots: Ints | int, y: Ints, x: Ints, vectors: Ints) -> Ints:
        """(..., 2, 2, 2): both planes' part of each 4x4 luma block."""
        down = np.minimum(np.maximum(4 * y + vectors[1], -8 * _GAP), 8 * self._chroma_height)
        top = 2 * (slots * (self._chroma_height + 2 * _GAP) + _GAP)
        pairs = np.stack([vectors[0], down], axis=-1)
        return np.moveaxis(self._chroma.chroma(np.asarray(top), x, pairs), 0, -3)

    def macroblocks(self, cells: Ints, row: Ints, column: Ints) -> Ints:
        """(..., n, 24, 16) from the cells (3, lists, ..., n, 16) of n macroblocks."""
        y, x = 16 * row[:, None] + _BLOCK_Y, 16 * column[:, None] + _BLOCK_X
        side = np.arange(cells.shape[1]).reshape(-1, *(1,) * (cells.ndim - 2))
        if len(side) == 2:  # A block of one list is the mean of that prediction with itself.
            side = side ^ (cells[0] < 0)
            cells = np.where(cells[0] < 0, cells[:, ::-1], cells)
        slots, vectors = self._resolve(side, cells)
        chroma = self._chroma_blocks(slots, y, x, vectors)
        if self.has_mean and (is_mean := cells[0] == MEAN_INDEX).any():
            up = self._chroma_blocks(self._up_slot, y, x, np.zeros((2, *y.shape), int))
            _mix(chroma, up, is_mean)
        luma, chroma = (
            (each[0] + each[-1] + 1) >> 1 for each in (self.luma(side, cells, y, x, (4, 4)), chroma)
        )
        shape = luma.shape[:-3]
        chroma = chroma.reshape(*shape, 128).take(_CHROMA_ORDER, axis=-1)
        return np.concatenate([luma.reshape(*shape, 16, 16), chroma], axis=-2)


#: From 2x2 samples of both planes by luma block, to the eight chroma blocks.
_CHROMA_ORDER = np.arange(128).reshape((2,) * 7).transpose(4, 0, 2, 1, 5, 3, 6).reshape(8, 16)


def _mix(samples: Ints, up: Ints, where: Ints) -> None:
    samples[where] = (samples[where] + np.broadcast_to(up, samples.shape)[where] + 1) >> 1
