"""Splitting a plane into bands by a cascade of separable lattices (BANK 2.1.3)."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sbvc.marks import implements
from sbvc.tools.arrays import Ints, round_shift
from sbvc.tools.lattice import Lattice, analyse_columns, synthesise_columns

MAX_DECIMATION, MAX_BANDS = 32, 256
#: A band's weight counts in 1/1024. Unless they are lossless, pictures keep 4 fraction bits.
WEIGHT_BITS, FRACTION_BITS = 10, 4
LOSSLESS = 1

#: A split is the tuple of its 2x2 or 4x4 parts, row by row from the lowest. A band is empty.
Split = tuple["Split", ...]
#: How a band comes about: at each split, the bands along one axis, and its row and column.
Path = tuple[tuple[int, int, int], ...]


def side_of(split: Split) -> int:
    return {4: 2, 16: 4}[len(split)]


def split_text(split: Split) -> str:
    """The split as a user writes it, such as 2(4,1,2)."""
    parts = ",".join(map(split_text, split))
    further = re.sub(r"(^|,)1(,1)*$", "", parts)
    return f"{math.isqrt(len(split)) or 1}{f'({further})' if further else ''}"


@implements("13.1")
def paths_of(split: Split) -> Iterator[Path]:
    """The bands, in the order of the stream."""
    if not split:
        yield ()
    for index, part in enumerate(split):
        side = side_of(split)
        yield from (((side, *divmod(index, side)), *path) for path in paths_of(part))


def decimation_of(path: Path) -> int:
    return path[0][0] * decimation_of(path[1:]) if path else 1


@dataclass(frozen=True)
class LatticeBank:
    """`lattices` holds one for each number of bands that `split` uses, `weights` one a band."""

    split: Split
    lattices: tuple[Lattice, ...]
    weights: tuple[int, ...]

    @cached_property
    def decimations(self) -> list[int]:
        return [decimation_of(path) for path in paths_of(self.split)]

    def lattice(self, bands: int) -> Lattice:
        return next(each for each in self.lattices if each.bands == bands)

    @implements("13.1")
    def padded(self, shape: tuple[int, ...]) -> tuple[int, int]:
        """The size of the plane that the bands make."""
        unit = max(self.decimations)
        return shape[0] + -shape[0] % unit, shape[1] + -shape[1] % unit

    @implements("13.1")
    def band_shapes(self, shape: tuple[int, int]) -> list[tuple[int, int]]:
        height, width = self.padded(shape)
        return [(height // each, width // each) for each in self.decimations]

    @implements("13.5")
    def steps(self, qp: int) -> list[int]:
        """(13-7): the step of each band, in the units of its samples."""
        if qp == LOSSLESS:
            return [1] * len(self.weights)
        steps = round_shift(np.array(self.weights) * qp, WEIGHT_BITS - FRACTION_BITS)
        return list(np.maximum(steps, 1).tolist())

    def analyse(self, plane: Ints) -> list[Ints]:
        """The bands of a plane, which is mirrored up to the size that they need."""
        margins = [(0, n) for n in np.subtract(self.padded(plane.shape), plane.shape)]
        return list(self._analyse(np.pad(plane, margins, "symmetric"), self.split))

    def _analyse(self, plane: Ints, split: Split) -> Iterator[Ints]:
        if not split:
            yield plane
            return
        lattice = self.lattice(side_of(split))
        rows_done = np.concatenate(analyse_columns(plane.T, lattice)).T
        strips = analyse_columns(rows_done, lattice)
        parts = (part for strip in strips for part in np.hsplit(strip, lattice.bands))
        for part, further in zip(parts, split, strict=True):
            yield from self._analyse(part, further)

    def synthesise(self, bands: list[Ints]) -> Ints:
        return self._synthesise(iter(bands), self.split)

    @implements("13.4")
    def _synthesise(self, bands: Iterator[Ints], split: Split) -> Ints:
        if not split:
            return next(bands)
        side = side_of(split)
        parts = [self._synthesise(bands, further) for further in split]
        strips = [np.hstack(parts[first : first + side]) for first in range(0, len(parts), side)]
        columns_done = synthesise_columns(strips, self.lattice(side))
        across = np.vsplit(np.ascontiguousarray(columns_done.T), side)
        return synthesise_columns(across, self.lattice(side)).T


@implements("13.5")
def fraction_bits(qp: int) -> int:
    return 0 if qp == LOSSLESS else FRACTION_BITS
