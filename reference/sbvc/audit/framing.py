"""The fields around a payload (3.1), as syntax elements."""

import numpy as np

from sbvc.bits.packets import MAGIC, MARKER, VERSION, Kind, Packet, checksum
from sbvc.bits.reader import Element

#: The descriptor of the length, whose bytes hold seven bits each.
LENGTH = "leb"


def length_size(length: int) -> int:
    """The bytes of the shortest form of a length."""
    return max(-(-length.bit_length() // 7), 1)


def length_bytes(length: int, size: int) -> bytes:
    return bytes(length >> 7 * n & 0x7F | (n < size - 1) << 7 for n in range(size))


def frame(start: bytes, payload: bytes, least_size: int = 1) -> bytes:
    """A packet whose length takes at least `least_size` bytes."""
    header = start + length_bytes(len(payload), max(length_size(len(payload)), least_size))
    packet = header + bytes([checksum(header) & 0xFF]) + payload
    return packet + checksum(packet).to_bytes(2)


def framing(packet: Packet) -> list[Element]:
    """The elements before the payload, and lastly the checksum after it."""
    if packet.kind == Kind.SEQUENCE:
        start = MAGIC + bytes([VERSION])
        fields = [("magic", "u", 32, int.from_bytes(MAGIC)), ("version", "u", 8, VERSION)]
    else:
        start = bytes([MARKER << 4 | packet.kind])
        fields = [("marker", "u", 4, MARKER), ("kind", "u", 4, packet.kind)]
    size = packet.payload_bit // 8 - packet.offset - len(start) - 1
    data = frame(start, packet.payload, size)
    fields += [
        ("length", LENGTH, 8 * size, len(packet.payload)),
        ("header_check", "u", 8, data[len(start) + size]),
        ("checksum", "u", 16, int.from_bytes(data[-2:])),
    ]
    elements, bit = [], 8 * packet.offset
    for name, descriptor, width, value in fields:
        bit += 8 * len(packet.payload) if name == "checksum" else 0
        elements.append(Element(name, descriptor, bit, np.array([width]), np.array([value])))
        bit += width
    return elements
