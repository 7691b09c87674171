"""The standard set: it is what the generator makes, and each vector does what it says."""

import hashlib
import inspect
import traceback
from collections import defaultdict
from itertools import dropwhile

import numpy as np
import pytest

import sbvc
from sbvc.dispatch import identify
from sbvc.syntax.elements import LAYERS
from sbvc.syntax.walk import Walk
from sbvc_conformance import manifest
from sbvc_conformance.generate import generate
from sbvc_conformance.instrument import Instrumented
from sbvc_conformance.vector import Recipe

STORED = manifest.load()
BY_NAME = {vector.name: vector for vector in STORED.vectors}
CLIPS = "clip", "wrap"


def stream_of(name):
    return (STORED.folder / BY_NAME[name].stream).read_bytes()


def stored_files():
    paths = (path for path in STORED.folder.rglob("*") if path.is_file())
    files = {path.relative_to(STORED.folder).as_posix(): path.read_bytes() for path in paths}
    del files["README.md"]
    return files


def test_the_stored_vectors_are_what_the_generator_makes():
    stored, generated = stored_files(), dict(generate())
    assert stored.keys() == generated.keys()
    assert [name for name in stored if stored[name] != generated[name]] == []


def test_streams_and_outputs_are_pinned(data_regression):
    def fingerprint(vector):
        digests = [vector.md5, *(output.md5 for output in vector.outputs.values())]
        return " ".join(digest[:8] for digest in digests)

    data_regression.check({vector.name: fingerprint(vector) for vector in STORED.vectors})


def test_the_manifest_has_the_md5_of_every_file():
    listed = {vector.stream: vector.md5 for vector in STORED.vectors}
    listed |= {out.file: out.md5 for vector in STORED.vectors for out in vector.outputs.values()}
    files = stored_files()
    del files["manifest.json"]
    assert listed == {name: hashlib.md5(data).hexdigest() for name, data in files.items()}


def test_the_set_is_small():
    assert sum(map(len, stored_files().values())) < 25_000_000
    assert sum(len(vector.outputs) or 1 for vector in STORED.vectors) < 420


@pytest.mark.parametrize(
    ("name", "outputs"),
    [
        ("b-pictures", "base full"),
        ("snr-split", "base base-refined full"),
        ("second-loop", "base base-refined full"),
        ("single-motion", "full"),
        ("two-stage", "base full"),
        ("pyramid", "base full"),
        ("filterbank-fields", "full"),
        ("avc-intra", "full"),
        ("avc-simulcast", "base full"),
    ],
)
def test_a_vector_has_the_outputs_that_differ(name, outputs):
    assert list(BY_NAME[name].outputs) == outputs.split()
    every = {
        b"".join(plane.tobytes() for picture in video.pictures for plane in picture)
        for video in (sbvc.decode(stream_of(name), layer) for layer in LAYERS)
    }
    assert {manifest.md5(each) for each in every} == {
        output.md5 for output in BY_NAME[name].outputs.values()
    }


def test_a_vector_has_the_profile_of_its_stream():
    for vector in STORED.vectors:
        if vector.outputs:
            stream = stream_of(vector.name)
            found = "avc" if identify(stream)[0] else next(iter(Walk(stream))).header.profile
            assert found == vector.profile


def test_an_invalid_vector_breaks_no_second_requirement():
    for vector in STORED.vectors:
        if vector.requirement and vector.profile != "avc":
            events = Walk(stream_of(vector.name))
            broken = {event.requirement for event in events if isinstance(event, sbvc.StreamError)}
            # A walk has no samples to hold to a digest, and runs no buffer model.
            assert broken == {vector.requirement} - {"5-R13", "12-R3"}, vector.name


@pytest.mark.parametrize(
    ("stream", "message"), [("intra-dc", "but decodes"), ("5-R5-zero-weight", "another reason")]
)
def test_the_generator_refuses_a_recipe_that_does_not_break_what_it_says(stream, message):
    recipe = Recipe.breaking("5-R8", "wrong", "", lambda: stream_of(stream))
    with pytest.raises(ValueError, match=message):
        list(generate({"invalid": [recipe]}))


def test_clauses_are_those_that_decoding_runs():
    assert {"7.4", "8.1", "10.3"} <= set(BY_NAME["intra-dc"].clauses)
    assert not {"9.1", "9.3", "10.2", "5.8"} & set(BY_NAME["intra-dc"].clauses)
    assert {"9.4", "9.5"} & set(BY_NAME["whole-vectors"].clauses) == {"9.4"}
    assert {"9.4", "9.5"} & set(BY_NAME["overlap"].clauses) == {"9.5"}
    assert "10.3" not in BY_NAME["base-only"].clauses
    assert {"8.2", "11.8"} <= set(BY_NAME["second-loop"].clauses) - set(BY_NAME["pyramid"].clauses)


def test_every_clip_and_the_vector_wrap_act_at_both_ends():
    decoder, ends = Instrumented(), defaultdict(set)

    def note(low, high, values):
        frames = (frame for frame, _ in traceback.walk_stack(inspect.currentframe()))
        frames = dropwhile(lambda frame: frame.f_code.co_name not in CLIPS, frames)
        frame = next(frame for frame in frames if frame.f_code.co_name not in CLIPS)
        name = frame.f_code.co_qualname.partition(".<locals>")[0]
        # The upper bound of a time differs between sequences.
        site = ends[name, frame.f_lineno, low, None if name == "ParameterField.store" else high]
        site.update(np.sign(values - np.clip(values, low, high)).ravel().tolist())

    decoder.watchers = {
        "sbvc.tools.arrays:clip": lambda call: note(call["low"], call["high"], call["values"]),
        "sbvc.tools.motion_prediction:wrap": lambda call: note(-2048, 2047, call["vectors"]),
    }
    widest = (name for name in BY_NAME if "widest-" in name)
    limits = "dc-limits", "second-loop-limits", "motion-limits"
    for name in ("saturation", "vector-wrap", *limits, *widest):
        for layer in ("base", "full"):
            list(decoder.module("sbvc.decoder.decode").decode_pictures(stream_of(name), layer))
    assert len(ends) >= 14
    # Scaling clips magnitudes. Analysis within 5-R4 gives at least -8 * 255 * 4, which is -8160.
    upper_only = ("scale", "scale_dc", "analyse")
    expected = {site: {0, 1} if site[0] in upper_only else {-1, 0, 1} for site in ends}
    assert ends == expected
