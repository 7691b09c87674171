"""The forward transform, and the choice of levels by rate and distortion.

A block is 16 samples or coefficients along the last axis, the latter in scanning order. The
matrix products here have whole numbers below 2**24, so they are exact in any order.
"""

from dataclasses import dataclass

import numpy as np

from sbvc.avc.encoder.rates import UNIT, Costs, Rates
from sbvc.avc.syntax import bins
from sbvc.avc.tools.tables import ZIGZAG
from sbvc.avc.tools.transform import HADAMARD_2, HADAMARD_4, LEVEL_SCALE
from sbvc.tools.arrays import Ints, Mask

_CORE = np.array([[1, 1, 1, 1], [2, 1, -1, -2], [1, -1, -1, 1], [1, -2, 2, -1]])
FORWARD = np.kron(_CORE, _CORE).T[:, ZIGZAG].astype(np.float32)
FORWARD_LUMA_DC = np.kron(HADAMARD_4, HADAMARD_4).T[:, ZIGZAG].astype(np.float32)
FORWARD_CHROMA_DC = np.kron(HADAMARD_2, HADAMARD_2).T.astype(np.float32)
_UNSCAN = np.argsort(ZIGZAG)
#: The squared norms of the forward and the inverse basis functions.
_FORWARD_ENERGY = np.outer((4, 10, 4, 10), (4, 10, 4, 10)).take(ZIGZAG)
_INVERSE_ENERGY = np.outer((8, 5, 8, 5), (8, 5, 8, 5)).take(ZIGZAG) / 128**2
#: By category: which coefficients it has, and the energy gain of its second transform.
_LAYOUTS = {
    bins.LUMA_DC: ([0] * 16, 16),
    bins.LUMA_AC: (list(range(1, 16)), 1),
    bins.LUMA: (list(range(16)), 1),
    bins.CHROMA_DC: ([0] * 4, 4),
    bins.CHROMA_AC: (list(range(1, 16)), 1),
}
#: A level rounds up from this far below it, about where its further bits pay.
_ROUNDING = np.float32(0.4)
#: No error counts more than this, which keeps sums exact and is more than any block's bits.
_GREATEST_ERROR = np.float32(1 << 18)


def step_size(qp: int) -> float:
    """The quantiser's step for an orthonormal transform."""
    return int(LEVEL_SCALE[qp, 0, 0]) / 16


def unscanned(levels: Costs) -> Ints:
    """(..., 4, 4) by frequency."""
    return levels.take(_UNSCAN, axis=-1).astype(np.int32).reshape(*levels.shape[:-1], 4, 4)


@dataclass(frozen=True)
class Quantised:
    """For each block: its levels, their cost with the error left, and the error of no levels."""

    levels: Costs
    cost: Costs
    energy: Costs
    is_coded: Mask


class Quantiser:
    """For blocks of one category. `multiplier` is the squared error that a bit is worth."""

    def __init__(self, category: int, qp: int, multiplier: float, rates: Rates) -> None:
        positions, gain = _LAYOUTS[category]
        steps = (LEVEL_SCALE[qp].take(ZIGZAG) * np.sqrt(_INVERSE_ENERGY))[positions]
        self._scale = (1 / (steps * np.sqrt(gain * _FORWARD_ENERGY[positions]))).astype(np.float32)
        self._weight = (UNIT * steps * steps / multiplier).astype(np.float32)
        count = len(positions)
        significant, last = (
            np.vstack([rates.bins[first[category] :][: count - 1], np.zeros(2, np.float32)])
            for first in (bins.SIGNIFICANT, bins.LAST)
        )
        self._empty, coded = rates.bins[bins.CODED_BLOCK[category]]
        self._zero = significant[:, 0].copy()
        self._inner = significant[:, 1] + last[:, 0]
        self._final = significant[:, 1] + last[:, 1] + coded - self._empty
        self._magnitudes = rates.of(bins.level(category, 0, 0, max(n, 1)) for n in range(64))
        self._before = np.triu(np.ones((count, count), np.float32), 1)
        self._ones = np.ones(count, np.float32)

    def __call__(self, coefficients: Costs) -> Quantised:
        """Each level is kept or zeroed, and the block ends where its cost is least."""
        *shape, count = coefficients.shape
        coefficients = coefficients.reshape(-1, count)
        exact = np.abs(coefficients) * self._scale
        errors = np.minimum(np.rint(exact * exact * self._weight), _GREATEST_ERROR)
        energy = errors @ self._ones
        busy = np.flatnonzero(np.floor(exact + _ROUNDING) @ self._ones)
        sizes, change = self._choose(exact[busy], errors[busy])
        levels, cost = np.zeros_like(exact), energy + self._empty
        levels[busy] = np.copysign(sizes, coefficients[busy])
        cost[busy] += change
        is_coded = cost < energy + self._empty
        return Quantised(
            levels.reshape(*shape, count), *(x.reshape(shape) for x in (cost, energy, is_coded))
        )

    def _choose(self, exact: Costs, errors: Costs) -> tuple[Costs, Costs]:
        """The magnitudes, and their cost less that of an empty block."""
        sizes = np.maximum(np.floor(exact + _ROUNDING), 1)
        left = exact - sizes
        kept = np.rint(left * left * self._weight) - errors
        kept += self._magnitudes.take(sizes.astype(np.intp), mode="clip")
        inner = kept + self._inner
        endings = np.minimum(inner, self._zero) @ self._before + kept + self._final
        last, rows = endings.argmin(axis=1), np.arange(len(exact))
        change = np.minimum(endings[rows, last], 0)
        stays = (inner < self._zero) * self._before.T[last]
        stays[rows, last] = change < 0
        return sizes * stays * (change < 0)[:, None], change
