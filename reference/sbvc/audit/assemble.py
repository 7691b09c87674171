"""Making a stream from a trace."""

import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import suppress

from sbvc.audit.dictation import Dictation, fitted
from sbvc.audit.framing import LENGTH, frame, length_size
from sbvc.audit.survey import Survey
from sbvc.audit.trace_file import Given, GivenPacket
from sbvc.bits.packets import Kind, Packet
from sbvc.bits.reader import BitReader
from sbvc.errors import InputError, SbvcWarning, StreamError, UnsupportedError
from sbvc.syntax.code_tables import default_tables
from sbvc.syntax.events import Event
from sbvc.syntax.mark_groups import TRIPLES
from sbvc.syntax.sequence_header import read_sequence_header

#: The names and widths of the two ways in which a packet can start.
_STARTS = ({"magic": 32, "version": 8}, {"marker": 4, "kind": 4})
_RECOMPUTED = ("length", "header_check", "checksum")


class _Assembly(Survey):
    """A walk whose packets come into being as it parses them."""

    def __init__(self, packets: Iterable[GivenPacket]) -> None:
        super().__init__(b"")
        self._packets = self._dictated(packets)
        self._dictation = Dictation(())
        self._tables = default_tables()
        self.stream = bytearray()

    def _dictated(self, packets: Iterable[GivenPacket]) -> Iterator[Packet]:
        for packet in packets:
            kind, start = _start(packet)
            rest = [given for given in packet.elements[2:] if given.name not in _RECOMPUTED]
            self._dictation = Dictation(rest)
            if kind == Kind.SEQUENCE:  # The walk compares these payloads, so it needs them whole.
                with suppress(StreamError, UnsupportedError):
                    self._tables = read_sequence_header(self._dictation).tables
            yield Packet(kind, self._payload() if kind == Kind.SEQUENCE else b"", 0, 0)
            self.stream += frame(start, self._payload(), _kept_length_size(packet.elements))
            if departure := self._dictation.departure:
                message = f"{departure}; the rest of the packet is written as its descriptors say"
                warnings.warn(message, SbvcWarning, stacklevel=1)

    def _payload(self) -> bytes:
        codes = {code.name: code for family in self._tables.values() for code in family}
        return self._dictation.payload(codes | {TRIPLES.name: TRIPLES})

    def _reader(self, packet: Packet) -> BitReader:
        return super()._reader(packet) if packet.kind == Kind.SEQUENCE else self._dictation

    def _packet(self, packet: Packet) -> Iterator[Event]:
        with suppress(UnsupportedError):  # A reserved value is written like any other.
            yield from super()._packet(packet)


def _start(packet: GivenPacket) -> tuple[int, bytes]:
    """The kind of a packet, and its bytes before the length."""
    first = packet.elements[:2]
    widths = next((each for each in _STARTS if [*each] == [given.name for given in first]), None)
    if widths is None or any(len(given.values) != 1 for given in first):
        raise InputError(
            f"{packet.place} must begin with magic and version, or marker and kind, one value each"
        )
    high, low = (int(fitted(given, (1 << widths[given.name]) - 1, "")[0]) for given in first)
    start = (high << widths[first[1].name] | low).to_bytes(sum(widths.values()) // 8)
    return (low if "kind" in widths else Kind.SEQUENCE), start


def _kept_length_size(elements: list[Given]) -> int:
    """A length that was not in its shortest form keeps its size."""
    for given in elements:
        match = re.fullmatch(rf"{LENGTH}\((8|16|24|32)\)", given.descriptor)
        if given.name == "length" and match:
            size = int(match[1]) // 8
            return size if size > length_size(max(given.values, default=0)) else 1
    return 1


def assemble(packets: Iterable[GivenPacket]) -> bytes:
    """The stream with these values, whether it conforms or not."""
    assembly = _Assembly(packets)
    for _ in assembly:
        pass
    return bytes(assembly.stream)
