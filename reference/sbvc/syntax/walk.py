"""The walk through a stream for extraction and reports."""

from collections.abc import Iterator
from dataclasses import replace

from sbvc.bits.packets import Kind, Packet
from sbvc.bits.reader import BitReader
from sbvc.syntax.elements import LayerSyntax, PictureHeader, SequenceHeader
from sbvc.syntax.events import CodedPicture, Event
from sbvc.syntax.open_sequence import OpenSequence
from sbvc.syntax.sequence_header import read_sequence_header
from sbvc.syntax.stream import DecoderWalk


class Walk(DecoderWalk):
    """The walk for work without decoding, which also has the depth "header".

    Only at that depth does it take an enhancement layer alone, whose pictures have packets but
    no syntax.
    """

    @property
    def _lowest_layer(self) -> str:
        is_lone = self._sequence is not None and not self._sequence.header.has_base
        return "enhancement" if is_lone else "base"

    def _read_sequence(self, packet: Packet) -> SequenceHeader:
        if self._depth == "header":
            return read_sequence_header(self._reader(packet))
        return super()._read_sequence(packet)

    def _read_base(
        self, reader: BitReader, sequence: SequenceHeader, header: PictureHeader
    ) -> LayerSyntax | None:
        if self._depth == "header":
            return None
        return super()._read_base(reader, sequence, header)

    def _part_of_picture(self, sequence: OpenSequence, packet: Packet) -> Iterator[Event]:
        if sequence.header.has_base:
            return super()._part_of_picture(sequence, packet)
        return self._lone_enhancement(sequence, packet)

    def _lone_enhancement(self, sequence: OpenSequence, packet: Packet) -> Iterator[Event]:
        """A picture's packet in a sequence that has no base layer."""
        number = self._reader(packet).unsigned("picture_number", 8)
        picture, order = sequence.current, sequence.order
        if packet.kind == Kind.ENHANCEMENT:
            yield from sequence.release()
            slot = order.infer(number, is_intra=sequence.after_header)
            sequence.current = CodedPicture(slot, packets=(packet,))
            sequence.after_header = self._damaged = False
        elif packet.layer == "base" or not picture or order.code_of(picture.slot.number) != number:
            yield from self._stray("3-R8", f"no such packet of picture number {number} is due here")
        else:
            sequence.current = replace(picture, packets=(*picture.packets, packet))
