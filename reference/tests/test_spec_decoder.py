"""The scalar decoder, written from the specification, against the reference and the vectors."""

import ast
import io
import json
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import sbvc
from clips import clip
from motion_models import motion_model
from sbvc.bits.huffman import HuffmanCode
from sbvc.bits.packets import pack
from sbvc.syntax.code_tables import every_default_table
from sbvc.syntax.codebooks import StateRule
from sbvc.syntax.elements import LAYERS, PROFILES, SequenceHeader
from sbvc.syntax.events import CodedPicture
from sbvc.syntax.picture import end_packet, picture_packets
from sbvc.syntax.sequence_header import sequence_packet
from sbvc.syntax.walk import Walk
from sbvc.tools.filter_bank import FILTER_BANKS, FilterBank
from sbvc.tools.motion import MacroblockType
from sbvc.tools.motion_prediction import Predictor
from sbvc.video.picture import VideoFormat
from sbvc_conformance.random_syntax import Style, random_sequence
from scalar import conventions, parsing
from scalar.decoding import decode

VECTORS = Path(__file__).resolve().parents[2] / "vectors"
MANIFEST = json.loads((VECTORS / "manifest.json").read_text(encoding="utf-8"))

PLAIN = Style()
EXTREME = Style(largest_difference=4095, qp=(1, 255), largest_dc=16383, largest_level=8191)
WEIGHTS = np.arange(512, dtype=np.int32).reshape(2, 16, 16) * 37 % 255 + 1
#: The magnitudes of each filter sum to the limit of 5-R4.
HARSH_FILTERS = FilterBank((-2048, 4096, -4096, 2048, -2048, 1024, -1024, 1024), (16384, -8192))
REVERSED_TABLES = tuple(HuffmanCode(t.name, t.lengths[::-1]) for t in every_default_table()[1:])


#: The tools of the best preset that every profile has.
OWN = dict.fromkeys(("quarter_sample", "base_overlap", "uniform_steps", "flat_matrices"), True)
TWO_LOOPS = {"second_stage": True, "fine_motion": True}
#: Few types, so that all the units of a chroma block are often alike.
ALIKE = Style(types=(MacroblockType.INTRA,) * 2 + (MacroblockType.SKIPPED,) * 2)


def header(width=32, height=32, chroma="mono", order="progressive", **fields):
    video = VideoFormat(width, height, chroma=chroma, field_order=order)
    return SequenceHeader(video, field_rate=order != "progressive", **fields)


def single(*size, second_stage=False, **fields):
    layers = {"second_stage": second_stage, "has_enhancement": second_stage}
    return header(*size, profile="single", **layers, **fields)


