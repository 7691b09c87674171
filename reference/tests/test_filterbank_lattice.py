"""The integer lattices and their cascades."""

import re
from fractions import Fraction

import numpy as np
import pytest

import sbvc
from lattice_banks import SPLITS, random_bank
from sbvc.encoder.band_plan import BandPlan, parse_split
from sbvc.tools.band_split import paths_of, split_text
from sbvc.tools.lattice import Lattice, Stage, analyse_columns, synthesise_columns
from scalar import lattice_bank as scalar
from scalar.tables import TEXT

BAND, FOUR = (), ((),) * 4


@pytest.mark.parametrize("extreme", [False, True])
@pytest.mark.parametrize("split", SPLITS)
def test_synthesis_undoes_analysis_whatever_the_coefficients(split, extreme):
    rng = np.random.default_rng([SPLITS.index(split), extreme])
    for shape, limit in [((1, 1), 256), ((33, 70), 256), ((64, 5), 1 << 31), ((40, 40), 1 << 31)]:
        bank = random_bank(rng, split, extreme)
        plane = rng.integers(-limit, limit, shape).astype(np.int32)
        bands = bank.analyse(plane)
        assert [band.shape for band in bands] == bank.band_shapes(shape)
        assert sum(band.size for band in bands) == np.prod(bank.padded(shape))
        assert np.array_equal(bank.synthesise(bands)[: shape[0], : shape[1]], plane)


def test_every_cross_gives_the_coefficients_of_the_text_and_of_exact_fractions():
    for cross in range(-512, 512):
        c, stage = Fraction(cross, 1024), Stage(cross)
        back = scalar.divide(cross * 2097152, 1048576 - cross * cross)
        assert stage.back == back == round(1024 * 2 * c / (1 - c * c))
        border = scalar.divide(cross * 2048, 1024 - cross)
        assert stage.border == border == round(1024 * ((1 + c) / (1 - c) - 1))


@pytest.mark.parametrize("cross", [-512, -90, 300, 511])
@pytest.mark.parametrize("reverses", [False, True])
def test_a_stage_is_the_published_one_with_a_determinant_of_one(cross, reverses):
    c, size = cross / 1024, 1 << 16
    k = 2 * c / (1 + c * c)
    stage = np.array([[1, k], [k, 1]])[:: -1 if reverses else 1] / np.sqrt(1 - k * k)
    bands = analyse_columns(size * np.eye(2, dtype=int), Lattice(2, (Stage(cross, reverses),)))
    assert np.vstack(bands) / size == pytest.approx([[0.5, 0.5], [1, -1]] @ stage, abs=1e-3)


@pytest.mark.parametrize("side", [2, 4])
@pytest.mark.parametrize("stages", [1, 2, 3])
def test_filters_have_linear_phase_and_the_stated_length(side, stages):
    shears = (300, -500, 200) if side == 4 else ()
    lattice = Lattice(side, tuple(Stage(200 - 130 * s, s == 1, shears) for s in range(stages)))
    bands = analyse_columns((1 << 16) * np.eye(8 * side, dtype=int), lattice)
    for index, band in enumerate(bands):
        taps = np.trim_zeros(band[4]) / (1 << 16)
        assert len(taps) == side * stages
        assert taps == pytest.approx((-1) ** index * taps[::-1], abs=3e-3)


@pytest.mark.parametrize("side", [2, 4])
def test_a_flat_line_stays_out_of_the_high_bands_up_to_its_ends(side):
    shears = (300, -500, 200) if side == 4 else ()
    lattice = Lattice(side, tuple(Stage(cross, False, shears) for cross in (250, -300, 150, 90)))
    low, *high = analyse_columns(np.full((8 * side, 1), 10_000), lattice)
    assert max(np.ptp(low), np.abs(high).max()) < 0.003 * low.min()


def test_the_example_in_the_text():
    printed = list(map(int, re.search(r"give the line \((\d+), (\d+)\)", TEXT).groups()))
    assert scalar.synthesise([[100], [-7]], [scalar.Stage(256, 0, [])]) == printed
    bands = list(np.array([100, -7]).reshape(2, 1, 1))
    assert synthesise_columns(bands, Lattice(2, (Stage(256),))).ravel().tolist() == printed


@pytest.mark.parametrize("split", ["uniform", "cascaded", "wavelet"])
def test_the_weights_give_every_band_the_same_error(split):
    bank = BandPlan(parse_split(split)).bank()
    for index, step in enumerate(bank.steps(200)):
        bands = [np.zeros(shape, np.int32) for shape in bank.band_shapes((192, 192))]
        bands[index][len(bands[index]) // 2, len(bands[index]) // 2] = step
        assert np.linalg.norm(bank.synthesise(bands)) == pytest.approx(16 * 200, rel=0.02)


@pytest.mark.parametrize(
    ("text", "split"),
    [
        ("uniform", (BAND,) * 16),
        ("cascaded", (FOUR,) * 4),
        ("wavelet", ((FOUR, BAND, BAND, BAND), BAND, BAND, BAND)),
        (" 2 ( 1 , 4 , 2 ) ", (BAND, (BAND,) * 16, FOUR, BAND)),
        ("2(1,1,1,1)", FOUR),
    ],
)
def test_a_split_is_parsed_and_written_back(text, split):
    assert parse_split(text) == split == parse_split(split_text(split))


def test_the_largest_splits_are_taken():
    assert len(list(paths_of(parse_split(f"4({','.join('4' * 16)})")))) == 256
    assert len(list(paths_of(parse_split("4(4(2))")))) == 34


@pytest.mark.parametrize(
    ("text", "words"),
    [
        *(
            (text, "is not a band split")
            for text in ("", "1", "3", "22", "2(", "2()", "2(2", "2(2,)", "2)", "2,2", "2(1(2))")
        ),
        *((text, "is not a band split") for text in ("2(2,2,2,2,2)", "Wavelet", "٢", 4, None)),
        ("4(4(4))", "at most 32"),
        pytest.param("2(" * 5000, "at most 32", id="deep"),
        (f"4(4(2),{','.join('4' * 15)})", "at most 256 bands, not 259"),
    ],
)
def test_a_wrong_split_is_refused(text, words):
    with pytest.raises(sbvc.InputError, match=words):
        parse_split(text)
