"""What a layer's macroblock syntax means for its blocks, and the coefficients of those blocks."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sbvc.marks import implements
from sbvc.tools.arrays import Ints, Mask, clip
from sbvc.tools.compensation import Reference
from sbvc.tools.grid import Grid
from sbvc.tools.motion import Macroblocks, Motion, derive_motion
from sbvc.tools.motion_prediction import Prediction
from sbvc.tools.quantiser import MAX_COEFFICIENT


@dataclass(frozen=True)
class Modes:
    """The masks have an entry for each block. `blends` is None where no macroblock blends."""

    grid: Grid
    macroblocks: Macroblocks
    blends: Mask | None = None
    #: The sequence's prediction, and the picture's reference list in this loop.
    prediction: Prediction = Prediction()  # noqa: RUF009
    references: Sequence[Reference] = ()

    @cached_property
    def unpredicted(self) -> Mask:
        return self.grid.in_all(self.macroblocks.unpredicted)

    @cached_property
    def blended(self) -> Mask:
        if self.blends is None:
            return np.zeros_like(self.unpredicted)
        return self.grid.per_block(self.blends)

    @cached_property
    @implements("5.3")
    def intra(self) -> Mask:
        return self.unpredicted & ~self.blended

    @cached_property
    def motion(self) -> Motion:
        is_forward = len(self.macroblocks.differences) == 1
        prediction = self.prediction if is_forward else Prediction()
        references = self.references
        return derive_motion(self.macroblocks, prediction, len(references), references[0].history)

    @property
    def history(self) -> Ints | None:
        return self.motion.history if self.references else None


@dataclass(frozen=True)
class Coefficients:
    """The (len(blocks), 8, 8) DCT coefficients of some blocks; those of the others are zero."""

    blocks: Ints
    values: Ints

    def dense(self, grid: Grid) -> Ints:
        values = np.zeros((grid.block_count, 8, 8), np.int32)
        values[self.blocks] = self.values
        return values

    @implements("7.6")
    def added_to(self, others: Ints) -> "Coefficients":
        """The sum with the (blocks, 8, 8) coefficients of an earlier stage."""
        total = others.copy()
        total[self.blocks] += self.values
        blocks = np.flatnonzero(total.any(axis=(1, 2)))
        return Coefficients(blocks, clip(-MAX_COEFFICIENT, MAX_COEFFICIENT, total[blocks]))
