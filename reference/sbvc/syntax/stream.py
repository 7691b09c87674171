"""The walk through a stream: its packets gathered into pictures and held to their order.

Decoding, extraction and reports all use this walk. It goes on after a violation, so that a
caller can stop there, conceal it or list it.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace

from sbvc.bits.packets import Kind, Packet, Stream, read_packets
from sbvc.bits.reader import BitReader, Element
from sbvc.errors import InputError, StreamError
from sbvc.marks import implements
from sbvc.syntax.elements import PictureHeader, PictureSyntax, SequenceHeader
from sbvc.syntax.picture import read_digest, read_enhancement, read_hybrid, read_picture_header
from sbvc.syntax.sequence_header import read_sequence_header
from sbvc.tools.picture_order import PictureType, Slot, b_slots

#: Gives the list in which to record a packet's syntax elements.
Tracer = Callable[[Packet], list[Element]]

_COMPANIONS = (Kind.ENHANCEMENT, Kind.BASE_DIGEST, Kind.ENHANCEMENT_DIGEST)


@dataclass(frozen=True)
class SequenceStart:
    """A sequence header: the first of its sequence, or a repetition."""

    header: SequenceHeader
    packet: Packet
    is_first: bool


@dataclass(frozen=True)
class CodedPicture:
    """A picture in coding order. One that is dropped or lost has no syntax and no packets.

    Slot numbers count from the first I picture of the sequence, so leading B pictures have
    negative ones. `stored` is the size of a P picture's reference list.
    """

    slot: Slot
    syntax: PictureSyntax | None = None
    packets: tuple[Packet, ...] = ()
    stored: int = 0


@dataclass(frozen=True)
class SequenceEnd:
    packet: Packet


Event = SequenceStart | CodedPicture | SequenceEnd | StreamError


def strictly(events: Iterable[Event]) -> Iterator[SequenceStart | CodedPicture | SequenceEnd]:
    """The events of a walk up to the first violation, which is raised."""
    for event in events:
        if isinstance(event, StreamError):
            raise event
        yield event


@dataclass
class _Sequence:
    """How far a sequence has come."""

    header: SequenceHeader
    payload: bytes
    #: The picture_number of slot 0; None before the first picture.
    origin: int | None = None
    anchor: int = -1
    stored: int = 0
    #: The B pictures that are still to come before the next anchor.
    awaited: deque[Slot] = field(default_factory=deque)
    #: The picture whose companion packets may still come.
    current: CodedPicture | None = None
    after_header: bool = True

    def code_of(self, number: int) -> int:
        return ((self.origin or 0) + number) % 256


class Walk:
    """Iterates over the events of a stream.

    `depth` says how much of each picture to parse: its "header", its "base" layer, or "all".
    With `search`, foreign bytes at the start count as damage.
    """

    def __init__(
        self,
        stream: Stream,
        depth: str = "all",
        *,
        search: bool = False,
        tracer: Tracer | None = None,
    ) -> None:
        self._packets = read_packets(stream, search=search)
        self._depth = depth
        self._tracer = tracer
        self._sequence: _Sequence | None = None
        self._pictures_before = 0
        self._end_bit = 0
        #: Set by damage, until the next sound picture: what is missing has been reported.
        self._damaged = False

    @implements("3.3")
    def __iter__(self) -> Iterator[Event]:
        for found in self._packets:
            if isinstance(found, StreamError):
                yield from self._damage(found)
                continue
            try:
                yield from self._packet(found)
            except StreamError as error:
                error.layer = found.layer
                yield from self._damage(error)
            self._end_bit = 8 * (found.offset + found.size)
        if self._sequence is not None:
            self._damaged = False
            yield from self._close_picture()
            yield self._violation("3-R4", "the stream is cut off: it has no end packet")
            yield from self._close_group()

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
            yield from self._unless_damaged("3-R4", "no sequence header has come yet")
            self._damaged = True
        elif packet.kind == Kind.BASE:
            yield from self._picture(sequence, packet)
        elif packet.kind == Kind.END:
            yield from self._end(sequence, packet)
        else:
            self._companion(sequence, packet)

    @implements("3.3")
    def _sequence_header(self, packet: Packet) -> Iterator[Event]:
        yield from self._close_group()
        header = read_sequence_header(self._reader(packet))
        if not header.has_base:
            raise InputError(
                "this stream holds only the enhancement layer; "
                "join it to its base layer with `sbvc merge`"
            )
        sequence = self._sequence
        if sequence is not None and sequence.after_header:
            yield from self._unless_damaged("3-R5", "a sequence header follows another")
        if sequence is not None and sequence.payload == packet.payload:
            sequence.after_header = True
            yield SequenceStart(sequence.header, packet, is_first=False)
            return
        if sequence is not None:
            yield self._violation("3-R6", "the sequence header changes within a sequence")
            self._pictures_before += sequence.anchor + 1
        self._sequence = _Sequence(header, packet.payload)
        yield SequenceStart(header, packet, is_first=True)

    @implements("3.3", "4.10")
    def _end(self, sequence: _Sequence, packet: Packet) -> Iterator[Event]:
        yield from self._close_group()
        reader = self._reader(packet)
        missing = (reader.unsigned("last_number", 8) - sequence.code_of(sequence.anchor)) % 256
        reader.finish()
        if sequence.after_header:
            yield from self._unless_damaged("3-R5", "no I picture follows the sequence header")
        elif missing:
            yield from self._unless_damaged("3-R10", f"the last {missing} pictures are missing")
        yield from self._lose_anchors(sequence, missing)
        self._pictures_before += sequence.anchor + 1
        self._sequence = None
        self._damaged = False
        yield SequenceEnd(packet)

    @implements("3.4", "4.3")
    def _picture(self, sequence: _Sequence, packet: Packet) -> Iterator[Event]:
        yield from self._close_picture()
        reader = self._reader(packet)
        header = read_picture_header(reader)
        if sequence.after_header != (header.type == PictureType.I):
            problem = f"a picture of type {header.type.name} follows a sequence header"
            lone = "an I picture has no sequence header before it"
            yield from self._unless_damaged("3-R5", problem if sequence.after_header else lone)
        sequence.after_header = False
        if header.type == PictureType.B:
            yield from self._seek_b_picture(sequence, header)
            if (
                not sequence.awaited
                or sequence.code_of(sequence.awaited[0].number) != header.number
            ):
                return
            slot, stored = sequence.awaited.popleft(), 0
        else:
            yield from self._seek_anchor(sequence, header)
            slot, stored = self._enter_anchor(sequence, header), sequence.stored
        self._damaged = False
        # Should the rest fail to parse, the picture stands as lost.
        sequence.current = CodedPicture(slot)
        base = None
        if self._depth != "header":
            if header.type != PictureType.SKIPPED:
                tables, grid = sequence.header.tables, sequence.header.grid
                base = read_hybrid(reader, tables, grid, header.type, stored)
            reader.finish()
        sequence.current = CodedPicture(slot, PictureSyntax(header, base), (packet,), stored)

    def _seek_b_picture(self, sequence: _Sequence, header: PictureHeader) -> Iterator[Event]:
        """Give up the awaited B pictures before this one, if it is awaited at all."""
        top_level = sequence.header.top_level
        for index, slot in enumerate(sequence.awaited):
            if sequence.code_of(slot.number) == header.number and slot.level <= top_level:
                yield from self._give_up(sequence, index)
                return
        yield from self._unless_damaged("3-R7", f"B picture number {header.number} is out of place")
        self._damaged = True

    def _seek_anchor(self, sequence: _Sequence, header: PictureHeader) -> Iterator[Event]:
        """Give up whatever should have come before this anchor."""
        yield from self._close_group()
        if sequence.origin is None:
            sequence.origin = header.number
            sequence.anchor = -1 - header.b_count
        missing = (header.number - header.b_count - 1 - sequence.code_of(sequence.anchor)) % 256
        if missing:
            expected = sequence.code_of(sequence.anchor + header.b_count + 1)
            problem = f"picture number {header.number} comes where {expected} is due"
            yield from self._unless_damaged("3-R7", problem)
            yield from self._lose_anchors(sequence, missing)

    @implements("3.4")
    def _enter_anchor(self, sequence: _Sequence, header: PictureHeader) -> Slot:
        past, number = sequence.anchor, sequence.anchor + header.b_count + 1
        sequence.anchor = number
        sequence.awaited.extend(b_slots(past, number, sequence.header.hierarchical))
        return Slot(number, header.type, past, number)

    @implements("3.5")
    def _companion(self, sequence: _Sequence, packet: Packet) -> None:
        """Add an enhancement or digest packet to the current picture."""
        reader, picture = self._reader(packet), sequence.current
        number = reader.unsigned("picture_number", 8)
        if picture is None or picture.syntax is None or picture.syntax.header.number != number:
            reader.require(self._damaged, "3-R8", f"picture number {number} has no base packet")
            return
        syntax = picture.syntax
        if packet.kind == Kind.ENHANCEMENT:
            awaited = _awaits_enhancement(sequence)
            reader.require(awaited, "3-R8", "no enhancement packet is due here")
            if self._depth == "all" and syntax.base is not None:
                enhancement = read_enhancement(reader, sequence.header, syntax.base)
                reader.finish()
                syntax = replace(syntax, enhancement=enhancement)
        else:
            layer, md5 = read_digest(reader, packet.kind)
            reader.finish()
            in_place = self._damaged or not _awaits_enhancement(sequence)
            fits = (
                in_place
                and layer not in syntax.digests
                and picture.slot.type != PictureType.SKIPPED
            )
            reader.require(fits, "3-R8", f"no digest of the {layer} output is due here")
            syntax = replace(syntax, digests={**syntax.digests, layer: md5})
        sequence.current = replace(picture, syntax=syntax, packets=(*picture.packets, packet))

    @implements("3.5")
    def _close_picture(self) -> Iterator[Event]:
        sequence = self._sequence
        if sequence is None or sequence.current is None:
            return
        if _awaits_enhancement(sequence):
            yield from self._unless_damaged("3-R9", "the enhancement packet is missing")
        picture, sequence.current = sequence.current, None
        if picture.slot.type == PictureType.I:
            sequence.stored = 1
        elif picture.slot.type == PictureType.P:
            sequence.stored = min(sequence.stored + 1, sequence.header.references)
        yield picture

    def _close_group(self) -> Iterator[Event]:
        yield from self._close_picture()
        if self._sequence is not None:
            yield from self._give_up(self._sequence, len(self._sequence.awaited))

    @implements("3.6")
    def _give_up(self, sequence: _Sequence, count: int) -> Iterator[Event]:
        """Pass the next awaited B pictures: dropped ones, and others that should have come."""
        for _ in range(count):
            if sequence.awaited[0].level <= sequence.header.top_level:
                yield from self._unless_damaged("3-R7", "this B picture is missing")
            yield CodedPicture(sequence.awaited.popleft())

    def _lose_anchors(self, sequence: _Sequence, count: int) -> Iterator[Event]:
        for _ in range(count):
            yield CodedPicture(self._enter_anchor(sequence, PictureHeader(0, PictureType.SKIPPED)))

    def _damage(self, error: StreamError) -> Iterator[Event]:
        """Report a packet that cannot be used, after the current picture if that is whole."""
        sequence = self._sequence
        if sequence is not None and sequence.current is not None:
            awaited = _awaits_enhancement(sequence)
            error.layer = error.layer or ("enhancement" if awaited else None)
            if sequence.current.syntax and not awaited and error.layer != "enhancement":
                yield from self._close_picture()
        error.layer = error.layer or "base"
        error.picture = self._picture_at_hand()
        self._damaged = True
        yield error

    def _unless_damaged(self, requirement: str, problem: str) -> Iterator[Event]:
        if not self._damaged:
            yield self._violation(requirement, problem)

    def _violation(self, requirement: str, problem: str) -> StreamError:
        error = StreamError(requirement, problem, self._end_bit)
        error.layer = "enhancement" if requirement == "3-R9" else "base"
        error.picture = self._picture_at_hand()
        return error

    def _picture_at_hand(self) -> int:
        """The picture being read or else the next one due, counted through the whole stream."""
        sequence = self._sequence
        if sequence is None:
            return self._pictures_before
        if sequence.current is not None:
            return self.picture_index(sequence.current.slot)
        due = [slot for slot in sequence.awaited if slot.level <= sequence.header.top_level]
        return self.picture_index(due[0]) if due else self._pictures_before + sequence.anchor + 1


def _awaits_enhancement(sequence: _Sequence) -> bool:
    picture = sequence.current
    return (
        picture is not None
        and sequence.header.has_enhancement
        and picture.slot.type != PictureType.SKIPPED
        and [packet.kind for packet in picture.packets] == [Kind.BASE]
    )
