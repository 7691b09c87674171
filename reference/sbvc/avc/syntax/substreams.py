"""Taking a stream's two layers apart, and joining them again."""

from collections.abc import Iterator
from typing import BinaryIO

from sbvc.avc.bits.units import NalUnit, UnitType, read_units
from sbvc.avc.syntax.extension_picture import BASE, ENHANCEMENT, LayerPicture
from sbvc.avc.syntax.extension_reader import is_extension, is_sealed
from sbvc.avc.syntax.extension_runs import is_slice, opens_picture, slices_checksum_input
from sbvc.avc.syntax.extension_stream import Plain, parts, strictly
from sbvc.bits.packets import Stream, checksum
from sbvc.errors import InputError, StreamError
from sbvc.marks import implements

_SETS = UnitType.SPS, UnitType.PPS
_WRONG_ORDER = "merge takes an extracted base layer, then its enhancement layer"


def _framed(unit: NalUnit) -> bytes:
    """With the start code that the encoder gives it."""
    return (b"\0\0\1" if is_extension(unit) else b"\0\0\0\1") + unit.data


@implements("14.8")
def extract_layer(stream: Stream, output: BinaryIO, layer: str | None) -> None:
    if layer not in (BASE, ENHANCEMENT):
        raise InputError(f"say which layer to extract, {BASE} or {ENHANCEMENT}, not {layer!r}")
    for part in strictly(parts(stream)):
        if layer == ENHANCEMENT and (
            isinstance(part, Plain) or not part.walk.header.has_enhancement
        ):
            raise InputError("the stream holds no enhancement layer")
        if isinstance(part, Plain):
            events = (part.placed(e) if isinstance(e, StreamError) else e for e in part.units)
            output.writelines(map(_framed, strictly(events)))
            continue
        if BASE not in part.walk.layers:
            raise InputError("the stream holds only an enhancement layer; merge it first")
        for event in strictly(part.events):
            for unit in event.all_units if isinstance(event, LayerPicture) else [event]:
                if is_extension(unit) == (layer == ENHANCEMENT):
                    output.write(_framed(unit))


def _access_units(stream: Stream) -> Iterator[list[NalUnit]]:
    """The slices of each picture of an extracted base layer, with the units before them."""
    units: list[NalUnit] = []
    has_slice = False
    for unit in read_units(stream):
        if isinstance(unit, StreamError):
            raise StreamError("14-R1", f"{unit.problem} (in the base stream)", unit.bit)
        if is_sealed(unit):
            raise InputError(_WRONG_ORDER)
        if has_slice and (opens_picture(unit) or not is_slice(unit)):
            yield units
            units, has_slice = [], False
        units.append(unit)
        has_slice |= is_slice(unit)
    if units:
        yield units


@implements("14.8")
def merge_layers(base: Stream, enhancement: Stream, output: BinaryIO) -> None:
    pictures = _access_units(base)
    mismatch = "the two layers are not from the same stream"
    try:
        for part in strictly(parts(enhancement)):
            if isinstance(part, Plain) or BASE in part.walk.layers:
                raise InputError(_WRONG_ORDER)
            sets = part.walk.header.parameter_sets[:2]
            for event in strictly(part.events):
                if isinstance(event, LayerPicture) and event.layer == BASE:
                    units = next(pictures, [])
                    summed = checksum(slices_checksum_input(units))
                    if not units or summed != event.extensions[0].slices_checksum:
                        raise InputError(f"{mismatch}: they differ at picture {event.index}")
                    if any(each.nal_unit_type in _SETS and each.rbsp not in sets for each in units):
                        raise InputError(f"{mismatch}: their parameter sets differ")
                    output.writelines(map(_framed, units))
                own = event.all_units if isinstance(event, LayerPicture) else [event]
                output.writelines(map(_framed, own))
    except StreamError as error:
        if not error.problem.endswith("stream)"):
            error.problem += " (in the enhancement stream)"
        raise
    rest = [unit for units in pictures for unit in units]
    if any(map(is_slice, rest)):
        raise InputError(f"{mismatch}: the base layer is longer")
    output.writelines(map(_framed, rest))
