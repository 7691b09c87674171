"""Coding the prediction error of macroblocks: levels, coded block patterns, and their cost.

Luma is (..., 16, 16) and chroma (..., 8, 16): blocks in raster order, Cb before Cr.
"""

from dataclasses import dataclass

import numpy as np

from sbvc.avc.encoder.quantiser import FORWARD, FORWARD_CHROMA_DC, FORWARD_LUMA_DC, Quantiser
from sbvc.avc.encoder.rates import Costs, Rates
from sbvc.avc.syntax import bins
from sbvc.avc.tools.tables import CHROMA_QP, ZIGZAG
from sbvc.tools.arrays import Ints, to_blocks

#: The 8x8 quarter of each luma block, and for each block the patterns that send it.
QUARTER = np.array([y // 2 * 2 + x // 2 for y, x in np.ndindex(4, 4)])
_SENT = (np.arange(16) >> QUARTER[:, None] & 1).astype(np.float64)


def as_blocks(macroblocks: Ints) -> Ints:
    """(..., size, size) samples as (..., blocks, 16)."""
    *shape, size, _ = macroblocks.shape
    split = macroblocks.reshape(*shape, size // 4, 4, size // 4, 4)
    return split.swapaxes(-3, -2).reshape(*shape, -1, 16)


def as_samples(blocks: Ints, size: int) -> Ints:
    """The inverse of `as_blocks`, as (n, size, size)."""
    return blocks.reshape(-1, size // 4, size // 4, 4, 4).swapaxes(2, 3).reshape(-1, size, size)


def macroblock_samples(planes: tuple[Ints, ...]) -> Ints:
    """(rows, columns, 24, 16): the luma and then the chroma blocks of each macroblock."""
    parts = [as_blocks(to_blocks(p, n, n)) for p, n in zip(planes, (16, 8, 8), strict=True)]
    return np.concatenate(parts, axis=2).astype(np.int16)


def transformed(error: Ints) -> Costs:
    coefficients: Costs = error.astype(np.float32).reshape(-1, 16) @ FORWARD
    return coefficients.reshape(error.shape)


def total(costs: Costs) -> Ints:
    """The exact sum along the last axis."""
    sums: Ints = costs.sum(axis=-1, dtype=np.float64)
    return sums


@dataclass(frozen=True)
class Coded:
    """`energy` is the cost of the error if nothing were sent."""

    levels: Costs
    pattern: Ints
    cost: Ints
    energy: Ints


class ResidualCoder:
    """The `pattern_costs` of its methods are those of each value of the coded block pattern."""

    def __init__(self, qp: int, multiplier: float, rates: Rates) -> None:
        self.qp, self.chroma_qp = qp, int(CHROMA_QP[qp])
        self._luma_dc, self._luma_ac, self.block = (
            Quantiser(category, qp, multiplier, rates)
            for category in (bins.LUMA_DC, bins.LUMA_AC, bins.LUMA)
        )
        self._chroma_dc, self._chroma_ac = (
            Quantiser(category, self.chroma_qp, multiplier, rates)
            for category in (bins.CHROMA_DC, bins.CHROMA_AC)
        )

    def luma(self, error: Ints, pattern_costs: Costs) -> Coded:
        blocks = self.block(transformed(error))
        energy = total(blocks.energy)
        costs = (blocks.cost - blocks.energy) @ _SENT + pattern_costs
        pattern = costs.argmin(axis=-1)
        levels = blocks.levels * _SENT.T[pattern, :, None].astype(np.float32)
        return Coded(levels, pattern, energy + costs.min(axis=-1), energy)

    def whole_luma(self, error: Ints) -> Coded:
        """As in Intra_16x16 macroblocks."""
        coefficients = transformed(error)
        dc = self._luma_dc(coefficients[..., 0] @ FORWARD_LUMA_DC)
        ac = self._luma_ac(coefficients[..., 1:])
        with_ac, without = total(ac.cost), total(ac.energy)
        has_ac = with_ac < without
        levels = np.empty_like(coefficients)
        levels[..., ZIGZAG, 0], levels[..., 1:] = dc.levels, ac.levels * has_ac[..., None, None]
        cost = dc.cost + np.minimum(with_ac, without)
        return Coded(levels, 15 * has_ac, cost, dc.energy + without)

    def chroma(self, error: Ints, pattern_costs: Costs) -> Coded:
        coefficients = transformed(error)
        shape = error.shape[:-2]
        dc = self._chroma_dc(coefficients[..., 0].reshape(*shape, 2, 4) @ FORWARD_CHROMA_DC)
        ac = self._chroma_ac(coefficients[..., 1:])
        with_dc, ac_energy = total(dc.cost), total(ac.energy)
        energy = total(dc.energy) + ac_energy
        costs = np.stack([energy, with_dc + ac_energy, with_dc + total(ac.cost)], axis=-1)
        costs += pattern_costs
        pattern = costs.argmin(axis=-1)
        levels = np.empty_like(coefficients)
        levels[..., 0] = dc.levels.reshape(*shape, 8) * (pattern > 0)[..., None]
        levels[..., 1:] = ac.levels * (pattern > 1)[..., None, None]
        return Coded(levels, pattern, costs.min(axis=-1), energy)
