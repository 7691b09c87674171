"""How the planes of a loop divide into macroblocks and 8x8 blocks."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from sbvc.marks import implements
from sbvc.tools.arrays import Ints, Mask, Planes, as_lines, to_blocks

MACROBLOCK = 16
BLOCK = 8


@dataclass(frozen=True)
class Grid:
    """`rows` by `columns` macroblocks; `shifts` is the subsampling of each plane.

    Blocks are numbered plane by plane, in a plane macroblock by macroblock, and in a
    macroblock in raster order. Arrays "of blocks" have that number as their first axis.
    """

    rows: int
    columns: int
    shifts: tuple[tuple[int, int], ...]

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows, self.columns

    @property
    def block_count(self) -> int:
        return len(self.macroblock_of_block)

    @cached_property
    @implements("2.4")
    def block_numbers(self) -> Planes:
        """For each plane, the number of the block at each (block row, block column)."""
        planes, first = [], 0
        for y, x in self.shifts:
            tall, wide = 2 >> y, 2 >> x
            count = self.rows * self.columns * tall * wide
            numbers = np.arange(first, first + count).reshape(*self.shape, tall, wide)
            planes.append(numbers.swapaxes(1, 2).reshape(self.rows * tall, -1))
            first += count
        return tuple(planes)

    @cached_property
    def plane_slices(self) -> tuple[slice, ...]:
        """The blocks of each plane."""
        return tuple(slice(numbers[0, 0], numbers[-1, -1] + 1) for numbers in self.block_numbers)

    @cached_property
    def macroblock_of_block(self) -> Ints:
        macroblocks = np.arange(self.rows * self.columns)
        return np.concatenate([macroblocks.repeat(4 >> y >> x) for y, x in self.shifts])

    @cached_property
    def neighbours(self) -> Ints:
        """(4, blocks): the blocks above, below, left and right; the block itself at an edge."""
        found = np.empty((4, self.block_count), np.intp)
        for numbers in self.block_numbers:
            around = np.pad(numbers, 1, "edge")
            sides = around[:-2, 1:-1], around[2:, 1:-1], around[1:-1, :-2], around[1:-1, 2:]
            found[:, numbers] = sides
        return found

    def per_block(self, values: Ints) -> Ints:
        """Spread a (rows, columns) array over the blocks."""
        return values.take(self.macroblock_of_block)

    @implements("2.4")
    def in_all(self, mask: Mask) -> Mask:
        """For each block, whether `mask` holds all over it.

        `mask` has an entry for each macroblock, or 2x2 entries, which is one for each luma block.
        """
        if mask.shape == self.shape:
            return self.per_block(mask)
        found = np.empty(self.block_count, bool)
        for numbers, (y, x) in zip(self.block_numbers, self.shifts, strict=True):
            found[numbers] = to_blocks(mask, 1 << y, 1 << x).all(axis=(2, 3))
        return found

    def split(self, planes: Planes) -> Ints:
        """The samples as (blocks, 8, 8)."""
        blocks = np.empty((self.block_count, BLOCK, BLOCK), planes[0].dtype)
        lines = as_lines(blocks, BLOCK).ravel()
        for at, plane in zip(self._line_numbers, planes, strict=True):
            lines[at] = as_lines(plane, BLOCK)
        return blocks

    def join(self, blocks: Ints) -> Planes:
        """The inverse of `split`."""
        lines = blocks.reshape(-1, BLOCK)
        return tuple(lines.take(at, axis=0).reshape(len(at), -1) for at in self._line_numbers)

    @cached_property
    def _line_numbers(self) -> Planes:
        """For each plane, which line of which block lies at each (row, block column)."""
        line = np.arange(BLOCK)[:, None]
        return tuple(
            (BLOCK * numbers[:, None] + line).reshape(-1, numbers.shape[1])
            for numbers in self.block_numbers
        )


@lru_cache(maxsize=8)
@implements("2.4")
def grid_for(height: int, width: int, shifts: tuple[tuple[int, int], ...]) -> Grid:
    """The smallest grid that covers a luma plane."""
    return Grid(-(-height // MACROBLOCK), -(-width // MACROBLOCK), shifts)
