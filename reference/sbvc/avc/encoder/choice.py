"""What the decisions about a wavefront start from, and what they arrive at."""

from dataclasses import dataclass, fields

import numpy as np

from sbvc.avc.encoder.rates import Costs
from sbvc.avc.syntax.picture import DC_4X4
from sbvc.tools.arrays import Ints


@dataclass(frozen=True)
class Front:
    """n macroblocks that do not depend on each other, with the costs that their neighbours set."""

    row: Ints
    column: Ints
    #: (n, 24, 16)
    source: Ints
    #: (n, 2), (n, 16) and (n, 3): by the value of the element.
    skip_costs: Costs
    luma_pattern_costs: Costs
    chroma_pattern_costs: Costs

    def part(self, which: Ints) -> "Front":
        return Front(*(getattr(self, field.name)[which] for field in fields(self)))


@dataclass(frozen=True)
class Choice:
    """A way to code each of n macroblocks. Blocks and quarters are in raster order."""

    cost: Ints
    kind: Ints
    cbp: Ints
    #: (n, 24, 16): the levels in scanning order, and the samples that they are added to.
    levels: Costs
    prediction: Ints
    #: (n, 4), (n, 2, 4) and (n, 2, 16, 2): as they are sent.
    sub_types: Ints
    ref_idx: Ints
    mvd: Ints
    #: (n, 3, 2, 16): the motion that follows from them.
    cells: Ints
    #: (n, 16), (n) and (n).
    intra_4x4_mode: Ints
    intra_16x16_mode: Ints
    intra_chroma_mode: Ints

    @classmethod
    def blank(cls, cost: Ints, kind: Ints) -> "Choice":
        def filled(*shape: int, value: int = 0) -> Ints:
            return np.full((len(cost), *shape), value, np.int32)

        cells = filled(3, 2, 16)
        cells[:, 0] = -1
        return cls(
            cost,
            kind,
            cbp=filled(),
            levels=np.zeros((len(cost), 24, 16), np.float32),
            prediction=filled(24, 16),
            sub_types=filled(4),
            ref_idx=filled(2, 4, value=-1),
            mvd=filled(2, 16, 2),
            cells=cells,
            intra_4x4_mode=filled(16, value=DC_4X4),
            intra_16x16_mode=filled(),
            intra_chroma_mode=filled(),
        )

    def improve(self, which: Ints, other: "Choice") -> None:
        """Take `other`'s way for those of the macroblocks `which` where it is cheaper."""
        wins = other.cost < self.cost[which]
        if wins.any():
            for field in fields(self):
                getattr(self, field.name)[which[wins]] = getattr(other, field.name)[wins]
