"""sbvc-conformance generate, as a user runs it."""

import hashlib
from collections import Counter

import pytest

import sbvc
from sbvc.encoder.option_values import PROFILES
from sbvc_conformance import manifest
from sbvc_conformance.cli import main
from scalar.decoding import decode


def generate(folder, *options):
    return main(["generate", "-o", str(folder), "--random", "1", "--size", "9x7", *options])


def contents(folder):
    paths = folder.rglob("*")
    return {path.relative_to(folder): path.is_file() and path.read_bytes() for path in paths}


def test_a_users_vectors_have_their_size_and_suit_the_scalar_decoder(tmp_path):
    folder = tmp_path / "new" / "set"
    assert generate(folder, "--random", "3", "--seed", "5") == 0
    vectors = manifest.load(folder).vectors
    assert len({vector.md5 for vector in vectors}) == 3 * len(PROFILES)
    assert Counter(vector.profile for vector in vectors) == dict.fromkeys(PROFILES, 3)
    for vector in vectors:
        stream, full = (folder / vector.stream).read_bytes(), vector.outputs["full"]
        assert (full.width, full.height) == (9, 7)
        assert (folder / full.file).read_bytes() == b"".join(
            plane.tobytes() for picture in sbvc.decode(stream).pictures for plane in picture
        )
        if vector.profile == "avc":  # Its witness is ffmpeg, in test_avc_kit.py.
            continue
        layer, lowest = next(iter(vector.outputs.items()))
        pictures = [hashlib.md5(picture).hexdigest() for picture in decode(stream, layer)]
        assert pictures == lowest.picture_md5


def test_the_seed_decides_the_bytes(tmp_path):
    for name, seed in (("a", "1"), ("b", "1"), ("c", "2")):
        assert generate(tmp_path / name, "--seed", seed, "--profile", "pyramid") == 0
    assert contents(tmp_path / "a") == contents(tmp_path / "b")
    [first], [other] = (manifest.load(tmp_path / name).vectors for name in "ac")
    assert first.md5 != other.md5


def test_files_that_differ_are_replaced_only_when_asked_and_none_is_deleted(tmp_path, capsys):
    (tmp_path / "manifest.json").write_text("mine")
    (tmp_path / "notes.txt").write_text("mine too")
    before = contents(tmp_path)
    assert generate(tmp_path) == 2
    assert "manifest.json exists and differs" in capsys.readouterr().err
    assert contents(tmp_path) == before

    assert generate(tmp_path, "--force") == 0
    assert len(manifest.load(tmp_path).vectors) == len(PROFILES)
    assert (tmp_path / "notes.txt").read_text() == "mine too"
    assert generate(tmp_path) == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("-o out --size 64x64", "add --random"),
        ("-o out --random 0", "from 1"),
        ("-o out --random 10001", "at most 10000"),
        ("-o out --random 1 --size 0x4", "from 1"),
        ("-o out --random 1 --size 16385x4", "beyond the limit"),
        ("-o out --random 1 --size big", "WIDTHxHEIGHT"),
        ("-o out --random 1 --seed -1", "from 0"),
        ("-o - --random 1", "name a folder"),
        ("-o file/out --random 1", "file is not a folder"),
    ],
)
def test_bad_requests_are_explained_and_leave_nothing(
    tmp_path, monkeypatch, capsys, options, message
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "file").write_text("mine")
    assert main(["generate", *options.split()]) == 2
    assert message in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["file"]
