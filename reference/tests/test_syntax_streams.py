"""Extracting, merging, describing and joining streams, and the limits of a header."""

import tracemalloc
from dataclasses import replace
from functools import cache

import pytest

import sbvc
from clips import clip
from sbvc.bits.packets import Kind, pack, repack
from sbvc.syntax.elements import PictureHeader, SequenceHeader
from sbvc.syntax.picture import base_packet, end_packet
from sbvc.syntax.sequence_header import sequence_packet
from sbvc.tools.picture_order import PictureType
from streams import Pipe, concealed, decoded, encoded, extracted, merged, packets_of

COUNT = 9


@cache
def sample(md5=False):
    """I B B P B B I B P."""
    return encoded(clip(48, 32, COUNT), qp=3, gop=6, bframes=2, md5=md5)


def rate_of(stream):
    return 8 * len(stream) * 25 / COUNT


def layers_of(stream):
    return extracted(stream, layer="base"), extracted(stream, layer="enhancement")


def from_second_header(stream):
    return stream[[p.offset for p in packets_of(stream) if p.kind == Kind.SEQUENCE][1] :]


def test_the_base_layer_decodes_alone():
    base, enhancement = layers_of(sample().stream)
    assert decoded(base, "base") == decoded(sample().stream, "base")
    assert extracted(base, layer="base") == base
    assert [len(each) for each in concealed(base)[0]] == [len(sample().pictures[0])] * COUNT
    with pytest.raises(sbvc.InputError, match="--layer base"):
        decoded(base)
    with pytest.raises(sbvc.InputError, match="no enhancement"):
        extracted(base, layer="enhancement")
    for job in (decoded, lambda stream: extracted(stream, drop_b=True)):
        with pytest.raises(sbvc.InputError, match="sbvc merge"):
            job(enhancement)


def variants():
    stream = sample().stream
    yield from (stream, sample(md5=True).stream, extracted(stream, drop_b=True))
    yield stream + from_second_header(stream)


def test_merging_restores_the_bytes():
    for stream in variants():
        assert merged(*map(Pipe, layers_of(stream))) == stream


def test_merging_refuses_layers_that_do_not_belong_together():
    base, enhancement = layers_of(sample().stream)
    others = [
        (enhancement, base),
        (sample().stream, enhancement),
        (base, enhancement + enhancement),
        (base, from_second_header(enhancement)),
        (extracted(base, drop_b=True), enhancement),
    ]
    for pair in others:
        with pytest.raises(sbvc.InputError):
            merged(*pair)


def test_info_describes_each_layer_alone():
    for stream in variants():
        whole, base, enhancement = map(sbvc.info, (stream, *layers_of(stream)))
        assert whole.size == len(stream) == sum(each.size for each in whole.sequences)
        for both, low, high in zip(
            whole.sequences, base.sequences, enhancement.sequences, strict=True
        ):
            assert (low.layers, high.layers) == (("base",), ("enhancement",))
            assert (low.size, high.base_size) == (both.base_size, 0)
            assert both.picture_count == low.picture_count == high.picture_count
            assert [(p.number, p.type, p.enhancement_size) for p in high.pictures] == [
                (p.number, p.type, p.enhancement_size) for p in both.pictures
            ]


def test_dropped_b_pictures_decode_as_repeats():
    thin = extracted(sample(md5=True).stream, drop_b=True)
    assert decoded(thin) == [sample().pictures[n] for n in (0, 0, 0, 3, 3, 3, 6, 6, 8)]
    assert "".join(each.type for each in sbvc.info(thin).sequences[0].pictures) == "IPIP"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("md5", [False, True])
def test_extraction_meets_one_rate_after_another(md5):
    stream = sample(md5).stream
    full, base = rate_of(stream), extracted(stream, layer="base")
    for part in (0.9, 0.78, 0.65):
        stream = extracted(Pipe(stream), bitrate=round(part * full))
        assert rate_of(stream) == pytest.approx(part * full, rel=0.03)
        assert extracted(stream, layer="base") == base
        assert len(decoded(stream)) == COUNT
        assert Kind.ENHANCEMENT_DIGEST not in {packet.kind for packet in packets_of(stream)}


def test_a_rate_out_of_reach_gives_the_nearest_and_a_warning():
    stream = sample(md5=True).stream
    with pytest.warns(sbvc.SbvcWarning, match="the stream has less"):
        assert extracted(stream, bitrate=10**9) == stream
    with pytest.warns(sbvc.SbvcWarning, match="the base layer alone needs more"):
        least = extracted(stream, bitrate=1)
    assert decoded(least, "base-refined") == decoded(stream, "base")


def test_sequences_can_be_concatenated():
    other = encoded(clip(16, 18, 2, chroma="444"))
    stream = sample().stream + other.stream + sample().stream
    assert decoded(stream) == sample().pictures + other.pictures + sample().pictures
    assert [each.pictures[0].number for each in sbvc.info(stream).sequences] == [0, 9, 11]
    with pytest.raises(sbvc.UnsupportedError, match="decode_pictures"):
        list(sbvc.decode(stream).pictures)


def test_a_stream_can_be_joined_at_an_i_picture():
    assert decoded(from_second_header(sample(md5=True).stream)) == sample().pictures[6:]


def test_reserved_packets_are_passed_over():
    stream = b"".join(repack([each]) + pack(5, b"later") for each in packets_of(sample().stream))
    assert decoded(stream) == sample().pictures
    assert sbvc.info(stream).size == len(stream)


def test_skipped_pictures_repeat_while_their_numbers_wrap():
    first = encoded(clip(2, 2, 1))
    skipped = [
        base_packet(PictureHeader(n % 256, PictureType.SKIPPED), None) for n in range(1, 600)
    ]
    start = repack(packets_of(first.stream)[:-1])
    stream = b"".join([start, *skipped, end_packet(599)])
    assert decoded(stream) == 600 * first.pictures
    assert merged(*layers_of(stream)) == stream
    pictures, (warning,) = concealed(
        b"".join([start, *skipped[:200], *skipped[320:], end_packet(599)])
    )
    assert (len(pictures), warning.startswith("picture 201, ")) == (600, True)


def header_of(width, height, references):
    """The header's bytes for any size, which VideoFormat itself would refuse."""
    format = sbvc.VideoFormat(1, 1)
    vars(format).update(width=width, height=height)
    return sequence_packet(replace(SequenceHeader(format), references=references))


@pytest.mark.parametrize(
    ("header", "requirement"),
    [
        (header_of(16384, 16384, 1), "12-R1"),
        (header_of(8192, 4353, 1), "12-R1"),
        (header_of(7680, 4320, 5), "12-R2"),
        (header_of(16, 16, 51), "12-R2"),
    ],
    ids=["largest", "one row more", "memory", "references"],
)
@pytest.mark.parametrize("job", [decoded, concealed, sbvc.info])
def test_a_header_beyond_the_limits_is_refused_before_allocation(header, requirement, job):
    stream = header + repack(packets_of(sample().stream)[1:3]) + end_packet(0)
    job(sample().stream[: packets_of(sample().stream)[3].offset] + end_packet(0))  # loads modules
    tracemalloc.start()
    try:
        with pytest.raises(sbvc.StreamError) as caught:
            job(stream)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert caught.value.requirement == requirement
    assert peak < 1 << 20


def test_8k_is_within_the_limits():
    stream = header_of(8192, 4320, 3) + repack(packets_of(sample().stream)[1:3]) + end_packet(0)
    assert sbvc.info(stream).sequences[0].format.width == 8192
