"""Truncation, flipped bits and misplaced packets, with and without concealment."""

import random
from functools import cache
from types import SimpleNamespace

import numpy as np
import pytest

import sbvc
from clips import clip
from sbvc.bits.packets import Kind, pack, repack
from sbvc.syntax.walk import Walk
from sbvc.tools.filter_bank import FILTER_BANKS, analyse
from streams import (
    concealed,
    decoded,
    decoded_until_error,
    encoded,
    extracted,
    flipped,
    merged,
    packets_of,
)

COUNT, GOP = 7, 4
INTRA = range(0, COUNT, GOP)


@cache
def sample(variant="both"):
    """I B P B I B P at the least size, and what each of its packets belongs to."""
    video = clip(16, 16, COUNT, chroma="mono")
    stream = encoded(video, qp=60, gop=GOP, bframes=1, md5=variant == "md5").stream
    if variant in ("base", "drop-b"):
        stream = extracted(stream, **({"layer": "base"} if variant == "base" else {"drop_b": True}))
    layer = "base" if variant == "base" else "full"
    return SimpleNamespace(
        stream=stream, layer=layer, packets=packets_of(stream), pictures=decoded(stream, layer)
    )


def packet_at(packets, byte):
    return next(each for each in packets if byte < each.offset + each.size)


def find(packets, kind, number):
    return next(each for each in packets if (each.kind, each.payload[0]) == (kind, number))


def without(packets, *lost):
    return repack(each for each in packets if each not in lost)


def due_before(variant, offset, layer=None):
    """How many pictures can be shown once the packets before `offset` have come."""
    last = Kind.BASE if (layer or sample(variant).layer) == "base" else Kind.ENHANCEMENT
    whole = {p.payload[0] for p in sample(variant).packets if p.kind == last and p.offset < offset}
    if variant == "drop-b":
        return max(whole, default=-1) + 1
    return min(set(range(COUNT + 1)) - whole)


def pictures_blamed(variant, packet, is_named):
    """A packet's own picture; where its number cannot be read, also the first one not shown."""
    first_missing = due_before(variant, packet.offset)
    if packet.kind in (Kind.SEQUENCE, Kind.END):
        return {first_missing}
    return {packet.payload[0]} if is_named else {packet.payload[0], first_missing}


def first_error(stream):
    return next(event for event in Walk(stream, "header") if isinstance(event, sbvc.StreamError))


def check_place(variant, error, packet, byte):
    into_payload = byte - packet.payload_bit // 8
    assert error.exit_status == 1
    assert error.bit == 8 * packet.offset
    if into_payload >= 0 or packet.kind != Kind.ENHANCEMENT_DIGEST:
        assert error.layer == packet.layer
        is_named = into_payload >= 2 or packet.layer == "enhancement"
        assert error.picture in pictures_blamed(variant, packet, is_named)


VARIANTS = ["both", "base", "drop-b", "md5"]


@pytest.mark.parametrize("variant", VARIANTS)
def test_every_truncation_is_placed(variant):
    stream, packets = sample(variant).stream, sample(variant).packets
    for size in range(1, len(stream)):
        check_place(variant, first_error(stream[:size]), packet_at(packets, size), size)


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_flipped_bit_in_any_byte_is_placed(variant):
    stream, packets = sample(variant).stream, sample(variant).packets
    for byte in range(len(stream)):
        packet = packet_at(packets, byte)
        is_framing = byte < packet.payload_bit // 8 + 2
        for bit in range(8) if is_framing and variant == "both" else [byte % 8]:
            check_place(variant, first_error(flipped(stream, 8 * byte + bit)), packet, byte)


@pytest.mark.parametrize(
    ("variant", "layer"), [*((variant, None) for variant in VARIANTS), ("both", "base")]
)
def test_every_picture_that_is_whole_and_due_comes_before_the_error(variant, layer):
    stream, layer = sample(variant).stream, layer or sample(variant).layer
    pictures = decoded(stream, layer)
    for packet in sample(variant).packets[1:]:
        due = pictures[: due_before(variant, packet.offset, layer)]
        end = packet.offset + packet.size
        damaged = stream[: packet.offset], stream[: end - 1], flipped(stream, 8 * packet.offset + 4)
        for each in damaged:
            assert decoded_until_error(each, layer)[0] == due


def check_concealment(variant, stream, touched):
    """The count is kept, and all is exact before the damage and from the next I picture on."""
    packets, exact = sample(variant).packets, sample(variant).pictures
    pictures, warned = concealed(stream, sample(variant).layer)
    assert warned
    assert not any("MD5" in message for message in warned)
    assert len(pictures) == COUNT
    before = due_before(variant, touched[0].offset)
    assert pictures[:before] == exact[:before]
    later = [n for n in INTRA if find(packets, Kind.BASE, n).offset > touched[-1].offset]
    after = min(later, default=COUNT)
    assert pictures[after:] == exact[after:]
    return pictures, warned


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_damaged_packet_is_concealed_with_one_warning(variant):
    for index, packet in enumerate(sample(variant).packets):
        byte = packet.offset + (packet.size - 3 if index % 3 else 1)
        stream = flipped(sample(variant).stream, 8 * byte)
        assert len(check_concealment(variant, stream, [packet])[1]) == 1


@pytest.mark.parametrize("variant", ["both", "base"])
def test_a_dropped_packet_is_reported_and_concealed(variant):
    packets = sample(variant).packets
    for packet in packets:
        stream = without(packets, packet)
        error = first_error(stream)
        assert (error.bit, error.layer) == (8 * packet.offset, packet.layer)
        assert error.picture in pictures_blamed(variant, packet, is_named=variant == "both")
        check_concealment(variant, stream, [packet])


