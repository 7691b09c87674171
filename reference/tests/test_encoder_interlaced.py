"""Interlaced video, from file to file."""

from dataclasses import replace
from pathlib import Path

import pytest

from clips import as_y4m, clip
from sbvc.encoder.presets import PRESETS
from sbvc.syntax.elements import PROFILES
from sbvc.video.interlace import FIRST_ROWS, interlace
from sbvc.video.io import read_video
from sbvc.video.picture import Video
from sbvc.video.quality import compare


def round_trip(cli, order, options, size=(48, 32), count=3):
    """Code a clip and check its full decode, which is left in full.y4m."""
    progressive = clip(*size, 2 * count)
    format = replace(progressive.format, field_order=order)
    source = Video(format, list(interlace(progressive.pictures, order)))
    Path("in.y4m").write_bytes(as_y4m(source))
    for command in (
        f"encode in.y4m -o a.sbvc --qp 2 --gop 4 --md5 --recon recon.y4m {options}",
        "validate a.sbvc",
        "decode a.sbvc -o full.y4m",
    ):
        result = cli(*command.split())
        assert result.status == 0, result.err
    assert Path("full.y4m").read_bytes() == Path("recon.y4m").read_bytes()
    comparison = compare(source, read_video("full.y4m"))
    assert comparison.counts == (count, count)
    assert comparison.format_differences == ()
    assert comparison.psnr["Y"] > 36


@pytest.mark.parametrize("order", FIRST_ROWS)
@pytest.mark.parametrize("preset", PRESETS)
@pytest.mark.parametrize("profile", PROFILES)
def test_every_output_keeps_the_picture_count_and_field_order(cli, order, preset, profile):
    round_trip(cli, order, f"--profile {profile} --preset {preset}")
    for layer in ("base", "base-refined"):
        result = cli("decode", "a.sbvc", "--layer", layer, "-o", "low.y4m")
        assert result.status == 0, (layer, result.err)
        low = read_video("low.y4m")
        assert (low.format.field_order, low.format.frame_rate) == (order, (25, 1))
        assert len(list(low.pictures)) == 3


@pytest.mark.parametrize("order", FIRST_ROWS)
@pytest.mark.parametrize(("size", "count"), [((1, 1), 1), ((5, 2), 2), ((17, 19), 1)])
def test_the_smallest_clips(cli, order, size, count):
    round_trip(cli, order, "", size, count)


def test_fields_can_be_coded_as_frames(cli):
    round_trip(cli, "bottom-first", "--no-deinterlace")
