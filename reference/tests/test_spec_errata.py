"""The figures of annex C, computed."""

from fractions import Fraction

import numpy as np
import pytest

from sbvc.tools.filter_bank import FILTER_BANKS, analyse, synthesise
from sbvc.tools.transform import forward_dct

ALTERNATING = (-1) ** np.arange(10)
SOLVED = {
    "optimised": "94336/10719 235840/32157 -1504/81 -2293888/32157 4744256/32157",
    "mpeg-sif": "928/69 0 -1888/69 -64 3584/23",
}


def as_in_sub(low, high):
    """h1 and h2, given from the centre outwards, in the ten places of SUB (5.11)."""
    return np.array([0, 0, *low[:0:-1], *low, 0]), np.array([*high[:0:-1], *high, 0])


def printed(name):
    bank = FILTER_BANKS[f"{name}-printed"]
    return tuple(taps // 64 for taps in as_in_sub(bank.low, bank.high))


def odd_terms(h1, h2):
    """Of f in SUB (5.10), without the outermost two, which (5.11) makes zero."""
    return np.convolve(h1, ALTERNATING * h2)[3:16:2].tolist()


def error_causes(name):
    """The worst case of each cause of error in a round trip, in the order of erratum SUB 10."""
    bank, size = FILTER_BANKS[name], 32
    analysis, synthesis = np.zeros((2, size, size))
    for matrix, taps in ((analysis, bank.analysis_taps), (synthesis, bank.synthesis_taps)):
        for n in range(size):
            for k, tap in enumerate(taps[n & 1], start=-(len(taps[0]) // 2)):
                matrix[n, size - 1 - abs(size - 1 - abs(n + k))] += tap / 16384
    trip = synthesis @ analysis
    error = np.kron(trip, trip) - np.eye(size * size)
    linear = 255 * max(error.clip(0).sum(axis=1).max(), (-error).clip(0).sum(axis=1).max())
    gain, trip_gain = (np.abs(matrix).sum(axis=1).max() for matrix in (synthesis, trip))
    return [linear, gain * trip_gain / 64, gain**2 / 8, gain / 64]


@pytest.mark.parametrize(
    ("name", "terms", "error"),
    [
        ("optimised", [6, -38, 86, 32660, 86, -38, 6], 2.9),
        ("mpeg-sif", [0, -62, 50, 32792, 50, -62, 0], 1.9),
    ],
)
def test_sub_1_the_printed_filters_miss(name, terms, error):
    assert odd_terms(*printed(name)) == terms
    assert round(error_causes(f"{name}-printed")[0], 1) == error


@pytest.mark.parametrize("name", SOLVED)
def test_sub_1_the_solved_filters_are_exact_and_table_10_1_rounds_them(name):
    solved, bank = [Fraction(tap) for tap in SOLVED[name].split()][::-1], FILTER_BANKS[name]
    h1, h2 = as_in_sub([tap // 64 for tap in bank.low], solved)
    assert odd_terms(h1, h2) == [0, 0, 0, 32768, 0, 0, 0]
    assert h2.sum() == 0
    outer = [round(64 * tap) for tap in solved[1:]]
    assert bank.high == (-2 * sum(outer), *outer)


def test_sub_2_the_signs():
    h1, h2 = printed("optimised")
    g1, g2_of_5_7 = ALTERNATING * h2, ALTERNATING * h1
    aliases = np.convolve(g1, ALTERNATING * h1), np.convolve(g2_of_5_7, ALTERNATING * h2)
    assert aliases[0].any()
    assert np.array_equal(*aliases)
    assert round((ALTERNATING * h1) @ h2[::-1] / 65536, 2) == -0.5


@pytest.mark.parametrize(("name", "low"), [("optimised", -102.7), ("mpeg-sif", -141.7)])
def test_sub_3_the_range_of_the_low_band(name, low):
    h1, _ = printed(name)
    plane = np.zeros((32, 32), np.uint8)
    plane[11:21, 11:21] = 255 * (np.outer(h1, h1) < 0)
    extremes = [analyse(each, FILTER_BANKS[name])[0][8, 8] / 4 for each in (plane, 255 - plane)]
    assert extremes == pytest.approx([low, 255 - low], abs=0.15)


@pytest.mark.parametrize("index", range(1, 8))
def test_sub_5_a_high_band_continues_the_spectrum(index):
    wave = 128 + 100 * np.sin(np.pi * (8 + index) * np.arange(48) / 16)
    band = analyse(np.tile(wave.astype(np.uint8), (16, 1)), FILTER_BANKS["optimised"])[1][:, 8:16]
    mirrored = band * ALTERNATING[:8]
    peaks = [np.abs(forward_dct(each[None], 2)[0, 0]).argmax() for each in (band, mirrored)]
    assert peaks[0] == index
    assert abs(peaks[1] - (8 - index)) <= 1


def test_sub_6_the_inter_matrix_is_asymmetric(shared):
    text = next((shared / "sources").glob("000*.txt")).read_text(encoding="utf-8")
    table = text[text.index("Tabelle 6.1.:") : text.index("Tabelle 6.2.:")]
    matrix = np.array([int(word) for word in table.split() if word.isdigit()]).reshape(8, 8)
    assert np.argwhere(np.triu(matrix != matrix.T)).tolist() == [[3, 6], [3, 7]]
    assert (matrix[3, 6:].tolist(), matrix[6:, 3].tolist()) == ([25, 26], [26, 27])


def response(outer_taps, first, last, points):
    """Of low-passes with gain 1, from `first` to `last` sixteenths of pi."""
    frequencies = np.linspace(first, last, points) * np.pi / 16
    return 1 + outer_taps @ (2 * np.cos(np.outer([1, 2, 3], frequencies)) - 2) / 256


@pytest.mark.parametrize(("passes", "stops", "count"), [(4, 11, 8573), (5, 10, 3290)])
def test_sub_7_the_admissible_filters(passes, stops, count):
    box = np.mgrid[50:105, -30:36, -40:10].reshape(3, -1).T
    taps = box
    for points in (5, 257):
        ripple = np.abs(response(taps, 0, passes, points) - 1).max(axis=1)
        leakage = np.abs(response(taps, stops, 16, points)).max(axis=1)
        taps = taps[(ripple <= 0.185) & (leakage <= 0.15)]
    assert len(taps) == count
    assert (taps.min(axis=0) > box.min(axis=0)).all()
    assert (taps.max(axis=0) < box.max(axis=0)).all()


def test_sub_7_the_printed_filters_at_the_tolerances():
    assert round(response(printed("mpeg-sif")[0][6:9], 0, 5, 257).max(), 4) == 1.1854
    assert round(response(printed("optimised")[0][6:9], 11, 11, 1)[0], 4) == 0.1497


@pytest.mark.parametrize(
    ("name", "causes"),
    [("optimised", [0.028, 0.036, 0.656, 0.036]), ("mpeg-sif", [0.029, 0.043, 0.958, 0.043])],
)
def test_sub_10_the_bound_on_the_round_trip(name, causes):
    assert error_causes(name) == pytest.approx(causes, abs=0.0005)


def noise(side):
    return np.random.PCG64(0).random_raw(side * side // 8).view(np.uint8).reshape(side, side)


def test_sub_10_whole_numbers_are_not_enough():
    plane, bank = noise(256), FILTER_BANKS["optimised"]
    whole = tuple((band + 2) >> 2 << 2 for band in analyse(plane, bank))
    assert (synthesise(whole, bank) != plane).mean() == pytest.approx(0.2, abs=0.02)


@pytest.mark.parametrize(("name", "wrong"), [("optimised", range(1)), ("mpeg-sif", range(1, 20))])
def test_sub_10_binary_noise(name, wrong):
    plane, bank = 255 * (noise(2048) & 1), FILTER_BANKS[name]
    assert np.count_nonzero(synthesise(analyse(plane, bank), bank) != plane) in wrong


def test_ltm_1_the_distortion_is_a_sum_over_the_block():
    block_sum = 16 * 16 * 255**2 / 10 ** (29.3377 / 10)
    assert (round(block_sum), round(block_sum + 150 * 10)) == (19389, 20889)
