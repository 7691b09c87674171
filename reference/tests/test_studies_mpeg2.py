import re

import pytest

from clips import clip
from sbvc.errors import InputError, SbvcError, UnsupportedError
from sbvc.studies.mpeg2 import tuned_mpeg2
from sbvc.video.io import write_video
from sbvc.video.picture import Video

TUNED = (
    "-threads 1 -c:v mpeg2video -g 24 -bf 5 -sc_threshold 1000000000 -q:v 5 -mbd rd -trellis 1 "
    "-cmp satd -subcmp satd -dia_size 4 -last_pred 2 -mpv_flags +mv0 -intra_vlc 1 -f mpeg2video"
)


def test_the_anchor_is_the_documented_command(ffmpeg, tmp_path):
    video, source, coded = clip(64, 48, 26), tmp_path / "in.y4m", tmp_path / "out.m2v"
    write_video(source, video)
    ffmpeg("-i", source, *TUNED.split(), coded)
    in_step = "[0]setpts=N/25/TB[a];[1]setpts=N/25/TB[b];[a][b]psnr"
    log = ffmpeg("-i", coded, "-i", source, "-lavfi", in_step, "-f", "null", "-").stderr.decode()
    result = tuned_mpeg2(video, quantiser=5)
    assert result.size == coded.stat().st_size
    assert result.psnr_y == pytest.approx(float(re.search(r"PSNR y:(\S+)", log)[1]), abs=1e-4)


@pytest.mark.usefixtures("ffmpeg")
def test_a_frame_rate_that_mpeg2_lacks_changes_nothing():
    usual, odd = (tuned_mpeg2(clip(count=8, frame_rate=r), quantiser=5) for r in [(25, 1), (7, 3)])
    assert (usual.size, usual.psnr_y) == (odd.size, odd.psnr_y)


@pytest.mark.usefixtures("ffmpeg")
@pytest.mark.parametrize("chroma", ["mono", "422", "420paldv"])
def test_odd_sizes_and_other_chroma_formats(chroma):
    assert tuned_mpeg2(clip(33, 17, chroma=chroma), quantiser=2).psnr_y > 38


@pytest.mark.usefixtures("ffmpeg")
def test_a_failure_of_ffmpeg_is_passed_on():
    with pytest.raises(SbvcError, match=r"ffmpeg failed.*4096"):
        tuned_mpeg2(clip(4096, 16, 1), quantiser=5)


def test_444_is_refused():
    with pytest.raises(UnsupportedError, match="4:4:4"):
        tuned_mpeg2(Video(clip(chroma="444").format, []), quantiser=5)


def test_absent_ffmpeg_is_explained(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(InputError, match="install"):
        tuned_mpeg2(clip(), quantiser=5)
