"""Dividing a byte stream into runs of plain H.264 and runs that have the extension."""

from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from sbvc.avc.bits.units import NalUnit, UnitType, read_units
from sbvc.avc.syntax import extension
from sbvc.avc.syntax.extension_reader import ExtensionUnit, is_extension, is_sealed, read_extension
from sbvc.bits.packets import Stream
from sbvc.errors import StreamError
from sbvc.marks import implements

#: An extension unit is looked for among so many pictures, and a header within so many units
#: and bytes.
_PICTURES_AHEAD = 3
_UNITS_AHEAD = 4096
_BYTES_AHEAD = 1 << 26

Found = NalUnit | StreamError


def is_slice(unit: NalUnit) -> bool:
    return UnitType.SLICE <= unit.nal_unit_type <= UnitType.IDR_SLICE


def opens_picture(unit: NalUnit) -> bool:
    """Whether it is a slice whose first_mb_in_slice is 0."""
    return is_slice(unit) and unit.data[1:2] >= b"\x80"


def slices_checksum_input(units: list[NalUnit]) -> bytes:
    return b"".join(unit.data[:1] + unit.rbsp for unit in units if is_slice(unit))


def _opens_period(unit: NalUnit) -> bool:
    kind = unit.nal_unit_type
    return kind == UnitType.SPS or (kind == UnitType.IDR_SLICE and opens_picture(unit))


def _is_end(unit: NalUnit) -> bool:
    return unit.nal_unit_type == extension.UnitType.END and is_sealed(unit)


class Runs:
    """While this is true, `plain` or `extended` gives the next run, as `comes_extended` says."""

    def __init__(self, stream: Stream) -> None:
        self._source = read_units(stream)
        self._held: deque[Found] = deque()
        #: Where the last unit that was given ends.
        self.offset = 0

    def __bool__(self) -> bool:
        return next(self._ahead(), None) is not None

    @implements("14.9")
    def comes_extended(self, within_sequence: bool = False) -> bool:
        pictures = 0
        for unit in self._units_ahead():
            if is_sealed(unit) or unit.data[1:].startswith(extension.MAGIC + b"\1"):
                return True
            if pictures and _opens_period(unit) and not within_sequence:
                return False
            pictures += opens_picture(unit)
            if pictures > _PICTURES_AHEAD:
                return False
        return within_sequence

    def lacks_base(self) -> bool:
        """Whether an extracted enhancement layer comes."""
        units = list(islice(self._units_ahead(), 8))
        return units[0].nal_unit_type == extension.UnitType.HEADER and all(map(is_extension, units))

    def up_to_header(self) -> list[ExtensionUnit]:
        """The sound extension units that come, up to the first header; none if there is none."""
        sound = []
        for unit in filter(is_sealed, self._units_ahead()):
            with suppress(StreamError):
                sound.append(read_extension(unit))
                if unit.nal_unit_type == extension.UnitType.END:
                    break
                if sound[-1].header:
                    return sound
        return []

    def header_fault(self) -> StreamError | None:
        """What is wrong with the next extension unit, if that is a header."""
        unit = next(filter(is_extension, self._units_ahead()), None)
        try:
            if unit and unit.nal_unit_type == extension.UnitType.HEADER:
                read_extension(unit)
        except StreamError as error:
            return error
        return None

    def plain(self) -> Iterator[Found]:
        return self._run(is_extended=False)

    def extended(self) -> Iterator[Found]:
        """Up to an end unit, or to where plain H.264 or another sequence takes over."""
        return self._run(is_extended=True)

    def _run(self, is_extended: bool) -> Iterator[Found]:
        follows_slice = False
        while (found := next(self._ahead(), None)) is not None:
            if isinstance(found, NalUnit):
                if follows_slice and _opens_period(found):
                    follows_slice = False
                    if self.comes_extended(is_extended) != is_extended:
                        return
                    if is_extended and self._starts_again():
                        return
                follows_slice |= is_slice(found)
                self.offset = found.offset + len(found.data)
            yield self._held.popleft()
            if isinstance(found, NalUnit) and _is_end(found):
                return

    def _starts_again(self) -> bool:
        """Whether the next extension unit is a header of number 0."""
        unit = next(filter(is_sealed, self._units_ahead()), None)
        with suppress(StreamError):
            read = unit and read_extension(unit)
            return bool(read and read.header and read.number == 0)
        return False

    def _ahead(self) -> Iterator[Found]:
        yield from self._held
        for found in self._source:
            self._held.append(found)
            yield found

    def _units_ahead(self) -> Iterator[NalUnit]:
        for found in islice(self._ahead(), _UNITS_AHEAD):
            if isinstance(found, NalUnit):
                yield found
                if found.offset > self.offset + _BYTES_AHEAD:
                    return
