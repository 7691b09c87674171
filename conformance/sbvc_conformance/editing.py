"""Changing a finished stream: its packets, or single syntax elements, with the checks made good."""

from collections.abc import Iterator, Mapping, Sequence

from sbvc.bits.packets import Kind, Packet, pack, read_packets
from sbvc.bits.reader import Element
from sbvc.decoder.decode import SequenceDecoder
from sbvc.decoder.output import crop, digest
from sbvc.syntax.buffer import Declaration, buffer_packet
from sbvc.syntax.code_tables import every_default_table
from sbvc.syntax.events import CodedPicture, SequenceStart, strictly
from sbvc.syntax.picture import digest_packets
from sbvc.syntax.walk import Walk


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


def codewords(table: str, *symbols: int) -> str:
    """The bits of these symbols in a default table."""
    [code] = (code for code in every_default_table() if code.name == table)
    return "".join(u(code.lengths[symbol], code.codewords[symbol]) for symbol in symbols)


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


def _digests(sequence: bytes, layer: str) -> Iterator[bytes]:
    """For each picture in coding order, that of the output before fields are woven."""
    for event in strictly(Walk(sequence, "base" if layer == "base" else "all")):
        if isinstance(event, SequenceStart) and event.is_first:
            decoder = SequenceDecoder(event.header, layer)
        elif isinstance(event, CodedPicture):
            planes = decoder.reconstruct(event) if event.slot.number >= 0 else None
            yield (
                digest(crop(planes, decoder.sequence.coded_format(layer))) if planes else bytes(16)
            )


def with_digests(sequence: bytes, layers: Sequence[str]) -> bytes:
    """Give each coded picture the digests of `layers`, in an order that rotates.

    Those of leading pictures, which have no output, are zeros.
    """
    md5, digests = {layer: list(_digests(sequence, layer)) for layer in layers}, {}
    pictures = (event for event in Walk(sequence) if isinstance(event, CodedPicture))
    for index, picture in enumerate(pictures):
        if picture.syntax and picture.syntax.base:
            turn, number = picture.slot.number % len(layers), picture.syntax.header.number
            values = {layer: md5[layer][index] for layer in [*layers[turn:], *layers[:turn]]}
            digests[picture.packets[-1].offset] = digest_packets(number, values)
    return b"".join(
        pack(packet.kind, packet.payload) + digests.get(packet.offset, b"")
        for packet in parsed(sequence)
    )


def with_buffers(stream: bytes, declared: Mapping[int, Declaration]) -> bytes:
    """Put a buffer packet after some base packets, which are counted from 0."""
    packets = split(stream)
    bases = [(at, each) for at, each in enumerate(parsed(stream)) if each.kind == Kind.BASE]
    for index, declaration in declared.items():
        at, base = bases[index]
        packets[at] += buffer_packet(base.payload[0], declaration)
    return b"".join(packets)


def from_header(stream: bytes, count: int) -> bytes:
    """What is left from the sequence header on that has `count` others before it."""
    headers = [packet.offset for packet in parsed(stream) if packet.kind == Kind.SEQUENCE]
    return stream[headers[count] :]
