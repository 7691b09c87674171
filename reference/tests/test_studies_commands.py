"""The compression and speed studies, and the demonstration."""

import io
import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import sbvc
from clips import as_y4m, clip
from sbvc.encoder.option_values import PROFILES
from sbvc.studies import demo
from sbvc.studies.bdrate import bd_rate

pytestmark = pytest.mark.filterwarnings("ignore::sbvc.errors.SbvcWarning")


@pytest.mark.usefixtures("ffmpeg")
def test_compression_counts_every_byte_on_any_executor():
    clips = {"a": clip(count=5), "b": clip(count=2, seed=1)}
    result = sbvc.study("compression", clips, frames=3).figures
    with ThreadPoolExecutor(2) as executor:
        assert sbvc.study("compression", clips, frames=3, executor=executor).figures == result

    a, b = result["clips"]
    stream = io.BytesIO()
    report = sbvc.encode(clip(count=3), stream, sbvc.Options(qp=6))
    assert (a["pictures"], b["pictures"]) == (3, 2)
    assert (a["sbvc"][1]["quantiser"], a["sbvc"][1]["size"]) == (6, len(stream.getvalue()))
    assert a["sbvc"][1]["psnr_y"] == pytest.approx(report.psnr_y)
    curves = ([(p["bitrate"], p["psnr_y"]) for p in a[coder]] for coder in ("mpeg2", "sbvc"))
    assert a["bd_rate"] == pytest.approx(bd_rate(*curves))
    assert result["mean_bd_rate"] == pytest.approx((a["bd_rate"] + b["bd_rate"]) / 2)


@pytest.mark.usefixtures("ffmpeg")
def test_compression_command(cli):
    Path("a.y4m").write_bytes(as_y4m(clip()))
    command = "study", "compression", "a.y4m", "--preset", "best"
    report = json.loads(cli(*command, "--json", "--jobs", 2).out)
    assert [point["quantiser"] for point in report["clips"][0]["sbvc"]] == [5, 8, 14, 24]
    lines = [line.split() for line in cli(*command).out.splitlines()]
    assert ["mean", f"{report['mean_bd_rate']:+.1f}"] in lines


def test_compression_needs_four_quantisers(cli):
    Path("a.y4m").write_bytes(as_y4m(clip()))
    result = cli("study", "compression", "a.y4m", "--quantisers", "4,8,8,16")
    assert result.status == 2
    assert "4 different quantisers" in result.err


@pytest.mark.usefixtures("ffmpeg")
def test_speed_scales_the_rate_with_the_area(cli):
    Path("a.y4m").write_bytes(as_y4m(clip(88, 72, 26)))
    report = json.loads(cli("study", "speed", "a.y4m", "--frames", 25, "--json").out)
    assert report["pictures"] == 25
    assert report["sbvc"]["bitrate"] == pytest.approx(1.5e6 / 16, rel=0.1)
    assert set(report["mpeg2"]) == {"bitrate", "psnr_y", "encode", "decode"}


@pytest.mark.usefixtures("ffmpeg")
@pytest.mark.parametrize("profile", PROFILES)
def test_speed_takes_every_profile_and_writes_files(cli, profile):
    Path("a.y4m").write_bytes(as_y4m(clip(32, 32, 2)))
    done = cli("study", "speed", "a.y4m", "--profile", profile, "--qp", 20, "-o", "out")
    report = json.loads(Path("out/speed.json").read_text())
    ratio = report["mpeg2"]["decode"] / report["sbvc"]["decode"]
    assert report["decode_time_ratio"] == pytest.approx(ratio)
    assert f"decoding takes {ratio:.1f} times" in done.out
    assert "tuned MPEG-2" in Path("out/speed-coders.csv").read_text(encoding="utf-8-sig")


def test_speed_without_a_clip_or_ffmpeg(cli, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    result = cli("study", "speed", "--frames", 1, "--qp", 20)
    assert result.status == 0
    assert result.out.startswith("352x288, 1 picture")
    assert "warning: MPEG-2 is left out" in result.err


def test_demo(cli):
    result = cli("demo", "-o", "kept")
    assert (result.status, result.out.count("ok: "), result.err) == (0, 4, "")
    assert cli("decode", "kept/demo.sbvc", "-o", "-").data == Path("kept/full.y4m").read_bytes()
    assert cli("demo", "-o", "kept").status == 2


def test_demo_notices_a_wrong_decoder(cli, monkeypatch):
    def wrong_decode(stream, layer):
        video = sbvc.decode(stream, layer)
        return sbvc.Video(video.format, [(y ^ 1, cb, cr) for y, cb, cr in video.pictures])

    monkeypatch.setattr(demo, "decode", wrong_decode)
    result = cli("demo", "--json")
    assert result.status == 1
    assert list(json.loads(result.out)["checks"].values()) == [False, True, True, True]
