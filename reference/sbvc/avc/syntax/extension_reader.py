"""Reading the extension's NAL units."""

from dataclasses import dataclass, field, replace

import numpy as np

from sbvc.avc.bits.reader import Element
from sbvc.avc.bits.units import NalUnit
from sbvc.avc.syntax.extension import (
    LAYERINGS,
    MAGIC,
    MD5_SIZE,
    SEAL_SIZE,
    STOP_BYTE,
    VERSION,
    Header,
    UnitType,
)
from sbvc.bits import reader as groups
from sbvc.bits.packets import checksum
from sbvc.errors import StreamError, UnsupportedError
from sbvc.marks import implements
from sbvc.syntax.sequence_header import read_choice, read_format

_TYPES = frozenset(UnitType)


@dataclass(frozen=True)
class ExtensionUnit:
    """What a unit says. Each type fills in its own fields."""

    unit: NalUnit
    #: Those of the payload, up to the slice of an enhancement unit.
    elements: list[Element] = field(default_factory=list)
    header: Header | None = None
    #: Where in the RBSP each parameter set of a header starts.
    set_starts: tuple[int, ...] = ()
    #: A header's number, or the end's picture_count.
    number: int = 0
    number_lsb: int = 0
    md5: bytes = b""
    slices_checksum: int = 0
    has_base: bool = False
    nal_ref_idc: int = 0
    is_idr: bool = False

    @property
    def slice_start(self) -> int:
        return 2 + len(self.md5)


def is_extension(unit: NalUnit) -> bool:
    return unit.nal_unit_type in _TYPES


@implements("14.2")
def is_sealed(unit: NalUnit) -> bool:
    """Whether it is an extension unit that meets 14-R2."""
    if unit.data[0] not in _TYPES:
        return False
    whole = unit.data[:1] + unit.rbsp
    return whole[-SEAL_SIZE:] == checksum(whole[:-SEAL_SIZE]).to_bytes(2) + STOP_BYTE


class _Payload(groups.BitReader):
    def __init__(self, payload: bytes) -> None:
        self.groups: list[groups.Element] = []
        super().__init__(payload, trace=self.groups)

    @property
    def byte(self) -> int:
        return self._position // 8

    @property
    def bits_left(self) -> int:
        return self._size - self._position

    def string(self, name: str, size: int) -> bytes:
        return bytes(self.fields(name, np.full(size, 8)).tolist())


@implements("14.2")
def read_extension(unit: NalUnit) -> ExtensionUnit:
    if not is_sealed(unit):
        problem = f"the {UnitType(unit.nal_unit_type).name.lower()} unit is damaged or cut off"
        raise StreamError("14-R2", f"{problem}: its checksum is wrong", 8 * unit.offset)
    payload, read = _Payload(unit.rbsp[:-SEAL_SIZE]), ExtensionUnit(unit)
    try:
        if unit.nal_unit_type == UnitType.ENHANCEMENT:
            read = _read_tunnel(payload, read)
        else:
            if unit.nal_unit_type == UnitType.END:
                read = replace(read, number=payload.unsigned("picture_count", 32))
            elif unit.nal_unit_type == UnitType.HEADER:
                read = _read_check(payload, _read_header(payload, read))
            else:
                read = _read_check(payload, read)
            payload.require(not payload.bits_left, "14-R3", "the unit goes on after its elements")
    except StreamError as error:
        requirement = "14-R3" if error.requirement.startswith("6-") else error.requirement
        raise StreamError(requirement, error.problem, unit.locate(error.bit or 0)) from None
    for group in payload.groups:
        bit = group.bit
        for width, value in zip(group.widths.tolist(), group.values.tolist(), strict=True):
            descriptor = f"u({width})" if group.descriptor == "u" else "ue(v)"
            read.elements.append(Element(group.name, descriptor, unit.locate(bit), width, value))
            bit += width
    return read


def _read_tunnel(payload: _Payload, read: ExtensionUnit) -> ExtensionUnit:
    has_base = bool(payload.unsigned("has_base", 1))
    nal_ref_idc = payload.unsigned("inner_nal_ref_idc", 2)
    is_idr = bool(payload.unsigned("is_idr", 1))
    has_md5 = payload.unsigned("has_md5", 1)
    read_choice(payload, "reserved_bits", 3, [None])
    lsb = payload.unsigned("number_lsb", 8)
    md5 = payload.string("md5_byte", MD5_SIZE * has_md5)
    return replace(
        read, has_base=has_base, nal_ref_idc=nal_ref_idc, is_idr=is_idr, number_lsb=lsb, md5=md5
    )


def _read_header(payload: _Payload, read: ExtensionUnit) -> ExtensionUnit:
    is_ours = payload.unsigned("magic", 32) == int.from_bytes(MAGIC)
    payload.require(is_ours, "14-R3", "the header does not start with 'SBVC'")
    if (version := payload.unsigned("version", 8)) != VERSION:
        raise UnsupportedError(
            f"the stream has format version {version}; this sbvc reads version {VERSION}"
        )
    layers = read_choice(payload, "layers", 2, LAYERINGS)
    warp = payload.unsigned("warp", 10)
    read_choice(payload, "reserved_bits", 4, [None])
    number = payload.unsigned("number", 32)
    video = read_format(payload)
    payload.require(
        not payload.unsigned("padding", payload.bits_left % 8), "14-R3", "padding is set"
    )
    starts, sets = [], []
    for _ in range(2 if layers == "single" else 4):
        length = payload.unsigned("set_length", 16)
        starts.append(payload.byte)
        sets.append(payload.string("set_byte", length))
    header = Header(video, layers, warp, tuple(sets))
    return replace(read, header=header, set_starts=tuple(starts), number=number)


def _read_check(payload: _Payload, read: ExtensionUnit) -> ExtensionUnit:
    lsb = payload.unsigned("number_lsb", 8)
    fits = read.header is None or lsb == read.number & 0xFF
    payload.require(fits, "14-R3", "number_lsb is not that of the header's number")
    summed = payload.unsigned("slices_checksum", 16)
    md5 = payload.string("md5_byte", MD5_SIZE if payload.bits_left else 0)
    return replace(read, number_lsb=lsb, slices_checksum=summed, md5=md5)
