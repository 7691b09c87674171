"""The low-pass filters within SUB's tolerance scheme, and a quick estimate of their rates."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import zip_longest

import numpy as np

from sbvc.design.banks import ONE, TILE, band_coefficients, bank_for, in_full, tiles
from sbvc.design.least_squares import Floats
from sbvc.design.signals import QUANTISERS
from sbvc.encoder.quantise import LEVEL_BITS, RUN_BITS
from sbvc.errors import InputError
from sbvc.marks import implements
from sbvc.tools.arrays import Ints
from sbvc.tools.filter_bank import FilterBank

#: Taps are whole numbers from -UNIT to UNIT - 1, in 1/UNIT.
UNIT = 256
#: The estimate looks at no more tiles than these, spread evenly over all signals.
MAX_TILES = 1024
#: How far the partner of seven taps reaches.
_MARGIN = 4
_FEW_POINTS, _ALL_POINTS = 5, 257
_USUAL_RUN = 3
#: An eighth of the finest step. Every threshold of every quantiser is a multiple of it.
_BIN = QUANTISERS[0] / 8


@dataclass(frozen=True)
class Tolerances:
    """SUB 5.2.1: the deviations allowed, and the edges of the bands in units of pi."""

    ripple: float = 0.185
    leakage: float = 0.15
    pass_edge: float = 4 / 16
    stop_edge: float = 11 / 16

    def limits(self, points: int) -> tuple[Floats, Floats, Floats]:
        """At `points` frequencies of each band: the (3, n) slopes of H - 1, and its bounds.

        A slope is what one unit of an outer tap adds, when the centre tap pays for it.
        """
        bands = np.linspace((0, self.stop_edge), (self.pass_edge, 1), points).T.ravel()[1:]
        slopes = (2 * np.cos(np.pi * np.outer([1, 2, 3], bands)) - 2) / UNIT
        passes = np.arange(len(bands)) < points - 1
        aim, deviation = np.where(passes, 0, -1), np.where(passes, self.ripple, self.leakage)
        return slopes, aim - deviation, aim + deviation


@implements("J.3", "SUB-5.12")
def with_unit_gain(outer: Ints) -> Ints:
    """(filters, 4) from the centre outwards: the three outer taps, after the one they imply."""
    return np.column_stack([UNIT - 2 * outer.sum(axis=1), outer])


@implements("J.3")
def admissible(tolerances: Tolerances) -> Ints:
    """(filters, 4): those of all 512**3 symmetric seven-tap filters that keep the tolerances.

    H is linear in the taps. For given second and third taps, a few frequencies therefore leave an
    interval of first taps, and only those are tried at all frequencies.
    """
    others = np.mgrid[-UNIT:UNIT, -UNIT:UNIT].reshape(2, -1).T
    slopes, lower, upper = tolerances.limits(_FEW_POINTS)
    rest = others @ slopes[1:]
    least = np.floor(((upper - rest) / slopes[0]).max(axis=1)).clip(min=-UNIT).astype(int)
    most = np.ceil(((lower - rest) / slopes[0]).min(axis=1)).clip(max=UNIT - 1).astype(int)
    possible = least <= most
    firsts = np.arange(-UNIT, UNIT)
    pair, first = np.nonzero((least[possible, None] <= firsts) & (firsts <= most[possible, None]))
    outer = np.column_stack([firsts[first], others[possible][pair]])

    slopes, lower, upper = tolerances.limits(_ALL_POINTS)
    changes = outer @ slopes
    filters = with_unit_gain(outer[((lower <= changes) & (changes <= upper)).all(axis=1)])
    within: Ints = filters[(filters[:, 0] >= -UNIT) & (filters[:, 0] < UNIT)]
    return within


def sampled_tiles(planes: Sequence[Ints]) -> Floats:
    tiled = np.concatenate([tiles(plane, _MARGIN) for plane in planes], axis=1)
    count = tiled.shape[1]
    return tiled.take(np.linspace(0, count - 1, min(count, MAX_TILES)).astype(int), axis=1)


@implements("J.3")
def estimate(filters: Ints, tiled: Floats, weights: Ints) -> dict[FilterBank, float]:
    """Bits per sample of intra coding, as a mean over QUANTISERS, by the encoder's own model.

    The low band's DC is left out, and so is a filter whose partner no stream can carry.
    """
    sizes = _BIN * np.arange(1 << 13)[:, None]
    levels = (sizes / QUANTISERS + 3 / 8).astype(int)
    bits = ((levels > 0) * (RUN_BITS[_USUAL_RUN] + LEVEL_BITS[levels])).mean(axis=1)
    scales = (16 / _BIN / weights).astype(np.float32)
    scales[0, 0] = 0
    spread = np.repeat(scales[:, None], tiled.shape[1], axis=1)
    rates = {}
    for taps in filters.tolist():
        with suppress(InputError):
            bank = bank_for([Fraction(tap, UNIT) for tap in in_full(taps)])
            bins = (np.abs(band_coefficients(tiled, bank)) * spread).astype(np.intp)
            rates[bank] = float(bits.take(bins, mode="clip").sum()) / (TILE**2 * tiled.shape[1])
    return rates


def neighbours(bank: FilterBank, others: Sequence[FilterBank]) -> list[FilterBank]:
    """Those whose outer low-pass taps each differ from the bank's by at most one unit."""

    def is_near(other: FilterBank) -> bool:
        pairs = zip_longest(bank.low[1:], other.low[1:], fillvalue=0)
        return all(abs(a - b) <= ONE // UNIT for a, b in pairs)

    return list(filter(is_near, others))
