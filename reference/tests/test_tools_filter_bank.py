"""The filter bank against exact arithmetic, and the errata that concern it."""

from fractions import Fraction

import numpy as np
import pytest

from sbvc.tools.filter_bank import (
    FILTER_BANKS,
    INTERMEDIATE_LIMIT,
    MAX_TAP_SUM,
    FilterBank,
    analyse,
    synthesise,
)
from sbvc.tools.samples import SUBBAND
from sbvc.video.io import read_video

#: SUB's taps in 1/256, from the centre outwards: h1, then h2.
PRINTED = {
    "optimised": ((142, 79, -10, -12), (146, -72, -18, 8, 9)),
    "mpeg-sif": ((138, 88, 0, -29), (156, -64, -27, 0, 13)),
}
OPTIMISED = FILTER_BANKS["optimised"]
NOISE = 255 * np.random.default_rng(1).integers(0, 2, (256, 256), np.uint8)
#: Legal transmitted filters that give the greatest sums, and one of the greatest length.
EXTREME_BANKS = [
    FilterBank((-32768,), (-32768,)),
    FilterBank((0, 16384), (-32768,)),
    FilterBank((0, 8192, 0, -8192), (16384, 0, -8192)),
    FilterBank((2048, -2048, 2048, 2048, -2048, 2048, -2048, 3072), (3, 5)),
]


def whole(half, unit=256):
    return np.array([Fraction(tap) / unit for tap in (*half[:0:-1], *half)], object)


