"""Designing filter banks and matrices, and taking their files to the encoder."""

import csv
import io
import json
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import sbvc
from clips import as_y4m, clip
from sbvc.design import weights
from sbvc.design.banks import band_coefficients, bank_for, in_full, round_trip_error, tiles
from sbvc.design.filters import Tolerances, admissible, estimate, neighbours, sampled_tiles
from sbvc.design.signals import signals
from sbvc.studies import filter_design
from sbvc.tools.arrays import to_blocks
from sbvc.tools.filter_bank import BANDS, FILTER_BANKS, FilterBank, analyse
from sbvc.tools.matrices import MPEG2_MATRICES, SUBBAND_MATRICES
from sbvc.tools.transform import forward_dct

PUBLISHED = FILTER_BANKS["optimised"]
NOISE = np.random.default_rng(0).integers(0, 256, (64, 96), np.uint8)


@pytest.fixture
def video(cli):
    Path("a.y4m").write_bytes(as_y4m(clip(64, 64)))


@pytest.mark.parametrize(
    ("name", "half"), [("optimised", (142, 79, -10, -12)), ("mpeg-sif", (138, 88, 0, -29))]
)
def test_the_partners_are_those_of_table_10_1(name, half):
    assert bank_for([Fraction(tap, 256) for tap in in_full(half)]) == FILTER_BANKS[name]


def test_the_round_trip_tells_a_false_partner():
    assert round_trip_error(PUBLISHED) == 0
    assert round_trip_error(FILTER_BANKS["optimised-printed"]) >= 2


@pytest.mark.parametrize("taps", ["-1/8,1/4,3/4,1/4,-1/8", "-1 2 6 2 -1", "[-.5 1 3e0 1 -.5]"])
def test_the_partner_of_le_galls_low_pass(cli, taps):
    report = json.loads(cli("design", "partner", *taps.split(), "--json").out)
    assert report["high"] == ["0", "0", "-1/4", "1/2", "-1/4", "0", "0"]


def test_a_partner_is_carried_by_the_stream(cli, video):
    assert cli("design", "partner", -1, -1, 9, 16, 9, -1, -1, "-o", "b.json").status == 0
    options = "--qp", 1, "--base-share", "natural", "--md5"
    assert cli("encode", "a.y4m", "--filter-bank", "b.json", *options, "-o", "s").status == 0
    stream, direct = Path("s").read_bytes(), io.BytesIO()
    bank = sbvc.read_filter_bank("b.json")
    sbvc.encode(
        clip(64, 64), direct, sbvc.Options(qp=1, base_share="natural", md5=True, filter_bank=bank)
    )
    assert stream == direct.getvalue()
    assert "tap_plus_32768" in cli("trace", "s").out
    assert sbvc.validate(stream) == []
    assert sbvc.compare(clip(64, 64), sbvc.decode(stream)).psnr["Y"] > 48


@pytest.mark.parametrize(
    ("taps", "message"),
    [
        ("1 0 1", "share a zero"),
        ("1 1", "odd number"),
        ("1 2 3", "not symmetric"),
        ("1 -2 1", "sum to 0"),
        ("1 1/0 1", "'1/0' is not a number"),
        ("1e999999999", "not a number"),
        ("1 " * 33, "at most 31"),
        ("1 4 6 4 1", "5-R4"),
        ("1 " * 8 + "200" + " 1" * 8, "17 taps"),
    ],
)
def test_no_partner_no_file(cli, taps, message):
    done = cli("design", "partner", taps, "-o", "b.json")
    assert (done.status, message in done.err, Path("b.json").exists()) == (2, True, False)


@pytest.mark.parametrize(
    ("option", "change", "status", "message"),
    [
        ("--filter-bank", {"version": 2}, 3, "version 2"),
        ("--filter-bank", {"low": [1] * 9}, 2, "1 to 8 taps"),
        ("--filter-bank", {"high": [0.5]}, 2, "whole numbers"),
        ("--filter-bank", {"high": [16385, 8192]}, 2, "5-R4"),
        ("--filter-bank", {"format": "sbvc-matrices"}, 2, "holds weighting matrices"),
        ("--filter-bank", {"format": []}, 2, '"format" is not'),
        ("--codebook", {}, 2, "holds a filter bank"),
        ("--matrices", {}, 2, "holds a filter bank"),
        ("--matrices", {"format": "sbvc-matrices"}, 2, "16x16 whole numbers"),
        ("--matrices", {"format": "sbvc-matrices", "version": 2}, 3, "version 2"),
    ],
)
def test_bad_files_are_refused(cli, option, change, status, message):
    document = {"format": "sbvc-filter-bank", "version": 1, "low": [16384], "high": [8192]}
    Path("b.json").write_text(json.dumps(document | change))
    done = cli("encode", "a.y4m", option, "b.json", "-o", "s")
    assert (done.status, message in done.err) == (status, True)


def test_bad_banks_are_refused(cli):
    assert "nor one of optimised" in cli("encode", "a", "--filter-bank", "sif", "-o", "s").err
    for bank in ("b.json", FilterBank((32768,), (1,)), None):
        with pytest.raises(sbvc.InputError):
            sbvc.Options(filter_bank=bank)


