"""The declared buffer: its model against a scalar restatement, and its packet in every tool."""

import json
import random
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

import pytest

import sbvc
from sbvc.bits.packets import Kind, repack
from sbvc.syntax.buffer import MAX_DECLARED, Declaration, fullness_after
from sbvc_conformance import manifest
from sbvc_conformance.editing import from_header, with_buffers, with_digests
from sbvc_conformance.random_syntax import Style, random_sequence
from sbvc_conformance.shaping import header
from scalar.buffer import excesses
from streams import concealed, decoded, extracted, flipped, merged, packets_of

STYLE = Style(largest_level=1, density=0.05)
BARE = random_sequence(0, header(32, 32), "IBPSIP", STYLE)
PLAIN = with_digests(with_digests(BARE, ["base"]), ["full"])
AMPLE, TINY = Declaration(10**6, MAX_DECLARED), Declaration(0, 8)
DECLARED = with_buffers(PLAIN, {0: AMPLE, 2: AMPLE, 3: Declaration(64000, 32000), 4: AMPLE})


def vector(name):
    stored = manifest.load()
    [found] = (each for each in stored.vectors if each.name == name)
    return stored.read(found.stream, found.md5)


def reported(stream):
    return [(each.requirement, each.picture) for each in sbvc.validate(stream)]


def test_the_example_of_the_specification():
    fullness, found = Fraction(0), []
    for _ in range(3):
        found.append(fullness := fullness_after(fullness, 800, 10_000, Fraction(1001, 30000)))
    assert found == [466 + Fraction(1, 3), 932 + Fraction(2, 3), 1399]


@pytest.mark.parametrize("seed", range(24))
def test_validation_agrees_with_the_scalar_model(seed):
    draw, fields = random.Random(seed), seed % 2 == 1
    tools = {"field_rate": fields, "hierarchical": seed % 3 > 0, "top_level": draw.randrange(3)}
    sequence = header(16, 16, "mono", "top-first", **tools)
    frame_rate = draw.choice([(25, 1), (30000, 1001), (15, 2)])
    sequence = replace(sequence, format=replace(sequence.format, frame_rate=frame_rate))
    stream = random_sequence(seed, sequence, "BIBBBPSPBBIBBBBPS", STYLE, first=250)
    terms = {
        index: Declaration(draw.randrange(6000), draw.randrange(500))
        for index in draw.sample(range(7), 3)
    }
    stream = with_buffers(stream, terms)
    [(ticks, rows)] = excesses(stream)
    befores = [0, *(excess for _, excess in rows)]
    starts = [row for row, before in zip(rows, befores, strict=False) if before <= 0 < row[1]]
    found = sbvc.validate(stream)
    assert [(each.requirement, each.picture) for each in found] == [("12-R3", n) for n, _ in starts]
    for error, (_, excess) in zip(found, starts, strict=True):
        assert excess <= ticks or error.problem.endswith(f"by {-(-excess // ticks)} bits")


def test_the_valid_vector_is_on_the_limit_in_every_sequence():
    stream = vector("buffer-limits")
    assert sbvc.validate(stream) == []
    peaks = [Fraction(max(each for _, each in rows), ticks) for ticks, rows in excesses(stream)]
    assert peaks == [0, 0, Fraction(-2, 3), 0, 0, 0]


@pytest.mark.parametrize(
    ("name", "picture", "excess"),
    [
        ("fraction", 5, "1 bit"),
        ("emptied", 11, "1 bit"),
        ("fields", 3, "1/3 of a bit"),
        ("order", 7, "1 bit"),
        ("changes", 8, "1 bit"),
    ],
)
def test_an_overflow_vector_is_just_past_the_limit_and_decodes(name, picture, excess):
    stream = vector(f"12-R3-{name}")
    *_, (ticks, rows) = excesses(stream)
    assert Fraction(max(each for _, each in rows), ticks) == Fraction(excess.split()[0])
    [error] = sbvc.validate(stream)
    assert (error.requirement, error.picture) == ("12-R3", picture)
    assert error.problem.endswith(f"overflows by {excess}")
    assert (Kind.BASE, error.bit) in [(each.kind, 8 * each.offset) for each in packets_of(stream)]
    without = repack(each for each in packets_of(stream) if each.kind != Kind.BUFFER)
    assert decoded(stream) == decoded(without)


