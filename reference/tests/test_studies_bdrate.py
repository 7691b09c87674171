import math

import numpy as np
import pytest

from sbvc.errors import InputError
from sbvc.studies.bdrate import bd_rate

ANCHOR = [(100, 30.1), (190, 33.0), (420, 36.4), (800, 39.0)]


@pytest.mark.parametrize("factor", [0.5, 1, 1.1])
def test_a_constant_factor_comes_out_exactly(factor):
    test = [(rate * factor, psnr) for rate, psnr in reversed(ANCHOR)]
    assert bd_rate(ANCHOR, test) == pytest.approx(100 * (factor - 1), abs=1e-9)


def test_only_the_common_range_counts():
    anchor = [(math.exp(p / 5), p) for p in (30, 33, 36, 40)]
    test = [(math.exp(p / 5 + (p - 34) ** 3 / 540), p) for p in (34, 37, 41, 45)]
    # The mean of (p - 34)^3 from 34 to 40 is 54.
    assert bd_rate(anchor, test) == pytest.approx(100 * math.expm1(0.1))


def test_numerical_integration_agrees():
    test = [(90, 30.9), (210, 34.2), (380, 36.1), (900, 40.3)]
    grid = np.linspace(30.9, 39.0, 100_001)
    ours, theirs = (
        np.polyval(np.polyfit([p for _, p in curve], np.log10([r for r, _ in curve]), 3), grid)
        for curve in (test, ANCHOR)
    )
    assert bd_rate(ANCHOR, test) == pytest.approx(100 * (10 ** np.mean(ours - theirs) - 1), 1e-4)


@pytest.mark.parametrize(
    ("test", "message"),
    [
        ([(rate, psnr + 10) for rate, psnr in ANCHOR], "do not overlap"),
        (ANCHOR[:3], "4 points"),
        ([*ANCHOR[:3], (500, 36.4)], "4 points"),
        ([*ANCHOR, (9000, math.inf)], "finite"),
        ([*ANCHOR, (0, 20)], "positive"),
    ],
)
def test_unusable_curves_are_refused(test, message):
    with pytest.raises(InputError, match=message):
        bd_rate(ANCHOR, test)
