"""The Bjøntegaard delta rate between two rate-distortion curves."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.polynomial import Polynomial

from sbvc.errors import InputError

#: Points of (rate, PSNR in dB), in any order. The unit of rate cancels out.
Curve = Sequence[tuple[float, float]]

MIN_POINTS = 4


def bd_rate(anchor: Curve, test: Curve) -> float:
    """The mean extra rate of `test` over `anchor` at equal PSNR, in per cent.

    A cubic in PSNR is fitted to the logarithm of each curve's rate, and their difference is
    averaged over the PSNR range that both curves cover.
    """
    anchor_fit, test_fit = _fit(anchor), _fit(test)
    (anchor_low, anchor_high), (test_low, test_high) = anchor_fit.domain, test_fit.domain
    low, high = max(anchor_low, test_low), min(anchor_high, test_high)
    if low >= high:
        raise InputError(
            f"the curves do not overlap ({anchor_low:.1f} to {anchor_high:.1f} dB against "
            f"{test_low:.1f} to {test_high:.1f} dB): choose quantisers that bring them together"
        )
    return 100 * math.expm1(_mean(test_fit, low, high) - _mean(anchor_fit, low, high))


def _fit(curve: Curve) -> Polynomial:
    if not all(0 < rate < math.inf and math.isfinite(psnr) for rate, psnr in curve):
        raise InputError(
            "a BD-rate needs positive rates and finite PSNRs: leave out points that are lossless"
        )
    if len({psnr for _, psnr in curve}) < MIN_POINTS:
        raise InputError(f"a BD-rate needs {MIN_POINTS} points of different PSNR on each curve")
    rates, psnrs = np.array(curve, np.float64).T
    return Polynomial.fit(psnrs, np.log(rates), deg=3)


def _mean(fit: Polynomial, low: float, high: float) -> float:
    integral = fit.integ()
    return float((integral(high) - integral(low)) / (high - low))
