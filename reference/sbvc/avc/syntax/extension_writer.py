"""Writing a sequence of the avc profile: H.264's units and the extension's, in one stream."""

from collections.abc import Callable, Sequence

from sbvc.avc.bits.writer import nal_unit
from sbvc.avc.syntax.elements import SliceHeader
from sbvc.avc.syntax.extension import LAYERINGS, MAGIC, STOP_BYTE, VERSION, Header, UnitType
from sbvc.avc.syntax.picture import PictureSyntax
from sbvc.avc.syntax.slice_writer import header_bytes, slice_rbsps, slice_unit
from sbvc.bits.packets import checksum
from sbvc.bits.writer import BitWriter
from sbvc.marks import implements
from sbvc.syntax.sequence_header import write_format

#: ffmpeg takes a file for H.264 if parameter sets and IDR slices outnumber the units of
#: unspecified types in so many of its first bytes.
PROBE_SIZE = 2048
_SPS, _PPS, _REFERENCE = 7, 8, 3


@implements("14.2")
def sealed_unit(unit_type: int, payload: bytes) -> bytes:
    """A unit of the extension, with a start code of three bytes."""
    seal = checksum(bytes([unit_type]) + payload).to_bytes(2) + STOP_BYTE
    return nal_unit(0, unit_type, payload + seal)[1:]


def header_payload(header: Header, number: int) -> bytes:
    """Up to the check, with which the unit ends."""
    out = BitWriter()
    out.unsigned(LAYERINGS.index(header.layers), 2)
    out.unsigned(header.warp, 10)
    out.unsigned(0, 4)
    out.unsigned(number, 32)
    write_format(out, header.format)
    sets = b"".join(len(rbsp).to_bytes(2) + rbsp for rbsp in header.parameter_sets)
    return MAGIC + bytes([VERSION]) + out.payload() + sets


class StreamWriter:
    """Gives `write` one sequence. Pictures come in coding order, base before enhancement.

    `number` counts in display order at the full frame rate. `md5` is that of the cropped
    picture, or empty. Each method returns the number of bytes that it adds, without the
    repeated parameter sets that make a short stream recognisable; `size` has those too.
    """

    def __init__(self, write: Callable[[bytes], object], header: Header) -> None:
        self._write, self._header = write, header
        self._sps = nal_unit(_REFERENCE, _SPS, header.parameter_sets[0])
        self._pps = nal_unit(_REFERENCE, _PPS, header.parameter_sets[1])
        #: The last base picture and what follows it, while the probe can see them.
        self._held = b""
        #: By how many units H.264's are ahead of the extension's for the probe.
        self._lead = 0
        self.size = 0

    @property
    def length(self) -> int:
        """`size`, with the units that are still held."""
        return self.size + len(self._held)

    def base(self, number: int, picture: PictureSyntax, md5: bytes = b"") -> int:
        """A base picture, with parameter sets and header if it is an IDR picture."""
        self._release()
        slices = list(zip(picture.slices, slice_rbsps(picture), strict=True))
        units = b"".join(slice_unit(*each) for each in slices)
        summed = b"".join(slice_unit(header, b"")[-1:] + rbsp for header, rbsp in slices)
        check = bytes([number & 0xFF]) + checksum(summed).to_bytes(2) + md5
        if not picture.slices[0].is_idr:
            return self._add(units + sealed_unit(UnitType.CHECK, check), -1)
        header = sealed_unit(UnitType.HEADER, header_payload(self._header, number) + check)
        return self._add(self._sps + self._pps + units + header, 1 + len(slices))

    def enhancement(
        self,
        number: int,
        picture: PictureSyntax,
        has_base: bool,
        md5: bytes = b"",
        sent: Sequence[SliceHeader] | None = None,
    ) -> int:
        """`sent` are the slice headers to send, where `picture` has the `data_header` of each."""
        units = []
        slices = zip(sent or picture.slices, picture.slices, slice_rbsps(picture), strict=True)
        for header, coded_under, rbsp in slices:
            flags = has_base << 7 | header.nal_ref_idc << 5 | header.is_idr << 4 | bool(md5) << 3
            start = bytes([flags, number & 0xFF]) + md5 + header_bytes(header)
            data = rbsp[len(header_bytes(coded_under)) :]
            units.append(sealed_unit(UnitType.ENHANCEMENT, start + data))
            md5 = b""
        return self._add(b"".join(units), -len(units))

    def finish(self, picture_count: int) -> int:
        size = self._add(sealed_unit(UnitType.END, picture_count.to_bytes(4)), -1)
        self._release()
        return size

    def _add(self, units: bytes, lead: int) -> int:
        if self.size + len(self._held) < PROBE_SIZE:
            self._lead += lead
        self._held += units
        if self.size >= PROBE_SIZE:
            self._release()
        return len(units)

    @implements("14.10")
    def _release(self) -> None:
        if not self._held:
            return
        repeats = max(0, 1 - self._lead)
        self._lead += repeats
        start = len(self._sps) if self._held.startswith(self._sps) else 0
        data = self._held[:start] + repeats * self._pps + self._held[start:]
        self._held = b""
        self.size += len(data)
        self._write(data)
