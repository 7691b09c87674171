"""Levels as bit planes, and the cut that divides them between layers."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from sbvc.marks import implements
from sbvc.tools.arrays import Ints
from sbvc.tools.grid import Grid

CUTS_PER_PLANE = 16

#: Macroblocks lose a plane in this order, highest first, which spreads the loss evenly.
_RANKS = np.array([[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]])


@lru_cache(maxsize=8)
@implements("7.2")
def dropped_planes(cut: int, grid: Grid) -> Ints:
    """The number of low bit planes that each block lacks at `cut` (7-1)."""
    rows, columns = np.indices(grid.shape, sparse=True)
    return grid.per_block((cut + _RANKS[rows & 3, columns & 3]) >> 4)


@dataclass(frozen=True)
class Levels:
    """The levels of one or more bands, as far as they are known.

    `values` is (bands, blocks, 64) in scan order, with magnitudes below 2**planes. The bits
    that `cut` drops are zero.
    """

    values: Ints
    planes: int
    cut: int = 0

    @classmethod
    def whole(cls, values: Ints) -> "Levels":
        return cls(values.astype(np.int16), int(np.abs(values).max()).bit_length())

    @property
    def deepest_cut(self) -> int:
        """The cut that leaves nothing."""
        return CUTS_PER_PLANE * self.planes

    def cut_at(self, cut: int, grid: Grid) -> "Levels":
        """What is left at `cut`, which is held between the present and the deepest cut."""
        cut = min(max(cut, self.cut), self.deepest_cut)
        dropped = dropped_planes(cut, grid)[:, None].astype(np.int16)
        values = np.sign(self.values) * (np.abs(self.values) >> dropped << dropped)
        return Levels(values, self.planes, cut)


def cut_sizes(plane_sizes: list[int], first_cut: int, last_cut: int) -> Ints:
    """About how many bits each cut, from `last_cut` to `first_cut`, takes off the bits between.

    `plane_sizes` are the bits of each plane that has any between the cuts, highest first.
    """
    plane_of_step = np.arange(last_cut, first_cut) // CUTS_PER_PLANE - last_cut // CUTS_PER_PLANE
    steps = np.bincount(plane_of_step)
    sizes = np.array(plane_sizes[::-1] + [0] * len(steps))[: len(steps)]
    saved: Ints = np.cumsum([0, *(256 * sizes // steps)[plane_of_step]]) // 256
    return saved
