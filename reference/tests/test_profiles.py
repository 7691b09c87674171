"""What holds for every profile and preset, and what sets each apart."""

import hashlib
import json
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import sbvc
from clips import clip
from sbvc.bits.packets import Kind, pack, repack
from sbvc.decoder.output import crop
from sbvc.encoder.coder import Coder
from sbvc.syntax.events import CodedPicture
from sbvc.syntax.picture import picture_packets
from sbvc.syntax.walk import Walk
from sbvc.video.picture import CHROMA_SHIFTS
from streams import (
    as_bytes,
    concealed,
    decoded,
    decoded_until_error,
    encoded,
    extracted,
    flipped,
    merged,
    packets_of,
)

PROFILES = {
    "subband": {},
    "single": {"profile": "single"},
    "two-stage": {"profile": "single", "two_stage": True},
    "simulcast": {"profile": "simulcast"},
    "pyramid": {"profile": "pyramid"},
}
CODERS = {
    f"{name} {preset}": {**options, "preset": preset}
    for name, options in PROFILES.items()
    for preset in ("paper", "best")
}
LAYERED = [name for name in CODERS if not name.startswith("single")]
SIZES = [(1, 1), (33, 17), (2, 35), (35, 3), (17, 18), (1, 2)]
COUNT = 7
CLIP = clip(48, 32, COUNT)

every_coder = pytest.mark.parametrize("coder", CODERS)


@cache
def sample(coder):
    """I B B B P B I."""
    return encoded(CLIP, qp=4, gop=6, bframes=3, md5=True, **CODERS[coder])


def pictures_of(stream):
    return [event for event in Walk(stream) if isinstance(event, CodedPicture)]


def header_of(stream):
    return next(iter(Walk(stream))).header


def with_payload(stream, packet, payload):
    return (
        stream[: packet.offset] + pack(packet.kind, payload) + stream[packet.offset + packet.size :]
    )


def mean_error(video, pictures):
    source, found = (
        np.frombuffer(b"".join(each), np.uint8) for each in (as_bytes(video.pictures), pictures)
    )
    return np.abs(source.astype(int) - found).mean()


@every_coder
def test_any_format_decodes_to_the_reconstruction(coder):
    turn = list(CODERS).index(coder) % len(SIZES)
    for chroma, size in zip(CHROMA_SHIFTS, SIZES[turn:] + SIZES[:turn], strict=True):
        video = clip(*size, 3, chroma=chroma)
        coded = encoded(video, qp=3, base_share="natural", **CODERS[coder])
        assert decoded(coded.stream) == coded.pictures
        assert mean_error(video, coded.pictures) < 3
        small = video.format if CODERS[coder].get("profile") == "single" else video.format.halved()
        assert sbvc.decode(coded.stream, "base").format == small


@pytest.mark.parametrize("coder", ["subband best", "single paper", "pyramid paper"])
def test_fields_are_coded_apart_and_woven_again(coder):
    video = clip(18, 19, 2, field_order="bottom-first")
    coded = encoded(video, qp=2, gop=3, md5=True, base_share="natural", **CODERS[coder])
    assert sbvc.decode(coded.stream).format == video.format
    assert decoded(coded.stream) == coded.pictures
    assert mean_error(video, coded.pictures) < 2
    (sequence,) = sbvc.info(coded.stream).sequences
    assert (sequence.picture_count, len(sequence.pictures)) == (2, 4)
    assert len(decoded(extracted(coded.stream, drop_b=True))) == 2


@every_coder
def test_the_rate_and_the_base_share_are_met(coder):
    options = {"bitrate": 120_000, "gop": 12, "bframes": 2, **CODERS[coder]}
    coded = encoded(clip(64, 48, 12), base_share=0.45 if coder in LAYERED else "auto", **options)
    (sequence,) = sbvc.info(coded.stream).sequences
    assert 8 * len(coded.stream) * 25 / 12 == pytest.approx(120_000, rel=0.03)
    share = 0.45 if coder in LAYERED else 1
    assert sequence.base_size / sequence.size == pytest.approx(share, abs=0.03)
    assert coded.warnings == []


@every_coder
def test_a_stream_conforms_and_is_described(coder):
    coded = sample(coder)
    assert decoded(coded.stream) == coded.pictures
    assert sbvc.validate(coded.stream) == []
    (sequence,) = sbvc.info(coded.stream).sequences
    assert sequence.profile == CODERS[coder].get("profile", "subband")
    assert len(sequence.layers) == 1 + (coder in LAYERED)
    assert sequence.base_size / sequence.size == coded.report.base_share
    assert "".join(each.type for each in sequence.pictures) == "IPBBBIB"


