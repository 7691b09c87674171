"""Every syntax element of a stream, as the parser itself reads it."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from sbvc.audit.framing import LENGTH, framing, length_bytes
from sbvc.audit.survey import Survey
from sbvc.bits.packets import Damage, Kind, Packet, Stream
from sbvc.bits.reader import MAX_LEADING_ZEROS, Element
from sbvc.errors import StreamError, UnsupportedError

#: The name given to the part of a payload that the parser did not get to.
UNREAD = "unread"
_UNREAD_BYTES = 1 << 10
_KIND_NAMES = {kind.value: kind.name.lower().replace("_", " ") for kind in Kind}


@dataclass(frozen=True)
class TracedPacket:
    """A packet and what was read of its payload. `picture` counts as in a StreamError."""

    packet: Packet
    picture: int | None
    parsed: list[Element]

    noun = "packet"

    @property
    def name(self) -> str:
        return _KIND_NAMES.get(self.packet.kind, "reserved")

    def elements(self) -> Iterator[Element]:
        """Groups that cover every bit of the packet, in order."""
        *header, checksum = framing(self.packet)
        yield from header
        end = self.packet.payload_bit
        for element in self.parsed:
            if element.descriptor == "ue" and element.widths[0] > 2 * MAX_LEADING_ZEROS + 1:
                break  # It has no value.
            if len(element.values):
                yield element
                end = element.bit + int(element.widths.sum())
        yield from self._unread(end)
        yield checksum

    def bits_of(self, element: Element) -> list[str]:
        """The bits of each element of a group."""
        ends = element.widths.cumsum().tolist()
        start = element.bit - self.packet.payload_bit
        if element.descriptor == LENGTH:
            data, start = length_bytes(int(element.values[0]), ends[0] // 8), 0
        elif 0 <= start < 8 * len(self.packet.payload):
            data = self.packet.payload[start >> 3 : (start + ends[-1] + 7) >> 3]
        else:  # Framing, or elements of no bits at the very end.
            return [f"{element.values[0]:0{end}b}" if end else "" for end in ends]
        text = f"{int.from_bytes(data):0{8 * len(data)}b}"[start & 7 :]
        return [text[first:end] for first, end in zip([0, *ends], ends, strict=False)]

    def _unread(self, bit: int) -> Iterator[Element]:
        payload, origin = self.packet.payload, self.packet.payload_bit
        while (first := (bit - origin) >> 3) < len(payload):
            values = np.frombuffer(payload[first : first + _UNREAD_BYTES], np.uint8).astype(
                np.int64
            )
            widths = np.full(len(values), 8)
            widths[0] -= bit & 7
            yield Element(UNREAD, "u", bit, widths, values & (1 << widths) - 1)
            bit += int(widths.sum())


Entry = TracedPacket | StreamError


class _Trace(Survey):
    def __init__(self, stream: Stream, emit: Callable[[Entry], None]) -> None:
        super().__init__(stream, tracer=lambda _: self._parsed)
        self._packets = self._watched(self._packets)
        self._emit = emit
        self._at_hand: Packet | None = None
        self._parsed: list[Element] = []
        self._errors: list[StreamError] = []

    def run(self) -> None:
        try:
            for event in self:
                if isinstance(event, StreamError):
                    self._errors.append(event)
        except UnsupportedError:
            self._flush()
            raise
        self._flush()

    def _watched(self, packets: Iterable[Packet | Damage]) -> Iterator[Packet | Damage]:
        for found in packets:
            self._at_hand = found if isinstance(found, Packet) else None
            yield found
            self._flush()

    def _flush(self) -> None:
        """Emit the packet that the walk is done with, and the violations met in it."""
        if self._at_hand is not None:
            self._emit(TracedPacket(self._at_hand, self._picture_of(self._at_hand), self._parsed))
        for error in self._errors:
            self._emit(error)
        self._at_hand, self._parsed, self._errors = None, [], []

    def _picture_of(self, packet: Packet) -> int | None:
        current = self._sequence.current if self._sequence else None
        if current is not None and any(each is packet for each in current.packets):
            return self.picture_index(current.slot)
        return self._errors[-1].picture if self._errors else None


def trace(stream: Stream, emit: Callable[[Entry], None]) -> None:
    """Give `emit` each sound packet in turn, and each violation after the packet that shows it."""
    _Trace(stream, emit).run()
