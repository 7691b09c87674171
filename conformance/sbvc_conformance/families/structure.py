"""Boundaries of the stream's structure: packets, picture order, references and sequences."""

from dataclasses import replace

import numpy as np

from sbvc.bits.packets import Kind, checksum, pack
from sbvc.syntax.elements import LAYERS
from sbvc.syntax.picture import digest_packets
from sbvc.tools.motion import MacroblockType
from sbvc.tools.picture_order import MAX_B_PICTURES, MAX_REFERENCES
from sbvc_conformance.assembly import assemble
from sbvc_conformance.editing import from_header, parsed, split, with_digests
from sbvc_conformance.random_syntax import Style, random_pictures, random_sequence
from sbvc_conformance.shaping import changed, header
from sbvc_conformance.vector import Recipe

#: Quick to parse, for long sequences.
_LIGHT = Style(largest_level=1, qp=(30, 60), splits=False, truncates=False)
_FORWARD = replace(_LIGHT, types=(MacroblockType.FORWARD, MacroblockType.FORWARD_SPLIT))
_PREDICTED = replace(_LIGHT, types=(MacroblockType.BOTH,))


def _gop_edges() -> bytes:
    """I pictures in a row, B pictures across an I picture, and an I picture at the very end."""
    return random_sequence("edges", header(64, 32), "IIPIBBIBPBI", _LIGHT)


def _skipped_pictures() -> bytes:
    """Skipped pictures after each type, before B pictures, in a row and at the end."""
    return random_sequence("skipped", header(64, 16, references=2), "ISPSSBBPSISBIS", _LIGHT)


def _references() -> bytes:
    """Three references: the memory fills, overflows, passes over B pictures and is emptied."""
    return random_sequence("references", header(96, 16, references=3), "IPPBPSPPIPP", _FORWARD)


def _most_references() -> bytes:
    """Fifty references, with prediction from the oldest as the memory fills and overflows."""
    sequence = header(32, 32, "mono", references=MAX_REFERENCES)
    pictures = random_pictures("most", sequence, "I" + "P" * (MAX_REFERENCES + 1), _FORWARD)
    for index in (-3, -2, -1):
        _, picture = pictures[index]
        assert picture.base is not None
        oldest = replace(picture.base.macroblocks, times=np.full((1, 1), MAX_REFERENCES - 1))
        pictures[index] = changed(pictures[index], macroblocks=oldest)
    return assemble(sequence, pictures)


def _hierarchical() -> bytes:
    """Hierarchical B pictures in groups of one, two, five and seven."""
    sequence = header(40, 32, hierarchical=True)
    return random_sequence("hierarchical", sequence, "IBPBBPBBBBBIBBBBBBBP", _PREDICTED)


def _longest_group() -> bytes:
    """63 hierarchical B pictures, which have six temporal levels."""
    sequence = header(32, 20, "mono", hierarchical=True, top_level=6)
    return random_sequence("longest", sequence, f"I{'B' * MAX_B_PICTURES}P", _PREDICTED)


def _dropped_b_pictures() -> bytes:
    """B pictures above the temporal levels 2, 1 and 0 are dropped, and output as repeats."""
    return b"".join(
        random_sequence(
            level, header(40, 18, hierarchical=level > 0, top_level=level), "IBBBBBBPBI", _PREDICTED
        )
        for level in (2, 1, 0)
    )


def _number_wrap() -> bytes:
    """Picture numbers that wrap inside a group of B pictures, and again 256 pictures later."""
    sequence = header(16, 8, "mono", hierarchical=True, top_level=1)
    pattern = "IBBBBBP" + f"{'B' * MAX_B_PICTURES}P" * 4 + "SBI"
    return random_sequence("wrap", sequence, pattern, _PREDICTED, first=253)


def _joined() -> bytes:
    """A stream joined at a later I picture, whose leading B pictures are not output."""
    return b"".join(
        from_header(random_sequence("joined", sequence, "IPBBBIBP", _LIGHT), 1)
        for sequence in (header(64, 32), header(64, 32, hierarchical=True, top_level=1))
    )


def _concatenated() -> bytes:
    """Three sequences that differ in size, chroma format, tools and first picture number."""
    return (
        random_sequence(1, header(48, 32, references=2), "IPP", _LIGHT, first=7)
        + random_sequence(2, header(20, 66, "444", base_overlap=True), "BIBP", _LIGHT, first=200)
        + random_sequence(3, header(70, 10, "mono", full_overlap=False), "I", _LIGHT)
    )


def _base_only() -> bytes:
    """The base layer alone, with a digest of an output that it lacks, which is ignored."""
    sequence = header(96, 64, has_enhancement=False)
    *packets, end = split(
        with_digests(random_sequence("base", sequence, "IBPSP", Style()), ["base"])
    )
    return b"".join([*packets, digest_packets(4, {"full": bytes(16)}), end])


def _digests() -> bytes:
    """Digests of all three outputs in changing order; those of a leading picture do not count."""
    return with_digests(random_sequence("digests", header(35, 33), "BIBPSP", Style()), LAYERS)


def _reserved_packets() -> bytes:
    """Packets of every reserved kind, first, last and between all others."""
    kinds = [kind for kind in range(16) if kind not in list(Kind)]
    packets = split(
        with_digests(random_sequence("kinds", header(40, 32), "IBPI", _LIGHT), ["full"])
    )
    # Their payloads are empty, or copies of real packets that a decoder must not find.
    return b"".join(
        pack(kinds[index % len(kinds)], packet * (index % 2)) + packet
        for index, packet in enumerate(packets)
    ) + pack(kinds[0], b"")


def padded_packet(kind: int, payload: bytes, length_bytes: int) -> bytes:
    """A packet whose length takes so many bytes, whether it needs them or not."""
    start = pack(kind, b"")[:-4]
    length = (
        len(payload) >> 7 * n & 0x7F | (n < length_bytes - 1) << 7 for n in range(length_bytes)
    )
    head = start + bytes(length)
    packet = head + bytes([checksum(head) & 0xFF]) + payload
    return packet + checksum(packet).to_bytes(2)


def _packet_lengths() -> bytes:
    """Lengths of up to four bytes in longer forms than they need, and on each side of 2^7, 2^14."""
    packets = parsed(random_sequence("lengths", header(40, 32), "IPI", _LIGHT))
    stream = b"".join(
        padded_packet(packet.kind, packet.payload, 4 - index % 3)
        for index, packet in enumerate(packets)
    )
    reserved = b"".join(pack(4, bytes(size)) for size in (127, 128, 16383, 16384))
    return stream + reserved + random_sequence("after", header(40, 32), "I", _LIGHT)


RECIPES = [
    *map(Recipe.of, (_gop_edges, _skipped_pictures, _references, _most_references)),
    *map(Recipe.of, (_hierarchical, _longest_group, _dropped_b_pictures, _number_wrap)),
    *map(Recipe.of, (_joined, _concatenated, _digests, _reserved_packets, _packet_lengths)),
    replace(Recipe.of(_base_only), layers=("base",)),
]
