"""The NAL units of a byte stream (H.264 annex B and 7.3.1)."""

import io
import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

from sbvc.avc.bits.reader import BitReader, Element
from sbvc.bits.packets import Stream
from sbvc.errors import StreamError
from sbvc.marks import implements

#: More than the largest picture takes as I_PCM.
MAX_UNIT_BYTES = 1 << 26

_START_CODE = b"\0\0\1"
_ESCAPE = b"\0\0\3"
_CHUNK = 1 << 16


class UnitType(IntEnum):
    """The values of nal_unit_type (table 7-1) that matter here."""

    SLICE = 1
    PARTITION_A = 2
    PARTITION_B = 3
    PARTITION_C = 4
    IDR_SLICE = 5
    SPS = 7
    PPS = 8


@dataclass(frozen=True)
class NalUnit:
    """A NAL unit as it is in the file, from its header byte at `offset`."""

    data: bytes
    offset: int

    @property
    def nal_ref_idc(self) -> int:
        return self.data[0] >> 5 & 3

    @property
    def nal_unit_type(self) -> int:
        return self.data[0] & 31

    @cached_property
    @implements("H.264 7.3.1")
    def rbsp(self) -> bytes:
        """What follows the header byte, without emulation prevention."""
        return self.data[1:].replace(_ESCAPE, _ESCAPE[:2])

    @cached_property
    def _after_escapes(self) -> list[int]:
        """The bytes of the RBSP that follow an emulation_prevention_three_byte."""
        found = re.finditer(_ESCAPE, self.data[1:])
        return [each.end() - count for count, each in enumerate(found, 1)]

    def locate(self, bit: int) -> int:
        """Where in the file a bit of the RBSP is."""
        return 8 * (self.offset + 1 + bisect_right(self._after_escapes, bit >> 3)) + bit

    def reader(
        self, trace: list[Element] | None = None, start: int = 0, end: int | None = None
    ) -> BitReader:
        """A reader of the RBSP, or of one that is embedded in its bytes `start` to `end`."""
        return BitReader(self.rbsp[start:end], lambda bit: self.locate(8 * start + bit), trace)


@implements("H.264 B.2")
def read_units(stream: Stream) -> Iterator[NalUnit | StreamError]:
    """Each NAL unit in turn, and an error in the place of what cannot be one."""
    for offset, data in _between_start_codes(stream):
        if data is None:
            problem = f"no start code comes for more than {MAX_UNIT_BYTES} bytes"
            yield StreamError("H.264 A.3.1", problem, 8 * offset)
        elif offset == 0:
            if data:
                yield StreamError("H.264 B.2", "the stream does not begin with a start code", 0)
        elif not data:
            yield StreamError("H.264 B.2", "no NAL unit follows a start code", 8 * offset)
        elif data[0] & 0x80:
            yield StreamError("H.264 7.4.1", "forbidden_zero_bit is 1", 8 * offset)
        else:
            yield NalUnit(data, offset)


def _between_start_codes(stream: Stream) -> Iterator[tuple[int, bytes | None]]:
    """The offset and bytes of each stretch, without its last zeros; None if it is too long."""
    file = io.BytesIO(stream) if isinstance(stream, bytes) else stream
    read = getattr(file, "read1", file.read)  # read1 does not wait for a pipe to fill.
    held, offset, dropped = bytearray(), 0, 0
    while chunk := read(_CHUNK):
        searched = max(len(held) - 2, 0)
        held += chunk
        while (end := held.find(_START_CODE, searched)) >= 0:
            if not dropped:
                yield offset, bytes(held[:end]).rstrip(b"\0")
            del held[: end + 3]
            offset, dropped, searched = offset + dropped + end + 3, 0, 0
        if len(held) > MAX_UNIT_BYTES:
            if not dropped:
                yield offset, None
            dropped += len(held) - 2
            del held[:-2]
    if not dropped:
        yield offset, bytes(held).rstrip(b"\0")
