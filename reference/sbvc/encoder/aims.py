"""What a layer is quantised for: a given scale, or a share of a budget.

A scale is a quantiser that need not be whole: its fraction acts on the decisions.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from sbvc.tools.quantiser import MAX_QP

Result = TypeVar("Result")

#: Beyond the quantiser's own range, a scale still moves the decisions.
LEAST_SCALE, GREATEST_SCALE = 0.25, 8.0 * MAX_QP
#: A layer is quantised again while it puts the plan off by more than this part of the scale.
TOLERANCE = 0.04
TRIES = 5


@dataclass(frozen=True)
class Budget:
    """`bits` that a layer shares with `others`; the sum of their complexities."""

    bits: float
    others: float

    def scale_for(self, complexity: float) -> float:
        scale = (complexity + self.others) / max(self.bits, 1.0)
        return min(max(scale, LEAST_SCALE), GREATEST_SCALE)


@dataclass
class Aim:
    """`level` is the scale common to all pictures, which this one multiplies by `factor`.

    Without a budget it stays as it is. `overhead` bits come on top of those that are tried.
    """

    level: float
    factor: float
    budget: Budget | None = None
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
