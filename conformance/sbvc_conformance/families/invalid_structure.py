"""Streams whose packets are damaged, missing or out of place (clause 3)."""

from functools import cache

from sbvc import decode_pictures
from sbvc.bits.packets import MAGIC, Kind, checksum, pack
from sbvc.decoder.output import digest
from sbvc.syntax.buffer import MAX_DECLARED, Declaration, buffer_packet
from sbvc.syntax.picture import digest_packets, end_packet
from sbvc.syntax.sequence_header import sequence_packet
from sbvc_conformance.editing import parsed, split
from sbvc_conformance.families.buffer import OVERFLOWS
from sbvc_conformance.families.structure import padded_packet
from sbvc_conformance.random_syntax import Style, random_sequence
from sbvc_conformance.shaping import header
from sbvc_conformance.vector import Recipe

_STYLE = Style(largest_level=1, density=0.05)
_AMPLE = Declaration(MAX_DECLARED, MAX_DECLARED)


@cache
def _packets(pattern: str, first: int = 0) -> tuple[bytes, ...]:
    return tuple(split(random_sequence("invalid", header(32, 32), pattern, _STYLE, first)))


def _edited(pattern: str, start: int, end: int, *inserted: bytes, first: int = 0) -> bytes:
    """The packets from `start` to before `end` give way to others.

    Packet 0 is the sequence header, 1 and 2 are the I picture, 3 and 4 the next in coding order.
    """
    packets = _packets(pattern, first)
    return b"".join([*packets[:start], *inserted, *packets[end:]])


def _flipped(pattern: str, start: int, end: int, byte: int) -> bytes:
    packets = [bytearray(packet) for packet in _packets(pattern)[start:end]]
    for packet in packets:
        packet[byte] ^= 1
    return _edited(pattern, start, end, *map(bytes, packets))


def _without_last_enhancement() -> bytes:
    *packets, _, end = split(random_sequence("dropped", header(32, 32, top_level=0), "IBP", _STYLE))
    return b"".join([*packets, end])


def _with_wrong_check(sequence_header: bytes) -> bytes:
    packet = bytearray(sequence_header[:-2])
    packet[len(MAGIC) + 2] ^= 1
    return bytes(packet) + checksum(bytes(packet)).to_bytes(2)


def _empty_packet(start: int) -> bytes:
    """With any first byte, and both checks made for that."""
    packet = bytes([start, 0])
    packet += bytes([checksum(packet) & 0xFF])
    return packet + checksum(packet).to_bytes(2)


def _damaged_later_version() -> bytes:
    packet = bytearray(pack(Kind.SEQUENCE, parsed(_packets("I")[0])[0].payload, version=2))
    packet[-1] ^= 1
    return _edited("I", 0, 1, bytes(packet))


def _md5_of_i() -> bytes:
    [(_, picture)] = decode_pictures(b"".join(_packets("I")))
    return digest(picture)


