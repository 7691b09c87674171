"""Changing a finished stream: its packets, or single syntax elements, with the checks made good."""

from collections.abc import Sequence

from sbvc import decode_pictures
from sbvc.bits.packets import Kind, Packet, pack, read_packets
from sbvc.bits.reader import Element
from sbvc.decoder.output import digest
from sbvc.syntax.picture import digest_packets
from sbvc.syntax.stream import CodedPicture, Walk, strictly


def parsed(stream: bytes) -> list[Packet]:
    return [packet for packet in read_packets(stream) if isinstance(packet, Packet)]


def split(stream: bytes) -> list[bytes]:
    """The bytes of each packet."""
    return [stream[packet.offset : packet.offset + packet.size] for packet in parsed(stream)]


def u(width: int, *values: int) -> str:
    """The bits of u(width) for each value."""
    return "".join(f"{value:0{width}b}" for value in values)


def ue(value: int) -> str:
    return u(2 * (value + 1).bit_length() - 1, value + 1)


def with_bits(stream: bytes, index: int, name: str, bits: str, through: str | None = None) -> bytes:
    """Put `bits` in the place of the first group `name` of packet `index`.

    With `through`, all up to the end of the next group of that name is replaced.
    """
    traces: dict[int, list[Element]] = {}
    list(strictly(Walk(stream, tracer=lambda packet: traces.setdefault(packet.offset, []))))
    packet, packets = parsed(stream)[index], split(stream)
    *elements, padding = traces[packet.offset]
    names = [element.name for element in elements]
    first = elements[names.index(name)]
    last = elements[names.index(through or name, names.index(name))]
    old = u(8, *packet.payload)[: padding.bit - packet.payload_bit]
    start, end = first.bit - packet.payload_bit, last.bit - packet.payload_bit
    new = old[:start] + bits + old[end + int(last.widths.sum()) :]
    payload = (int(new, 2) << -len(new) % 8).to_bytes(-(-len(new) // 8))
    packets[index] = pack(packet.kind, payload)
    return b"".join(packets)


def with_digests(sequence: bytes, layers: Sequence[str]) -> bytes:
    """Give each coded picture the digests of `layers`, in an order that rotates.

    Those of leading pictures, which have no output, are zeros.
    """
    md5 = {
        layer: [digest(picture) for _, picture in decode_pictures(sequence, layer)]
        for layer in layers
    }
    digests = {}
    for event in strictly(Walk(sequence)):
        if isinstance(event, CodedPicture) and event.syntax and event.syntax.base:
            n, turn = event.slot.number, event.slot.number % len(layers)
            order = [*layers[turn:], *layers[:turn]]
            values = {layer: md5[layer][n] if n >= 0 else bytes(16) for layer in order}
            digests[event.packets[-1].offset] = digest_packets(event.syntax.header.number, values)
    return b"".join(
        pack(packet.kind, packet.payload) + digests.get(packet.offset, b"")
        for packet in parsed(sequence)
    )


def from_header(stream: bytes, count: int) -> bytes:
    """What is left from the sequence header on that has `count` others before it."""
    headers = [packet.offset for packet in parsed(stream) if packet.kind == Kind.SEQUENCE]
    return stream[headers[count] :]
