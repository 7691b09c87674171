"""encode, decode, extract, merge and info, from file to file."""

import json
from pathlib import Path

import pytest

from clips import as_raw, as_y4m, clip
from sbvc.video.io import read_video

SOURCE = clip(64, 48, 9, frame_rate=(30000, 1001), aspect=(4, 3), tags=b"Xa=\xc2\x9b")


@pytest.fixture
def run(cli):
    """Runs a command that must succeed, in a folder with in.y4m."""
    Path("in.y4m").write_bytes(as_y4m(SOURCE))

    def run(command):
        result = cli(*command.split())
        assert result.status == 0, result.err
        return result

    return run


@pytest.fixture
def stream(run):
    run("encode in.y4m -o a.sbvc --gop 4 --bframes 1 --recon recon.y4m")
    return Path("a.sbvc").read_bytes()


def read(name):
    return Path(name).read_bytes()


def count(name):
    return len(list(read_video(name).pictures))


@pytest.mark.usefixtures("stream")
def test_the_decode_is_the_reconstruction_with_the_source_header(run):
    run("decode a.sbvc -o full.y4m")
    run("decode a.sbvc -o full.yuv")
    assert read("full.y4m") == read("recon.y4m") == run("decode a.sbvc -o -").data
    assert read("full.yuv") == as_raw(read_video("recon.y4m"))
    assert read("full.y4m").split(b"\n")[0] == read("in.y4m").split(b"\n")[0]


def test_layers_come_apart_and_together(run, stream):
    run("extract a.sbvc -o b.sbvc --layer base")
    run("extract a.sbvc -o e.sbvc --layer enhancement")
    assert run("merge b.sbvc e.sbvc -o -").data == stream
    run("decode b.sbvc -o small.y4m --layer base")
    assert read_video("small.y4m").format == SOURCE.format.halved()
    assert read("small.y4m") == run("decode a.sbvc -o - --layer base").data


def test_thinned_streams_keep_their_picture_count(run, stream):
    rate = round(0.85 * 8 * len(stream) * 30 / 9)
    for option in ("--drop-b", f"--bitrate {rate}"):
        run(f"extract a.sbvc -o thin.sbvc {option}")
        run("decode thin.sbvc -o thin.y4m")
        assert len(read("thin.sbvc")) < len(stream)
        assert count("thin.y4m") == 9


def test_raw_input_frames_and_stats(run):
    Path("in.yuv").write_bytes(as_raw(SOURCE))
    result = run("encode in.yuv --size 64x48 --fps 10 --frames 2 -o a.sbvc --stats -")
    stats = json.loads(result.out, parse_constant=pytest.fail)
    assert [picture["number"] for picture in stats["pictures"]] == [0, 1]
    assert stats["size"] == len(read("a.sbvc"))
    assert stats["bitrate"] == pytest.approx(8 * stats["size"] * 10 / 2)
    assert f"2 pictures, {stats['size']} bytes" in result.err


def test_each_coding_option_reaches_the_encoder(run):
    Path("m.txt").write_text("16 " * 512)
    options = [
        *("", "--qp 30", "--bitrate 90k", "--gop 2", "--bframes 0", "--base-share natural"),
        *("--base-share 65%", "--filter-bank mpeg-sif", "--matrices m.txt", "--md5"),
    ]
    streams = {run(f"encode in.y4m -o - --frames 5 {option}").data for option in options}
    assert len(streams) == len(options)


def test_info(run, stream):
    text = run("info a.sbvc --pictures").out
    assert text.startswith(f"a.sbvc: {len(stream)} bytes, 1 sequence\n")
    assert all(fact in text for fact in ("64x48", "30000:1001", r"Xa=\x9b", "3 I", "base bytes"))
    (sequence,) = json.loads(run("info a.sbvc --json").out)["sequences"]
    assert (sequence["format"]["width"], len(sequence["pictures"])) == (64, 9)


@pytest.mark.usefixtures("stream")
@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("encode in.y4m -o in.y4m", "same file"),
        ("encode in.y4m -o x --recon x", "same file"),
        ("encode in.y4m -o a.sbvc --qp 0", "255"),
        ("encode in.y4m -o a.sbvc --qp 5 --bitrate 1M", "not allowed with"),
        ("encode in.y4m -o a.sbvc --base-share half", "natural"),
        ("encode in.y4m -o a.sbvc --frames 0", "from 1"),
        ("encode in.y4m -o a.sbvc --stats no/s.json", "does not exist"),
        ("encode a.sbvc -o x", "sbvc decode"),
        ("decode a.sbvc -o a.sbvc", "same file"),
        ("decode . -o x", "directory"),
        ("extract a.sbvc -o x", "--layer"),
        ("merge a.sbvc recon.y4m -o recon.y4m", "same file"),
    ],
)
def test_a_refused_command_changes_no_file(cli, command, message):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    result = cli(*command.split())
    assert result.status == 2
    assert message in result.err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_damage_keeps_the_pictures_so_far_without_replacing_a_file(cli, stream):
    Path("cut.sbvc").write_bytes(stream[:-10])
    result = cli("decode", "cut.sbvc", "-o", "out.y4m")
    assert result.status == 1
    assert result.err.startswith("cut.sbvc: picture ")
    assert "\n  breaks requirement " in result.err
    assert f"wrote the first {count('out.y4m')} pictures to out.y4m" in result.err
    assert read("recon.y4m").startswith(read("out.y4m"))

    whole = read("recon.y4m")
    result = cli("decode", "cut.sbvc", "-o", "recon.y4m")
    assert result.status == 1
    assert "to recon.partial.y4m" in result.err
    assert (read("recon.y4m"), read("recon.partial.y4m")) == (whole, read("out.y4m"))


def test_concealed_damage_is_a_warning(run, stream):
    damaged = bytearray(stream)
    damaged[len(stream) // 2] ^= 4
    Path("bad.sbvc").write_bytes(damaged)
    assert run("decode bad.sbvc -o out.y4m --conceal").err.startswith("warning: ")
    assert count("out.y4m") == 9


@pytest.mark.usefixtures("run")
@pytest.mark.parametrize("command", ["decode -o x", "extract --drop-b -o x", "info"])
def test_video_is_no_stream(cli, command):
    result = cli(*command.split(), "in.y4m")
    assert result.status in (1, 2)
    assert result.err.startswith("in.y4m: ")
    assert not Path("x").exists()


def test_only_raw_output_follows_a_change_of_format(cli, run, stream):
    Path("other.y4m").write_bytes(as_y4m(clip(32, 32, 2)))
    Path("both.sbvc").write_bytes(stream + run("encode other.y4m -o - --recon other.yuv").data)
    run("decode both.sbvc -o both.yuv")
    assert read("both.yuv") == as_raw(read_video("recon.y4m")) + read("other.yuv")
    result = cli("decode", "both.sbvc", "-o", "both.y4m")
    assert result.status == 3
    assert "raw YUV" in result.err
    assert read("both.y4m") == read("recon.y4m")