def test_each_stretch_of_overflow_is_reported_once():
    stream = with_buffers(PLAIN, {0: TINY, 3: AMPLE, 4: TINY})
    assert reported(stream) == [("12-R3", 0), ("12-R3", 4)]


@pytest.mark.parametrize("profile", ["subband", "single"])
def test_damage_makes_up_no_overflow(profile):
    """Without the packet that ends it, each narrow declaration would overflow."""
    plain = random_sequence(1, header(16, 16, profile=profile), "IPSPBPIP", STYLE)
    narrow = Declaration(0, 8 * len(plain) // 3)
    stream = with_buffers(plain, {0: narrow, 1: AMPLE, 2: Declaration(0, 200), 3: AMPLE})
    assert reported(stream) == []
    packets = packets_of(stream)
    for first, second in pairwise(packets):
        once = flipped(stream, 8 * (first.offset + first.size) - 1)
        for damaged in (once, flipped(once, 8 * second.offset + 8)):
            assert "12-R3" not in dict(reported(damaged))


def test_the_model_starts_again_after_damage():
    stream = with_buffers(PLAIN, {0: AMPLE, 4: TINY})
    packet = next(each for each in packets_of(stream) if each.kind == Kind.BUFFER)
    damaged = flipped(stream, packet.payload_bit)
    assert reported(damaged) == [("3-R3", 0), ("12-R3", 4)]
    assert concealed(damaged)[0] == decoded(PLAIN)


def test_layers_keep_the_declaration_and_merge_to_the_original():
    base, rest = (extracted(DECLARED, layer=layer) for layer in ("base", "enhancement"))
    assert sbvc.info(base).sequences[0].buffers == sbvc.info(DECLARED).sequences[0].buffers
    assert reported(base) == reported(rest) == reported(from_header(DECLARED, 1)) == []
    assert merged(base, rest) == DECLARED


@pytest.mark.filterwarnings("ignore::sbvc.SbvcWarning")
@pytest.mark.parametrize(
    "what",
    [{"temporal_level": 7}, {"drop_b": True, "layer": "base"}, {"bitrate": 1}, {"bitrate": 10**9}],
)
def test_other_extraction_removes_the_declaration(what):
    assert extracted(DECLARED, **what) == extracted(PLAIN, **what)


@pytest.mark.parametrize(
    ("stream", "line"),
    [
        (with_buffers(PLAIN, {0: TINY, 4: TINY}), "8 bits at 0 bit/s"),
        (with_buffers(PLAIN, {1: TINY}), "8 bits at 0 bit/s, from picture 2"),
        (DECLARED, "32000 to 4294967294 bits at 64000 to 1000000 bit/s (2 changes)"),
    ],
    ids=["repeated", "late", "changing"],
)
def test_info_shows_the_declaration(cli, stream, line):
    Path("in.sbvc").write_bytes(stream)
    lines = [each.split(maxsplit=1) for each in cli("info", "in.sbvc").out.splitlines()]
    assert ["buffer", line] in lines


def test_a_trace_can_be_edited_into_an_overflow(cli):
    Path("in.sbvc").write_bytes(DECLARED)
    document = json.loads(cli("trace", "in.sbvc", "--json").out)
    Path("in.json").write_text(json.dumps(document))
    assert cli("assemble", "in.json", "-o", "-").data == DECLARED
    for element in document["packets"][2]["elements"]:
        if element["name"] in ("channel_rate", "buffer_size"):
            element["value"] = 0
    Path("in.json").write_text(json.dumps(document))
    assert "does not conform" in cli("assemble", "in.json", "-o", "out.sbvc").err
    done = cli("validate", "out.sbvc")
    assert done.status == 1
    assert "picture 0, byte" in done.out
    assert "12-R3 (spec/12-limits.md)" in done.out
