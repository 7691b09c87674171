"""The encoder under a buffer: every controller, changing channels, regions, and users' own."""

import io
import json
import math
import warnings
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import sbvc
from sbvc.cli.main import main

CONTROLS = ("tm5", "tmn8", "m4", "m4mb", "flexr")
FORMAT = sbvc.VideoFormat(96, 64, frame_rate=(15, 2))
RATE = 16_000


def clip(count=30):
    """Four seconds with two cuts."""
    pictures = list(sbvc.synthetic_video(FORMAT, count).pictures)
    pictures[11:19] = [tuple(255 - plane[::-1] for plane in each) for each in pictures[11:19]]
    return sbvc.Video(FORMAT, pictures)


def encoded(video=None, **options):
    """Also holds the stream to the requirements, and the report to a decoder's pictures."""
    video, stream = video or clip(), io.BytesIO()
    report = sbvc.encode(video, stream, sbvc.Options(**{"profile": "single", **options}))
    assert sbvc.validate(stream.getvalue()) == []
    assert sbvc.compare(video, sbvc.decode(stream.getvalue())).psnr["Y"] == report.psnr_y
    return stream.getvalue(), report


def leaky_bucket(stream, rate_of):
    """The fullness after each picture, from the distances between the pictures in the file."""
    offsets = [0, *(each.offset for each in sbvc.info(stream).sequences[0].pictures[1:])]
    fullness = Fraction(0)
    for number, size in enumerate(np.diff([*offsets, len(stream) - 6]).tolist()):
        fullness = max(fullness + 8 * size - Fraction(2, 15) * rate_of(number), 0)
        yield fullness


@pytest.mark.parametrize(
    ("profile", "seconds"), [("single", 0.1), ("single", 2), ("subband", 0.25)]
)
@pytest.mark.parametrize("control", CONTROLS)
def test_rate_and_buffer_are_kept_across_cuts(control, profile, seconds):
    stream, report = encoded(
        profile=profile,
        bitrate=RATE,
        rate_control=control,
        buffer=seconds,
        bframes=0,
        gop=99,
        base_share="natural",
    )
    assert 8 * len(stream) / 4 == pytest.approx(RATE, rel=0.02)
    fullness = list(leaky_bucket(stream, lambda _: RATE))
    assert max(fullness) <= seconds * RATE
    assert [picture.buffer_bits for picture in report.pictures] == list(map(math.ceil, fullness))


