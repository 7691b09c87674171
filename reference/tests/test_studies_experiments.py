"""Each of SUB's experiments, against figures obtained in another way."""

import io
import json
import math
from pathlib import Path

import numpy as np
import pytest

import sbvc
from clips import as_y4m, clip
from sbvc.studies import mpeg2
from sbvc.studies.bdrate import bd_rate
from sbvc.studies.bench import load
from sbvc.studies.bit_planes import bits_both_ways
from sbvc.studies.coders import low_band
from sbvc.video.interlace import average_lines

pytestmark = pytest.mark.filterwarnings("ignore::sbvc.errors.SbvcWarning")


def coded(video, **options):
    stream = io.BytesIO()
    report = sbvc.encode(video, stream, sbvc.Options(**options))
    return stream.getvalue(), report


def rows(result, name):
    return next(table.rows for table in result.tables if table.name == name)


def curve(result, coder):
    """(rate, PSNR), rising."""
    return sorted(row[4:6] for row in rows(result, "points") if row[1] == coder)


def psnr_at(points, rate):
    rates, psnrs = zip(*points, strict=True)
    return np.interp(math.log(rate), np.log(rates), psnrs)


@pytest.mark.parametrize("profile", ["subband", "simulcast"])
def test_the_low_band_is_what_a_fine_base_layer_approaches(profile):
    video = clip(45, 31, 1)
    stream, _ = coded(video, profile=profile, qp=1, base_share="natural")
    comparison = sbvc.compare(low_band(load("", video, 1)).video, sbvc.decode(stream, "base"))
    assert comparison.psnr["Y"] > 48
    assert min(comparison.psnr.values()) > 45


@pytest.mark.usefixtures("ffmpeg")
def test_scalability_reads_its_tables_from_the_curves():
    video = clip(64, 64, 3)
    result = sbvc.study("scalability", {"a": video}, coders=["subband", "mpeg2"])
    anchor = mpeg2.tuned_mpeg2(video, 9)
    rate, ours = anchor.size * 8 * 25 / 3 / 1000, curve(result, "subband")
    assert rows(result, "operating-point")[0] == pytest.approx(("a", rate, anchor.psnr_y))
    assert rows(result, "equal-rate")[0][1] == pytest.approx(psnr_at(ours, rate) - anchor.psnr_y)
    extra = rows(result, "equal-psnr")[0][1]
    assert psnr_at(ours, rate * (1 + extra / 100)) == pytest.approx(anchor.psnr_y)
    assert result.claims[0].verdict == ("holds" if extra <= 10 else "does not hold")
    expected = bd_rate(curve(result, "mpeg2"), ours)
    assert rows(result, "bd-rate-mpeg2")[0][1] == pytest.approx(expected)


def test_scalability_without_ffmpeg_on_a_clip_that_gives_no_curve(cli, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    Path("grey.yuv").write_bytes(bytes([128]) * 32 * 48)
    command = "study", "scalability", "grey.yuv", "--size", "32x32"
    assert "needs ffmpeg" in cli(*command).err
    report = json.loads(cli(*command, "--coders", "single,subband", "--json").out)
    assert [claim["verdict"] for claim in report["claims"]] == ["undecided"]


@pytest.mark.usefixtures("ffmpeg")
def test_presets_compares_base_layers_at_their_own_rates():
    result = sbvc.study("presets", {"a": clip(64, 64, 1)})
    paper, best = (
        [(row[4] * row[6], row[7]) for row in rows(result, "points") if row[1] == coder]
        for coder in ("subband paper", "subband best")
    )
    assert rows(result, "bd-rate")[0][4] == pytest.approx(bd_rate(paper, best))


def test_rewritten_levels_take_what_the_encoder_gives_them():
    video = clip(count=7)
    sizes = [
        8 * len(coded(video, profile="single", qp=12, coding=coding)[0]) / 7
        for coding in ("run-level", "bit-planes")
    ]
    assert sizes[0] != sizes[1]
    assert [*bits_both_ways(load("", video, 7), sbvc.Options(profile="single", qp=12))] == sizes


def test_drift_starts_after_the_first_picture_that_is_split():
    result = sbvc.study("snr-split", {"a": clip(64, 64, 7)}, qp=4)
    drift = {(row[1], row[2]): row[5] for row in rows(result, "pictures")}
    assert drift["graded", 0] == drift["uniform", 0] == drift["graded", 6] == 0
    assert drift["uniform", 6] > 0


@pytest.mark.parametrize(
    ("name", "kept", "change"),
    [("overlap", "overlap", {"overlap": False}), ("vectors", "base search", {"search": "full"})],
)
def test_a_variant_is_compared_at_its_own_rate(name, kept, change):
    video = clip(64, 64, 3)
    result, (_, report) = sbvc.study(name, {"a": video}), coded(video, qp=8, **change)
    gain = psnr_at(curve(result, kept), report.bitrate / 1000) - report.psnr_y
    assert rows(result, "gain")[0][2] == pytest.approx(gain)


def test_the_low_bands_share_is_that_of_an_extracted_base_layer(cli):
    Path("a.y4m").write_bytes(as_y4m(clip()))
    cli("encode", "a.y4m", "-o", "all", "--qp", 6, "--base-share", "natural")
    cli("extract", "all", "-o", "base", "--layer", "base")
    share = 100 * Path("base").stat().st_size / Path("all").stat().st_size
    assert rows(sbvc.study("low-band-share", ["a.y4m"], qp=6), "share")[0][1] == pytest.approx(
        share
    )


@pytest.mark.parametrize("order", ["top-first", "bottom-first"])
@pytest.mark.usefixtures("ffmpeg")
def test_mpeg2_at_field_rate_is_measured_on_the_original_lines(order):
    original = clip(64, 48, 2, field_order=order)
    fields = sbvc.Video(clip(64, 48).format, list(average_lines(original.pictures, order)))
    own, woven = (mpeg2.tuned_mpeg2(fields, 4, original=each) for each in (None, original))
    assert woven.size == own.size
    assert 0 < abs(woven.psnr_y - own.psnr_y) < 2


@pytest.mark.usefixtures("ffmpeg")
def test_interlace_gives_both_arms_the_same_duration():
    result = sbvc.study("interlace", {"a": clip(64, 64, 5)})
    for row in rows(result, "points"):
        assert row[4] == pytest.approx(8 * row[3] / (4 / 25) / 1000)
    _, _, rate, interlaced, progressive, gain, _ = rows(result, "psnr")[0]
    assert (rate, progressive) in curve(result, "MPEG-2 progressive")
    assert interlaced == pytest.approx(psnr_at(curve(result, "MPEG-2 interlaced"), rate))
    assert gain == pytest.approx(progressive - interlaced)
