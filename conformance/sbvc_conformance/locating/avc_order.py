"""The order in which the pictures of an avc stream are decoded, and what each needs."""

from collections.abc import Iterator
from dataclasses import dataclass

from sbvc.avc.decoder.decode import decode_units
from sbvc.avc.syntax.elements import SliceType
from sbvc.avc.syntax.extension_picture import BASE, LayerPicture
from sbvc.avc.syntax.extension_slices import SliceParser
from sbvc.avc.syntax.extension_stream import Extended, Plain, parts, strictly

_PLAIN = ("H.264", "14.4")


@dataclass(frozen=True)
class Coded:
    """`position` counts the output's pictures in decoding order. `type` is the first slice's."""

    position: int
    type: str
    clauses: tuple[str, ...]


def decoding_order(stream: bytes, layer: str) -> list[Coded]:
    """For each picture of the output."""
    found: list[Coded] = []
    for part in strictly(parts(stream, base_only=layer != "full")):
        before = len(found)
        found += _plain(part, before) if isinstance(part, Plain) else _extended(part, before)
    return found


def _plain(part: Plain, before: int) -> list[Coded]:
    return [
        Coded(before + each.number, each.header.slice_type.name, _PLAIN)
        for each in strictly(decode_units(part.units))
    ]


def _extended(part: Extended, before: int) -> Iterator[Coded]:
    layer = part.walk.layers[-1] if part.walk.header.has_enhancement else BASE
    parser = SliceParser(part.walk, layer)
    events = strictly(part.events)
    pictures = [each for each in events if isinstance(each, LayerPicture) and each.layer == layer]
    for position, picture in sorted(enumerate(pictures, before), key=lambda pair: pair[1].index):
        kind = parser.first_header(picture).slice_type
        added = ("14.5", "14.7" if kind == SliceType.I else "14.6")
        yield Coded(position, kind.name, _PLAIN + added * parser.is_inter_layer(picture))