@pytest.mark.filterwarnings("ignore:a base share")
@pytest.mark.parametrize(
    "options",
    [
        {"profile": "subband"},
        {"profile": "subband", "preset": "best", "md5": True},
        {"profile": "pyramid"},
        {"profile": "subband", "rate_control": "tmn8", "base_share": 0.5, "gop": 12},
        {"profile": "subband", "rate_control": "flexr", "preset": "best"},
        {"rate_control": "m4mb", "two_stage": True, "base_share": 0.5},
    ],
    ids=str,
)
def test_the_buffer_is_kept_with_b_pictures_and_layers(options):
    stream, report = encoded(bitrate=2 * RATE, buffer=0.25, **options)
    assert report.bitrate == pytest.approx(2 * RATE, rel=0.02)
    assert max(picture.buffer_bits for picture in report.pictures) <= RATE / 2
    assert {each.size for each in sbvc.info(stream).sequences[0].buffers} == {RATE // 2}


@pytest.mark.parametrize("control", CONTROLS)
def test_a_channel_that_halves_never_breaks_the_buffer(control):
    channel = [(0, 2 * RATE), (2, RATE)]
    stream, report = encoded(channel=channel, rate_control=control, buffer=1, bframes=0, gop=99)
    fullness = list(leaky_bucket(stream, lambda number: RATE << (number < 15)))
    assert max(fullness[15:]) <= RATE
    assert report.bitrate == pytest.approx(1.5 * RATE, rel=0.02)


def test_an_outage_is_bridged_by_skipping_and_reported():
    with pytest.warns(sbvc.SbvcWarning, match="cannot be kept at picture 15"):
        _, report = encoded(channel=[(0, RATE), (2, 0), (2.8, RATE)], rate_control="flexr")
    assert all(picture.skipped for picture in report.pictures[15:21])
    assert not any(picture.skipped for picture in report.pictures[23:])


@pytest.mark.parametrize("control", ["tm5", "tmn8"])
def test_a_rate_too_low_is_reported_with_one_that_works(control):
    options = {"rate_control": control, "buffer": 0.1, "bframes": 0, "gop": 99}
    with pytest.warns(sbvc.SbvcWarning) as caught:
        encoded(bitrate=300, **options)
    nearest = max(int(str(each.message).split()[-2]) for each in caught)
    assert "300 bit/s cannot be met" in str(caught[0].message)
    with warnings.catch_warnings():
        warnings.filterwarnings("error", "the buffer")
        warnings.filterwarnings("ignore", ".* bit/s cannot be met")
        encoded(bitrate=nearest, **options)


def test_a_rate_too_high_is_reported():
    with pytest.warns(sbvc.SbvcWarning, match=r"nearest reached is \d{6} bit/s"):
        _, report = encoded(clip(20), bitrate=10**8, rate_control="m4")
    assert report.pictures[-1].qp == 1


@pytest.mark.parametrize("control", ["tm5", "flexr", "m4mb"])
def test_flat_and_tiny_video_is_coded(control):
    video = sbvc.VideoFormat(1, 1, chroma="mono")
    with pytest.warns(sbvc.SbvcWarning, match="cannot be met"):
        encoded(
            sbvc.Video(video, [(np.zeros((1, 1), np.uint8),)] * 5),
            bitrate=10**6,
            buffer=0.1,
            rate_control=control,
        )


@pytest.mark.parametrize("profile", ["single", "subband"])
@pytest.mark.parametrize("control", CONTROLS)
def test_a_region_of_interest_gets_the_quality(control, profile):
    video = clip(10)

    def errors(roi):
        options = {"rate_control": control, "buffer": 1, "bframes": 0, "base_share": "natural"}
        stream, _ = encoded(video, profile=profile, bitrate=3 * RATE, roi=roi, **options)
        pairs = zip(video.pictures, sbvc.decode(stream).pictures, strict=True)
        error = np.mean([(a[0].astype(int) - b[0]) ** 2 for a, b in pairs], axis=0)
        return error[:, 32:64].mean(), error[:, 64:].mean()

    (inside, outside), (plain_inside, plain_outside) = errors([[0, 1, 0]]), errors(None)
    assert inside < plain_inside / 1.4
    assert outside > plain_outside


class Recording(sbvc.RateController):
    def __init__(self, answer):
        self.answer, self.foreseen, self.spent = answer, [], []

    def skips(self, buffer):
        return buffer.picture == 3

    def quantisers(self, picture):
        return self.answer

    def learn(self, picture, quantisers, bits):
        self.foreseen.append(picture.bits(quantisers))
        self.spent.append(bits)


@pytest.mark.filterwarnings("ignore:.*cannot be met")
@pytest.mark.parametrize("profile", ["single", "subband"])
def test_a_users_controller_is_obeyed_and_told_the_bits(profile):
    controller = Recording(12)
    _, report = encoded(clip(8), profile=profile, bitrate=10**5, buffer=2, rate_control=controller)
    assert {picture.qp for picture in report.pictures} == {12}
    assert [picture.number for picture in report.pictures if picture.skipped] == [3]
    later = [picture.bits for picture in report.pictures[1:] if not picture.skipped]
    assert controller.spent[1:] == pytest.approx(later, abs=24)
    assert controller.foreseen[-2:] == pytest.approx(later[-2:], rel=0.15)


@pytest.mark.filterwarnings("ignore:.*cannot be met")
def test_a_greedy_controller_cannot_break_the_buffer():
    _, report = encoded(clip(8), bitrate=RATE, buffer=0.1, rate_control=Recording(1))
    assert max(picture.buffer_bits for picture in report.pictures) <= RATE / 10


@pytest.mark.parametrize("answer", [None, 0, [8, 8], "fine", math.nan])
def test_a_senseless_answer_is_refused(answer):
    with pytest.raises(sbvc.InputError, match="one for each of the 24 macroblocks"):
        encoded(clip(2), bitrate=RATE, rate_control=Recording(answer))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"buffer": 0.5}, "a buffer needs a bit rate"),
        ({"rate_control": "m4"}, "a rate control needs a bit rate"),
        ({"rate_control": Recording, "bitrate": 1}, "unknown rate control"),
        ({"buffer": 0.05, "bitrate": 1}, "0.1 to 2 seconds"),
        ({"buffer": math.nan, "bitrate": 1}, "0.1 to 2 seconds"),
        ({"rate_control": "m4", "bitrate": 1, "bframes": 2}, "B pictures need"),
        ({"rate_control": "m4", "bitrate": 1, "profile": "pyramid"}, "only the single and"),
        ({"channel": [(0, 1)], "bitrate": 1}, "a channel sets the rate"),
    ],
)
def test_options_that_do_not_fit_are_refused(options, message):
    with pytest.raises(sbvc.InputError, match=message):
        sbvc.Options(**options)


def test_fields_each_have_a_period():
    video = sbvc.synthetic_video(replace(FORMAT, field_order="top-first"), 8)
    _, report = encoded(video, bitrate=4 * RATE, rate_control="tmn8", buffer=0.1)
    assert len(report.pictures) == 16
    assert report.bitrate == pytest.approx(4 * RATE, rel=0.02)


def test_the_command_reads_a_channel_and_a_region(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sbvc.write_video("in.y4m", clip(15))
    (tmp_path / "net.csv").write_text("Zeit;Rate\r\n0;32000\r\n0,8;16000\r\n", "utf-16")
    (tmp_path / "map.txt").write_text("1 4 1\n")
    command = "encode in.y4m -o out --rate-control flexr --channel net.csv --roi map.txt --stats s"
    assert main(command.split()) == 0
    pictures = json.loads((tmp_path / "s").read_text())["pictures"]
    assert {"type", "bits", "qp", "psnr_y", "buffer_bits", "skipped"} <= pictures[0].keys()
    declared = sbvc.info((tmp_path / "out").read_bytes()).sequences[0].buffers
    assert [(each.rate, each.size) for each in declared] == [(32000, 16000), (16000, 8000)]


def test_the_study_fills_the_grid():
    result = sbvc.study(
        "rate-control", {"tiny": sbvc.synthetic_video(replace(FORMAT, width=32, height=32), 3)}
    )
    grid, keeping, _ = result.tables
    assert [row[1] for row in grid.rows] == [0.1, 0.25, 0.5, 0.75, 1, 2]
    assert all(row[3] <= 100 for row in keeping.rows)
    assert [plot.name for plot in result.plots] == ["buffer", "quality"]
