"""Reference samples at fractional positions."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from sbvc.marks import implements
from sbvc.tools.arrays import Ints, extend_edges, filter_flat, gather_blocks, round_shift
from sbvc.tools.samples import SUBBAND, SampleKind


class Interpolation(IntEnum):
    BILINEAR = 0
    EIGHT_TAP = 1
    SHARP = 2


#: TAPS[filter][eighth], in 1/64, for the samples at -3 to 4 (table 9-2).
TAPS = np.array(
    [
        [
            [0, 0, 0, 64, 0, 0, 0, 0],
            [0, 0, 0, 56, 8, 0, 0, 0],
            [0, 0, 0, 48, 16, 0, 0, 0],
            [0, 0, 0, 40, 24, 0, 0, 0],
            [0, 0, 0, 32, 32, 0, 0, 0],
            [0, 0, 0, 24, 40, 0, 0, 0],
            [0, 0, 0, 16, 48, 0, 0, 0],
            [0, 0, 0, 8, 56, 0, 0, 0],
        ],
        [
            [0, 0, 0, 64, 0, 0, 0, 0],
            [-1, 2, -3, 58, 10, -3, 1, 0],
            [-1, 3, -6, 52, 20, -6, 3, -1],
            [-2, 5, -9, 46, 30, -9, 4, -1],
            [-2, 6, -12, 40, 40, -12, 6, -2],
            [-1, 4, -9, 30, 46, -9, 5, -2],
            [-1, 3, -6, 20, 52, -6, 3, -1],
            [0, 1, -3, 10, 58, -3, 2, -1],
        ],
        [
            [0, 0, 0, 64, 0, 0, 0, 0],
            [0, 2, -6, 62, 8, -3, 1, 0],
            [-1, 4, -10, 57, 18, -6, 3, -1],
            [-1, 4, -11, 49, 29, -9, 4, -1],
            [-1, 4, -11, 40, 40, -11, 4, -1],
            [-1, 4, -9, 29, 49, -11, 4, -1],
            [-1, 3, -6, 18, 57, -10, 4, -1],
            [0, 1, -3, 8, 62, -6, 2, 0],
        ],
    ],
    np.int32,
)
REACH = 4


def _filter(samples: Ints, taps: Ints, stride: int, count: int) -> Ints:
    """Along a flattened plane, leaving out the taps of zero at both ends."""
    first, *_, last = np.flatnonzero(taps).repeat(2).tolist()
    return filter_flat(samples[first * stride :], taps[first : last + 1], stride, count)


@dataclass(frozen=True)
class _Axis:
    """One axis of a plane: vectors lose `surplus` bits by rounding, and keep `bits` as a phase."""

    size: int
    bits: int
    surplus: int
    margin: int

    @property
    def extent(self) -> int:
        return self.size + 2 * self.margin

    @implements("9.3")
    def locate(self, corners: Ints, vectors: Ints, side: int) -> tuple[Ints, Ints]:
        """The phase and the first sample, margin included, of blocks of `side` samples (9-3)."""
        if self.surplus:
            vectors = round_shift(vectors, self.surplus)
        first = corners + (vectors >> self.bits) + self.margin
        return vectors & ((1 << self.bits) - 1), np.maximum(
            np.minimum(first, self.extent - side), 0
        )


class InterpolatedPlane:
    """A reference plane, filtered once for every phase that a vector can have.

    Vectors are in units of 2**-precision samples, (vertically, horizontally), and are
    rounded to 2**-finest. No block that is fetched may exceed `largest` samples.
    """

    @implements("9.3")
    def __init__(
        self,
        plane: Ints,
        kind: SampleKind,
        interpolation: Interpolation,
        precision: tuple[int, int],
        largest: tuple[int, int],
        finest: int = 2,
    ) -> None:
        # Further out than the margin, every block is the same as the nearest one within.
        self._axes = tuple(
            _Axis(size, min(bits, finest), max(bits - finest, 0), side + REACH)
            for size, bits, side in zip(plane.shape, precision, largest, strict=True)
        )
        self.kind = kind

        # Bilinear taps have a common factor, without which picture samples can stay in 16 bits.
        vertical, horizontal = (TAPS[interpolation, :: 8 >> axis.bits] for axis in self._axes)
        wide, shift = SUBBAND.wide, 12
        if interpolation == Interpolation.BILINEAR:
            vertical, horizontal, wide, shift = vertical >> 3, horizontal >> 3, kind.wide, 6

        # Rows run on into each other, which spoils only columns beyond the margin.
        above, beside = ((axis.margin + REACH - 1, axis.margin + REACH) for axis in self._axes)
        extended = extend_edges(plane, (above[0], above[1] + 1), beside).astype(wide)
        height, pitch = self._axes[0].extent, extended.shape[1]
        self._phases = np.empty((len(vertical), len(horizontal), height, pitch), kind.storage)
        for x, horizontal_taps in enumerate(horizontal.astype(wide)):
            rows_done = _filter(extended.ravel(), horizontal_taps, 1, extended.size - pitch)
            for y, vertical_taps in enumerate(vertical.astype(wide)):
                sums = _filter(rows_done, vertical_taps, pitch, height * pitch)
                self._phases[y, x].ravel()[:] = kind.clip(round_shift(sums, shift, out=sums))

    @implements("9.3", "SUB-2.1")
    def locate(self, corners: Ints, vectors: Ints, shape: tuple[int, int]) -> Ints:
        """Where blocks of `shape` start once their (..., 2) `corners` have moved by `vectors`."""
        (y_phase, y), (x_phase, x) = (
            axis.locate(corners[..., n], vectors[..., n], shape[n])
            for n, axis in enumerate(self._axes)
        )
        _, x_phases, height, width = self._phases.shape
        starts: Ints = ((y_phase * x_phases + x_phase) * height + y) * width + x
        return starts

    def gather(self, starts: Ints, shape: tuple[int, int]) -> Ints:
        return gather_blocks(self._phases, starts, *shape)

    def fetch(self, corners: Ints, vectors: Ints, shape: tuple[int, int]) -> Ints:
        return self.gather(self.locate(corners, vectors, shape), shape)
