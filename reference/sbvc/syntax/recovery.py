"""What can still be learnt from a damaged stream. None of it is normative."""

from collections.abc import Iterable, Iterator

from sbvc.bits.packets import Damage, Kind, Packet
from sbvc.bits.reader import BitReader
from sbvc.errors import StreamError
from sbvc.syntax.elements import PictureHeader
from sbvc.syntax.picture import read_picture_header
from sbvc.tools.picture_order import PictureType

#: How far ahead the repetition of a lost sequence header is looked for.
MAX_HELD_BYTES = 1 << 26
MAX_HELD_PACKETS = 1 << 14


def peek_picture_header(found: Packet | Damage) -> PictureHeader | None:
    """The header of a base packet, if it can be read. That of a damaged one may be wrong."""
    if found.kind != Kind.BASE:
        return None
    try:
        return read_picture_header(BitReader(found.payload[:4]))
    except StreamError:
        return None


def _is_intra(found: Packet | Damage) -> bool:
    header = peek_picture_header(found) if isinstance(found, Packet) else None
    return header is not None and header.type == PictureType.I


def with_headers_restored(packets: Iterable[Packet | Damage]) -> Iterator[Packet | Damage]:
    """Where the first header of a sequence is lost, put its next repetition in its place.

    The I picture that lacks the header is passed on once without it, to be reported.
    """
    held: list[Packet | Damage] = []
    size, in_sequence = 0, False
    for found in packets:
        is_bound = isinstance(found, Packet) and found.kind in (Kind.SEQUENCE, Kind.END)
        if is_bound:
            in_sequence = found.kind == Kind.SEQUENCE
            if held and in_sequence:
                yield from (found, *held)
            held = []
        if held:
            size += len(found.payload)
            held.append(found)
            if size > MAX_HELD_BYTES or len(held) > MAX_HELD_PACKETS:
                held = []
            continue
        if not in_sequence and _is_intra(found):
            held, size = [found], 0
        yield found