@pytest.mark.parametrize("variant", ["both", "base"])
def test_a_doubled_packet_is_reported_and_costs_nothing(variant):
    packets = sample(variant).packets
    for index, packet in enumerate(packets):
        stream = repack(packets[: index + 1] + packets[index:])
        assert first_error(stream).bit // 8 - packet.offset - packet.size in range(packet.size)
        assert check_concealment(variant, stream, [packet])[0] == sample(variant).pictures


@pytest.mark.parametrize("variant", ["both", "base"])
def test_swapped_packets_are_reported_and_concealed(variant):
    packets = sample(variant).packets
    for index in range(len(packets) - 1):
        pair = packets[index : index + 2]
        stream = repack(packets[:index] + pair[::-1] + packets[index + 2 :])
        assert first_error(stream).bit // 8 - pair[0].offset in range(pair[1].size)
        check_concealment(variant, stream, pair)


def test_any_run_of_packets_after_the_first_header_can_be_lost():
    packets = sample().packets
    for length in (2, 5, 9):
        for start in range(1, len(packets) - length):
            lost = packets[start : start + length]
            check_concealment("both", without(packets, *lost), lost)


def test_a_lost_header_is_taken_from_its_repetition():
    assert concealed(flipped(sample().stream, 80))[0] == sample().pictures


def test_a_lost_first_picture_is_grey():
    packets = sample().packets
    assert set(concealed(without(packets, packets[1]))[0][0]) == {128}


def test_a_lost_end_packet_does_not_join_two_sequences_with_a_gap():
    pictures, _ = concealed(repack(sample().packets[:-1]) + sample().stream)
    assert pictures == 2 * sample().pictures


def test_a_stream_cut_anywhere_is_joined_at_its_next_i_picture():
    packets = sample().packets
    for start in (packets[1].offset + 4, packets[3].offset, packets[4].offset + 1):
        assert concealed(sample().stream[start:])[0] == sample().pictures[GOP:]


def test_a_lost_enhancement_packet_shows_the_base_layer_upsampled():
    stream = encoded(clip(64, 64, 3, chroma="mono"), qp=4, bframes=1).stream
    packets = packets_of(stream)
    pictures, (warning,) = concealed(without(packets, find(packets, Kind.ENHANCEMENT, 1)))
    assert warning.startswith("picture 1, enhancement layer, byte ")
    assert pictures[::2] == decoded(stream)[::2]
    plane = np.frombuffer(pictures[1], np.uint8).reshape(64, 64)
    low, *high = analyse(plane, FILTER_BANKS["optimised"])
    assert np.abs(high).mean() < 4  # what rounding to whole samples leaves, in quarters
    base = np.frombuffer(decoded(stream, "base")[1], np.uint8).reshape(32, 32)
    assert np.abs(low / 4 - base).mean() < 2


def test_a_wrong_digest_is_found_again_once_concealment_has_ended():
    packets = sample("md5").packets
    lost = find(packets, Kind.ENHANCEMENT, 2)
    wrong = pack(Kind.ENHANCEMENT_DIGEST, packets[-2].payload[:2] + bytes(16))
    pictures, error = decoded_until_error(repack(packets[:-2]) + wrong + repack(packets[-1:]))
    assert (error.requirement, error.picture, error.bit) == ("5-R13", 5, 8 * packets[-2].offset)
    assert pictures == sample("md5").pictures[:5]
    _, warned = concealed(without(packets[:-2], lost) + wrong + repack(packets[-1:]))
    assert ["MD5" in message for message in warned] == [False, True]


@pytest.mark.filterwarnings("ignore::sbvc.SbvcWarning")
def test_damage_under_sound_checksums_gives_only_the_packages_own_errors():
    generator, outcomes = random.Random(1), set()
    packets = sample("md5").packets
    base, enhancement = (extracted(sample("md5").stream, layer=n) for n in ("base", "enhancement"))
    for trial in range(25):
        stream = repaired_damage(packets, generator)
        jobs = [
            (decoded, stream),
            (concealed, stream, ("full", "base")[trial % 2]),
            (sbvc.info, stream),
            (lambda stream: extracted(stream, bitrate=15_000, drop_b=True), stream),
            (merged, repaired_damage(packets_of(base), generator), enhancement),
            (merged, base, stream := repaired_damage(packets_of(enhancement), generator)),
            (sbvc.info, stream),
        ]
        for job, *arguments in jobs:
            try:
                job(*arguments)
            except sbvc.SbvcError as error:
                outcomes.add(getattr(error, "requirement", "")[:1])
    assert {"3", "5", "6"} <= outcomes


def repaired_damage(packets, generator):
    """The stream with the payload or kind of a few packets changed, and their checksums right."""
    parts = [[packet.kind, packet.payload] for packet in packets]
    for part in generator.sample(parts, generator.randint(1, 3)):
        kind, payload = part
        how = generator.randrange(6)
        if kind == Kind.SEQUENCE:  # spare the size, which only makes decoding slow
            part[1] = flipped(payload, generator.choice([*range(17), *range(45, 8 * len(payload))]))
        elif how == 0:
            part[0] = generator.choice([0, 1, 2, 3, 8, 9])
        elif how == 1:
            part[1] = payload[: generator.randrange(len(payload))] + generator.randbytes(3)
        else:
            reach = min(8 * len(payload), 16) if how == 2 else 8 * len(payload)
            part[1] = flipped(payload, generator.randrange(reach))
    return b"".join(pack(*part) for part in parts)


@pytest.mark.parametrize("stream", [pack(5, b"reserved"), pack(Kind.END, b"\0"), b"SB"])
def test_a_stream_without_pictures_is_an_error(stream):
    for job in (decoded, concealed, sbvc.info, lambda data: extracted(data, bitrate=1000)):
        with pytest.raises(sbvc.StreamError):
            job(stream)
