"""Hierarchical B pictures, several references and skipped pictures, from written syntax."""

import random

import numpy as np
import pytest

import sbvc
from sbvc.bits.packets import repack
from sbvc.syntax.elements import LayerSyntax, PictureHeader, PictureSyntax, SequenceHeader
from sbvc.syntax.picture import end_packet, picture_packets
from sbvc.syntax.sequence_header import sequence_packet
from sbvc.tools.bit_planes import Levels
from sbvc.tools.motion import Macroblocks, MacroblockType
from sbvc.tools.picture_order import PictureType, b_slots
from streams import concealed, decoded, packets_of

#: Each anchor's type, its B pictures, and the grey value of an I or the time of a P picture.
ANCHORS = [
    ("I", 0, 128),
    ("SKIPPED", 0, 0),
    ("P", 0, 0),
    ("I", 3, 64),
    ("P", 2, 0),
    ("P", 0, 1),
    ("SKIPPED", 0, 0),
    ("P", 1, 2),
    ("I", 3, 192),
]


def flat_picture(kind, value):
    """One macroblock: intra at a grey value, or else copied from its references."""
    shape, dc = (1, 1), np.zeros(4, np.int64)
    types = [MacroblockType.INTRA, MacroblockType.FORWARD, MacroblockType.SKIPPED][kind]
    if kind == PictureType.I:
        dc[0], value = (value - 128) * 8, 0
    differences = np.zeros((kind, *shape, 2, 2, 2), np.int64)
    macroblocks = Macroblocks(np.full(shape, types), differences, np.full(shape, value))
    levels = Levels.whole(np.zeros((1, 4, 64)))
    return LayerSyntax(macroblocks, np.zeros(shape, bool), np.full(shape, 16), dc, levels)


def written(top_level, first_number=0):
    sequence = SequenceHeader(
        sbvc.VideoFormat(2, 2, chroma="mono"),
        has_enhancement=False,
        top_level=top_level,
        hierarchical=True,
        references=3,
        matrices=np.ones((2, 16, 16), np.int32),
    )
    stream, number = b"", first_number - 1
    for name, b_count, value in ANCHORS:
        kind, past, number = PictureType[name], number, number + b_count + 1
        base = None if name == "SKIPPED" else flat_picture(kind, value)
        stream += sequence_packet(sequence) if name == "I" else b""
        header = PictureHeader(number % 256, kind, b_count)
        stream += picture_packets(sequence, PictureSyntax(header, base))
        for slot in b_slots(past, number, hierarchical=True):
            if slot.level <= top_level:
                header = PictureHeader(slot.number % 256, slot.type)
                picture = PictureSyntax(header, flat_picture(slot.type, 0))
                stream += picture_packets(sequence, picture)
    return stream + end_packet(number)


@pytest.mark.parametrize("first_number", [0, 251])
@pytest.mark.parametrize(
    ("top_level", "falling", "rising"),
    [
        (2, [112, 96, 80], [96, 128, 160]),
        (1, [128, 96, 96], [64, 128, 128]),
        (0, [128] * 3, [64] * 3),
    ],
)
def test_each_level_of_b_pictures_halves_the_steps(top_level, falling, rising, first_number):
    values = [picture[0] for picture in decoded(written(top_level, first_number), "base")]
    assert values == [128] * 3 + falling + [64] * 8 + rising + [192]


@pytest.mark.parametrize("top_level", [0, 1, 2])
def test_lost_doubled_and_late_packets_keep_the_count(top_level):
    stream, generator = written(top_level), random.Random(top_level)
    exact, packets = decoded(stream, "base"), packets_of(stream)
    last_header = max(n for n, packet in enumerate(packets) if packet.payload == packets[0].payload)
    for _ in range(8):
        middle = packets[1:last_header]
        for _ in range(generator.randint(1, 4)):
            packet = middle.pop(place := generator.randrange(len(middle)))
            for _ in range(generator.randrange(3)):
                middle.insert(place + generator.randrange(2), packet)
        pictures, _ = concealed(repack([packets[0], *middle, *packets[last_header:]]), "base")
        assert (len(pictures), pictures[-1]) == (len(exact), exact[-1])
