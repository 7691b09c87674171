"""Framing packets, and finding them again after damage."""

import random

import pytest

from sbvc.bits import packets
from sbvc.bits.packets import Damage, Kind, Packet, checksum, pack, read_packets
from sbvc.errors import InputError, UnsupportedError
from streams import Pipe, flipped

FIRST = pack(Kind.SEQUENCE, b"first")


def header_for(length):
    packet = pack(Kind.BASE, bytes(length))
    return packet[: -length - 2]


def test_the_checksum_is_crc_16_ccitt():
    assert checksum(b"123456789") == 0x29B1


@pytest.mark.parametrize(("length", "framing"), [(0, 5), (127, 5), (128, 6), (16384, 7)])
def test_a_packet_comes_back_from_a_pipe(length, framing):
    payload = random.Random(length).randbytes(length)
    _, found = read_packets(Pipe(FIRST + pack(Kind.ENHANCEMENT, payload)))
    assert found == Packet(Kind.ENHANCEMENT, payload, len(FIRST), length + framing)


def test_any_flipped_bit_costs_its_own_packet_and_no_other():
    parts = [FIRST, *(pack(kind, random.Random(kind).randbytes(130)) for kind in (0, 8, 1))]
    stream = b"".join(parts)
    sound = list(read_packets(stream))
    for bit in range(8 * len(stream)):
        found = list(read_packets(flipped(stream, bit)))
        assert [isinstance(each, Damage) for each in found] == [
            packet.offset <= bit // 8 < packet.offset + packet.size for packet in sound
        ]


@pytest.mark.parametrize(
    "junk",
    [
        header_for(5000) * 4000,
        header_for(1_000_000) * 4000,
        b"".join(header_for(16_000 - 4 * n - 6) for n in range(3900)) + bytes(400),
        random.Random(1).randbytes(50_000),
        b"\xb0" * 10_000,
        bytes(20_000),
    ],
    ids=["overlapping", "past the end", "nested", "noise", "markers", "zeros"],
)
def test_resynchronisation_looks_at_each_byte_a_bounded_number_of_times(monkeypatch, junk):
    looked_at, peek = [], packets._Window.peek

    def counting_peek(*arguments):
        looked_at.append(len(data := peek(*arguments)))
        return data

    monkeypatch.setattr(packets._Window, "peek", counting_peek)
    tail = [pack(Kind.BASE, bytes([n]) * 100) for n in range(100)]
    stream = b"".join([FIRST, junk, *tail])
    found = list(read_packets(stream))
    assert sum(looked_at) < 20 * len(stream)
    assert isinstance(found[1], Damage)
    assert [packet.payload[0] for packet in found[-50:]] == list(range(50, 100))


@pytest.mark.parametrize(
    ("data", "error", "message"),
    [
        (b"", InputError, "empty"),
        (b"YUV4MPEG2 W2 H2", InputError, "sbvc encode"),
        (pack(Kind.SEQUENCE, b"", version=2), UnsupportedError, "version 2"),
    ],
)
def test_other_files_are_told_from_damage(data, error, message):
    with pytest.raises(error, match=message):
        next(read_packets(data))