RANDOM = {
    "odd-size": (header(33, 35, "420jpeg"), "IBP", PLAIN),
    "one-sample": (header(1, 1, "420mpeg2"), "IP", PLAIN),
    "422": (header(64, 30, "422", base_overlap=True), "IP", PLAIN),
    "444": (header(chroma="444", full_overlap=False), "IBP", PLAIN),
    "vector-prediction": (header(96, 64, full_overlap=False), "IBP", PLAIN),
    "ranks": (header(160, 128), "I", replace(PLAIN, high_blocks=0.05)),
    "memory": (header(references=3), "IPPSPPPBIPP", Style(types=(MacroblockType.FORWARD,))),
    "leading-and-skipped": (header(), "BBISBPSSBI", PLAIN),
    "hierarchical": (header(hierarchical=True, base_overlap=True), "IBBBBBBP", PLAIN),
    "dropped": (header(hierarchical=True, top_level=2), "BIBBBBBBP", PLAIN),
    "printed-filters": (header(filter_bank=FILTER_BANKS["mpeg-sif-printed"]), "IP", PLAIN),
    "own-tables": (header(64, matrices=WEIGHTS, transmitted_tables=REVERSED_TABLES), "IBP", PLAIN),
    "extreme-values": (header(64, 64, base_overlap=True, matrices=WEIGHTS), "IBP", EXTREME),
    "clipped-analysis": (header(filter_bank=FilterBank((4096,), (32767,))), "IPBP", EXTREME),
    "extreme-filters": (header(64, filter_bank=HARSH_FILTERS), "IBP", EXTREME),
    "second-loop": (header(64, second_stage=True), "IBP", PLAIN),
    "own-tools": (header(chroma="420jpeg", **OWN, **TWO_LOOPS), "IBP", PLAIN),
    "fine-420": (header(64, 32, "420jpeg", fine_motion=True, full_overlap=False), "IPP", ALIKE),
    "fine-422": (header(32, 32, "422", run_level=True, **TWO_LOOPS), "IPP", ALIKE),
    "extreme-second-loop": (header(matrices=WEIGHTS, **OWN, **TWO_LOOPS), "IBPP", EXTREME),
    "run-level": (header(run_level=True), "IBP", replace(EXTREME, density=0.05)),
    "single": (single(33, 17, "420jpeg", run_level=True, references=2), "IPBPP", PLAIN),
    "single-own-tools": (single(32, 16, "422", **OWN), "IBP", PLAIN),
    "two-stages": (single(second_stage=True), "IBP", PLAIN),
    "extreme-stages": (single(second_stage=True, matrices=WEIGHTS[:, :8, :8]), "IBP", EXTREME),
    "simulcast": (header(33, 17, "420jpeg", profile="simulcast"), "IBP", PLAIN),
    "pyramid": (header(40, 20, "420jpeg", profile="pyramid", references=2), "IPBP", PLAIN),
    "pyramid-own-tools": (header(48, profile="pyramid", run_level=True, **OWN), "IBP", PLAIN),
    "extreme-pyramid": (header(profile="pyramid", filter_bank=HARSH_FILTERS), "IBP", EXTREME),
    "top-first": (single(9, 7, "420jpeg", "top-first"), "BIBPSP", PLAIN),
    "bottom-first": (header(9, 7, order="bottom-first", top_level=0), "IPBP", PLAIN),
}
RANDOM |= {
    "shared-times": (
        header(64, fine_motion=True, **motion_model(Predictor.MEDIAN5, StateRule.PREDICTED)),
        "IPPP",
        PLAIN,
    ),
    "two-histories": (
        header(40, 20, profile="simulcast", **motion_model(Predictor.LINEAR, StateRule.NONE, True)),
        "IPPBPSPIPP",
        PLAIN,
    ),
    "extreme-weights": (
        single(48, 32, **motion_model(Predictor.LINEAR, largest_weight=128)),
        "IPPPP",
        replace(EXTREME, density=0.02),
    ),
    "books-and-own-tables": (
        single(
            transmitted_tables=REVERSED_TABLES,
            **motion_model(Predictor.NONE, StateRule.PREVIOUS, references=1),
        ),
        "IPP",
        PLAIN,
    ),
}
#: The full output builds on the others, so those are compared only for these.
EVERY_OUTPUT = ("odd-size", "dropped", "own-tools", "two-stages", "pyramid", "bottom-first")
ENCODINGS = {
    **{
        f"{profile}-{preset}": ({"profile": profile, "preset": preset}, "progressive")
        for profile in PROFILES
        for preset in ("paper", "best")
    },
    "two-stages": ({"profile": "single", "two_stage": True}, "progressive"),
    "interlaced": ({"profile": "single"}, "bottom-first"),
}


def assert_decoders_agree(stream, layer):
    pictures = sbvc.decode(stream, layer).pictures
    expected = [b"".join(plane.tobytes() for plane in picture) for picture in pictures]
    assert decode(stream, layer) == expected


@pytest.fixture(scope="module")
def encoded():
    stream = io.BytesIO()
    options = sbvc.Options(qp=4, gop=4, bframes=1, md5=True)
    sbvc.encode(clip(48, 32, count=5), stream, options)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("name", "layer"),
    [(name, "full") for name in RANDOM]
    + [(name, layer) for name in EVERY_OUTPUT for layer in ("base", "base-refined")],
)
def test_random_syntax(name, layer):
    assert_decoders_agree(random_sequence(name, *RANDOM[name], first=253), layer)


