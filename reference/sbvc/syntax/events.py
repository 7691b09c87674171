"""What a walk through a stream gives."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from sbvc.bits.packets import Packet
from sbvc.errors import StreamError
from sbvc.syntax.buffer import Declaration
from sbvc.syntax.elements import PictureSyntax, SequenceHeader
from sbvc.tools.picture_order import Slot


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
    negative ones. `buffer` is what its own buffer packet declares.
    """

    slot: Slot
    syntax: PictureSyntax | None = None
    packets: tuple[Packet, ...] = ()
    buffer: Declaration | None = None


@dataclass(frozen=True)
class SequenceEnd:
    """An end packet, and the number of pictures that its sequence decodes to."""

    packet: Packet
    picture_count: int


Event = SequenceStart | CodedPicture | SequenceEnd | StreamError


def strictly(events: Iterable[Event]) -> Iterator[SequenceStart | CodedPicture | SequenceEnd]:
    """The events of a walk up to the first violation, which is raised."""
    for event in events:
        if isinstance(event, StreamError):
            raise event
        yield event
