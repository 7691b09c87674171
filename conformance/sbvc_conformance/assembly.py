"""Laying out the pictures of a sequence, and writing given syntax as a stream."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from sbvc.bits.huffman import HuffmanCode
from sbvc.syntax.elements import PictureHeader, PictureSyntax, SequenceHeader
from sbvc.syntax.picture import end_packet, picture_packets
from sbvc.syntax.sequence_header import sequence_packet
from sbvc.tools.picture_order import PictureType, Slot, b_slots

_TYPES = {"I": PictureType.I, "P": PictureType.P, "S": PictureType.SKIPPED}


@dataclass(frozen=True)
class Place:
    """A picture's header, and how the picture is written.

    With a `table_index` every group is written with that table, not with the shortest.
    """

    header: PictureHeader
    table_index: int | None = None


def lay_out(sequence: SequenceHeader, pattern: str, first: int = 0) -> Iterator[Place]:
    """The places, in coding order, of pictures whose types `pattern` gives in display order.

    "S" is a skipped picture. The first picture has the number `first`.
    """
    past = first - 1
    for number, letter in enumerate(pattern, first):
        if letter == "B":
            continue
        anchor = Slot(number, _TYPES[letter], past, number)
        yield Place(PictureHeader(number % 256, anchor.type, anchor.b_count))
        for slot in b_slots(past, number, sequence.hierarchical):
            if slot.level <= sequence.top_level:
                yield Place(PictureHeader(slot.number % 256, slot.type))
        past = number


def _preferring(sequence: SequenceHeader, table_index: int | None) -> SequenceHeader:
    """For the writer alone: the sequence with all other tables made too long to be chosen."""
    if table_index is None:
        return sequence
    tables = tuple(
        code if index == table_index else HuffmanCode(code.name, (99,) * len(code.lengths))
        for family in sequence.tables.values()
        for index, code in enumerate(family)
    )
    return replace(sequence, transmitted_tables=tables)


def assemble(sequence: SequenceHeader, pictures: Iterable[tuple[Place, PictureSyntax]]) -> bytes:
    """One whole sequence."""
    stream, last_anchor = b"", 0
    for place, picture in pictures:
        if picture.header.type == PictureType.I:
            stream += sequence_packet(sequence)
        if picture.header.type != PictureType.B:
            last_anchor = picture.header.number
        stream += picture_packets(_preferring(sequence, place.table_index), picture)
    return stream + end_packet(last_anchor)
