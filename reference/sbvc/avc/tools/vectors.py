"""The prediction of vectors from neighbouring partitions (H.264 8.4.1), in macroblock order."""

from itertools import chain

import numpy as np

from sbvc.avc.tools.macroblocks import Partition
from sbvc.marks import implements
from sbvc.tools.arrays import Ints

#: The motion of a block in one list: (ref_idx, x, y).
Cell = tuple[int, int, int]

#: An intra block, or one that does not use the list.
NO_MOTION: Cell = (-1, 0, 0)
#: A block outside the slice, or not yet decoded.
_UNAVAILABLE: Cell = (-2, 0, 0)
WHOLE: Partition = (0, 0, 4, 4)


class VectorField:
    """One list's motion in a slice that lies in the macroblock rows `rows`.

    Partitions are predicted and stored in decoding order, those with NO_MOTION too: what has
    not been stored is not available. A `partition` lies in the macroblock last moved to.
    """

    def __init__(self, rows: range, columns: int) -> None:
        self._rows = rows
        # A spare row above, and a spare column between the rows, are never available.
        self._stride = 4 * columns + 1
        self._cells = [_UNAVAILABLE] * ((4 * len(rows) + 1) * self._stride)
        self._origin = 0

    def move_to(self, row: int, column: int) -> None:
        self._origin = (4 * (row - self._rows.start) + 1) * self._stride + 4 * column + 1

    def store(self, partition: Partition, cell: Cell) -> None:
        y, x, height, width = partition
        cells, stride, line = self._cells, self._stride, [cell] * width
        first = self._origin + y * stride + x
        for start in range(first, first + height * stride, stride):
            cells[start : start + width] = line

    @implements("H.264 8.4.1.3.2")
    def neighbours(self, partition: Partition) -> tuple[Cell, Cell, Cell]:
        """A, B and C, for which D stands in if it is not available."""
        y, x, _, width = partition
        cells, here = self._cells, self._origin + y * self._stride + x
        above = here - self._stride
        c = cells[above + width]
        return cells[here - 1], cells[above], cells[above - 1] if c is _UNAVAILABLE else c

    @implements("H.264 8.4.1.3", "H.264 8.4.1.3.1")
    def predict(self, partition: Partition, ref_idx: int) -> tuple[int, int]:
        """mvpLX."""
        y, x, height, width = partition
        a, b, c = self.neighbours(partition)
        if height != width and height + width == 6:  # 16x8 or 8x16
            favoured = (a if y else b) if width == 4 else (c if x else a)
            if favoured[0] == ref_idx:
                return favoured[1:]
        if b is _UNAVAILABLE and c is _UNAVAILABLE:
            return a[1:]
        if (a[0] == ref_idx) + (b[0] == ref_idx) + (c[0] == ref_idx) == 1:
            return (a if a[0] == ref_idx else b if b[0] == ref_idx else c)[1:]
        return sorted((a[1], b[1], c[1]))[1], sorted((a[2], b[2], c[2]))[1]

    @implements("H.264 8.4.1.1")
    def skipped(self) -> Cell:
        """The motion of a P_Skip macroblock."""
        a, b, _ = self.neighbours(WHOLE)
        if a is _UNAVAILABLE or b is _UNAVAILABLE or (0, 0, 0) in (a, b):
            return 0, 0, 0
        return 0, *self.predict(WHOLE, 0)

    @implements("H.264 8.4.1.2.2")
    def spatial_direct(self) -> Cell:
        """The least reference index among the macroblock's neighbours, and its predicted vector."""
        used = [cell[0] for cell in self.neighbours(WHOLE) if cell[0] >= 0]
        return (min(used), *self.predict(WHOLE, min(used))) if used else NO_MOTION

    def to_array(self) -> Ints:
        """(4 * rows, 4 * columns, 3): every cell. ref_idx is below -1 where none was stored."""
        numbers = np.fromiter(chain.from_iterable(self._cells), np.int64, 3 * len(self._cells))
        return numbers.reshape(-1, self._stride, 3)[1:, 1:]
