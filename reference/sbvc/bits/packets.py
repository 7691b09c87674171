"""The container: byte-aligned packets with a kind, a length and two checks."""

import io
import re
from binascii import crc_hqx
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import IntEnum
from typing import BinaryIO

from sbvc.errors import InputError, StreamError, UnsupportedError
from sbvc.marks import implements

MAGIC = b"SBVC"
VERSION = 1
MARKER = 0xB
MAX_LENGTH_BYTES = 4
MAX_HEADER = len(MAGIC) + 1 + MAX_LENGTH_BYTES + 1
READ_SIZE = 1 << 16

Stream = bytes | BinaryIO

_FIRST_BYTE = re.compile(b"[%c%c-%c]" % (MAGIC[0], MARKER << 4, MARKER << 4 | 15))


class Kind(IntEnum):
    """The low four bits of a packet's first byte; the highest of them is the layer."""

    BASE = 0
    BASE_DIGEST = 1
    END = 2
    BUFFER = 3
    ENHANCEMENT = 8
    ENHANCEMENT_DIGEST = 9
    SEQUENCE = 16  # starts with MAGIC and VERSION instead


@dataclass(frozen=True)
class Packet:
    """A packet whose checks hold. It takes `size` bytes of the stream from `offset`."""

    kind: int
    payload: bytes
    offset: int
    size: int

    @property
    def layer(self) -> str:
        return layer_of(self.kind)

    @property
    def payload_bit(self) -> int:
        return 8 * (self.offset + self.size - 2 - len(self.payload))


class Damage(StreamError):  # noqa: N818
    """A stretch of the stream in which no packet's checks hold.

    If it starts with a sound header, `kind` is known and `payload` is the unchecked start of one.
    """

    kind: int | None = None
    payload: bytes = b""


def layer_of(kind: int) -> str:
    return "enhancement" if kind & 8 else "base"


@implements("3.2")
def checksum(data: bytes) -> int:
    return crc_hqx(data, 0xFFFF)


def pack(kind: int, payload: bytes, version: int = VERSION) -> bytes:
    """Frame a payload."""
    header = MAGIC + bytes([version]) if kind == Kind.SEQUENCE else bytes([MARKER << 4 | kind])
    length = len(payload)
    while length >= 0x80:
        header += bytes([0x80 | length & 0x7F])
        length >>= 7
    header += bytes([length])
    packet = header + bytes([checksum(header) & 0xFF]) + payload
    return packet + checksum(packet).to_bytes(2)


def repack(packets: Iterable[Packet]) -> bytes:
    return b"".join(pack(packet.kind, packet.payload) for packet in packets)


class _Window:
    """The bytes of a file from some offset on, read no further ahead than asked."""

    def __init__(self, stream: Stream) -> None:
        self._file = io.BytesIO(stream) if isinstance(stream, bytes) else stream
        self._data = bytearray()
        self.offset = 0

    def peek(self, start: int, size: int) -> bytes:
        while (missing := start + size - len(self._data)) > 0:
            more = self._file.read(min(missing, READ_SIZE))
            if not more:
                break
            self._data += more
        return bytes(self._data[start : start + size])

    def drop(self, size: int) -> None:
        del self._data[:size]
        self.offset += size

    def drop_foreign(self) -> None:
        """Move to the next byte at hand with which a packet can start."""
        match = _FIRST_BYTE.search(self._data)
        self.drop(match.start() if match else len(self._data))


@implements("3.1")
def _parse_header(head: bytes) -> tuple[int, int, int] | None:
    """The kind, header size and packet size; None unless `head` starts with a sound header."""
    if head.startswith(MAGIC):
        kind, start = int(Kind.SEQUENCE), len(MAGIC) + 1
    elif head and head[0] >> 4 == MARKER:
        kind, start = head[0] & 15, 1
    else:
        return None
    length = 0
    for index, byte in enumerate(head[start : start + MAX_LENGTH_BYTES]):
        length |= (byte & 0x7F) << 7 * index
        if byte < 0x80:
            end = start + index + 1
            sound = head[end : end + 1] == bytes([checksum(head[:end]) & 0xFF])
            return (kind, end + 1, end + 1 + length + 2) if sound else None
    return None


@implements("3.1", "3.2")
def _take_packet(window: _Window) -> Packet | Damage:
    """The packet at the start of the window, which stays where it is."""
    bit = 8 * window.offset
    head = window.peek(0, MAX_HEADER)
    header = _parse_header(head)
    if header is None:
        cut_off = " or cut off" if len(head) < MAX_HEADER else ""
        return Damage("3-R1", f"the packet header is damaged{cut_off}", bit)
    kind, header_size, size = header
    data = window.peek(0, size)
    if len(data) < size:
        error = Damage("3-R2", f"the stream ends after {len(data)} of {size} bytes", bit)
    elif checksum(data[:-2]) != int.from_bytes(data[-2:]):
        error = Damage("3-R3", "the packet is damaged: its checksum is wrong", bit)
    elif kind == Kind.SEQUENCE and data[len(MAGIC)] != VERSION:
        raise UnsupportedError(
            f"the stream has format version {data[len(MAGIC)]}; this sbvc reads version {VERSION}"
        )
    else:
        return Packet(kind, data[header_size:-2], window.offset, size)
    error.layer, error.kind, error.payload = layer_of(kind), kind, head[header_size:]
    return error


def _skip_damage(window: _Window, doubtful_until: int) -> int:
    """Move to the next likely packet after damage (3.7); return the new `doubtful_until`.

    Bytes before `doubtful_until` have failed one checksum already. A packet among them is
    tried only if another header follows it, and is then passed over whole if it fails too, so
    that no byte is summed again and again.
    """
    header = _parse_header(window.peek(0, MAX_HEADER))
    size = header[2] if header else 1
    if window.offset < doubtful_until:
        window.drop(size)
    else:
        doubtful_until = window.offset + size
        window.drop(1)
    while head := window.peek(0, MAX_HEADER):
        header = _parse_header(head)
        if header and (window.offset >= doubtful_until or _is_followed(window, header[2])):
            break
        window.drop(1)
        window.drop_foreign()
    return doubtful_until


def _is_followed(window: _Window, size: int) -> bool:
    """Whether a header or the end of the stream comes `size` bytes into the window."""
    around = window.peek(size - 1, MAX_HEADER + 1)
    return len(around) == 1 or _parse_header(around[1:]) is not None


def _check_is_sbvc(head: bytes) -> None:
    """Tell a file of another kind from a stream that is damaged at its very start."""
    if not head:
        raise InputError("the file is empty")
    wrong = sum(byte != expected for byte, expected in zip(head, MAGIC, strict=False))
    if wrong > 1 and _parse_header(head) is None:
        hint = "; it is Y4M video, which `sbvc encode` takes" if head.startswith(b"YUV4") else ""
        raise InputError(f"this is not an sbvc stream: it does not start with 'SBVC'{hint}")


def read_packets(stream: Stream, *, search: bool = False) -> Iterator[Packet | Damage]:
    """Each packet in turn, and an error in the place of each damaged stretch.

    With `search`, a stream that starts with foreign bytes counts as damaged, not as foreign.
    """
    window = _Window(stream)
    head = window.peek(0, MAX_HEADER)
    if not (search and head):
        _check_is_sbvc(head)
    doubtful_until, was_sound = 0, True
    while window.peek(0, 1):
        found = _take_packet(window)
        if isinstance(found, Packet):
            yield found
            window.drop(found.size)
        else:
            if was_sound:
                yield found
            doubtful_until = _skip_damage(window, doubtful_until)
        was_sound = isinstance(found, Packet)
