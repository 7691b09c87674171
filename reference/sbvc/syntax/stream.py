"""The walk through a stream: its packets gathered into pictures and held to their order.

Decoding uses this walk, and all other work extends it. It goes on after a violation, so that a
caller can stop there, conceal it or list it. Every picture that is whole comes before the
violation that follows it in the stream.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

from sbvc.bits.packets import Damage, Kind, Packet, Stream, read_packets
from sbvc.bits.reader import BitReader, Element
from sbvc.errors import InputError, StreamError
from sbvc.marks import implements
from sbvc.syntax.buffer import read_buffer
from sbvc.syntax.coding_order import MAX_GAP, CodingOrder
from sbvc.syntax.elements import LayerSyntax, PictureHeader, PictureSyntax, SequenceHeader
from sbvc.syntax.events import CodedPicture, Event, SequenceEnd, SequenceStart
from sbvc.syntax.layer import read_layer
from sbvc.syntax.open_sequence import OpenSequence, can_come
from sbvc.syntax.picture import read_digest, read_enhancement, read_picture_header
from sbvc.syntax.recovery import peek_picture_header, with_headers_restored
from sbvc.syntax.sequence_header import read_sequence_header
from sbvc.tools.picture_order import PictureType, Slot

#: Gives the list in which to record a packet's syntax elements.
Tracer = Callable[[Packet], list[Element]]

_COMPANIONS = (Kind.BUFFER, Kind.ENHANCEMENT, Kind.BASE_DIGEST, Kind.ENHANCEMENT_DIGEST)


def require_base(header: SequenceHeader) -> None:
    if not header.has_base:
        raise InputError(
            "this stream holds only the enhancement layer; "
            "join it to its base layer with `sbvc merge`"
        )


class DecoderWalk:
    """Iterates over the events of a stream.

    `depth` says how much of each picture to parse: its "base" layer, or "all". With `search`,
    foreign bytes at the start count as damage, and a lost sequence header is taken from its next
    repetition.
    """

    def __init__(
        self,
        stream: Stream,
        depth: str = "all",
        *,
        search: bool = False,
        tracer: Tracer | None = None,
    ) -> None:
        packets = read_packets(stream, search=search)
        self._packets = with_headers_restored(packets) if search else packets
        self._depth = depth
        self._tracer = tracer
        self._sequence: OpenSequence | None = None
        self._pictures_before = 0
        #: Set by damage, until the next sound picture: what is missing has been reported.
        self._damaged = False
        #: The byte at which the packet at hand starts; in the end, the size of the stream.
        self.offset = 0

    @implements("3.3")
    def __iter__(self) -> Iterator[Event]:
        for found in self._packets:
            if isinstance(found, Damage):
                yield from self._unusable(found, found)
                continue
            self.offset = found.offset
            try:
                yield from self._packet(found)
            except StreamError as error:
                yield from self._unusable(found, error)
            self.offset += found.size
        if self._sequence is not None:
            yield from self._violation("3-R4", "the stream is cut off: it has no end packet")
            self._damaged = True
            yield from self._close_group(self._sequence)
        elif self._pictures_before == 0:
            yield from self._violation("3-R4", "the stream holds no picture")

    def picture_index(self, slot: Slot) -> int:
        """A picture's place in the output of the whole stream, for the present sequence."""
        return self._pictures_before + slot.number

    def _reader(self, packet: Packet) -> BitReader:
        trace = self._tracer(packet) if self._tracer else None
        return BitReader(packet.payload, packet.payload_bit, trace)

    def _packet(self, packet: Packet) -> Iterator[Event]:
        sequence = self._sequence
        if packet.kind == Kind.SEQUENCE:
            yield from self._sequence_header(packet)
        elif packet.kind not in (Kind.BASE, Kind.END, *_COMPANIONS):
            return  # reserved kinds are passed over
        elif sequence is None:
            yield from self._stray("3-R4", "no sequence header has come yet")
        elif packet.kind == Kind.END:
            yield from self._end(sequence, packet)
        else:
            yield from self._part_of_picture(sequence, packet)

    def _part_of_picture(self, sequence: OpenSequence, packet: Packet) -> Iterator[Event]:
        if packet.kind == Kind.BASE:
            yield from self._picture(sequence, packet)
        else:
            yield from self._companion(sequence, packet)

    # Sequences

    @implements("3.3")
    def _sequence_header(self, packet: Packet) -> Iterator[Event]:
        sequence = self._sequence
        if sequence is not None:
            yield from self._close_group(sequence)
        header = self._read_sequence(packet)
        if sequence is not None:
            if sequence.after_header:
                yield from self._violation("3-R5", "a sequence header follows another")
            if sequence.payload == packet.payload:
                sequence.after_header = True
                yield SequenceStart(sequence.header, packet, is_first=False)
                return
            yield from self._violation("3-R6", "the sequence header changes within a sequence")
            self._pictures_before += sequence.order.anchor + 1
        self._sequence = OpenSequence(header, packet.payload, CodingOrder(header))
        yield SequenceStart(header, packet, is_first=True)

    def _read_sequence(self, packet: Packet) -> SequenceHeader:
        header = read_sequence_header(self._reader(packet))
        require_base(header)
        return header

    @implements("3.3", "4.10", "5.9")
    def _end(self, sequence: OpenSequence, packet: Packet) -> Iterator[Event]:
        yield from self._close_group(sequence)
        order, reader = sequence.order, self._reader(packet)
        last = reader.unsigned("last_number", 8)
        reader.finish()
        missing = (last - order.code_of(order.anchor)) % 256
        if sequence.after_header:
            yield from self._violation("3-R5", "no I picture follows the sequence header")
        elif missing and sequence.header.has_base:  # skipped pictures have no enhancement
            problem = f"the sequence ends at number {last}, not {order.code_of(order.anchor)}"
            yield from self._violation("3-R10", problem)
        if missing <= MAX_GAP or not sequence.header.has_base:
            yield from map(CodedPicture, order.lose(missing, PictureType.SKIPPED))
        self._pictures_before += order.anchor + 1
        self._sequence = None
        self._damaged = self._damaged and not order.has_begun
        yield SequenceEnd(packet, order.anchor + 1)

    # Pictures

    @implements("3.4", "4.3")
    def _picture(self, sequence: OpenSequence, packet: Packet) -> Iterator[Event]:
        order, reader = sequence.order, self._reader(packet)
        header = read_picture_header(reader)
        takes_b = sequence.header.profile != "filterbank"
        reader.require(takes_b or not header.b_count, "5-R7", "this profile has no B pictures")
        if not can_come(sequence, header):
            problem = f"{header.type.name} picture number {header.number} is out of place"
            yield from self._stray("3-R5" if sequence.after_header else "3-R7", problem)
            return
        if header.type == PictureType.B:
            yield from self._close_group(sequence, until=order.find_b(header.number))
            slot = order.take_b()
        else:
            yield from self._close_group(sequence)
            yield from self._seek_anchor(sequence, header)
            slot = order.enter(header.type, header.b_count)
        sequence.after_header = self._damaged = False
        # Should the rest fail to parse, the picture stands as lost.
        sequence.current = CodedPicture(slot)
        base = self._read_base(reader, sequence.header, header)
        sequence.current = CodedPicture(slot, PictureSyntax(header, base), (packet,))

    def _read_base(
        self, reader: BitReader, sequence: SequenceHeader, header: PictureHeader
    ) -> LayerSyntax | None:
        """The rest of a base payload, after the picture header."""
        base = None
        if header.type != PictureType.SKIPPED:
            base = read_layer(reader, sequence, sequence.base_layer, header.type)
        reader.finish()
        return base

    def _seek_anchor(self, sequence: OpenSequence, header: PictureHeader) -> Iterator[Event]:
        """Give up whatever should have come between the latest anchor and this one.

        A sequence whose first picture may be lost is presumed to count from 0.
        """
        order, is_intra = sequence.order, header.type == PictureType.I
        if sequence.after_header != is_intra:
            lone = "an I picture has no sequence header before it"
            wrong = f"a picture of type {header.type.name} follows a sequence header"
            yield from self._violation("3-R5", lone if is_intra else wrong)
        gap = order.gap_before(header)
        if order.has_begun:
            if gap:
                due = order.code_of(order.anchor + header.b_count + 1)
                problem = f"picture number {header.number} comes where {due} is due"
                yield from self._violation("3-R7", problem)
            if gap > MAX_GAP:  # another sequence, whose predecessor has lost its end packet
                order.renumber(header, 0)
        elif not (sequence.is_flawed and 0 < gap <= MAX_GAP):
            if is_intra:
                order.begin_with(header)
            else:
                order.renumber(header, 1)
        last = PictureType.I if sequence.after_header and not is_intra else PictureType.P
        yield from map(CodedPicture, order.lose(order.gap_before(header), last))

    @implements("3.5")
    def _companion(self, sequence: OpenSequence, packet: Packet) -> Iterator[Event]:
        """Add a buffer, enhancement or digest packet to the current picture."""
        reader, picture, order = self._reader(packet), sequence.current, sequence.order
        number = reader.unsigned("picture_number", 8)
        if picture is None or picture.syntax is None or picture.syntax.header.number != number:
            named = order.anchor + order.distance_to(number) if order.has_begun else 0
            yield from self._stray("3-R8", f"picture number {number} has no base packet", named)
            return
        syntax = picture.syntax
        if packet.kind == Kind.BUFFER:
            reader.require(len(picture.packets) == 1, "3-R8", "no buffer packet is due here")
            picture = replace(picture, buffer=read_buffer(reader))
            reader.finish()
        elif packet.kind == Kind.ENHANCEMENT:
            reader.require(sequence.awaits_enhancement, "3-R8", "no enhancement packet is due here")
            if self._depth == "all":
                syntax = read_enhancement(reader, sequence.header, syntax)
                reader.finish()
        else:
            layer, md5 = read_digest(reader, packet.kind)
            reader.finish()
            fits = (
                (self._damaged or not sequence.awaits_enhancement)
                and layer not in syntax.digests
                and picture.slot.type != PictureType.SKIPPED
            )
            reader.require(fits, "3-R8", f"no digest of the {layer} output is due here")
            syntax = replace(syntax, digests={**syntax.digests, layer: md5})
        sequence.current = replace(picture, syntax=syntax, packets=(*picture.packets, packet))

    @implements("3.5", "3.6")
    def _close_group(self, sequence: OpenSequence, until: Slot | None = None) -> Iterator[Event]:
        """Close the current picture, and give up the B pictures awaited before `until`."""
        if sequence.awaits_enhancement:
            yield from self._violation("3-R9", "the enhancement packet is missing")
        yield from sequence.release()
        while sequence.order.next_b() != until:
            yield from self._violation("3-R7", "this B picture is missing")
            sequence.current = CodedPicture(sequence.order.take_b())
            yield from sequence.release()

    # Violations

    @property
    def _lowest_layer(self) -> str:
        return "base"

    def _unusable(self, found: Packet | Damage, error: StreamError) -> Iterator[Event]:
        """Report a packet that is damaged or does not parse."""
        sequence, number = self._sequence, None
        if isinstance(found, Packet):
            error.layer = found.layer
        if sequence is not None:
            picture, order = sequence.current, sequence.order
            header = peek_picture_header(found)
            if picture and (found.kind in _COMPANIONS or (header and not picture.packets)):
                number = picture.slot.number
            elif header and 0 <= order.anchor < order.due and order.gap_before(header) == 0:
                number = order.anchor + header.b_count + 1
        yield from self._report(error, number)
        self._damaged = True

    def _stray(self, requirement: str, problem: str, number: int | None = None) -> Iterator[Event]:
        """Pass over a sound packet that has no place here."""
        if not self._damaged:
            error = StreamError(requirement, problem, 8 * self.offset)
            error.layer = self._lowest_layer
            yield from self._report(error, number)
        self._damaged = True

    def _violation(self, requirement: str, problem: str) -> Iterator[Event]:
        """Report what should have come before the packet at hand, unless damage explains it."""
        if not self._damaged:
            yield from self._report(StreamError(requirement, problem, 8 * self.offset))

    def _report(self, error: StreamError, number: int | None = None) -> Iterator[Event]:
        """Give an error its place: slot `number` and its own layer, or else those that are due."""
        sequence, layer, due = self._sequence, self._lowest_layer, 0
        if sequence is not None:
            sequence.is_flawed = True
            picture, due = sequence.current, sequence.order.due
            if picture is not None and sequence.awaits_enhancement:
                layer, due = "enhancement", picture.slot.number
            if picture and picture.syntax and (layer == "base" or self._depth == "base"):
                yield from sequence.release()
        error.layer = error.layer or layer
        error.picture = self._pictures_before + (due if number is None else number)
        yield error
