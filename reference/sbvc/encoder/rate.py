"""Rate control after MPEG-2's Test Model 5, with a look ahead and a second try.

As in TM5, a picture's complexity is its bits times its quantiser, the pictures to come are
expected to be as complex as the last ones of their kind, and the kinds' quantisers keep fixed
ratios. The budget is planned to the end of a GOP or, once that is in sight, of the clip.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sbvc.encoder.aims import Aim, Aims, Budget, Corridor
from sbvc.encoder.buffer import Buffer
from sbvc.encoder.order import in_whole_gops
from sbvc.encoder.presets import factor_of, kind_of
from sbvc.tools.picture_order import PictureType, Slot

#: The complexity per sample of I, P and B pictures of ordinary video, in TM5's ratios.
USUAL_COMPLEXITIES = (12.0, 4.5, 2.0)


class Expectation:
    """A running mean of some figure for each kind of picture: its type and temporal level."""

    def __init__(self, unit: float) -> None:
        self._unit = unit
        self._means: dict[int, float] = {}
        self._trusted: set[int] = set()

    def learn(self, slot: Slot, value: float) -> None:
        kind = kind_of(slot)
        self._means[kind] = (self._means[kind] + value) / 2 if kind in self._trusted else value
        self._trusted.add(kind)

    def doubt(self) -> None:
        self._trusted.clear()

    def of(self, slots: Sequence[Slot]) -> float:
        return math.fsum(self._one(kind_of(slot)) for slot in slots)

    def _one(self, kind: int) -> float:
        if kind in self._means:
            return self._means[kind]
        return (
            self._one(kind - 1) if kind > PictureType.B else self._unit * USUAL_COMPLEXITIES[kind]
        )


@dataclass(frozen=True)
class Targets:
    """`qp` is None where a rate is given; `share` if no base quantiser is to meet it."""

    qp: int | None
    share: float | None
    factors: tuple[float, ...]
    base_factors: tuple[float, ...]
    independent_layers: bool


@dataclass(frozen=True)
class Spent:
    """The bits of some pictures: all, the base layer's, and its side information's."""

    bits: int
    base_bits: int
    side_bits: int = 0


class RateControl:
    """Finds one level for all pictures in sight, and another for their base layers."""

    def __init__(self, targets: Targets, samples: int, buffer: Buffer | None) -> None:
        self._targets = targets
        self._buffer = buffer
        self._whole = Expectation(samples)
        self._enhancement = Expectation(samples / 2)
        self._base = Expectation(samples / 2)
        self._side = Expectation(0)

    @property
    def looks_ahead(self) -> bool:
        return self._buffer is not None or self._targets.share is not None

    @property
    def rehearsals(self) -> int:
        """How often to code the first pictures on trial. Two levels take longer to settle."""
        return self.looks_ahead + (self._targets.share is not None)

    def forget(self) -> None:
        """Let the next picture of each kind replace what is expected of it, not just move it."""
        for expectation in (self._whole, self._enhancement, self._base, self._side):
            expectation.doubt()

    def aims(self, ahead: Sequence[Slot], is_ending: bool, coded: int, spent: Spent) -> Aims:
        """The aims for `ahead[0]`, after so many `coded` pictures."""
        if not is_ending:
            ahead = ahead[: in_whole_gops(ahead)]
        targets, own, others = self._targets, ahead[:1], ahead[1:]
        whole, buffer = Aim(targets.qp or 1, factor_of(targets.factors, own[0])), self._buffer
        if buffer is None:
            total = self._expected_total(ahead, spent, whole.level)
        else:
            total = buffer.capacity(coded + len(ahead))
            whole.budget = Budget(total - spent.bits, self._whole.of(others))
            if buffer.seconds:
                sums = np.cumsum([0, *(self._whole.of([slot]) for slot in others)])
                whole.budget = Corridor(*buffer.corridor(len(ahead)), sums)
            whole.level = whole.budget.scale_for(self._whole.of(own))
        base = Aim(whole.level, factor_of(targets.base_factors, own[0]))
        if targets.share is not None:
            # Vectors take their bits whatever the quantiser, so they are planned apart.
            left = targets.share * total - spent.base_bits - self._side.of(ahead)
            base.budget = Budget(left, self._base.of(others))
            base.level = base.budget.scale_for(self._base.of(own))
            base.overhead = -round(self._side.of(own))
        return Aims(whole, base)

    def _expected_total(self, ahead: Sequence[Slot], spent: Spent, qp: float) -> float:
        """At a fixed quantiser. Bits in the base layer mostly save as many in the enhancement."""
        if not self._targets.independent_layers:
            return spent.bits + self._whole.of(ahead) / qp
        enhancement = spent.bits - spent.base_bits + self._enhancement.of(ahead) / qp
        return enhancement / (1 - (self._targets.share or 0))

    def steady(self, slot: Slot, earlier: Aims) -> Aims:
        """Aims that keep the levels of an earlier picture."""
        return Aims(
            Aim(earlier.whole.level, factor_of(self._targets.factors, slot)),
            Aim(earlier.base.level, factor_of(self._targets.base_factors, slot)),
        )

    def learn(self, slot: Slot, aims: Aims, spent: Spent) -> None:
        self._whole.learn(slot, spent.bits * aims.whole.level)
        self._enhancement.learn(slot, (spent.bits - spent.base_bits) * aims.whole.level)
        self._base.learn(slot, (spent.base_bits - spent.side_bits) * aims.base.level)
        self._side.learn(slot, spent.side_bits)
