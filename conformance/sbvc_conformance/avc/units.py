"""Taking a stream apart into NAL units, and joining them again with their checks repaired."""

from collections.abc import Iterable
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from sbvc.avc.bits import units as h264
from sbvc.avc.bits.writer import nal_unit
from sbvc.avc.syntax.extension import SEAL_SIZE, UnitType
from sbvc.avc.syntax.extension_reader import is_extension, read_extension
from sbvc.avc.syntax.extension_stream import strictly
from sbvc.avc.syntax.extension_writer import sealed_unit
from sbvc.bits.packets import checksum
from sbvc.errors import SbvcError


class Unit(NamedTuple):
    """`kind` is the unit's first byte. The payload of an extension unit is without its seal."""

    kind: int
    payload: bytes


def units_of(stream: bytes) -> list[Unit]:
    return [
        Unit(unit.data[0], unit.rbsp[:-SEAL_SIZE] if is_extension(unit) else unit.rbsp)
        for unit in strictly(h264.read_units(stream))
    ]


def without_extension(units: Iterable[Unit]) -> list[Unit]:
    return [unit for unit in units if unit.kind not in list(UnitType)]


def without_repeats(units: list[Unit]) -> list[Unit]:
    """Without the copies of the PPS that the writer adds for ffmpeg (14.10)."""
    return units[:1] + [
        unit
        for before, unit in pairwise(units)
        if unit.kind & 31 != h264.UnitType.PPS or before.kind & 31 == h264.UnitType.SPS
    ]


def joined(units: Iterable[Unit], repair: bool = True) -> bytes:
    """With `repair`, each check and header gets the checksum of the slices before it."""
    parts, slices = [], b""
    for kind, payload in units:
        if h264.UnitType.SLICE <= kind & 31 <= h264.UnitType.IDR_SLICE:
            slices += bytes([kind]) + payload
        if kind not in list(UnitType):
            parts.append(nal_unit(kind >> 5, kind & 31, payload))
            continue
        is_check = repair and kind in (UnitType.HEADER, UnitType.CHECK)
        parts.append(sealed_unit(kind, _checking(slices, kind, payload) if is_check else payload))
        slices = b""
    return b"".join(parts)


def _checking(slices: bytes, kind: int, payload: bytes) -> bytes:
    with suppress(SbvcError):
        md5 = read_extension(h264.NalUnit(sealed_unit(kind, payload)[3:], 0)).md5
        return payload[: -2 - len(md5)] + checksum(slices).to_bytes(2) + md5
    return payload
