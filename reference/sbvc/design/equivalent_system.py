"""BANK's equivalent system (figures 2.12 and 2.13): a source, a bank, quantisers and coders.

There is no loop. Prediction errors come from the originals, and so do not depend on the bank.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from sbvc.design.signals import Pairs, signals
from sbvc.encoder.band_plan import BandPlan, synthesis_gains
from sbvc.errors import InputError
from sbvc.marks import implements
from sbvc.tools.arrays import Ints
from sbvc.tools.band_prediction import differences_of
from sbvc.tools.band_split import FRACTION_BITS

#: Of the samples, originals count for this share: more than one in twelve, as they are passed on.
ORIGINAL_SHARE = 0.25
#: Levels are evenly spaced. As in the encoder, a magnitude is rounded up only in the last third.
ROUNDING = 1 / 3
#: The factor between the steps at which the slope of rate against error is measured.
_PROBE = 1.2
_BISECTIONS = 10


@dataclass(frozen=True)
class Signal:
    """`weight` is its share of the source."""

    samples: Ints
    is_original: bool
    weight: float


@dataclass(frozen=True)
class Outcome:
    """Bits per sample, and the mean squared error at the receiver."""

    rate: float
    error: float

    @property
    def psnr(self) -> float:
        return 10 * math.log10(255**2 / self.error) if self.error else math.inf


def source_of(pairs: Pairs) -> list[Signal]:
    """Of each clip, the last picture and every prediction error. All clips count alike."""
    source = []
    for listed in pairs.values():
        both = [signals(*pair).astype(np.int32) for pair in listed]
        source.append(Signal(both[-1][0], True, ORIGINAL_SHARE / len(pairs)))
        weight = (1 - ORIGINAL_SHARE) / len(pairs) / len(both)
        source += [Signal(error, False, weight) for _, error in both]
    return source


def ideal_bits(levels: Ints) -> float:
    """What a coder without redundancy needs: the zero-order entropy of all the levels."""
    counts = np.unique(levels, return_counts=True)[1]
    return float(counts @ np.log2(levels.size / counts))


def quantised(band: Ints, step: float) -> Ints:
    levels: Ints = (band / step + np.copysign(ROUNDING, band)).astype(np.int32)
    return levels


@dataclass(frozen=True)
class EquivalentSystem:
    source: list[Signal]
    qp: float

    @implements("K.1")
    def run(self, plan: BandPlan) -> Outcome:
        bank = plan.bank()
        in_picture = np.multiply(plan.steps or 1, self.qp * (1 << FRACTION_BITS))
        steps = in_picture / synthesis_gains(bank)
        rate = error = 0.0
        for signal in self.source:
            sent = signal.samples << FRACTION_BITS
            levels = list(map(quantised, bank.analyse(sent), steps))
            scaled = [
                np.rint(n * step).astype(np.int32) for n, step in zip(levels, steps, strict=True)
            ]
            received = bank.synthesise(scaled)[: len(sent), : sent.shape[1]]
            if signal.is_original:
                levels[0] = differences_of(levels[0])
            rate += signal.weight * sum(map(ideal_bits, levels)) / sent.size
            error += signal.weight * np.square((received - sent) / (1 << FRACTION_BITS)).mean()
        return Outcome(rate, float(error))

    def fair_rate(self, anchor: BandPlan) -> Callable[[BandPlan], float]:
        """A plan's rate, moved to the anchor's error along the slope that the anchor has.

        Rate that is saved by a greater error, as with coarser steps, is thus charged again.
        """
        own, finer = self.run(anchor), replace(self, qp=self.qp / _PROBE).run(anchor)
        if not (finer.rate > own.rate > 0 and own.error > finer.error > 0):
            raise InputError(
                "there is nothing to optimise: at these steps, rate and error do not trade "
                "against each other; give clips with more detail, or other steps"
            )
        slope = math.log(finer.rate / own.rate) / math.log(own.error / finer.error)

        def rate(plan: BandPlan) -> float:
            outcome = self.run(plan)
            return outcome.rate * math.pow(outcome.error / own.error, slope)

        return rate

    def rate_at(self, plan: BandPlan, error: float) -> float:
        """With all steps scaled until the error is this one. NaN if a factor of 4 is too little."""
        low, high = limits = self.qp / 4, self.qp * 4
        for _ in range(_BISECTIONS):
            middle = math.sqrt(low * high)
            outcome = replace(self, qp=middle).run(plan)
            low, high = (low, middle) if outcome.error > error else (middle, high)
        return math.nan if low in limits or high in limits else outcome.rate
