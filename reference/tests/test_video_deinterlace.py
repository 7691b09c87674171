"""Interlacing, line averaging, the de-interlacer and its study."""

import json
from itertools import islice
from pathlib import Path

import numpy as np
import pytest

from clips import as_raw, as_y4m, clip
from sbvc.errors import InputError
from sbvc.studies.catalogue import study
from sbvc.video.deinterlace import Kind, classify, deinterlace
from sbvc.video.interlace import FIRST_ROWS, average_lines, interlace
from sbvc.video.io import read_video
from sbvc.video.picture import Video, VideoFormat, check_picture
from sbvc.video.quality import compare, squared_error

orders = pytest.mark.parametrize("order", FIRST_ROWS)


def noise(shape, seed=0):
    return np.random.default_rng(seed).integers(0, 256, shape, np.uint8)


def texture(height, width, seed=0):
    """Noise with a mild blur, which leaves much that one field cannot show."""
    fine = noise((height + 1, width + 1), seed).astype(int)
    return ((fine[1:, 1:] + fine[1:, :-1] + fine[:-1, 1:] + fine[:-1, :-1]) // 4).astype(np.uint8)


def errors(pictures, order="top-first", chroma="mono", plane=0):
    """The squared error of each picture: ours, and that of line averaging."""
    height, width = pictures[0][0].shape
    format = VideoFormat(width, height, chroma=chroma, field_order=order)
    woven = list(interlace(pictures, order))
    return [
        np.array([squared_error(a[plane], b[plane]) for a, b in zip(made, pictures, strict=True)])
        for made in (deinterlace(woven, format), average_lines(woven, order))
    ]


@orders
@pytest.mark.parametrize("chroma", ["420jpeg", "422", "444", "mono"])
@pytest.mark.parametrize(
    ("width", "height", "count"), [(1, 1, 1), (1, 2, 2), (2, 3, 2), (19, 5, 1), (33, 17, 2)]
)
def test_weaving_gives_the_input_back(order, chroma, width, height, count):
    format = VideoFormat(width, height, chroma=chroma, field_order=order)
    source = [tuple(noise(shape, n) for shape in format.plane_shapes) for n in range(count)]
    fields = list(deinterlace(source, format))
    assert len(fields) == 2 * count
    for picture in fields:
        check_picture(picture, format)
    assert compare(Video(format, source), Video(format, interlace(fields, order))).identical


@pytest.mark.parametrize(("order", "scan"), [("top-first", "tff"), ("bottom-first", "bff")])
def test_interlacing_agrees_with_ffmpeg(order, scan, ffmpeg, tmp_path):
    source, path = clip(count=5), tmp_path / "in.y4m"
    path.write_bytes(as_y4m(source))
    theirs = ffmpeg("-i", path, "-vf", f"interlace={scan}:lowpass=0", "-f", "rawvideo", "-").stdout
    assert as_raw(Video(source.format, interlace(source.pictures, order))) == theirs


def test_line_averaging_rounds_up_and_repeats_at_the_edges():
    column = np.array([[10], [200], [21], [100]], np.uint8)
    fields = [picture[0].ravel().tolist() for picture in average_lines([(column,)], "top-first")]
    assert fields == [[10, 16, 21, 21], [200, 200, 150, 100]]


@orders
@pytest.mark.parametrize(("down", "right"), [(0, 0), (0, 6), (4, -10)])
@pytest.mark.parametrize("plane", [0, 1])
def test_motion_is_followed(order, down, right, plane):
    scene = texture(200, 300)
    lumas = [scene[down * n :, 100 + right * n :][:96, :128] for n in range(8)]
    chromas = [scene[down // 2 * n :, 100 + right // 2 * n :][:48, :64] for n in range(8)]
    ours, plain = errors(list(zip(lumas, chromas, chromas, strict=True)), order, "420jpeg", plane)
    assert ours[1:-1].sum() < plain[1:-1].sum() / 3


def test_a_still_picture_does_not_flicker():
    ours, plain = errors([(texture(64, 64),)] * 10)
    assert (ours[3:-1] < plain[3:-1] / 100).all()


def test_a_cut_does_not_show_through():
    ours, plain = errors([(texture(64, 64, seed=n // 3) // 2 + n // 3 * 100,) for n in range(6)])
    assert (ours < 1.2 * plain).all()


def test_a_flash_leaves_no_comb():
    ours, _ = errors([(np.full((32, 32), level, np.uint8),) for level in (20, 20, 235, 20, 20, 20)])
    assert not ours.any()


@pytest.mark.parametrize(
    ("past", "future", "kind"),
    [
        ((0, 20), (0, 20), Kind.EXACT),
        ((0, 20), (0, 16), Kind.RELIABLE),
        ((0, 20), (0, -20), Kind.DOUBTFUL),
        ((50, 50), (50, 50), Kind.UNRELIABLE),
        ((50, 50), (0, 3), Kind.UNCOVERED),
        ((0, 3), (50, 50), Kind.COVERED),
    ],
)
def test_classes(past, future, kind):
    """Each neighbour is given by its difference on the field's own lines and on the others."""
    sides = [np.tile(np.array(side, np.int16)[:, None], (4, 8)) for side in (past, future)]
    assert (classify(np.full((8, 8), 100, np.int16), *sides, np.arange(1, 8, 2)) == kind).all()


def test_it_streams_and_shares_no_arrays_with_the_caller():
    video, taken = clip(count=9, field_order="top-first"), []

    def reused():
        buffer = tuple(np.empty(shape, np.uint8) for shape in video.format.plane_shapes)
        for picture in video.pictures:
            taken.append(picture)
            for plane, new in zip(buffer, picture, strict=True):
                plane[:] = new
            yield buffer

    expected = deinterlace(video.pictures, video.format)
    for picture in islice(deinterlace(reused(), video.format), 5):
        assert all(map(np.array_equal, picture, next(expected)))
        picture[0][:] = 0
    assert len(taken) == 3


def test_progressive_video_is_refused():
    with pytest.raises(InputError, match="field order is progressive"):
        list(deinterlace(clip().pictures, clip().format))


def test_real_clips_gain_two_decibels(shared):
    names = ("mobile_352x288", "basketballpass_416x240")
    clips = {name: read_video(shared / "clips" / f"{name}.y4m") for name in names}
    assert study("deinterlacing", clips, frames=8).figures["mean_gain"] > 2


def test_the_study_counts_whole_luma_pictures(cli):
    video = clip(96, 64, 9)
    Path("in.y4m").write_bytes(as_y4m(video))
    command = ("study", "deinterlacing", "in.y4m", "--frames", 7)
    report = json.loads(cli(*command, "--json").out)
    lumas = [picture[:1] for picture in islice(video.pictures, 6)]
    ours, plain = (10 * np.log10(255**2 * 96 * 64 / each.mean()) for each in errors(lumas))
    (row,) = report["clips"]
    assert row["pictures"] == 6
    assert (row["psnr_y"], row["line_averaging_psnr_y"]) == pytest.approx((ours, plain))
    assert report["mean_gain"] == pytest.approx(ours - plain)
    assert f"{ours - plain:+.2f}" in cli(*command, "-o", "out").out.splitlines()[-1]
    assert json.loads(Path("out/deinterlacing.json").read_text()) == report


def test_a_clip_without_error_has_no_gain():
    flat = Video(VideoFormat(8, 8, chroma="mono"), [(np.zeros((8, 8), np.uint8),)] * 2)
    result = study("deinterlacing", {"flat": flat, "moving": clip()}).figures
    assert result["clips"][0].gain is None
    assert result["mean_gain"] == result["clips"][1].gain


@pytest.mark.parametrize(
    ("video", "cause"),
    [(clip(count=1), "two pictures"), (clip(field_order="top-first"), "it is interlaced")],
)
def test_the_study_refuses_what_it_cannot_measure(video, cause):
    with pytest.raises(InputError, match=f"name: {cause}"):
        study("deinterlacing", {"name": video})
