"""Prediction from several pictures, and the commands on streams with codebooks."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import sbvc
from clips import as_y4m, clip
from motion_models import motion_model
from sbvc.syntax.codebooks import StateRule
from sbvc.syntax.elements import SequenceHeader
from sbvc.tools.motion_prediction import Predictor
from sbvc_conformance.random_syntax import Style, random_sequence
from scalar.decoding import decode
from streams import decoded, encoded

CODERS = [(profile, preset) for profile in ("single", "subband") for preset in ("paper", "best")]


def scenes(order):
    """Still pictures of noise, one for each different letter."""
    stills = {
        name: (np.random.default_rng(ord(name)).integers(0, 256, (32, 64), np.uint8),)
        for name in order
    }
    return replace(clip(64, 32, chroma="mono"), pictures=[stills[name] for name in order])


def last_picture(stream):
    return sbvc.info(stream).sequences[0].pictures[-1]


@pytest.mark.parametrize("bframes", [0, 1])
@pytest.mark.parametrize(("profile", "preset"), CODERS)
def test_streams_decode_to_the_reconstruction(profile, preset, bframes):
    coded = encoded(scenes("aabbaab"), profile=profile, preset=preset, refs=3, bframes=bframes)
    assert decoded(coded.stream) == coded.pictures


@pytest.mark.parametrize(("profile", "preset"), CODERS)
def test_a_returning_scene_is_predicted_from_memory_in_each_layer(profile, preset):
    options = {"profile": profile, "preset": preset, "bframes": 0}
    short, long = (last_picture(encoded(scenes("abca"), refs=m, **options).stream) for m in (2, 3))
    assert long.base_size < short.base_size / 2
    assert long.enhancement_size <= short.enhancement_size / 2


def test_both_layers_share_the_time():
    """The scalar decoder has no time in the enhancement layer but that of the base layer."""
    coded = encoded(scenes("aba"), refs=2, bframes=0, qp=2)
    first, other, again = (np.frombuffer(each, np.uint8).astype(int) for each in coded.pictures)
    assert np.abs(again - first).mean() < np.abs(again - other).mean() / 10
    assert decode(coded.stream, "full") == coded.pictures


def test_a_memory_beyond_the_limit_is_refused(cli):
    Path("big.y4m").write_bytes(b"YUV4MPEG2 W2048 H2048 F25:1 Cmono\nFRAME\n" + bytes(1 << 22))
    result = cli("encode", "big.y4m", "-o", "out.sbvc", "--refs", "33")
    assert "33 references of 2048x2048 exceed" in result.err
    assert "at most 32" in result.err
    assert not Path("out.sbvc").exists()


@pytest.mark.parametrize("refs", ["0", "51"])
def test_refs_has_a_range(cli, refs):
    Path("in.y4m").write_bytes(as_y4m(clip()))
    assert "from 1 to 50" in cli("encode", "in.y4m", "-o", "out.sbvc", "--refs", refs).err


@pytest.mark.parametrize("rule", StateRule)
@pytest.mark.parametrize("joint", [False, True])
def test_info_trace_and_assemble_with_codebooks(cli, rule, joint):
    model = motion_model(Predictor.LINEAR, rule, joint)
    header = SequenceHeader(sbvc.VideoFormat(96, 64, chroma="mono"), **model)
    stream = random_sequence(1, header, "IPBP", Style(largest_difference=2, density=0.01))
    Path("in.sbvc").write_bytes(stream)
    shown = " ".join(cli("info", "in.sbvc").out.replace(":", "").split())
    kind = "joint" if joint else "separate"
    assert f"predictor linear codebooks {kind} state rule {rule.name.lower()}" in shown
    assert " book " in cli("trace", "in.sbvc").out
    text = cli("trace", "in.sbvc", "--json").out
    elements = [each for packet in json.loads(text)["packets"] for each in packet["elements"]]
    assert {each["descriptor"] for each in elements if each["name"] == "parameter"} == {"book"}
    Path("in.json").write_text(text)
    cli("assemble", "in.json", "-o", "again.sbvc")
    assert Path("again.sbvc").read_bytes() == stream
