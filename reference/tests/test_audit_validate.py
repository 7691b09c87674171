import hashlib
import io
import json

import pytest

import sbvc
from sbvc.bits.packets import Kind, pack
from sbvc.syntax.elements import SequenceHeader
from sbvc_conformance.random_syntax import Style, random_sequence
from streams import Pipe, decoded, encoded, extracted, flipped, packets_of


@pytest.fixture(scope="module")
def stream():
    video = sbvc.synthetic_video(sbvc.VideoFormat(48, 32), 5)
    return encoded(video, gop=2, bframes=1, md5=True, base_share=0.3).stream


def with_payload(stream, packet, payload):
    end = packet.offset + packet.size
    return stream[: packet.offset] + pack(packet.kind, payload) + stream[end:]


def test_a_stream_and_its_parts_conform(stream):
    parts = [{"layer": "base"}, {"layer": "enhancement"}, {"drop_b": True}]
    for data in (stream, stream + stream, *(extracted(stream, **part) for part in parts)):
        assert sbvc.validate(data) == []


@pytest.mark.parametrize("source", [bytes, io.BytesIO, Pipe])
def test_each_wrong_digest_is_listed(stream, source):
    digests = [each for each in packets_of(stream) if each.kind == Kind.ENHANCEMENT_DIGEST]
    for packet in digests:
        stream = with_payload(stream, packet, flipped(packet.payload, 20))
    found = sbvc.validate(source(stream))
    assert len(found) == 10
    assert {(each.requirement, each.bit) for each in found} == {
        ("5-R13", 8 * each.offset) for each in digests
    }
    assert [each.picture for each in found[::2]] == [0, 2, 1, 4, 3]


def test_the_base_digest_is_that_of_the_base_output():
    stream = random_sequence(2, SequenceHeader(sbvc.VideoFormat(48, 32)), "I", Style())
    base, refined = (decoded(stream, layer)[0] for layer in ("base", "base-refined"))
    at = packets_of(stream)[3].offset
    for picture, expected in ((base, []), (refined, ["5-R13"])):
        md5 = hashlib.md5(picture).digest()
        data = stream[:at] + pack(Kind.BASE_DIGEST, b"\0" + md5) + stream[at:]
        assert [each.requirement for each in sbvc.validate(data)] == expected


def test_the_command_lists_each_violation(stream, cli, tmp_path):
    first, *_, last = (each for each in packets_of(stream) if each.kind == Kind.ENHANCEMENT)
    damaged = flipped(flipped(stream, first.payload_bit + 9), last.payload_bit + 9)
    (tmp_path / "a b.sbvc").write_bytes(damaged)
    done = cli("validate", "a b.sbvc")
    assert done.status == 1
    assert done.out.splitlines()[3:] == [
        f"a b.sbvc: picture 3, enhancement layer, byte {last.offset} bit 0: "
        "the packet is damaged: its checksum is wrong",
        "  breaks requirement 3-R3 (spec/03-stream.md)",
        "  look closer: sbvc trace 'a b.sbvc' --picture 3",
        "a b.sbvc: does not conform: 2 violations",
    ]
    report = json.loads(cli("validate", "a b.sbvc", "--json").out)
    assert report["conforms"] is False
    assert [each["bit"] for each in report["violations"]] == [8 * first.offset, 8 * last.offset]


def test_the_statuses(stream, cli, tmp_path):
    reserved = stream + pack(Kind.SEQUENCE, b"\xff" * 20)
    for data, status, words in [
        (stream, 0, "conforms (5 pictures, 10 digests)"),
        (reserved, 3, "not checked to its end"),
        (flipped(reserved, 400), 1, "1 violation; not checked"),
        (b"something else", 2, "not an sbvc stream"),
    ]:
        (tmp_path / "in").write_bytes(data)
        done = cli("validate", "in")
        assert done.status == status
        assert words in done.out + done.err
