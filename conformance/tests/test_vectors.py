import hashlib
import json
from pathlib import Path

import pytest

from sbvc_conformance.generate import generate

VECTORS = Path(__file__).parents[2] / "vectors"


@pytest.fixture(scope="module")
def generated():
    return dict(generate())


def test_the_stored_vectors_are_what_the_generator_makes(generated):
    stored = {
        path.relative_to(VECTORS).as_posix(): path.read_bytes()
        for path in VECTORS.rglob("*")
        if path.is_file() and path.name != "README.md"
    }
    assert stored.keys() == generated.keys()
    assert [name for name in stored if stored[name] != generated[name]] == []


def test_streams_and_outputs_are_pinned(generated, data_regression):
    data_regression.check(
        {
            name: hashlib.md5(data).hexdigest()
            for name, data in generated.items()
            if name != "manifest.json"
        }
    )


def test_the_manifest_has_the_md5_of_every_file(generated):
    for vector in json.loads(generated["manifest.json"])["vectors"]:
        assert vector["md5"] == hashlib.md5(generated[vector["stream"]]).hexdigest()
        for output in vector["outputs"].values():
            assert output["md5"] == hashlib.md5(generated[output["file"]]).hexdigest()
