"""The command as a real process: pipes, signals and full disks."""

import io
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import sbvc
from clips import as_y4m, clip

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX pipes and signals")

SBVC = [sys.executable, "-m", "sbvc"]


@pytest.fixture(scope="module")
def stream():
    output = io.BytesIO()
    sbvc.encode(clip(), output, sbvc.Options(base_share="natural"))
    return output.getvalue()


def run(command, data, stdout=subprocess.PIPE):
    pipes = {"input": data, "stdout": stdout, "stderr": subprocess.PIPE}
    return subprocess.run([*SBVC, *command.split()], **pipes, check=False)


def test_a_pipeline(stream):
    encoded = run("encode - -o - --base-share natural --quiet", as_y4m(clip()))
    assert (encoded.stdout, encoded.stderr) == (stream, b"")
    assert run("decode - -o -", stream).stdout == as_y4m(sbvc.decode(stream))


@pytest.mark.parametrize("command", ["decode - -o -", "info -"])
def test_a_closed_pipe_ends_quietly(stream, command):
    reader, writer = os.pipe()
    os.close(reader)
    done = run(command, stream, stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.parametrize("command", ["decode - -o /dev/full", "decode - -o -", "info -"])
def test_a_full_disk_is_one_message(stream, command):
    with Path("/dev/full").open("wb") as full:
        done = run(command, stream, stdout=full)
    assert done.returncode == 2
    (line,) = done.stderr.splitlines()
    assert b"No space left" in line


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_the_old_output(tmp_path, number):
    (tmp_path / "a.sbvc").write_bytes(b"old")
    with subprocess.Popen(
        [*SBVC, "encode", "-", "-o", "a.sbvc", "--base-share", "natural"],
        cwd=tmp_path,
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
        # A shell starts background jobs with SIGINT ignored, and children inherit that.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        # More than a pipe holds, so the encoder is at work when the write returns.
        process.stdin.write(as_y4m(clip(352, 288, 2)))
        process.stdin.flush()
        assert len(list(tmp_path.iterdir())) == 2
        process.send_signal(number)
        _, stderr = process.communicate()
    assert process.returncode == 128 + number
    assert b"Traceback" not in stderr
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"a.sbvc": b"old"}
