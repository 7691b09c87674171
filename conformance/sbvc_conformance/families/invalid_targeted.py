"""Invalid streams that each aim at a weakened check which the others would let through."""

from functools import partial

from sbvc.bits.packets import Kind, checksum, pack
from sbvc.syntax.picture import digest_packets, end_packet
from sbvc_conformance.editing import codewords, parsed, split, u, ue, with_bits, with_digests
from sbvc_conformance.families.invalid_values import _grey
from sbvc_conformance.random_syntax import Style, random_sequence
from sbvc_conformance.shaping import header
from sbvc_conformance.vector import Recipe

_HEADER, _BASE, _ENHANCEMENT, _END = range(4)


def _spliced(stream: bytes, start: int, end: int, *inserted: bytes) -> bytes:
    """The packets from `start` to before `end` give way to others."""
    packets = split(stream)
    return b"".join([*packets[:start], *inserted, *packets[end:]])


def _resized(stream: bytes, index: int, size: int | None = None) -> bytes:
    """A payload cut to `size` bytes, or else with a zero byte more."""
    packet = parsed(stream)[index]
    return _spliced(stream, index, index + 1, pack(packet.kind, (packet.payload + b"\0")[:size]))


def _base_digest(number: int) -> bytes:
    """The right one for any grey picture."""
    packet = parsed(with_digests(_grey(), ["base"]))[_ENHANCEMENT + 1]
    return digest_packets(number, {"base": packet.payload[1:]})


def _other_marker() -> bytes:
    start = bytes([0xA0 | Kind.END, 1])
    packet = start + bytes([checksum(start) & 0xFF, 0])
    return _spliced(_grey(), _END, _END + 1, packet + checksum(packet).to_bytes(2))


def _wrong_late_digest() -> bytes:
    sequence = header(16, 16, "mono", hierarchical=True, top_level=1)
    stream = random_sequence("late", sequence, "ISBBBPBBBI", Style(largest_level=1))
    return _spliced(stream, -1, -1, digest_packets(7, {"full": bytes(16)}))


def _wrong_only_digest() -> bytes:
    stream = _grey(header(16, 16, "mono", profile="single"))
    return _spliced(stream, -1, -1, digest_packets(0, {"base": bytes(16)}))


def _run_without_end() -> bytes:
    flags = "0" + ue(1) + u(3, 0) + codewords("number.0", 0)
    levels = u(4, 1) + ue(0) + flags + u(3, 0) + codewords("run.0", 63, 64) + "00"
    return with_bits(_grey(), _ENHANCEMENT, "planes", levels, "cut")


RECIPES = [
    Recipe.breaking(
        "3-R1", "marker", "The end packet starts with 0xA2, and its checks fit.", _other_marker
    ),
    Recipe.breaking(
        "3-R8",
        "digest-first",
        "A digest comes before any base packet.",
        lambda: _spliced(_grey(), _BASE, _BASE, _base_digest(0)),
    ),
    Recipe.breaking(
        "3-R8",
        "early-digest",
        "A digest stands in the place of the enhancement packet.",
        lambda: _spliced(_grey(), _ENHANCEMENT, _END, _base_digest(0)),
    ),
    Recipe.breaking(
        "3-R8",
        "skipped-digest",
        "A skipped picture has a base digest.",
        lambda: _spliced(
            _grey(), _END, _END + 1, pack(Kind.BASE, b"\x01\xc0"), _base_digest(1), end_packet(1)
        ),
    ),
    Recipe.breaking(
        "3-R10",
        "farthest-number",
        "The end packet names picture 255 where 0 is the last.",
        lambda: _spliced(_grey(), _END, _END + 1, end_packet(255)),
    ),
    Recipe.breaking(
        "5-R8",
        "largest-picture",
        "The quantiser is 0 in a picture whose size, 8192x4352, is just legal.",
        lambda: with_bits(_grey(header(8192, 4352, "mono")), _BASE, "qp", u(8, 0)),
    ),
    Recipe.breaking(
        "5-R13",
        "late-digest",
        "After skipped and dropped pictures, a B picture before an I picture has a wrong digest. "
        "Only a decoder that checks digests can tell.",
        _wrong_late_digest,
    ),
    Recipe.breaking(
        "5-R13",
        "single-digest",
        "The base digest is wrong where the base layer is all there is. "
        "Only a decoder that checks digests can tell.",
        _wrong_only_digest,
        "single",
    ),
    Recipe.breaking(
        "6-R1",
        "quantiser",
        "A payload ends inside qp, whose bits so far are zeros.",
        lambda: _resized(with_bits(_grey(), _BASE, "qp", u(8, 1)), _BASE, 2),
    ),
    *(
        Recipe.breaking(
            "6-R3",
            f"long-{name}",
            f"A zero byte follows the last element of a {name} packet.",
            partial(lambda index: _resized(with_digests(_grey(), ["full"]), index), index),
        )
        for name, index in (("header", _HEADER), ("base", _BASE), ("digest", _ENHANCEMENT + 1))
    ),
    Recipe.breaking(
        "6-R4",
        "most-exceptions",
        "A group of one flag announces 2^32 - 2 exceptions.",
        lambda: with_bits(_grey(), _BASE, "qp_changes_exceptions", ue((1 << 32) - 2)),
    ),
    Recipe.breaking(
        "6-R5",
        "run-without-end",
        "A level at the last place of a block does not end the block.",
        _run_without_end,
    ),
]
