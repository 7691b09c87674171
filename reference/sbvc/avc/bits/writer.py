"""Writing an RBSP, and wrapping it as a NAL unit of an Annex B stream."""

import re

from sbvc.bits.writer import BitWriter
from sbvc.marks import implements

_EMULATION = re.compile(b"\0\0(?=[\0-\3]|\\Z)")


class RbspWriter(BitWriter):
    """Adds H.264's descriptors (7.2)."""

    def flag(self, value: object) -> bool:
        """u(1), which is 1 for a true value. It is given back, since flags guard what follows."""
        self.unsigned(bool(value), 1)
        return bool(value)

    def ue(self, *values: int) -> None:
        for value in values:
            self.exp_golomb(int(value))

    @implements("H.264 9.1.1")
    def se(self, *values: int) -> None:
        self.ue(*(2 * abs(value) - (value > 0) for value in values))

    @implements("H.264 7.3.2.11")
    def with_trailing_bits(self) -> bytes:
        self.flag(True)
        return self.payload()


@implements("H.264 7.3.1", "H.264 B.1.1")
def nal_unit(nal_ref_idc: int, nal_unit_type: int, rbsp: bytes) -> bytes:
    """With its start code of four bytes."""
    return bytes([0, 0, 0, 1, nal_ref_idc << 5 | nal_unit_type]) + _EMULATION.sub(b"\0\0\3", rbsp)
