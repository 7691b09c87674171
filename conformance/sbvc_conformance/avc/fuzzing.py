"""What the fuzzer needs to know of the avc profile."""

from collections.abc import Iterator
from contextlib import suppress

from sbvc.avc.bits.reader import BitReader
from sbvc.avc.bits.units import NalUnit, UnitType, read_units
from sbvc.avc.syntax import extension
from sbvc.avc.syntax.extension_reader import is_extension, read_extension
from sbvc.avc.syntax.extension_slices import set_reader
from sbvc.avc.syntax.parameter_sets import read_sps
from sbvc.errors import SbvcError
from sbvc_conformance.avc.macroblocks import INTRA, Style
from sbvc_conformance.avc.sequences import Plan, random_sequence
from sbvc_conformance.avc.units import Unit, joined, units_of, without_extension

#: First bytes to give a unit.
KINDS = (*4 * list(extension.UnitType), 0x01, 0x21, 0x65, 0x67, 0x68, *range(0, 128, 3))
#: Headers lie within so many bytes of a unit's start.
_HEAD = 8


def miniatures() -> Iterator[bytes]:
    """Streams with several kinds of picture that cost less than any vector."""
    style = Style(intra=INTRA, coded=0.3, densities=(0.03,), most_slices=2, filters=(0, 1, 2))
    for layers in extension.LAYERINGS:
        for width, order in (
            (18, "I0 P1"),
            (4, "I0 P2 b1"),
            (4, "I0 P1 I2"),
            (4, "I0 P4 B2 b1 b3"),
        ):
            plan = Plan(width, 4, order, layers, style=style, modifies_lists=True)
            stream = random_sequence(f"{layers} {order}", plan)
            yield stream
            if layers == "single":
                yield joined(without_extension(units_of(stream)))


def fields(unit: Unit) -> list[list[tuple[int, int]]]:
    """The (start, width) of short stretches of bits: in the unit's headers, and anywhere."""
    size = 8 * len(unit.payload)
    stretches = [(start, width) for start in range(size) for width in (1, 3)]
    return [stretches[: 16 * _HEAD], stretches]


def stated_size(stream: bytes) -> tuple[int, int]:
    """The most luma samples, and the most references, that a sound SPS states."""
    samples = references = 0
    for unit in read_units(stream):
        for reader in _sps_readers(unit) if isinstance(unit, NalUnit) else ():
            with suppress(SbvcError):
                sps = read_sps(reader)
                samples = max(samples, 256 * sps.rows * sps.columns)
                references = max(references, sps.max_num_ref_frames)
    return samples, references


def _sps_readers(unit: NalUnit) -> Iterator[BitReader]:
    if unit.nal_unit_type == UnitType.SPS:
        yield unit.reader()
    with suppress(SbvcError):
        if is_extension(unit):
            read = read_extension(unit)
            yield from (set_reader(read, index) for index in range(0, len(read.set_starts), 2))
