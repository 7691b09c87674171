"""Rate control after MPEG-2's Test Model 5, with a look ahead and a second try.

As in TM5, a picture's complexity is its bits times its quantiser, the pictures to come are
expected to be as complex as the last ones of their type, and the types' quantisers keep fixed
ratios. The budget is planned to the end of a GOP or, once that is in sight, of the clip.
"""

import math
from collections.abc import Callable, Sequence
from typing import TypeVar

from sbvc.tools.picture_order import PictureType, Slot
from sbvc.tools.quantiser import MAX_QP

Result = TypeVar("Result")

#: Beyond the quantiser's own range, a scale still moves the decisions.
LEAST_SCALE, GREATEST_SCALE = 0.25, 8.0 * MAX_QP
#: A picture is quantised again while it puts the plan off by more than this part of the scale.
TOLERANCE = 0.04
TRIES = 5


class RateControl:
    """Finds one scale for all pictures in sight; each type multiplies it by its own factor."""

    def __init__(self, bits_per_picture: float, samples: int) -> None:
        self._bits_per_picture = bits_per_picture
        self._coded = 0
        # TM5's ratios, at the complexity of ordinary video.
        self._complexity = {
            PictureType.I: 12.0 * samples,
            PictureType.P: 4.5 * samples,
            PictureType.B: 2.0 * samples,
        }
        self._measured: set[PictureType] = set()

    def learn(self, kind: PictureType, bits: int, scale: float) -> None:
        earlier = self._complexity[kind] if kind in self._measured else bits * scale
        self._complexity[kind] = (earlier + bits * scale) / 2
        self._measured.add(kind)

    def plan(self, ahead: Sequence[Slot], is_ending: bool, spent: int) -> "Plan":
        """The plan for `ahead[0]`, given the bits `spent` so far."""
        if not is_ending:
            starts = [n for n, slot in enumerate(ahead) if slot.type == PictureType.I]
            ahead = ahead[: max(starts, default=0) or None]
        budget = self._bits_per_picture * (self._coded + len(ahead)) - spent
        own, *others = (self._complexity[slot.type] for slot in ahead)
        return Plan(max(budget, 1.0), own, math.fsum(others))

    def record(self, kind: PictureType, bits: int, scale: float) -> None:
        self.learn(kind, bits, scale)
        self._coded += 1


class Plan:
    """A budget that one picture shares with others of known complexity."""

    def __init__(self, budget: float, expected: float, others: float) -> None:
        self._budget = budget
        self._others = others
        self.first_scale = self._scale_for(expected)

    def _scale_for(self, complexity: float) -> float:
        return min(max((complexity + self._others) / self._budget, LEAST_SCALE), GREATEST_SCALE)

    def settle(self, attempt: Callable[[float], tuple[Result, int]]) -> tuple[Result, float]:
        """Try scales until the bits that `attempt` reports agree with the plan."""
        low, high, scale = LEAST_SCALE, GREATEST_SCALE, self.first_scale
        tried: list[tuple[float, Result, float]] = []
        for _ in range(TRIES):
            result, bits = attempt(scale)
            wanted = self._scale_for(bits * scale)
            tried.append((abs(wanted / scale - 1), result, scale))
            if tried[-1][0] <= TOLERANCE:
                break
            low, high = (scale, high) if wanted > scale else (low, scale)
            overshot = not low <= wanted <= high or (low > LEAST_SCALE and high < GREATEST_SCALE)
            scale = math.sqrt(low * high) if overshot else wanted
        return min(tried, key=lambda each: each[0])[1:]
