"""`check-encoder`, against the reference and against shell scripts that copy prepared files."""

import json
import shlex
import sys
from pathlib import Path

import pytest

import sbvc
from sbvc.syntax.buffer import Declaration
from sbvc.video.picture import check_picture
from sbvc_conformance.checking.clips import CLIPS
from sbvc_conformance.editing import with_buffers
from small_set import SBVC, coded, kit

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the encoders are shell scripts")


@pytest.fixture
def check(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    for name, shape in {"good": (64, 48, 1), "two": (64, 48, 2), "narrow": (32, 48, 1)}.items():
        Path(name).write_bytes(coded(*shape))
    for name in ("good.yuv", "good.y4m"):
        sbvc.write_video(name, sbvc.decode(Path("good").read_bytes()))
    Path("cut").write_bytes(Path("good").read_bytes()[:-3])
    Path("wrong.yuv").write_bytes(bytes(byte ^ 1 for byte in Path("good.yuv").read_bytes()))

    def check(body, *options):
        command = f"sh -c {shlex.quote(body)} sh {{input}} {{output}} {{recon}}"
        options = "--clip", "one-picture", "--json", *options
        status, out, _ = kit(capfd, "check-encoder", "--encoder", command, *options)
        (result,) = json.loads(out)["results"]
        assert status == (result["verdict"] != "pass")
        return result

    return check


@pytest.mark.parametrize("clip", CLIPS, ids=lambda clip: clip.name)
def test_clips_are_what_they_declare(clip):
    pictures = clip.draw(clip.format, clip.count)
    assert len(pictures) == clip.count
    for picture in pictures:
        check_picture(picture, clip.format)


@pytest.mark.parametrize(
    ("extra", "options"),
    [
        ("--recon {recon}", ["--clip", "odd-size"]),
        ("--size {width}x{height} --pix-fmt {pix_fmt}", ["--raw", "--clip", "chroma-422"]),
    ],
)
def test_the_reference_passes(capfd, extra, options):
    command = f"{SBVC} encode {{input}} -o {{output}} {extra}"
    status, out, _ = kit(capfd, "check-encoder", "--encoder", command, *options)
    assert (status, out.splitlines()[-1]) == (0, "PASSED: 1 of 1 passed")
    assert ("no reconstruction was compared" in out) == ("{recon}" not in extra)


@pytest.mark.parametrize(
    ("body", "verdict", "detail"),
    [
        ('cp good "$2"; cp good.yuv "$3"', "pass", ""),
        ('cp good "$2"; cp good.y4m "$3"', "pass", ""),
        ('cp good "$2"; cp wrong.yuv "$3"', "wrong-output", "picture 0 of 1"),
        ('cp good "$2"', "no-output", "{recon}"),
        ('cp good.yuv "$3"', "no-output", "{output}"),
        ('cp cut "$2"; cp good.yuv "$3"', "invalid-stream", "(requirement 3-R"),
        ('cp "$1" "$2"', "invalid-stream", ""),
        ('cp two "$2"', "wrong-output", "the stream has more"),
        ('cp narrow "$2"', "wrong-output", "holds 32x48 420 video"),
        ("exit 2", "refused", "exit status 2"),
        ("kill -KILL $$", "crash", "signal 9"),
    ],
)
def test_verdicts(check, body, verdict, detail):
    result = check(body)
    assert result["verdict"] == verdict
    assert detail in result["detail"]


def test_kept_files_serve_the_hint(check, capfd):
    result = check('cp good "$2"; cp wrong.yuv "$3"', "--keep", "kept")
    assert len(list(Path("kept").iterdir())) == 3
    assert kit(capfd, *shlex.split(result["hint"])[1:])[0] == 1


def test_an_unknown_clip(capfd):
    status, _, err = kit(capfd, "check-encoder", "--encoder", "cp {input} {output}", "--clip", "x")
    assert status == 2
    assert "one-picture" in err


def test_a_declared_buffer_must_be_kept(check):
    Path("full").write_bytes(with_buffers(Path("good").read_bytes(), {0: Declaration(25, 8)}))
    result = check('cp full "$2"; cp good.yuv "$3"')
    assert result["verdict"] == "invalid-stream"
    assert "requirement 12-R3" in result["detail"]
