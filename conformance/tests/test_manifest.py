import json

import pytest

from sbvc import InputError, UnsupportedError
from sbvc_conformance.manifest import load, manifest_bytes
from small_set import files, write_set


@pytest.fixture
def folder(tmp_path):
    return write_set(tmp_path / "set")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_manifest_comes_back_as_written(folder, encoding):
    text = files()["manifest.json"].decode()
    (folder / "manifest.json").write_text(text, encoding=encoding)
    assert json.loads(manifest_bytes(load(folder).vectors)) == json.loads(text)


def test_a_folder_without_one(tmp_path):
    with pytest.raises(InputError, match=r"not a folder with a manifest\.json"):
        load(tmp_path)


@pytest.mark.parametrize(
    ("data", "error", "message"),
    [
        (b'{"version": 1, "vec', InputError, "not valid JSON"),
        (b"\xff\xd8\xff\xe0\x80", InputError, "not valid JSON"),
        pytest.param(b"[" * 100_000, InputError, "not valid JSON", id="deep"),
        (b"[]", InputError, "no manifest of sbvc"),
        (b'{"name": "an app", "version": 3}', InputError, "no manifest of sbvc"),
        (b'{"version": 2, "vectors": {}}', UnsupportedError, "version 2.*upgrade"),
        (b'{"version": 1, "vectors": []}', InputError, "no vectors"),
        (b'{"version": 1, "vectors": [3]}', InputError, r"vectors\[0\] must be an object"),
        (b'{"version": 1, "vectors": [{}]}', InputError, "lacks 'name'"),
    ],
)
def test_other_files(folder, data, error, message):
    (folder / "manifest.json").write_bytes(data)
    with pytest.raises(error, match=message):
        load(folder)


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("stream", "../plain.sbvc", "leads out"),
        ("stream", "/plain.sbvc", "leads out"),
        ("stream", "..\\plain.sbvc", "leads out"),
        ("stream", "C:plain.sbvc", "leads out"),
        ("stream", "link/plain.sbvc", "leads out"),
        ("stream", "a\0", "not a file name"),
        ("name", "../plain", "letters, digits"),
        ("name", "Joined", "2 vectors are named"),
        ("family", "misc", "none of tools"),
        ("family", "invalid", "has no outputs"),
        ("outputs", {}, "at least one"),
        ("size", "82", r"vectors\[0\].size must be a whole number"),
        ("md5", "abc", "hexadecimal"),
        ("colour", "red", "unknown key 'colour'"),
        ("full.file", "../plain.yuv", "leads out"),
        ("full.width", 0, "size 0x16"),
        ("full.picture_md5", [1], r"picture_md5\[0\] must be text"),
    ],
)
def test_broken_entries(folder, key, value, message):
    (folder / "link").symlink_to(folder.parent)
    manifest = json.loads(files()["manifest.json"])
    entry = manifest["vectors"][0]
    layer, _, key = key.rpartition(".")
    (entry["outputs"][layer] if layer else entry)[key] = value
    (folder / "manifest.json").write_text(json.dumps(manifest))
    with pytest.raises(InputError, match=message):
        load(folder)
