"""The encoder's output buffer, and the channel that drains it (clause 12.4)."""

import math
from collections import deque
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from sbvc.encoder.channel import rate_during
from sbvc.encoder.control.interface import BufferState
from sbvc.encoder.matching import Costs
from sbvc.syntax.buffer import MAX_DECLARED, fullness_after

#: The buffer is emptied ahead of a drop in the rate, by at most this part of each period's bits.
EMPTYING = 0.5
#: So many pictures of the channel are known ahead.
HORIZON = 128
#: TM5 plans to stay this part of the size, or of a period's bits if that is less, off each end.
MARGIN = 0.2


class Buffer:
    """Holds `seconds` of the channel's present rate, or with None, any number of bits."""

    def __init__(
        self, channel: Sequence[tuple[Fraction, int]], period: Fraction, seconds: float | None
    ) -> None:
        self.period = period
        self.seconds = seconds
        self.fullness = Fraction(0)
        #: The pictures that have entered, their bits, and what the channel could have taken.
        self.count, self.bits, self._offered = 0, 0, Fraction(0)
        self._channel = channel
        self._rates = deque(map(self._rate_of, range(HORIZON)), maxlen=HORIZON)

    @property
    def rate(self) -> int:
        """In bit/s, during the period of the next picture."""
        return self._rates[0]

    @property
    def size(self) -> int:
        return min(math.floor(Fraction(str(self.seconds or 0)) * self.rate), MAX_DECLARED)

    @property
    def room(self) -> int:
        """The most bits that the next picture may take."""
        limit = min(self.size, math.floor(self._limits()[0]))
        return math.floor(limit + self.rate * self.period - self.fullness)

    @property
    def excess(self) -> float:
        """The bits sent beyond the channel's so far. Half the buffer serves to make up a lack."""
        return float(max(self.bits - self._offered, self.fullness - self.size // 2))

    def enter(self, bits: int) -> None:
        self.fullness = fullness_after(self.fullness, bits, self.rate, self.period)
        self.bits += bits
        self._offered += self.rate * self.period
        self._rates.append(self._rate_of(self.count + HORIZON))
        self.count += 1

    def capacity(self, pictures: int) -> float:
        """The channel's bits during the first so many pictures."""
        return self.mean_rate(pictures) * float(self.period) * pictures

    def mean_rate(self, pictures: int) -> int:
        return rate_during(self._channel, Fraction(0), pictures * self.period)

    def state(self, pictures_left: int | None) -> BufferState:
        fullness, period = float(self.fullness), float(self.period)
        return BufferState(
            self.count,
            self.rate,
            period,
            self.size,
            fullness,
            self.room,
            self.excess,
            pictures_left,
        )

    def corridor(self, count: int) -> tuple[Costs, Costs]:
        """The least and most bits up to each of the next pictures, which end on the mean rate."""
        drains, limits = self._drains()[:count], self._limits()[:count]
        drained, margins = np.cumsum(drains), MARGIN * np.minimum(limits, drains)
        empty = drained - float(self.fullness)
        most = empty + limits - margins
        most[-1] = final = min(drained[-1] - self.excess, most[-1])
        least = np.minimum(empty + margins, final - (1 - MARGIN) * (drained[-1] - drained))
        least[-1] = final
        return np.minimum(least, most), most

    def _rate_of(self, picture: int) -> int:
        return rate_during(self._channel, picture * self.period, (picture + 1) * self.period)

    def _drains(self) -> Costs:
        drains: Costs = np.array(self._rates) * float(self.period)
        return drains

    def _limits(self) -> Costs:
        """The greatest fullness after each coming picture that lets the later ones fit."""
        sizes = np.array(self._rates) * float(self.seconds or 0)
        emptied = EMPTYING * np.cumsum(self._drains())
        later = np.minimum.accumulate((sizes + emptied)[::-1])[::-1] - emptied
        limits: Costs = np.clip(later, 0, sizes) + 0.5  # the half absorbs rounding
        return limits