@pytest.mark.equation("SUB-5.12")
def test_the_admissible_filters_keep_brightness_and_tolerances():
    filters = admissible(Tolerances()).tolist()
    assert len(filters) == 8573  # as the search of a box in test_spec_errata finds
    assert [142, 79, -10, -12] in filters
    assert [138, 88, 0, -29] not in filters
    spectra = np.abs(np.fft.rfft([in_full(each) for each in filters], 128)) / 256
    np.testing.assert_allclose(spectra[:, 0], 1)
    assert np.abs(spectra[:, :17] - 1).max() <= 0.185
    assert spectra[:, 44:].max() <= 0.15
    assert len(admissible(Tolerances(pass_edge=5 / 16, stop_edge=10 / 16))) == 3290


def test_the_matrix_form_agrees_with_the_codec():
    found = band_coefficients(tiles(NOISE, 4), PUBLISHED).swapaxes(0, 1)
    for (y, x), band in zip(BANDS, analyse(NOISE, PUBLISHED), strict=True):
        expected = forward_dct(to_blocks(band, 8, 8).reshape(-1, 8, 8).astype(np.int32), 2) / 4
        np.testing.assert_allclose(found[:, 8 * y :, 8 * x :][:, :8, :8], expected, atol=0.6)


def test_the_synthesis_of_errors_inverts_the_analysis():
    plane = NOISE - 128.0
    error = weights.subband_error(plane, PUBLISHED, np.full((16, 16), 10**6), 16, False)
    np.testing.assert_allclose(error, -plane, atol=0.1)


def test_a_moved_picture_is_predicted():
    picture, error = signals(NOISE, np.roll(NOISE, (3, -5), (0, 1)))
    assert picture.std() > 50
    assert not error[16:, :-16].any()


def test_the_estimate_leaves_out_what_no_stream_carries():
    filters = np.array([[142, 79, -10, -12], [96, 64, 16, 0]])
    assert list(estimate(filters, sampled_tiles([NOISE]), SUBBAND_MATRICES[0])) == [PUBLISHED]


def test_neighbours_differ_by_one_unit():
    lows = (9088, 5120, -64), (9088, 5056, 0, 64), (9088, 5056, 0, 128), (9088, 4928)
    banks = [FilterBank(low, (1,)) for low in lows]
    assert neighbours(FilterBank((0, 5056), (1,)), banks) == banks[:2]


def test_a_still_clip_gives_no_matrices(cli):
    still = clip(count=1)
    Path("a.y4m").write_bytes(as_y4m(sbvc.Video(still.format, list(still.pictures) * 2)))
    assert "prediction error is flat" in cli("design", "matrices", "a.y4m", "-o", "m").err


def test_the_filters_command(cli, video, monkeypatch):
    filters = admissible(Tolerances())
    few = np.vstack([filters[::200], [142, 79, -10, -12]])
    monkeypatch.setattr(filter_design, "admissible", lambda _: few)
    monkeypatch.setattr(filter_design, "CHECKS", 6)
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    done = cli("design", "filters", "a.y4m", "--finalists", 2, "--report", "r", "--json", "-o", "b")
    report = json.loads(done.out)
    assert "matplotlib is missing" in done.err
    assert report["rank_correlation"] > 0.9
    assert [plot["name"] for plot in report["plots"]] == ["rates", "responses"]
    _, *rows = csv.reader(Path("r/filters-coded.csv").read_text("utf-8-sig").splitlines())
    taps = min(rows, key=lambda row: float(row[4]))[1].strip("()").split()
    assert [64 * int(tap) for tap in taps] == in_full(sbvc.read_filter_bank("b").low)


def test_bilinear_matrices():
    matrices = weights.bilinear()
    np.testing.assert_array_equal(matrices[:, :8:2, :8:2], MPEG2_MATRICES[:, :4, :4])
    assert matrices[0, :2, :2].tolist() == [[8, 12], [12, 14]]
    assert (matrices[1, 0, 9], matrices[1, 15, 15]) == (20 + 21, 4 * 33)


def test_matching_finds_the_weights_behind_an_error():
    by_weight = weights.powers_by_weight(np.stack([NOISE, NOISE]) - 128.0, PUBLISHED)
    assert (weights.matched(by_weight[6], by_weight) == 7).all()
    assert (weights.matched(by_weight.max(axis=0) + 1, by_weight) == weights.CEILING).all()


def test_the_matrices_command(cli, video):
    assert cli("design", "matrices", "a.y4m", "--way", "bilinear", "-o", "m").status == 0
    np.testing.assert_array_equal(sbvc.read_matrices("m"), weights.bilinear())
    assert cli("encode", "a.y4m", "--matrices", "m", "-o", "s").status == 0
    assert sbvc.validate(Path("s").read_bytes()) == []
    assert "weight" in cli("trace", "s").out


def test_measuring_gives_the_published_low_band(cli, shared):
    mobile = shared / "clips/mobile_352x288.y4m"
    cli("design", "matrices", mobile, "--frames", 2, "--crop", 256, "-o", "m")
    assert np.abs(sbvc.read_matrices("m") - SUBBAND_MATRICES)[:, :8, :8].mean() < 1


@pytest.mark.parametrize("command", ["filters", "matrices"])
@pytest.mark.parametrize(
    ("shape", "message"), [((64, 64, 1), "two pictures"), ((64, 16, 2), "smaller than 32x32")]
)
def test_too_little_video(cli, command, shape, message):
    Path("a.y4m").write_bytes(as_y4m(clip(*shape)))
    done = cli("design", command, "a.y4m", "-o", "b")
    assert (done.status, message in done.err, Path("b").exists()) == (2, True, False)
