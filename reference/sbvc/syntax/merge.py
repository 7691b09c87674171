"""Joining a base layer and an enhancement layer that were extracted from one stream."""

from collections.abc import Iterator
from dataclasses import replace
from typing import BinaryIO

from sbvc.bits.packets import Kind, Packet, Stream, read_packets, repack
from sbvc.bits.reader import BitReader
from sbvc.errors import InputError, StreamError
from sbvc.syntax.events import CodedPicture, SequenceStart, strictly
from sbvc.syntax.sequence_header import read_sequence_header, sequence_packet
from sbvc.syntax.walk import Walk
from sbvc.tools.picture_order import PictureType


class _Enhancement:
    """The packets of the enhancement layer, taken in step with the base layer's."""

    def __init__(self, stream: Stream) -> None:
        self._packets = (packet for packet in _sound(stream) if packet.kind in set(Kind))
        self._next = next(self._packets, None)

    def comes(self, kind: Kind | None) -> bool:
        """Whether a packet of `kind` is next; for None, whether the end is."""
        return (self._next.kind if self._next else None) == kind

    def take(self, kind: Kind) -> Packet:
        packet = self._next
        if packet is None or packet.kind != kind:
            raise _mismatch("their pictures differ")
        self._next = next(self._packets, None)
        return packet


def _sound(stream: Stream) -> Iterator[Packet]:
    for found in read_packets(stream):
        if isinstance(found, StreamError):
            found.problem += " (in the enhancement stream)"
            raise found
        yield found


def _mismatch(what: str) -> InputError:
    return InputError(f"the two layers are not from the same stream: {what}")


def _joint_header(base: SequenceStart, packet: Packet) -> bytes:
    other = read_sequence_header(BitReader(packet.payload, packet.payload_bit))
    if base.header.has_enhancement or other.has_base:
        raise InputError("merge takes an extracted base layer, then its enhancement layer")
    joint = sequence_packet(replace(base.header, has_enhancement=True))
    if joint != sequence_packet(replace(other, has_base=True)):
        raise _mismatch("their sequence headers differ")
    return joint


def _joint_picture(picture: CodedPicture, enhancement: _Enhancement) -> list[Packet]:
    packets = list(picture.packets)
    if packets and picture.slot.type != PictureType.SKIPPED:
        packet = enhancement.take(Kind.ENHANCEMENT)
        if packet.payload[:1] != packets[0].payload[:1]:
            raise _mismatch("their picture numbers differ")
        packets.insert(2 if picture.buffer else 1, packet)
        while enhancement.comes(Kind.ENHANCEMENT_DIGEST):
            packets.append(enhancement.take(Kind.ENHANCEMENT_DIGEST))
    return packets


def merge(base: Stream, enhancement: Stream, output: BinaryIO) -> None:
    """Write the stream that `extract` took the two layers from."""
    other = _Enhancement(enhancement)
    for event in strictly(Walk(base, "header")):
        if isinstance(event, SequenceStart):
            output.write(_joint_header(event, other.take(Kind.SEQUENCE)))
        elif isinstance(event, CodedPicture):
            output.write(repack(_joint_picture(event, other)))
        else:
            output.write(repack([other.take(Kind.END)]))
    if not other.comes(None):
        raise _mismatch("the enhancement layer is longer")
