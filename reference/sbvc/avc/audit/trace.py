"""Every syntax element of a stream of the avc profile, as the parsers themselves read it."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sbvc.audit.trace import Entry, TracedPacket
from sbvc.avc.bits.reader import Element
from sbvc.avc.bits.units import NalUnit
from sbvc.avc.syntax.extension import SEAL_SIZE, UnitType
from sbvc.avc.syntax.extension_picture import BASE, LayerPicture
from sbvc.avc.syntax.extension_reader import ExtensionUnit, is_extension, read_extension
from sbvc.avc.syntax.extension_runs import is_slice
from sbvc.avc.syntax.extension_slices import SliceParser, set_reader
from sbvc.avc.syntax.extension_stream import Extended, Plain, numbered, parts
from sbvc.avc.syntax.parameter_sets import read_pps, read_sps
from sbvc.avc.syntax.stream import CodedPicture, LayerParser
from sbvc.bits import reader as groups
from sbvc.bits.packets import Kind, Packet, Stream
from sbvc.errors import StreamError

_NAMES = {1: "slice", 5: "IDR slice", 6: "SEI", 7: "SPS", 8: "PPS", 9: "delimiter"}
_OWN_NAMES = {kind.value: kind.name.lower() for kind in UnitType}


@dataclass(frozen=True)
class TracedUnit(TracedPacket):
    """A NAL unit in the place of a packet."""

    unit: NalUnit
    recorded: list[Element]
    is_own: bool

    noun = "unit"

    @property
    def name(self) -> str:
        return (_OWN_NAMES if self.is_own else _NAMES).get(self.unit.nal_unit_type, "other")

    def elements(self) -> Iterator[groups.Element]:
        for name, descriptor, bit, width, value in self.recorded:
            yield groups.Element(name, descriptor, bit, np.array([width]), np.array([int(value)]))

    def bits_of(self, element: groups.Element) -> list[str]:
        """Without emulation prevention bytes."""
        start = element.bit - 8 * self.unit.offset
        start -= 8 * bisect_left(self._escapes, start >> 3)
        return [self._bits[start : start + int(element.widths[0])]]

    @cached_property
    def _bits(self) -> str:
        return bin(int.from_bytes(b"\1" + self.unit.data[:1] + self.unit.rbsp))[3:]

    @cached_property
    def _escapes(self) -> list[int]:
        return [each.end() for each in re.finditer(b"\0\0\3", self.unit.data[1:])]


def _traced(unit: NalUnit, picture: int | None, read: list[Element], is_own: bool) -> TracedUnit:
    is_enhancement = is_own and unit.nal_unit_type == UnitType.ENHANCEMENT
    kind = Kind.ENHANCEMENT if is_enhancement else Kind.BASE
    packet = Packet(kind, unit.data, unit.offset, len(unit.data))
    start = [
        Element("nal_ref_idc", "u(2)", 8 * unit.offset + 1, 2, unit.nal_ref_idc),
        Element("nal_unit_type", "u(5)", 8 * unit.offset + 3, 5, unit.nal_unit_type),
    ]
    payload = [each for each in read if each not in start]
    return TracedUnit(packet, picture, [], unit, start + payload, is_own)


def _traced_extension(read: ExtensionUnit, picture: int | None, inner: list[Element]) -> TracedUnit:
    """`inner` is what was read of its slice."""
    elements = [each for each in read.elements if each.name != "set_byte"] + inner
    for index in range(len(read.set_starts)):
        (read_pps if index % 2 else read_sps)(set_reader(read, index, elements))
    seal = read.unit.reader(elements, len(read.unit.rbsp) - SEAL_SIZE)
    seal.u("checksum", 16)
    seal.u("stop_byte", 8)
    return _traced(read.unit, picture, sorted(elements, key=lambda each: each.bit), is_own=True)


def _plain(part: Plain) -> Iterator[Entry]:
    parser = LayerParser()
    for unit in part.units:
        if isinstance(unit, StreamError):
            yield part.placed(unit)
            continue
        read: list[Element] = []
        events = list(parser.take(unit, read))
        pictures = [each for each in events if isinstance(each, CodedPicture)]
        part.count += len(pictures)
        completes = any(unit in each.units for each in pictures)
        index = part.origin + part.count - completes
        yield _traced(unit, index if is_slice(unit) else None, read, is_own=False)
        yield from (part.placed(each) for each in events if isinstance(each, StreamError))
    yield from (part.placed(each) for each in parser.finish() if isinstance(each, StreamError))


def _picture(picture: LayerPicture, parser: SliceParser | None) -> Iterator[Entry]:
    read: dict[int, list[Element]] = defaultdict(list)
    events = list(parser.parse(picture, lambda unit: read[unit.offset])) if parser else []
    for unit in picture.units:
        yield _traced(unit, picture.index, read[unit.offset], is_own=False)
    for each in picture.extensions:
        yield _traced_extension(each, picture.index, read[each.unit.offset])
    yield from (each for each in events if isinstance(each, StreamError))


def _extended(part: Extended) -> Iterator[Entry]:
    walk = part.walk
    layers = walk.layers if walk.header.has_enhancement else (BASE,)
    try:
        parsers = {layer: SliceParser(walk, layer) for layer in layers}
    except StreamError as error:
        yield _traced(walk.start.unit, walk.origin, walk.start.elements, is_own=True)
        yield numbered(error, None, walk.origin)
        yield from (each for each in part.events if isinstance(each, StreamError))
        return
    for event in part.events:
        if isinstance(event, LayerPicture):
            yield from _picture(event, parsers.get(event.layer))
        elif isinstance(event, StreamError):
            yield event
        elif is_extension(event):
            yield _traced_extension(read_extension(event), None, [])
        else:
            read: list[Element] = []
            if event.rbsp in walk.header.parameter_sets[:2]:
                list(LayerParser().take(event, read))
            yield _traced(event, None, read, is_own=False)


def trace(stream: Stream, emit: Callable[[Entry], None]) -> None:
    """Give `emit` each sound unit in turn, and each violation that shows without decoding."""
    for part in parts(stream):
        if isinstance(part, StreamError):
            emit(part)
        else:
            for entry in _plain(part) if isinstance(part, Plain) else _extended(part):
                emit(entry)
