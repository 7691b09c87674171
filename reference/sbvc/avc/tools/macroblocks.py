"""The kinds of macroblock, their partitions, and the order of their blocks (H.264 6.4)."""

from enum import IntEnum

import numpy as np

from sbvc.marks import implements
from sbvc.tools.arrays import Ints, Mask


class MbType(IntEnum):
    """mb_type without what other arrays say: lists, intra mode and coded block pattern."""

    I_4X4 = 0
    I_16X16 = 1
    I_PCM = 2
    P_SKIP = 3
    B_SKIP = 4
    B_DIRECT = 5
    INTER_16X16 = 6
    INTER_16X8 = 7
    INTER_8X16 = 8
    INTER_8X8 = 9


class SubType(IntEnum):
    """sub_mb_type without the lists that it uses."""

    SUB_8X8 = 0
    SUB_8X4 = 1
    SUB_4X8 = 2
    SUB_4X4 = 3
    DIRECT = 4


#: (y, x, height, width) within a macroblock, in 4x4 blocks.
Partition = tuple[int, int, int, int]

PARTITIONS: dict[int, tuple[Partition, ...]] = {
    MbType.INTER_16X16: ((0, 0, 4, 4),),
    MbType.INTER_16X8: ((0, 0, 2, 4), (2, 0, 2, 4)),
    MbType.INTER_8X16: ((0, 0, 4, 2), (0, 2, 4, 2)),
    MbType.INTER_8X8: ((0, 0, 2, 2), (0, 2, 2, 2), (2, 0, 2, 2), (2, 2, 2, 2)),
}
#: Relative to the 8x8 quarter.
SUB_PARTITIONS: dict[int, tuple[Partition, ...]] = {
    SubType.SUB_8X8: ((0, 0, 2, 2),),
    SubType.SUB_8X4: ((0, 0, 1, 2), (1, 0, 1, 2)),
    SubType.SUB_4X8: ((0, 0, 2, 1), (0, 1, 2, 1)),
    SubType.SUB_4X4: ((0, 0, 1, 1), (0, 1, 1, 1), (1, 0, 1, 1), (1, 1, 1, 1)),
}
#: The (y, x) of each luma4x4BlkIdx, in 4x4 blocks (figure 6-10).
BLOCK_ORDER = tuple((i >> 2 & 2 | i >> 1 & 1, i >> 1 & 2 | i & 1) for i in range(16))


def is_intra(mb_type: Ints) -> Mask:
    return mb_type <= MbType.I_PCM


def by_macroblock(grid: Ints, size: int) -> Ints:
    """A view of (size * rows, size * columns, ...) as (rows, columns, size, size, ...)."""
    return grid.reshape(-1, size, grid.shape[1] // size, size, *grid.shape[2:]).swapaxes(1, 2)


@implements("H.264 6.4.9")
def available_neighbours(slice_index: Ints, usable: Mask | None = None) -> Mask:
    """(4, rows, columns): whether A (left), B (above), C (above right), D (above left) count.

    A neighbour counts if it is in the same slice and, where that is given, `usable`.
    """
    rows, columns = slice_index.shape
    around = np.full((rows + 1, columns + 2), -1)
    around[1:, 1:-1] = slice_index if usable is None else np.where(usable, slice_index, -1)
    neighbours = around[1:, :-2], around[:-1, 1:-1], around[:-1, 2:], around[:-1, :-2]
    available: Mask = np.stack(neighbours) == slice_index
    return available