def modulated(taps):
    """H(-z) of a filter that is centred on 0."""
    return taps * [1 - 2 * ((n - len(taps) // 2) % 2) for n in range(len(taps))]


def solved_h2(name):
    """SUB appendix A by elimination: f is 1/2 at its centre, 0 at even distances; h2 sums to 0."""
    h1 = whole(PRINTED[name][0])
    units = [whole(unit) for unit in np.eye(5, dtype=int).tolist()]
    columns = [[*np.convolve(h1, modulated(unit))[7::2], unit.sum()] for unit in units]
    rows = np.array([*columns, [Fraction(1, 2), 0, 0, 0, 0]], object).T
    for n in range(5):
        pivot = next(m for m in range(n, 5) if rows[m, n])
        rows[[n, pivot]] = rows[[pivot, n]]
        rows[n] /= rows[n, n]
        for m in set(range(5)) - {n}:
            rows[m] -= rows[m, n] * rows[n]
    return tuple(rows[:, 5])


def matrix(size, even_taps, odd_taps):
    """Filtering with whole-sample mirroring, as a matrix; the taps alternate with the output."""
    rows = np.zeros((size, size), object)
    for n in range(size):
        taps = odd_taps if n % 2 else even_taps
        for offset, tap in enumerate(taps, -(len(taps) // 2)):
            place = abs(n + offset)
            rows[n, min(place, 2 * size - 2 - place)] += tap
    return rows


def synthesis_matrix(size, g1, g2):
    """g1 runs over the even samples and g2 over the odd ones."""
    return np.where(np.arange(size) % 2, matrix(size, g2, g2), matrix(size, g1, g1))


def interleaved(bands):
    """The bands at their places in the plane, with their spectra mirrored again."""
    plane = np.zeros(np.multiply(bands[0].shape, 2), np.int64)
    plane[::2, ::2], plane[::2, 1::2], plane[1::2, ::2], plane[1::2, 1::2] = bands
    down, across = (np.where(np.arange(size) % 4 == 3, -1, 1) for size in plane.shape)
    return plane * np.outer(down, across)


def rounded(values, unit=1):
    return (2 * values + unit) // (2 * unit)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("optimised", "4744256/32157 -2293888/32157 -1504/81 235840/32157 94336/10719"),
        ("mpeg-sif", "3584/23 -64 -1888/69 0 928/69"),
    ],
)
def test_the_taps_are_h1_as_printed_and_h2_as_solved(name, expected):
    solved, bank = solved_h2(name), FILTER_BANKS[name]
    assert solved == tuple(map(Fraction, expected.split()))
    assert bank.low == tuple(64 * tap for tap in PRINTED[name][0])
    assert bank.high[1:] == tuple(round(64 * tap) for tap in solved[1:])
    assert whole(bank.high).sum() == 0  # which settles the centre tap
    printed = FILTER_BANKS[f"{name}-printed"]
    assert (printed.low, printed.high) == (bank.low, tuple(64 * tap for tap in PRINTED[name][1]))


@pytest.mark.equation("SUB-2.2", "SUB-2.3", "SUB-2.4")
def test_the_worked_example():
    row = [10, 20, 30, 40, 200, 210, 220, 230, 100, 90, 80, 70, 0, 255, 0, 255]
    low = [11.7969, 16.1719, 166.6016, 240, 129.375, 67.1094, 80.9961, 142.1484]
    high = [11.212, -42.5353, -8.0857, 33.4266, 2.24, 12.5646, 137.5377, 114.7801]
    exact = matrix(16, whole(PRINTED["optimised"][0]), whole(solved_h2("optimised"))) @ row
    assert exact[::2].tolist() == pytest.approx(low, abs=1e-4)
    assert exact[1::2].tolist() == pytest.approx(high, abs=1e-4)
    found = interleaved(analyse(np.tile(np.array(row, np.uint8), (16, 1)), OPTIMISED))[0] / 4
    assert found[::2].tolist() == pytest.approx(low, abs=0.15)
    assert (found[1::2] / 2).tolist() == pytest.approx(high, abs=0.1)


@pytest.mark.equation("SUB-2.2", "SUB-2.3", "SUB-2.4", "SUB-5.9")
@pytest.mark.parametrize("bank", [*FILTER_BANKS.values(), *EXTREME_BANKS])
def test_analysis_and_synthesis_round_as_specified(bank):
    h1, h2 = (np.array([*half[:0:-1], *half], object) for half in (bank.low, bank.high))
    plane = NOISE[:16, :24]
    rows_done = rounded(plane.astype(object) @ matrix(24, h1, 2 * h2).T, 1 << 9)
    expected = rounded(matrix(16, h1, 2 * h2) @ rows_done, 1 << 17).clip(SUBBAND.low, SUBBAND.high)
    assert np.array_equal(interleaved(analyse(plane, bank)), expected)

    signs = np.random.default_rng(2).choice([-1, 1], (4, 8, 12)).astype(np.int16)
    for bands in (analyse(plane, bank), tuple(SUBBAND.high * signs)):
        g1, g2 = 2 * modulated(h2), modulated(h1)
        sums = synthesis_matrix(16, g1, g2) @ interleaved(bands).astype(object)
        columns_done = rounded(sums, 1 << 11).clip(-INTERMEDIATE_LIMIT, INTERMEDIATE_LIMIT)
        expected = rounded(columns_done @ synthesis_matrix(24, g1, g2).T, 1 << 19).clip(0, 255)
        assert np.array_equal(synthesise(bands, bank), expected)


def test_every_legal_bank_fits_32_bits():
    analysis_gain = 2 * MAX_TAP_SUM
    synthesis_gain = 2 * MAX_TAP_SUM + MAX_TAP_SUM  # all of 2 * h2, and all of h1
    assert max(np.abs(taps).sum() for taps in EXTREME_BANKS[0].analysis_taps) == analysis_gain
    assert max(np.abs(taps).sum() for taps in EXTREME_BANKS[1].synthesis_taps) == synthesis_gain
    assert rounded(255 * analysis_gain, 1 << 9) * analysis_gain + (1 << 16) < 2**31
    assert SUBBAND.high * synthesis_gain + (1 << 10) < 2**31
    assert INTERMEDIATE_LIMIT * synthesis_gain + (1 << 18) < 2**31


def test_the_gains_are_1_2_2_4():
    y, x = np.indices((16, 16)) % 2
    for band, (signs, gain) in enumerate([(0 * x, 1), (x, 2), (y, 2), (x ^ y, 4)]):
        plane = (128 + 20 * (1 - 2 * signs)).astype(np.uint8)
        found = np.abs(analyse(plane, OPTIMISED)[band]) / 4 - (128 if band == 0 else 0)
        assert np.abs(found - 20 * gain).max() <= 0.25


@pytest.mark.parametrize("name", PRINTED)
def test_binary_noise_comes_back_exactly(name):
    bank = FILTER_BANKS[name]
    assert np.array_equal(synthesise(analyse(NOISE, bank), bank), NOISE)


@pytest.mark.parametrize("name", PRINTED)
@pytest.mark.parametrize("clip", ["mobile_352x288", "bus_352x288"])
def test_natural_pictures_come_back_exactly(shared, clip, name):
    bank = FILTER_BANKS[name]
    for plane in next(iter(read_video(shared / "clips" / f"{clip}.y4m").pictures)):
        assert np.array_equal(synthesise(analyse(plane, bank), bank), plane)


@pytest.mark.parametrize(
    ("name", "odd_terms"),
    [
        ("optimised", [6, -38, 86, 32660, 86, -38, 6]),
        ("mpeg-sif", [0, -62, 50, 32792, 50, -62, 0]),
    ],
)
def test_errata_sub_1_the_printed_filters_do_not_reconstruct(name, odd_terms):
    h1, h2 = map(whole, PRINTED[name])
    f = 65536 * np.convolve(h1, modulated(h2))
    assert f[1::2].tolist() == odd_terms
    bank = FILTER_BANKS[f"{name}-printed"]
    assert not np.array_equal(synthesise(analyse(NOISE, bank), bank), NOISE)


def test_errata_sub_1_whole_number_subbands_are_not_enough():
    plane = np.random.default_rng(3).integers(0, 256, (128, 128), np.uint8)
    bands = tuple((band + 2) >> 2 << 2 for band in analyse(plane, OPTIMISED))
    assert 0.1 < np.mean(synthesise(bands, OPTIMISED) != plane) < 0.25


def test_errata_sub_2_g2_needs_its_sign_and_the_centre_row_is_half_of_c():
    h1, h2 = whole(PRINTED["optimised"][0]), whole(solved_h2("optimised"))
    analysis, identity = matrix(16, h1, h2), np.eye(16, dtype=int)

    def round_trip(c, sign=1):
        return synthesis_matrix(16, 2 * modulated(h2) / c, sign * 2 * modulated(h1) / c) @ analysis

    centre_row = np.convolve(h1, modulated(h2))[7]
    assert np.array_equal(round_trip(c=2 * centre_row), identity)
    assert np.array_equal(round_trip(c=centre_row), 2 * identity)
    assert np.abs(round_trip(c=2 * centre_row, sign=-1) - identity).max() > 0.5


def test_errata_sub_3_the_low_band_leaves_the_range_of_samples():
    h1 = whole(PRINTED["optimised"][0])
    plane = np.zeros((16, 16), np.uint8)
    plane[5:12, 5:12] = 255 * (np.outer(h1, h1) > 0)
    for picture, extreme in ((plane, 357.7), (255 - plane, -102.7)):
        low, *high = analyse(picture, OPTIMISED)
        assert low[4, 4] / 4 == pytest.approx(extreme, abs=0.2)
        assert np.array_equal(synthesise((low, *high), OPTIMISED), picture)
        assert not np.array_equal(synthesise((low.clip(0, 1020), *high), OPTIMISED), picture)


@pytest.mark.parametrize("frequency", [10, 11, 14, 15])
def test_errata_sub_5_decimation_mirrors_a_high_band(frequency):
    def strongest(line):
        """The frequency in sixteenths of the full-size Nyquist frequency."""
        return np.abs(np.fft.rfft(line)).argmax() / 4

    wave = np.round(128 + 100 * np.cos(np.pi * frequency / 16 * np.arange(128))).astype(np.uint8)
    as_it_comes = (matrix(128, [0], whole(OPTIMISED.high, 1).astype(int)) @ wave.astype(int))[1::2]
    assert strongest(as_it_comes.astype(float)) == 16 - frequency
    plane = np.tile(wave, (16, 1))
    assert strongest(analyse(plane, OPTIMISED)[1][0]) == frequency - 8
    assert strongest(analyse(plane.T, OPTIMISED)[2][:, 0]) == frequency - 8
