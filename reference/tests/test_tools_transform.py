"""The integer DCT: IEEE 1180 accuracy, its equations and its word widths."""

from functools import cache

import numpy as np
import pytest

from sbvc.tools.quantiser import MAX_COEFFICIENT
from sbvc.tools.transform import BASIS, INTERMEDIATE_LIMIT, forward_dct, inverse_dct

BLOCKS = 10_000
K, N = np.indices((8, 8))
COSINES = np.where(K, 0.5, np.sqrt(0.125)) * np.cos((2 * N + 1) * K * np.pi / 16)


@cache
def generator_states():
    """The states of IEEE 1180's generator from its seed of 1, by doubling the known run."""
    states, factor, term = np.array([1103515245 + 12345], np.uint32), 1103515245, 12345
    while len(states) < 64 * BLOCKS:
        states = np.concatenate([states, states * np.uint32(factor) + np.uint32(term)])
        factor, term = factor * factor % 2**32, (factor + 1) * term % 2**32
    return states[: 64 * BLOCKS]


def ieee_random(low, high):
    fractions = (generator_states() & 0x7FFFFFFE) / 0x7FFFFFFF
    return (fractions * (low + high + 1)).astype(int).reshape(BLOCKS, 8, 8) - low


def test_the_generator_is_the_serial_one():
    state, expected = 1, []
    for _ in range(1000):
        state = (state * 1103515245 + 12345) % 2**32
        expected.append(int((state & 0x7FFFFFFE) / 0x7FFFFFFF * 512) - 256)
    assert ieee_random(256, 255).ravel()[:1000].tolist() == expected


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("low", "high"), [(256, 255), (5, 5), (300, 300)])
def test_ieee_1180(low, high, sign):
    samples = sign * ieee_random(low, high)
    coefficients = np.floor(COSINES @ samples @ COSINES.T + 0.5).clip(-2048, 2047)
    expected = np.floor(COSINES.T @ coefficients @ COSINES + 0.5).clip(-256, 255)
    errors = inverse_dct(4 * coefficients.astype(np.int32), 0).clip(-256, 255) - expected
    assert np.abs(errors).max() <= 1
    assert np.square(errors).mean(axis=0).max() <= 0.06
    assert np.square(errors).mean() <= 0.02
    assert np.abs(errors.mean(axis=0)).max() <= 0.015
    assert abs(errors.mean()) <= 0.0015


def test_ieee_1180_zeros_give_zeros():
    assert not inverse_dct(np.zeros((1, 8, 8), np.int32), 0).any()


def test_the_basis_is_the_rounded_cosines():
    assert np.array_equal(BASIS, np.round(2**12.5 * COSINES))


@pytest.mark.parametrize("fraction_bits", [0, 2])
def test_the_inverse_follows_its_equations_on_the_worst_input(fraction_bits):
    basis = BASIS.astype(object)
    worst = [np.outer(np.sign(down), np.sign(across)) for down in BASIS.T for across in BASIS.T]
    noise = np.random.default_rng(1).integers(-MAX_COEFFICIENT, MAX_COEFFICIENT, (20, 8, 8))
    blocks = np.concatenate([MAX_COEFFICIENT * np.array(worst), noise, noise >> 6])
    columns = (basis.T @ blocks.astype(object) + 512) >> 10
    sums = columns.clip(-INTERMEDIATE_LIMIT, INTERMEDIATE_LIMIT) @ basis
    expected = (sums + (1 << 16 - fraction_bits)) >> 17 - fraction_bits
    assert np.array_equal(inverse_dct(blocks.astype(np.int32), fraction_bits), expected)


def test_both_passes_fit_32_bits():
    gain = max(int(np.abs(BASIS).sum(axis=axis).max()) for axis in (0, 1))
    assert MAX_COEFFICIENT * gain + (1 << 9) < 2**31
    assert INTERMEDIATE_LIMIT * gain + (1 << 16) < 2**31


@pytest.mark.parametrize("fraction_bits", [0, 2])
def test_the_forward_transform_is_the_dct_in_quarters(fraction_bits):
    samples = ieee_random(256, 255)[:200]
    found = forward_dct(samples << fraction_bits, fraction_bits)
    assert np.abs(found - 4 * COSINES @ samples @ COSINES.T).max() < 1.5
