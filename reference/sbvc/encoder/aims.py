"""What a layer is quantised for: a given scale, or a share of a budget.

A scale is a quantiser that need not be whole: its fraction acts on the decisions.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from sbvc.encoder.matching import Costs
from sbvc.tools.quantiser import MAX_QP

Result = TypeVar("Result")

#: Beyond the quantiser's own range, a scale still moves the decisions.
LEAST_SCALE, GREATEST_SCALE = 0.25, 8.0 * MAX_QP
#: A layer is quantised again while it puts the plan off by more than this part of the scale.
TOLERANCE = 0.04
TRIES = 5


def limited(scale: float) -> float:
    return min(max(scale, LEAST_SCALE), GREATEST_SCALE)


@dataclass(frozen=True)
class Budget:
    """`bits` that a layer shares with `others`; the sum of their complexities."""

    bits: float
    others: float

    def scale_for(self, complexity: float) -> float:
        return limited((complexity + self.others) / max(self.bits, 1.0))


@dataclass(frozen=True)
class Corridor:
    """A budget that a buffer narrows. Each array has an entry for this picture and each to come.

    Up to and with each, the pictures must take from `least` to `most` bits; at the last, these
    are equal. `others` sums their complexities, without this picture's.
    """

    least: Costs
    most: Costs
    others: Costs

    def scale_for(self, complexity: float) -> float:
        """The scale that can be held longest, as a string pulled taut through the corridor."""
        complexities = complexity + self.others
        finest = np.maximum.accumulate(complexities / np.maximum(self.most, 1))
        coarsest = np.minimum.accumulate(complexities / np.maximum(self.least, 1))
        last = int(np.count_nonzero(finest <= coarsest)) - 1
        must_rise = last + 1 < len(finest) and finest[last + 1] > finest[last]
        return limited(float(coarsest[last] if must_rise else finest[last]))


@dataclass
class Aim:
    """`level` is the scale common to all pictures, which this one multiplies by `factor`.

    Without a budget it stays as it is. `overhead` bits come on top of those that are tried.
    """

    level: float
    factor: float
    budget: Budget | Corridor | None = None
    overhead: int = 0

    @property
    def scale(self) -> float:
        return self.level * self.factor

    def settle(self, attempt: Callable[[float], tuple[Result, int]]) -> Result:
        """Try scales until the bits that `attempt` reports agree with the budget."""
        low, high = LEAST_SCALE, GREATEST_SCALE
        tried: list[tuple[float, float, Result]] = []
        for _ in range(TRIES):
            result, bits = attempt(self.scale)
            if self.budget is None:
                return result
            wanted = self.budget.scale_for(max(bits + self.overhead, 0) * self.level)
            tried.append((abs(wanted / self.level - 1), self.level, result))
            if tried[-1][0] <= TOLERANCE:
                break
            low, high = (self.level, high) if wanted > self.level else (low, self.level)
            is_bracketed = low > LEAST_SCALE and high < GREATEST_SCALE
            self.level = math.sqrt(low * high) if is_bracketed else wanted
        _, self.level, result = min(tried, key=lambda each: each[0])
        return result


@dataclass(frozen=True)
class Aims:
    """`whole` counts the bits of both layers. `base` is for a base layer quantised apart."""

    whole: Aim
    base: Aim

    def coarser(self, factor: float) -> "Aims":
        """Fixed scales, so many times the settled ones."""
        return Aims(*(Aim(factor * aim.level, aim.factor) for aim in (self.whole, self.base)))