RECIPES = [
    Recipe.breaking(
        "3-R1",
        "start",
        "A stray byte follows the end packet.",
        lambda: _edited("IP", 6, 6, b"\xa0"),
    ),
    Recipe.breaking(
        "3-R1",
        "high-start",
        "A packet starts with 0xF4, which is no reserved kind, though both its checks are right.",
        lambda: _edited("I", 3, 3, _empty_packet(0xF4)),
    ),
    Recipe.breaking(
        "3-R1",
        "long-length",
        "The length of the end packet takes five bytes.",
        lambda: _edited("I", 3, 4, padded_packet(Kind.END, b"\0", 5)),
    ),
    Recipe.breaking(
        "3-R1",
        "header-check",
        "The header check of the first packet is wrong, though its checksum is right.",
        lambda: _edited("IPI", 0, 1, _with_wrong_check(_packets("IPI")[0])),
    ),
    Recipe.breaking(
        "3-R2",
        "cut-off",
        "A reserved packet after the end packet lacks the last byte of its checksum.",
        lambda: _edited("IP", 6, 6, pack(4, b"")[:-1]),
    ),
    Recipe.breaking(
        "3-R3",
        "picture-checksums",
        "The checksums of both packets of a P picture have a wrong low byte.",
        lambda: _flipped("IBPP", 3, 5, -1),
    ),
    Recipe.breaking(
        "3-R3",
        "enhancement-checksum",
        "The checksum of an enhancement packet has a wrong high byte.",
        lambda: _flipped("IPI", 2, 3, -2),
    ),
    Recipe.breaking(
        "3-R3",
        "flipped-bit",
        "A bit of the first picture's quantiser is flipped, which leaves legal syntax.",
        lambda: _flipped("IP", 1, 2, 4),
    ),
    Recipe.breaking(
        "3-R3",
        "later-version",
        "A sequence header of version 2 has a wrong checksum: it is damaged, not unsupported.",
        _damaged_later_version,
    ),
    Recipe.breaking(
        "3-R4",
        "no-sequence",
        "The stream is one packet of a reserved kind.",
        lambda: pack(4, b"nothing"),
    ),
    Recipe.breaking(
        "3-R4",
        "no-header",
        "A second sequence starts without a sequence header.",
        lambda: b"".join(_packets("I") + _packets("IP")[1:]),
    ),
    Recipe.breaking("3-R4", "no-end", "The end packet is missing.", lambda: _edited("IP", 5, 6)),
    Recipe.breaking(
        "3-R5",
        "two-headers",
        "A sequence header is sent twice in a row.",
        lambda: _edited("I", 0, 0, _packets("I")[0]),
    ),
    Recipe.breaking(
        "3-R5",
        "header-at-end",
        "The end packet follows a sequence header.",
        lambda: _edited("I", 3, 3, _packets("I")[0]),
    ),
    Recipe.breaking(
        "3-R5",
        "p-first",
        "A sequence starts with a P picture.",
        lambda: _edited("IP", 1, 3, first=200),
    ),
    Recipe.breaking(
        "3-R5",
        "b-first",
        "A B picture follows a sequence header.",
        lambda: _edited("BI", 1, 1, *_packets("BI")[3:5]),
    ),
    Recipe.breaking(
        "3-R5",
        "lone-i",
        "An I picture has no sequence header before it.",
        lambda: _edited("II", 3, 4),
    ),
    Recipe.breaking(
        "3-R6",
        "changed-header",
        "The second sequence header differs in top_level, which would change nothing.",
        lambda: _edited("II", 3, 4, sequence_packet(header(32, 32, top_level=6))),
    ),
    Recipe.breaking("3-R7", "missing-b", "A B picture is missing.", lambda: _edited("IBBP", 5, 7)),
    Recipe.breaking("3-R7", "missing-p", "A P picture is missing.", lambda: _edited("IPP", 3, 5)),
    Recipe.breaking(
        "3-R7",
        "doubled",
        "A P picture is sent twice.",
        lambda: _edited("IP", 3, 3, *_packets("IP")[3:5]),
    ),
    Recipe.breaking(
        "3-R7",
        "number-jump",
        "The picture number jumps at an I picture.",
        lambda: b"".join(_packets("I")[:-1] + _packets("I", 200)),
    ),
    Recipe.breaking(
        "3-R8",
        "other-number",
        "A digest is right, but carries the number of another picture.",
        lambda: _edited("I", 3, 3, digest_packets(1, {"full": _md5_of_i()})),
    ),
    Recipe.breaking(
        "3-R8",
        "two-enhancements",
        "An enhancement packet is sent twice.",
        lambda: _edited("I", 2, 2, _packets("I")[2]),
    ),
    Recipe.breaking(
        "3-R8",
        "two-digests",
        "A picture has two digests of one output, both right.",
        lambda: _edited("I", 3, 3, 2 * digest_packets(0, {"full": _md5_of_i()})),
    ),
    Recipe.breaking(
        "3-R8",
        "late-buffer",
        "A buffer packet follows the enhancement packet.",
        lambda: _edited("I", 3, 3, buffer_packet(0, _AMPLE)),
    ),
    Recipe.breaking(
        "3-R8",
        "two-buffers",
        "A buffer packet is sent twice.",
        lambda: _edited("I", 2, 2, 2 * buffer_packet(0, _AMPLE)),
    ),
    Recipe.breaking(
        "3-R8",
        "buffer-number",
        "A buffer packet carries the number of the picture before.",
        lambda: _edited("IP", 4, 4, buffer_packet(0, _AMPLE)),
    ),
    Recipe.breaking(
        "3-R9",
        "no-enhancement",
        "The enhancement packet of the last picture is missing.",
        _without_last_enhancement,
    ),
    Recipe.breaking(
        "3-R10",
        "last-number",
        "The end packet names the last B picture, not the last anchor.",
        lambda: _edited("IBP", 7, 8, end_packet(1)),
    ),
    Recipe.breaking(
        "5-R13",
        "wrong-digest",
        "The digest of the full output is wrong. Only a decoder that checks digests can tell.",
        lambda: _edited("I", 3, 3, digest_packets(0, {"full": bytes(16)})),
    ),
    Recipe.breaking(
        "6-R1",
        "empty-payload",
        "The end packet has no payload.",
        lambda: _edited("I", 3, 4, pack(Kind.END, b"")),
    ),
    Recipe.breaking(
        "6-R3",
        "extra-byte",
        "A zero byte follows the last element of the end packet.",
        lambda: _edited("I", 3, 4, pack(Kind.END, bytes(2))),
    ),
    Recipe.breaking(
        "6-R3",
        "buffer-padding",
        "A padding bit is set in a buffer packet of rate 0 and size 0.",
        lambda: _edited("I", 2, 2, pack(Kind.BUFFER, bytes([0, 0b11000001]))),
    ),
    *OVERFLOWS,
]
