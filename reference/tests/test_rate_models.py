"""RATE's equations against hand-worked values, numerical optima and the paper's example."""

from fractions import Fraction

import numpy as np
import pytest

from sbvc.encoder.aims import Corridor
from sbvc.encoder.control.delay import Pipeline
from sbvc.encoder.control.flexr import weights_for
from sbvc.encoder.control.mpeg4 import QuadraticModel, Regression
from sbvc.encoder.control.tmn8 import best_quantiser, model_bits, model_distortion


@pytest.mark.equation("RATE-1")
def test_bits_of_a_macroblock():
    assert model_bits(256, 0.5, 0.125, 6, 4) == 256 * (0.5 * 36 / 16 + 0.125) == 320


@pytest.mark.equation("RATE-2")
def test_distortion_is_that_of_uniform_quantisers():
    weights, steps = np.array([1.0, 3.0]), np.array([8.0, 2.0])
    values = np.random.default_rng(1).uniform(-100, 100, (200_000, 1))
    errors = weights * (values - steps * np.rint(values / steps))
    assert model_distortion(weights, steps) == pytest.approx(np.mean(errors**2), rel=0.01)


def test_no_other_quantisers_of_the_same_bits_distort_less():
    random = np.random.default_rng(2)
    deviations, weights = random.uniform(1, 20, 12), random.uniform(0.2, 2, 12)
    pairs = zip(deviations, weights, strict=True)
    best = np.array([best_quantiser(256, 0.7, *each, weights @ deviations, 3000) for each in pairs])
    assert model_bits(256, 0.7, 0, deviations, best).sum() == pytest.approx(3000)
    for other in best * random.uniform(0.9, 1.1, (200, 12)):
        other *= np.sqrt(model_bits(256, 0.7, 0, deviations, other).sum() / 3000)
        assert model_distortion(weights, other) > model_distortion(weights, best)


@pytest.mark.equation("RATE-3")
def test_the_quadratic_model_and_its_root():
    model = QuadraticModel(300, 4000)
    assert model.bits(5, 10) == 150 + 200
    assert model.quantiser(5, 350) == pytest.approx(10)


def test_the_regression_is_numpys_least_squares():
    random = np.random.default_rng(3)
    differences, quantisers = random.uniform(2, 9, 20), random.uniform(4, 30, 20)
    bits = QuadraticModel(300, 4000).bits(differences, quantisers) * random.uniform(0.9, 1.1, 20)
    model = Regression(zip(differences, quantisers, bits, strict=True)).model()
    x2, x1 = np.polyfit(1 / quantisers, bits * quantisers / differences, 1)
    assert (model.x1, model.x2) == pytest.approx((x1, x2))
    assert Regression([(2, 10, 50), (4, 10, 100)]).model() == QuadraticModel(250, 0)


def test_flexr_weights_follow_activity_at_low_rates_and_flatten_at_high_ones():
    activities = np.array([1.0, 3.0])
    assert weights_for(activities, 0).tolist() == [1, 3]
    assert weights_for(activities, 10) == pytest.approx([1.5, 2.5])  # evenness 0.8
    assert weights_for(activities, 99).tolist() == [2, 2]


@pytest.mark.parametrize(
    ("least", "most", "scale"),
    [
        ([0, 0, 300], [999, 999, 300], 10),
        ([0, 0, 300], [999, 100, 300], 20),
        ([0, 250, 300], [999, 999, 300], 8),
    ],
)
def test_a_corridor_bends_the_plan_only_where_it_must(least, most, scale):
    corridor = Corridor(np.array(least), np.array(most), np.array([0, 1000, 2000]))
    assert corridor.scale_for(1000) == scale


def simulated(macroblocks, stages):
    """The steps until the last macroblock has left a pipeline."""
    waiting, line, steps = macroblocks, [False] * stages, 0
    while waiting or any(line[:-1]):
        line, waiting, steps = [waiting > 0, *line[:-1]], max(waiting - 1, 0), steps + 1
    return steps


QCIF = Pipeline(99, Fraction(1, 30), left_out=3)


@pytest.mark.equation("RATE-4")
@pytest.mark.equation("RATE-5")
def test_the_pipeline_just_keeps_up():
    assert QCIF.coding_time == simulated(99, 5) * QCIF.stage_time == Fraction(2, 15)


@pytest.mark.equation("RATE-6")
def test_a_picture_store_makes_two_pipelines_in_turn():
    assert QCIF.buffered_coding_time == (simulated(99, 3) + simulated(99, 2)) * QCIF.stage_time


@pytest.mark.equation("RATE-7")
def test_the_added_delay_is_over_100_ms_in_the_papers_example():
    assert QCIF.added_delay == QCIF.buffered_coding_time - QCIF.coding_time
    for stages in range(1, 33):
        assert Pipeline(99, Fraction(1, 30), 3, stages).added_delay > Fraction(1, 10)
