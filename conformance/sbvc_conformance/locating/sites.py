"""What the stream says about a place in a picture."""

from dataclasses import dataclass

import numpy as np

from sbvc.decoder.stages import Stage
from sbvc.tools.arrays import Ints
from sbvc.tools.motion import MacroblockType


@dataclass(frozen=True)
class Hypothesis:
    """The index into the reference list, and the (vy, vx) of four cells, as in 9.2.

    With fine motion, each `quarter` of a macroblock has hypotheses of its own.
    """

    reference: int
    vectors: list[list[int]]
    quarter: int | None


@dataclass(frozen=True)
class Macroblock:
    """With fine motion, `mode` names the types of the four quarters."""

    number: int
    row: int
    column: int
    mode: str
    quantiser: int
    blends: bool
    hypotheses: list[Hypothesis]


class Syntax:
    """The modes and vectors that govern stage `name`, or else the output, by macroblock."""

    def __init__(self, stages: dict[str, Stage], name: str | None = None) -> None:
        names = list(stages)
        place = names.index(name or names[-1])
        first = max(n for n in range(place + 1) if names[n].startswith("modes"))
        last = next((n for n in range(place + 1, len(names)) if names[n] == "modes-full"), None)
        #: The stages that have these macroblocks.
        self.stages = own = {each: stages[each] for each in names[first:last]}
        layout = own[names[first]].layout
        self.grid = grid = layout.grid
        count = grid.rows * grid.columns
        side = 1 if layout.flat().size == 2 * count else 2
        modes = self._by_macroblock(layout.flat(), side, 1)[:, :, 0]
        #: (macroblocks, 1), or with fine motion (macroblocks, quarters).
        self.types = modes[..., 0]
        self.quantisers = modes[:, 0, 1]
        is_base = name is not None and name.endswith(("-0", "-refined"))
        if "quantisers" in names[: place + 1] and not is_base:
            self.quantisers = own["quantisers"].layout.flat()
        self.blends = own["blends"].layout.flat() > 0 if "blends" in own else np.zeros(count, bool)
        vectors = own.get(names[first].replace("modes", "vectors"))
        parts = vectors.layout.parts.values() if vectors else ()
        #: For each hypothesis (macroblocks, types, 4 cells, 3): the reference, vy and vx.
        self.hypotheses = [self._by_macroblock(part, side, 2) for part in parts]

    def _by_macroblock(self, values: Ints, side: int, cells: int) -> Ints:
        rows, columns = self.grid.shape
        nested = values.reshape(rows, side, cells, columns, side, cells, -1)
        return nested.transpose(0, 3, 1, 4, 2, 5, 6).reshape(rows * columns, side**2, cells**2, -1)

    def macroblock(self, row: int, column: int) -> Macroblock:
        m = row * self.grid.columns + column
        types = self.types[m]
        hypotheses = [
            Hypothesis(int(h[m, q, 0, 0]), h[m, q, :, 1:].tolist(), q if len(types) > 1 else None)
            for q in range(len(types))
            for h in self.hypotheses
        ]
        mode = " ".join(MacroblockType(each).name for each in types)
        quantiser, blends = int(self.quantisers[m]), bool(self.blends[m])
        return Macroblock(m, row, column, mode, quantiser, blends, hypotheses)
