import shutil

import pytest

import sbvc


@pytest.mark.skipif(not shutil.which("ffmpeg"), reason="ffmpeg is not installed")
def test_table_2_adds_up_and_ffmpeg_agrees():
    result = sbvc.study("avc", {"tiny": sbvc.synthetic_video(sbvc.VideoFormat(32, 32), 3)})
    base, enhancement, whole, simulcast, single = (row[3] for row in result.tables[0].rows)
    assert base + enhancement == pytest.approx(whole)
    assert simulcast > single
    assert result.claims[-1].verdict == "holds"
    assert {qp for _, coder, qp, *_ in result.tables[-1].rows if coder == "x264"} == {
        25,
        29,
        33,
        37,
    }
