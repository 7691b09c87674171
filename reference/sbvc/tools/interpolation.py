"""Reference samples at fractional positions."""

from enum import IntEnum

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from sbvc.marks import implements
from sbvc.tools.arrays import Ints, extend_edges, filter_columns, round_shift
from sbvc.tools.samples import SampleKind


class Interpolation(IntEnum):
    BILINEAR = 0
    EIGHT_TAP = 1


#: TAPS[filter][quarter], in 1/64, for the samples at -3 to 4 (table 9-2).
TAPS = np.array(
    [
        [
            [0, 0, 0, 64, 0, 0, 0, 0],
            [0, 0, 0, 48, 16, 0, 0, 0],
            [0, 0, 0, 32, 32, 0, 0, 0],
            [0, 0, 0, 16, 48, 0, 0, 0],
        ],
        [
            [0, 0, 0, 64, 0, 0, 0, 0],
            [-1, 3, -6, 52, 20, -6, 3, -1],
            [-2, 6, -12, 40, 40, -12, 6, -2],
            [-1, 3, -6, 20, 52, -6, 3, -1],
        ],
    ],
    np.int32,
)
REACH = 4


def _filter(plane: Ints, taps: Ints) -> Ints:
    """Filter the columns of a plane that has REACH - 1 spare rows above and REACH below."""
    used = np.flatnonzero(taps)
    first, end = used[0], used[-1] + 1
    return filter_columns(plane[first:], taps[first:end], len(plane) - len(taps) + 1)


class InterpolatedPlane:
    """A reference plane, filtered once for every phase that a vector can have.

    Vectors are in units of 2**-precision samples, (vertically, horizontally). No block that
    is fetched may exceed `largest` samples.
    """

    @implements("9.3")
    def __init__(
        self,
        plane: Ints,
        kind: SampleKind,
        interpolation: Interpolation,
        precision: tuple[int, int],
        largest: tuple[int, int],
    ) -> None:
        self._bits = np.minimum(precision, 2)
        self._surplus = np.array(precision) - self._bits
        # Further out than this, every block is the same as the nearest one within.
        self._margin = np.array(largest) + REACH
        self._windows: dict[tuple[int, int], Ints] = {}
        self.kind = kind

        above, beside = ((margin + REACH - 1, margin + REACH) for margin in self._margin)
        transposed = np.ascontiguousarray(extend_edges(plane, above, beside).T, np.int32)
        vertical, horizontal = (TAPS[interpolation, :: 4 >> bits] for bits in self._bits)
        shape = (len(vertical), len(horizontal), *(plane.shape + 2 * self._margin))
        self._phases = np.empty(shape, kind.storage)
        for x, horizontal_taps in enumerate(horizontal):
            rows_done = np.ascontiguousarray(_filter(transposed, horizontal_taps).T)
            for y, vertical_taps in enumerate(vertical):
                self._phases[y, x] = kind.clip(round_shift(_filter(rows_done, vertical_taps), 12))

    @implements("9.3", "SUB-2.1")
    def fetch(self, corners: Ints, vectors: Ints, shape: tuple[int, int]) -> Ints:
        """The blocks of `shape` whose top left `corners`, (..., 2), move by `vectors` (9-3)."""
        if shape not in self._windows:
            self._windows[shape] = sliding_window_view(self._phases, shape, (2, 3))
        windows = self._windows[shape]
        vectors = (vectors + (1 << self._surplus >> 1)) >> self._surplus
        phase = vectors & ((1 << self._bits) - 1)
        start = corners + (vectors >> self._bits) + self._margin
        start = np.maximum(np.minimum(start, np.subtract(windows.shape[2:4], 1)), 0)
        blocks: Ints = windows[phase[..., 0], phase[..., 1], start[..., 0], start[..., 1]]
        return blocks
