"""The weights of the linear predictor: LTM (3.4) to (3.15)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sbvc.errors import InputError
from sbvc.marks import implements
from sbvc.tools.arrays import Ints
from sbvc.tools.motion_prediction import WEIGHT_BITS

Floats = NDArray[np.floating[Any]]


@dataclass(frozen=True)
class Correlations:
    """Sums over all blocks of v·v, v·m and m·mᵀ, for a parameter v with the support m."""

    energy: int
    cross: Ints
    auto: Ints

    @classmethod
    @implements("A.12", "LTM-3.7", "LTM-3.8", "LTM-3.14", "LTM-3.15")
    def of(cls, values: Ints, support: Ints) -> "Correlations":
        """From (blocks,) and (support, blocks). The matrix is not Toeplitz (erratum LTM 5)."""
        return cls(int(values @ values), support @ values, support @ support.T)

    @implements("A.12", "LTM-3.5", "LTM-3.6", "LTM-3.9")
    def error(self, weights: Floats) -> Floats:
        """The sum of squared prediction errors with each of (..., support) weights."""
        quadratic = (weights @ self.auto * weights).sum(axis=-1)
        errors: Floats = self.energy - 2 * weights @ self.cross + quadratic
        return errors

    @implements("A.12", "LTM-3.10", "LTM-3.11", "LTM-3.12")
    def solve(self, name: str) -> Floats:
        rank = np.linalg.matrix_rank(self.auto)
        if rank < len(self.auto):
            raise InputError(
                f"the linear predictor's system for {name} is singular (rank {rank} of "
                f"{len(self.auto)}): train on more pictures with more varied motion, "
                "or choose a median predictor"
            )
        return np.linalg.solve(self.auto, self.cross)

    def integer_weights(self, name: str) -> Ints:
        """The solution rounded for transmission, then moved by single steps while that helps."""
        unit, identity = 1 << WEIGHT_BITS, np.eye(len(self.auto), dtype=np.int64)
        steps = np.concatenate([0 * identity[:1], identity, -identity])
        weights: Ints = np.rint(unit * self.solve(name)).astype(np.int64)
        while True:
            tried: Ints = (weights + steps).clip(-128, 127)
            best = self.error(tried / unit).argmin()
            weights = tried[best]
            if best == 0:
                return np.array(weights)
