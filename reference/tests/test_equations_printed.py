"""The forms that the codec runs, against the printed equations in plain arithmetic."""

import math
from fractions import Fraction

import numpy as np
import pytest

from sbvc.design.theory import direct, two_band
from sbvc.design.theory.direct import Bank
from sbvc.design.theory.polynomials import Poly, delay
from sbvc.encoder.control import flexr
from sbvc.encoder.control.interface import spread_of
from sbvc.encoder.control.mpeg4 import QuadraticModel
from sbvc.encoder.control.tmn8 import best_quantiser, model_bits
from sbvc.tools.filter_bank import FILTER_BANKS, analyse, synthesise
from sbvc.tools.motion_prediction import ParameterField, Prediction, Predictor


@pytest.mark.equation("LTM-3.3")
def test_the_linear_prediction_is_the_rounded_inner_product():
    random, (height, width) = np.random.default_rng(0), (5, 6)
    pictures = random.integers(-2048, 2048, (3, height, width, 3))  # this one, then earlier ones
    weights = random.integers(-128, 128, (3, 22))
    pictures[..., 0], weights[0] = pictures[..., 0] >> 9, weights[0] >> 5 << 5  # exact halves
    field = ParameterField(1, (height, width), Prediction(Predictor.LINEAR, weights), pictures[1:])
    field.parameters[0] = pictures[0][:, :, None, None]
    found = field.predict(*np.indices((height, width)).reshape(2, -1))[0].reshape(height, width, 3)
    support = [(0, 0, -1), (0, -1, 0), (0, -1, -1), (0, -1, 1)]
    support += [(age, y, x) for age in (1, 2) for y in (-1, 0, 1) for x in (-1, 0, 1)]
    for (r, c, axis), value in np.ndenumerate(found):
        exact = sum(
            Fraction(int(a), 64) * int(pictures[age, r + y, c + x, axis])
            for a, (age, y, x) in zip(weights[axis], support, strict=True)
            if 0 <= r + y < height and 0 <= c + x < width
        )
        assert value == math.floor(exact + Fraction(1, 2))


def causal(bank):
    """h1 and h2 in the ten places of SUB (5.11), and g1 and g2 by (5.9) with c = 1."""
    low, high = (
        Poly(Fraction(tap, 16384) for tap in (*half[:0:-1], *half))
        for half in (bank.low, bank.high)
    )
    h = delay(2) * low, high
    return Bank(h, two_band.synthesis_taps(h, Fraction(1)))


@pytest.mark.parametrize("name", FILTER_BANKS)
def test_the_integer_filter_bank_is_the_direct_form(name):
    """On a picture whose rows are alike, away from the borders. The printed pairs err alike."""
    row = np.random.default_rng(1).integers(20, 236, 64)
    bank, s = causal(FILTER_BANKS[name]), delay(1) * Poly(row.tolist())
    bands = analyse(np.tile(row.astype(np.uint8), (16, 1)), FILTER_BANKS[name])
    (low, high), output = direct.analyse(bank, s), direct.round_trip(bank, s)
    for n in range(4, 28):  # In quarters; the high band has the gain 2 and is de-mirrored.
        assert abs(bands[0][0, n] - 4 * low.tap(n + 3)) < 0.6
        assert abs(bands[1][0, n] - (-1) ** n * 8 * high.tap(n + 3)) < 0.6
    found = synthesise(bands, FILTER_BANKS[name])[0].tolist()
    assert max(abs(found[n] - output.tap(n + 10)) for n in range(10, 54)) < 1


@pytest.mark.equation("RATE-1")
def test_flexrs_one_level_gives_the_quantisers_and_bits_of_the_model():
    activities = np.random.default_rng(2).uniform(1, 20, 12)
    weights, k = flexr.weights_for(activities, 4), 0.7
    level = flexr._level_for(k * 256 * activities @ weights, 3000)
    quantisers = level * np.sqrt(activities / weights)
    pairs = zip(activities, weights, strict=True)
    best = [best_quantiser(256, k, *each, activities @ weights, 3000) for each in pairs]
    assert quantisers == pytest.approx(best)
    assert model_bits(256, k, 0, activities, quantisers).sum() == pytest.approx(3000)


def test_a_region_spreads_the_quantisers_as_the_model_does():
    weights = np.array([1, 0.5, 1 / 9])
    best = np.array([best_quantiser(256, 0.7, 5, each, 9, 3000) for each in weights])
    assert spread_of(weights) / spread_of(weights)[0] == pytest.approx(best / best[0])


@pytest.mark.equation("RATE-3")
def test_the_quantiser_that_the_controllers_solve_for_spends_the_bits():
    for x1, x2, difference, bits in np.random.default_rng(3).uniform(1, 999, (50, 4)):
        q = QuadraticModel(x1, x2).quantiser(difference, bits)
        assert x1 * difference / q + x2 * difference / q**2 == pytest.approx(bits)
        assert QuadraticModel(x1, x2).bits(difference, q) == pytest.approx(bits)
