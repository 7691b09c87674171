"""The exported suites, run by the real fluster."""

import re
import subprocess
import sys

import pytest

from small_set import SBVC, decoder, kit, write_set

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the decoders are shell scripts")


@pytest.fixture
def folder(tmp_path):
    return write_set(tmp_path / "set")


@pytest.fixture
def fluster(folder, tmp_path, capfd):
    assert kit(capfd, "export-fluster", "--vectors", folder, "-o", tmp_path / "first")[0] == 0
    moved = (tmp_path / "first").rename(tmp_path / "moved on")

    def run(command, *options):
        arguments = [sys.executable, moved / "run_fluster.py", "--decoder", command, "-j", "1"]
        done = subprocess.run([*arguments, *options], capture_output=True, text=True, check=False)
        assert "Error loading" not in done.stdout
        rows = re.findall(r"\[sbvc-subband-(\S+) *\] \(\S+\) \w+-(\w+) *\.\.\. (.*)", done.stdout)
        return done.returncode, {f"{name} {part}": result for part, name, result in rows}

    return run


def test_the_reference_passes(fluster):
    status, results = fluster(f"{SBVC} decode {{input}} -o {{output}} --layer {{layer}}")
    assert (status, list(results.values())) == (0, ["Success"] * 5)


@pytest.mark.parametrize(
    ("body", "plain", "joined", "bad"),
    [
        ('[ $n = joined ] || { echo no > "$out"; exit; }', "Fail", "Success", "Fail"),
        ("[ $n = bad ] && kill -KILL $$", "Success", "Success", "Error"),
        ("exit 1", "Error", "Error", "Error"),
    ],
)
def test_wrong_decoders_fail(fluster, folder, body, plain, joined, bad):
    expected = {"plain full": plain, "joined full": joined, "bad invalid": bad}
    assert fluster(decoder(folder, body)) == (1, expected)


def test_options_reach_fluster(fluster, folder):
    outcome = fluster(decoder(folder, "sleep 100"), "-t", "1", "-tv", "invalid-*")
    assert outcome == (1, {"bad invalid": "Timeout"})


def test_a_folder_in_use_is_refused(folder, capfd):
    status, _, err = kit(capfd, "export-fluster", "--vectors", folder, "-o", folder)
    assert status == 2
    assert "new or empty" in err


def test_a_damaged_set_writes_nothing(folder, tmp_path, capfd):
    (folder / "bad.sbvc").unlink()
    status, _, err = kit(capfd, "export-fluster", "--vectors", folder, "-o", tmp_path / "out")
    assert (status, (tmp_path / "out").exists()) == (2, False)
    assert "bad.sbvc is missing" in err
