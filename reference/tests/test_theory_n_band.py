"""N bands and two dimensions, against simulation, the FFT and brute force."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest

from sbvc.design.theory import direct, n_band, plane
from sbvc.design.theory.direct import Bank
from sbvc.design.theory.plane import Band, Extent
from sbvc.design.theory.polynomials import Poly, delay
from simulated_banks import LE_GALL, gated, noise, random_bank, reconstructs, simulated

SAMPLES = noise(13)
S = Poly(SAMPLES)
FACTORS = [(2, 2), (3, 3, 3), (4, 4, 4, 4), (4, 4, 2), (8, 8, 4, 2), (2, 3, 6)]


def wavelet():
    """LeGall's pair with its low band split again, and a high band that waits for it: L = 16."""
    (h0, h1), (g0, g1) = LE_GALL.h, LE_GALL.g
    h = [h0 * each.expanded(2) for each in LE_GALL.h]
    g = [g0 * each.expanded(2) for each in LE_GALL.g]
    return Bank([*h, h1], [*g, delay(10) * g1], (4, 4, 2))


@pytest.mark.equation("BANK-2.33")
def test_critical_sampling_keeps_the_number_of_samples():
    for factors in itertools.product((1, 2, 3, 4, 6), repeat=3):
        kept = sum(len(range(0, 12, factor)) for factor in factors)
        assert direct.is_critically_sampled(factors) == (kept == 12)


@pytest.mark.equation("BANK-2.35")
@pytest.mark.parametrize("factor", [1, 2, 3, 4, 5, 6, 8, 12])
def test_resampling_keeps_every_mth_sample(factor):
    assert n_band.resampled(S, factor) == Poly(gated(SAMPLES, factor))


@pytest.mark.equation("BANK-2.34", "BANK-2.36")
@pytest.mark.parametrize("factors", FACTORS)
def test_the_signal_is_the_mean_output_over_all_positions_of_the_input(factors):
    bank, period = random_bank(factors), math.lcm(*factors)
    signal, aliasing = n_band.output_parts(bank, S)
    assert signal + aliasing == direct.round_trip(bank, S) == simulated(bank, SAMPLES)
    moved = [Poly(simulated(bank, [0] * n + SAMPLES).taps[n:]) for n in range(period)]
    assert period * signal == sum(moved, Poly())


@pytest.mark.equation("BANK-2.37")
@pytest.mark.parametrize("factors", FACTORS)
def test_each_alias_term_is_a_harmonic_of_the_changing_impulse_response(factors):
    bank, period = random_bank(factors), math.lcm(*factors)
    outputs = [simulated(bank, [0] * n + [1]) for n in range(period)]
    responses = [[float(out.tap(n + m)) for m in range(11)] for n, out in enumerate(outputs)]
    harmonics = np.fft.fft(responses, axis=0) / period
    terms, w = n_band.alias_terms(bank), np.exp(2j * np.pi / period)
    for k in range(1, period):
        parts = list(enumerate(terms.get(Fraction(k, period), [])))
        found = [sum(w**power * float(part.tap(m)) for power, part in parts) for m in range(11)]
        assert np.allclose(found, harmonics[k])
    assert not n_band.cancels_aliasing(bank)


@pytest.mark.equation("BANK-2.37", "BANK-2.38")
def test_bands_of_different_factors_cancel_each_others_aliasing():
    bank = wavelet()
    assert reconstructs(bank, 16)
    assert n_band.cancels_aliasing(bank)
    assert [length for length in range(1, 20) if n_band.signal_is_delayed(bank, length)] == [16]
    early = Bank(bank.h, [*bank.g[:2], LE_GALL.g[1]], bank.factors)
    assert not n_band.cancels_aliasing(early)
    assert not n_band.signal_is_delayed(early, 16)


@pytest.mark.equation("BANK-2.37")
def test_bank_3_alias_terms_that_only_sum_to_zero():
    bank = Bank([delay(0), delay(1), delay(2)], [delay(2), 2 * delay(1), Poly()], (3, 3, 3))
    assert not any(sum(n_band.alias_terms(bank).values(), np.array([Poly()])))
    assert n_band.signal_is_delayed(bank, 3)
    assert simulated(bank, [1] * 6) == Poly([0, 0, 1, 0, 2, 1, 0, 2])
    assert not n_band.cancels_aliasing(bank)


@pytest.mark.equation("BANK-2.39", "BANK-2.43", "BANK-2.44")
def test_responses_are_those_of_the_fft():
    fy, fx = np.ogrid[0 : 1 : 1 / 8, 0 : 1 : 1 / 16]
    taps = np.random.default_rng(0).normal(size=(3, 5))
    assert np.allclose(plane.response(taps, fx, fy), np.fft.fft2(taps, (8, 16)))
    for horizontal, vertical in (LE_GALL.h, LE_GALL.g):
        taps = np.outer(vertical.taps, horizontal.taps).astype(float)
        found = plane.separable_response(horizontal, vertical, fx, fy)
        assert np.allclose(found, np.fft.fft2(taps, (8, 16)))
    for filters in ((Poly(), S), (S, Poly())):
        assert not plane.separable_response(*filters, fx, fy).any()


@pytest.mark.equation("BANK-2.40", "BANK-2.41")
def test_a_sampled_wave_peaks_at_its_normalised_frequencies():
    y, x = np.ogrid[0 : 1 : 1 / 16, 0 : 1 : 1 / 32]
    spectrum = np.abs(np.fft.fft2(np.exp(2j * np.pi * (5 * x + 3 * y))))
    row, column = np.unravel_index(spectrum.argmax(), spectrum.shape)
    assert plane.normalised(Fraction(5), Fraction(32)) == np.fft.fftfreq(32)[column]
    assert plane.normalised(Fraction(3), Fraction(16)) == np.fft.fftfreq(16)[row]


@pytest.mark.equation("BANK-2.42")
def test_a_band_keeps_one_sample_in_its_factor():
    band = Band(Extent(8, Fraction(1, 32)), Extent(3, Fraction(1, 12)))
    assert band.factor * np.ones((24, 24))[::3, ::8].size == 24 * 24


def extent(factor, index):
    return Extent(factor, Fraction(2 * index + 1, 4 * factor))


@pytest.mark.equation("BANK-2.45", "BANK-2.46", "BANK-2.47", "BANK-2.48")
@pytest.mark.parametrize(
    "places",
    [
        list(itertools.product([4], range(4), range(4))),
        [(8, 0, 0), *((m, x, y) for m in (8, 4, 2) for x, y in ((0, 1), (1, 0), (1, 1)))],
    ],
    ids=["16 uniform", "10 wavelet"],
)
def test_the_bands_of_figure_2_11_tile_the_plane(places):
    bands = [Band(extent(factor, x), extent(factor, y)) for factor, x, y in places]
    for x, y in itertools.product(range(-1, 17), repeat=2):
        covering = [band.covers(Fraction(x, 32), Fraction(y, 32)) for band in bands]
        assert covering == [(x * m // 16, y * m // 16) == (i, j) for m, i, j in places]
        assert sum(covering) == (0 <= x < 16 and 0 <= y < 16)
    assert sum(band.x.bandwidth * band.y.bandwidth for band in bands) == Fraction(1, 4)
