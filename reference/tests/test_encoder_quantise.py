"""The choice of levels."""

from itertools import product

import numpy as np
import pytest

from sbvc.encoder.quantise import BLOCK_BITS, LEVEL_BITS, RUN_BITS, choose_levels
from sbvc.tools.quantiser import scale

STEP = 160


def costs(coefficients, choices, intra, error_per_bit):
    """The squared error, in bits, plus the estimated bits of each row of `choices`."""
    count = len(choices)
    steps = np.full((count, 64), STEP, np.int32)
    scaled = scale(choices, steps, np.full(count, intra), np.zeros(count, int))
    totals = np.square(coefficients - scaled).sum(axis=1) / error_per_bit
    for index, levels in enumerate(choices):
        places = np.flatnonzero(levels)
        runs = np.diff(places, prepend=-1) - 1
        bits = RUN_BITS[runs].sum() + LEVEL_BITS[np.abs(levels[places])].sum()
        totals[index] += bits + BLOCK_BITS * levels.any()
    return totals


@pytest.mark.parametrize("intra", [False, True])
def test_the_trellis_finds_the_cheapest_levels(intra):
    rng, blocks = np.random.default_rng(1), 24
    coefficients = np.zeros((blocks, 64), np.int32)
    for index, row in enumerate(coefficients):
        places = rng.choice(64, index % 6, replace=False)
        row[places] = rng.integers(32, 95, len(places)) * rng.choice([-1, 1], len(places))
    error_per_bit = rng.uniform(100, 600, blocks)
    steps, kinds = np.full((blocks, 64), STEP, np.int32), np.full(blocks, intra)
    found = choose_levels(coefficients, steps, kinds, error_per_bit, np.ones(64), trellis=True)
    assert 0 < np.count_nonzero(found) < np.count_nonzero(coefficients)
    for row, levels, worth in zip(coefficients, found, error_per_bit, strict=True):
        choices = np.zeros((3 ** np.count_nonzero(row), 64), np.int16)
        choices[:, row != 0] = list(product(range(3), repeat=np.count_nonzero(row)))
        best = costs(row, choices * np.sign(row), intra, worth).min()
        assert costs(row, levels[None], intra, worth)[0] == pytest.approx(best)