@every_coder
def test_a_trace_assembles_to_its_stream(coder, cli):
    Path("a.sbvc").write_bytes(sample(coder).stream)
    assert cli("trace", "a.sbvc", "--json", "-o", "a.json").status == 0
    assert '"unread"' not in Path("a.json").read_text()
    done = cli("assemble", "a.json", "-o", "-")
    assert (done.data, "warning" in done.err) == (sample(coder).stream, False)


@pytest.mark.parametrize("coder", LAYERED)
def test_the_layers_come_apart_and_together(coder):
    stream = sample(coder).stream
    base, enhancement = (extracted(stream, layer=layer) for layer in ("base", "enhancement"))
    assert merged(base, enhancement) == stream
    assert decoded(base, "base") == decoded(stream, "base")
    assert sbvc.validate(base) == sbvc.validate(enhancement) == []
    with pytest.raises(sbvc.InputError, match="--layer base"):
        decoded(base)
    assert mean_error(CLIP, sample(coder).pictures) < mean_error(CLIP, concealed(base)[0]) < 20


def test_a_single_layer_is_every_output_and_has_no_enhancement():
    coded = sample("single paper")
    assert extracted(coded.stream, layer="base") == coded.stream
    assert decoded(coded.stream, "base") == decoded(coded.stream, "base-refined") == coded.pictures
    with pytest.raises(sbvc.InputError, match="no enhancement"):
        extracted(coded.stream, layer="enhancement")
    with pytest.raises(sbvc.InputError):
        merged(coded.stream, coded.stream)
    with pytest.warns(sbvc.SbvcWarning, match="the base layer alone needs more"):
        assert extracted(coded.stream, bitrate=1000) == coded.stream


@pytest.mark.parametrize("layer", ["base", "base-refined", "full"])
def test_every_output_of_a_single_layer_is_held_to_the_base_digest(layer):
    coded = sample("single best")
    packet = [each for each in packets_of(coded.stream) if each.kind == Kind.BASE_DIGEST][1]
    assert packet.payload[1:] == hashlib.md5(coded.pictures[4]).digest()
    wrong = with_payload(coded.stream, packet, flipped(packet.payload, 20))
    _, error = decoded_until_error(wrong, layer)
    assert (error.requirement, error.picture, error.bit) == ("5-R13", 4, 8 * packet.offset)
    assert len(sbvc.validate(wrong)) == 1


def test_a_single_layer_is_held_to_a_digest_of_the_full_output_too():
    stream = sample("single paper").stream
    packet = next(each for each in packets_of(stream) if each.kind == Kind.BASE_DIGEST)
    for md5, expected in ((packet.payload[1:], []), (bytes(16), ["5-R13"])):
        added = pack(Kind.ENHANCEMENT_DIGEST, b"\0\1" + md5)
        data = stream[: packet.offset] + added + stream[packet.offset :]
        assert [each.requirement for each in sbvc.validate(data)] == expected


@every_coder
def test_pictures_above_a_temporal_level_decode_as_repeats(coder):
    coded = sample(coder)
    middle = (0, 0, 2, 2, 4, 5, 6) if coder.endswith("best") else range(COUNT)
    for level, shown in enumerate([(0, 0, 0, 0, 4, 4, 6), middle, range(COUNT)]):
        thin = extracted(coded.stream, temporal_level=level)
        assert decoded(thin) == [coded.pictures[number] for number in shown]
    lowest = extracted(coded.stream, drop_b=True)
    assert lowest == extracted(thin, temporal_level=0) == extracted(lowest, temporal_level=3)


def test_the_command_extracts_a_temporal_level(cli):
    Path("a.sbvc").write_bytes(sample("subband best").stream)
    assert cli("extract", "a.sbvc", "-o", "b.sbvc", "--temporal-level", 1).status == 0
    (sequence,) = json.loads(cli("info", "b.sbvc", "--json").out)["sequences"]
    assert [each["number"] for each in sequence["pictures"]] == [0, 4, 2, 6, 5]
    assert cli("validate", "b.sbvc").status == 0
    assert cli("extract", "a.sbvc", "-o", "b.sbvc", "--temporal-level", 0).status == 0
    for options, words in [((8,), "0 to 7"), ((-1,), "0 to 7"), ((1, "--drop-b"), "level 0")]:
        done = cli("extract", "a.sbvc", "-o", "c.sbvc", "--temporal-level", *options)
        assert (done.status, words in done.err, Path("c.sbvc").exists()) == (2, True, False)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("coder", LAYERED)
def test_extraction_to_a_rate_needs_bit_planes(coder):
    stream = sample(coder).stream
    rate = round(0.8 * 8 * len(stream) * 25 / COUNT)
    if header_of(stream).run_level:
        with pytest.raises(sbvc.InputError, match="--coding bit-planes"):
            extracted(stream, bitrate=rate)
        return
    thin = extracted(stream, bitrate=rate)
    assert len(thin) == pytest.approx(0.8 * len(stream), rel=0.03)
    assert extracted(thin, layer="base") == extracted(stream, layer="base")
    assert mean_error(CLIP, sample(coder).pictures) < mean_error(CLIP, decoded(thin)) < 8


