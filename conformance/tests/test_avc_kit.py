"""The kit on the avc profile, with ffmpeg as the witness of the base layer."""

import io
import json
import shutil
import subprocess
import sys

import pytest

import sbvc
from sbvc_conformance import fuzz, manifest
from sbvc_conformance.families import random_recipes
from small_set import SBVC, kit

STORED = manifest.load()
VALID = {each.name: each for each in STORED.vectors if each.profile == "avc" and each.outputs}
needs_ffmpeg = pytest.mark.skipif(not shutil.which("ffmpeg"), reason="needs ffmpeg as a witness")


def played(stream, folder):
    (folder / "a.sbvc").write_bytes(stream)
    options = "-v error -err_detect explode -i a.sbvc -autoscale 0 -fps_mode passthrough"
    command = ["ffmpeg", "-nostdin", *options.split(), "-f", "rawvideo", "-"]
    done = subprocess.run(command, cwd=folder, capture_output=True, check=True)
    assert done.stderr == b""
    return done.stdout


@needs_ffmpeg
@pytest.mark.parametrize("name", VALID)
def test_ffmpeg_gives_the_stored_base_output(name, tmp_path):
    vector, base = VALID[name], io.BytesIO()
    stream = STORED.read(vector.stream, vector.md5)
    output = vector.outputs.get("base", vector.outputs["full"])
    sbvc.extract(stream, base, layer="base")
    assert played(stream, tmp_path) == STORED.read(output.file, output.md5)
    assert played(base.getvalue(), tmp_path) == STORED.read(output.file, output.md5)


@needs_ffmpeg
@pytest.mark.parametrize("size", [None, (1, 1), (130, 98)])
def test_ffmpeg_agrees_on_a_users_random_vectors(size, tmp_path):
    for recipe in random_recipes(1 if size else 4, size, 3):
        if recipe.profile == "avc":
            stream = recipe.build()
            assert sbvc.validate(stream) == []
            pictures = sbvc.decode(stream, "base").pictures
            assert played(stream, tmp_path) == b"".join(p.tobytes() for q in pictures for p in q)


def test_locate_blames_the_first_wrong_picture_in_decoding_order(tmp_path, capfd):
    output = VALID["avc-scalable-b"].outputs["full"]
    samples, size = bytearray(STORED.read(output.file, output.md5)), 96 * 64 * 3 // 2
    for picture in (1, 4):
        samples[picture * size + 96 * 20 + 40] ^= 1
    (tmp_path / "wrong.yuv").write_bytes(samples)
    command = "locate", "avc-scalable-b", tmp_path / "wrong.yuv"
    status, out, _ = kit(capfd, *command, "--json")
    first = json.loads(out)["first"]
    assert (status, first["picture"], first["decoding_position"], first["type"]) == (1, 4, 2, "B")
    assert "14.6" in first["clauses"]
    out = kit(capfd, *command)[1]
    assert "row 1, column 2" in out
    assert "--dumps" not in out
    assert kit(capfd, *command, "--dumps", tmp_path)[0] == 3
    joined = STORED.folder / VALID["avc-concatenated"].outputs["base"].file
    assert kit(capfd, "locate", "avc-concatenated", joined, "--layer", "base")[0] == 0


def test_check_encoder_leaves_out_what_the_profile_cannot_hold(capfd):
    encoder = f"{SBVC} encode {{input}} -o {{output}} --recon {{recon}} --profile avc"
    command = "check-encoder", "--encoder", encoder, "--profile", "avc", "--clip"
    status, out, _ = kit(capfd, *command, "smallest,mono")
    assert (status, "smallest" in out, "mono" in out) == (0, True, False)
    assert kit(capfd, *command, "mono")[0] == 2


@pytest.mark.skipif(sys.platform != "linux", reason="the fuzzer needs Linux")
def test_mutated_units_get_past_their_checks():
    result = fuzz.fuzz(60, 0, profile="avc")
    assert result.failures == []
    assert result.verdicts["14-R1"] > result.verdicts["14-R2"]
    assert len(result.verdicts) >= 6