@pytest.mark.parametrize("predictor", Predictor, ids=lambda each: each.name)
@pytest.mark.parametrize(
    ("rule", "joint"),
    [(None, False), *((rule, joint) for rule in StateRule for joint in (False, True))],
)
def test_predictors_and_codebooks(predictor, rule, joint):
    sequence = single(48, 32, **motion_model(predictor, rule, joint))
    style = Style(largest_difference=2, density=0.02)
    assert_decoders_agree(random_sequence(f"{rule} {joint}", sequence, "IPPPP", style), "full")


@pytest.mark.parametrize("rule", [None, *StateRule])
def test_times_far_out_of_range(rule):
    sequence = single(48, 32, **motion_model(Predictor.MEDIAN5, rule))
    stream = random_sequence(0, sequence, "IPPPP", Style(types=(MacroblockType.FORWARD,)))
    pictures = [event.syntax for event in Walk(stream) if isinstance(event, CodedPicture)]
    for picture in pictures[1:]:
        picture.base.macroblocks.times[:] = [[2047, 2048, 4097], [-2049, 2_000_000, -1]]
    packets = b"".join(picture_packets(sequence, replace(each, digests={})) for each in pictures)
    assert_decoders_agree(sequence_packet(sequence) + packets + end_packet(4), "full")


@pytest.mark.parametrize("name", ENCODINGS)
@pytest.mark.filterwarnings("ignore::sbvc.SbvcWarning")
def test_the_encoders_streams(name):
    stream, (choices, order) = io.BytesIO(), ENCODINGS[name]
    bframes = int(choices["profile"] != "filterbank")
    options = sbvc.Options(qp=4, bframes=bframes, md5=True, **choices)
    sbvc.encode(clip(32, 24, count=3, chroma="mono", field_order=order), stream, options)
    for layer in LAYERS:
        assert_decoders_agree(stream.getvalue(), layer)


@pytest.mark.filterwarnings("ignore::sbvc.SbvcWarning")
@pytest.mark.parametrize(
    ("choice", "layer"),
    [({"layer": "base"}, "base"), ({"drop_b": True}, "base-refined"), ({"bitrate": 1}, "full")],
)
def test_sub_streams(encoded, choice, layer):
    stream = io.BytesIO()
    sbvc.extract(encoded, stream, **choice)
    assert len(stream.getvalue()) < len(encoded)
    assert_decoders_agree(stream.getvalue(), layer)


def test_concatenated_sequences_and_a_reserved_packet():
    first = random_sequence(1, header(), "IP", PLAIN)
    second = random_sequence(2, header(hierarchical=True), "BIBP", PLAIN, first=77)
    assert_decoders_agree(first + pack(5, b"later") + second, "full")


@pytest.mark.parametrize("profile", PROFILES)
def test_the_smallest_vector(profile):
    """One only, as the scalar decoder is slow."""
    own = [v for v in MANIFEST["vectors"] if v["profile"] == profile and "full" in v["outputs"]]
    vector = min(own, key=lambda v: (VECTORS / v["outputs"]["full"]["file"]).stat().st_size)
    for layer, output in vector["outputs"].items():
        pictures = decode((VECTORS / vector["stream"]).read_bytes(), layer)
        assert b"".join(pictures) == (VECTORS / output["file"]).read_bytes()


def test_the_examples_in_the_text():
    assert parsing.crc(b"123456789") == 0x29B1
    assert parsing.codewords((2, 1, 3, 3)) == {(2, 2): 0, (1, 0): 1, (3, 6): 2, (3, 7): 3}
    assert conventions.round2(-3, 1) == -1


def test_a_sum_beyond_32_bits_is_caught_even_if_it_cancels():
    with pytest.raises(AssertionError, match="32 bits"):
        conventions.total([1 << 30, 1 << 30, -(1 << 30)])


def test_the_scalar_decoder_stands_alone():
    imported = set()
    for path in Path(parsing.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                imported.add(node.module)
    assert {name.split(".")[0] for name in imported} - sys.stdlib_module_names == {"scalar"}