@every_coder
def test_damage_is_concealed_until_the_next_i_picture(coder):
    coded = sample(coder)
    first, second = pictures_of(coded.stream)[:2]
    for packet in (*first.packets[:2], *second.packets[:2]):
        damaged = flipped(coded.stream, packet.payload_bit + 4 * len(packet.payload))
        layer = "base-refined" if packet in first.packets else "full"
        pictures, (warning,) = concealed(damaged, layer)
        assert warning.startswith(f"picture {0 if packet in first.packets else 4}, {packet.layer}")
        assert list(map(len, pictures)) == [len(pictures[-1])] * COUNT
        assert layer != "full" or pictures[::6] == coded.pictures[::6]


def test_the_best_base_layer_is_the_encoders_own_loop(monkeypatch):
    frames, keep = [], Coder.keep

    def recording(coder, coded):
        frames.append(coded.frame)
        keep(coder, coded)

    monkeypatch.setattr(Coder, "keep", recording)
    coded = encoded(CLIP, preset="best", qp=4, bframes=0, base_share=0.4)
    own = as_bytes(crop(frame.samples("base"), CLIP.format.halved()) for frame in frames[-COUNT:])
    assert decoded(extracted(coded.stream, layer="base"), "base") == own
    assert decoded(coded.stream, "base-refined") != own


@pytest.mark.parametrize("coder", ["simulcast paper", "simulcast best", "pyramid paper"])
def test_only_simulcast_can_do_with_another_base_layer(coder):
    one, other = (
        encoded(clip(48, 32, 3, seed), qp=4, base_share="natural", **CODERS[coder])
        for seed in (0, 1)
    )
    assert decoded(one.stream, "base") != decoded(other.stream, "base")
    mixed = merged(
        extracted(other.stream, layer="base"), extracted(one.stream, layer="enhancement")
    )
    assert (decoded(mixed) == one.pictures) == coder.startswith("simulcast")


@pytest.mark.parametrize("preset", ["paper", "best"])
def test_the_pyramid_predicts_spatially_temporally_and_by_the_mean(preset):
    before, after = clip(96, 64, 3), clip(96, 64, 2, seed=1)
    video = sbvc.Video(before.format, [*before.pictures, *after.pictures])
    stream = encoded(
        video, profile="pyramid", preset=preset, bframes=0, base_share="natural"
    ).stream
    layers = [picture.syntax.enhancement for picture in pictures_of(stream)[1:]]
    intra = np.array([layer.macroblocks.unpredicted for layer in layers])
    blends = np.array([layer.blends for layer in layers])
    assert [(intra & blends).any(), (~intra & ~blends).any(), (~intra & blends).any()] == [True] * 3


@pytest.mark.parametrize("name", PROFILES)
def test_both_codings_carry_the_same_pictures(name):
    options = {**PROFILES[name], "qp": 2, "base_share": "natural"}
    planes, pairs = (
        encoded(clip(32, 32, 3), coding=coding, **options).stream
        for coding in ("bit-planes", "run-level")
    )
    assert planes != pairs
    assert decoded(planes) == decoded(pairs)
    header, packets = header_of(pairs), packets_of(pairs)
    assert (header_of(planes).run_level, header.run_level) == (False, True)
    recoded = b"".join(picture_packets(header, p.syntax) for p in pictures_of(planes))
    assert recoded == repack(packets[1:-1])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"profile": "mpeg"}, "choose from subband, single, simulcast, pyramid"),
        ({"preset": "fast"}, "choose from paper, best"),
        ({"coding": "arithmetic"}, "unknown coding"),
        ({"coding": ""}, "unknown coding"),
        ({"search": "both"}, "unknown search"),
        ({"search": ""}, "unknown search"),
        ({"profile": "single", "base_share": 0.4}, "only with the two-stage"),
        ({"profile": "single", "filter_bank": "mpeg-sif"}, "has no filter bank"),
        ({"base_share": None}, "or be 'natural'"),
        ({"split": "even"}, "unknown split"),
        ({"two_stage": True}, "belongs to the single profile"),
        ({"profile": "pyramid", "search": "base"}, "only the subband profile"),
        ({"split": "uniform", "preset": "best"}, "has an SNR split"),
        ({"split": "uniform", "base_share": "natural"}, "has an SNR split"),
        ({"coding": "run-level"}, "needs bit planes"),
        ({"profile": "single", "matrices": np.ones((2, 16, 16), int)}, r"\(2, 8, 8\)"),
        ({"matrices": np.ones((2, 8, 8), int)}, r"\(2, 16, 16\)"),
    ],
)
def test_options_that_do_not_fit_are_refused(options, words):
    with pytest.raises(sbvc.InputError, match=words):
        sbvc.Options(**options)
