import math
import re

import pytest

from clips import clip
from sbvc.errors import InputError
from sbvc.video.io import write_video
from sbvc.video.picture import Video
from sbvc.video.quality import Difference, MismatchError, compare


def test_equal_videos():
    result = compare(clip(), clip(frame_rate=(30, 1)))
    assert result.identical
    assert result.psnr == {"Y": math.inf, "Cb": math.inf, "Cr": math.inf}
    assert result.format_differences == ("frame_rate",)


def test_psnr_comes_from_the_whole_clip_and_the_first_difference_is_found():
    a, b = list(clip().pictures), list(clip().pictures)
    a[1][2][5, 7], b[1][2][5, 7] = 0, 255
    a[2][0][0, 0], b[2][0][0, 0] = 255, 0
    result = compare(Video(clip().format, a), Video(clip().format, b))
    assert not result.identical
    assert result.first_difference == Difference(picture=1, plane="Cr", x=7, y=5, a=0, b=255)
    samples = 3 * 48 * 32
    expected = {"Y": 10 * math.log10(samples), "Cb": math.inf, "Cr": 10 * math.log10(samples / 4)}
    assert result.psnr == pytest.approx(expected)


def test_ffmpeg_measures_the_same_psnr(ffmpeg, tmp_path):
    a, b = clip(35, 19, seed=1), clip(35, 19, seed=2)
    write_video(tmp_path / "a.y4m", a)
    write_video(tmp_path / "b.y4m", b)
    inputs = ("-i", tmp_path / "a.y4m", "-i", tmp_path / "b.y4m")
    log = ffmpeg(*inputs, "-lavfi", "psnr", "-f", "null", "-").stderr.decode()
    theirs = map(float, re.search(r"PSNR y:(\S+) u:(\S+) v:(\S+)", log).groups())
    assert list(compare(a, b).psnr.values()) == pytest.approx(list(theirs), abs=1e-5)


def test_different_counts_are_not_identical():
    result = compare(clip(count=2), clip(count=5))
    assert (result.counts, result.first_difference, result.identical) == ((2, 5), None, False)


@pytest.mark.parametrize("other", [{"width": 47}, {"chroma": "444"}, {"chroma": "mono"}])
def test_different_planes_cannot_be_compared(other):
    with pytest.raises(MismatchError, match="48x32 420jpeg"):
        compare(clip(), clip(**other))


def test_nothing_is_not_identical_to_nothing():
    with pytest.raises(InputError, match="no pictures"):
        compare(clip(count=0), clip(count=0))
