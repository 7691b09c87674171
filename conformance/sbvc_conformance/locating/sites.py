"""What the stream says about a place in a picture."""

from dataclasses import dataclass

from sbvc.decoder.stages import Stage
from sbvc.tools.arrays import Ints
from sbvc.tools.grid import Grid
from sbvc.tools.motion import MacroblockType


@dataclass(frozen=True)
class Hypothesis:
    """The index into the reference list, and the (vy, vx) of each quarter, as in 9.2."""

    reference: int
    vectors: list[list[int]]


@dataclass(frozen=True)
class Macroblock:
    number: int
    row: int
    column: int
    mode: str
    quantiser: int
    hypotheses: list[Hypothesis]


class Syntax:
    """A picture's stages "modes" and "vectors", arranged by macroblock."""

    def __init__(self, grid: Grid, stages: dict[str, Stage]) -> None:
        self.grid = grid
        self.types, self.quantisers = stages["modes"].layout.flat().reshape(-1, 2).T
        parts = stages["vectors"].layout.parts.values() if "vectors" in stages else ()
        #: For each hypothesis (macroblocks, quarters, 3): the reference, vy and vx.
        self.hypotheses: list[Ints] = [
            part.reshape(grid.rows, 2, grid.columns, 2, 3).swapaxes(1, 2).reshape(-1, 4, 3)
            for part in parts
        ]

    def macroblock(self, row: int, column: int) -> Macroblock:
        m = row * self.grid.columns + column
        hypotheses = [Hypothesis(int(h[m, 0, 0]), h[m, :, 1:].tolist()) for h in self.hypotheses]
        mode = MacroblockType(self.types[m]).name
        return Macroblock(m, row, column, mode, int(self.quantisers[m]), hypotheses)
