"""The walk through an H.264 stream: its slices parsed and gathered into pictures.

It goes on after a violation, so that a caller can stop there, conceal it or list it. A picture
is given as soon as its last macroblock is read. An error's `picture` counts in decoding order,
since damage can hide the display order.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field

from sbvc.avc.bits.reader import BitReader, Element
from sbvc.avc.bits.units import NalUnit, UnitType, read_units
from sbvc.avc.syntax.elements import SliceHeader
from sbvc.avc.syntax.macroblock import Macroblock, gather
from sbvc.avc.syntax.parameter_sets import ParameterSets, read_pps, read_sps, refuse
from sbvc.avc.syntax.picture import PictureSyntax
from sbvc.avc.syntax.slice_data import read_slice_data
from sbvc.avc.syntax.slice_header import read_slice_header
from sbvc.bits.packets import Stream
from sbvc.errors import StreamError
from sbvc.marks import implements

#: Gives the list in which to record a NAL unit's syntax elements.
Tracer = Callable[[NalUnit], list[Element]]
#: Gives the header by which a slice is to be parsed and decoded, for the one that was sent.
HeaderHook = Callable[[SliceHeader], SliceHeader]


@dataclass(frozen=True)
class CodedPicture:
    """The picture with this `number` in decoding order. A damaged one has no syntax."""

    number: int
    #: That of its first slice.
    header: SliceHeader
    syntax: PictureSyntax | None
    units: tuple[NalUnit, ...]


#: The NAL units are those that are no slices.
Event = CodedPicture | NalUnit | StreamError


@implements("H.264 7.4.1.2")
def walk(stream: Stream, tracer: Tracer | None = None) -> Iterator[Event]:
    return walk_units(read_units(stream), tracer)


def walk_units(
    units: Iterable[NalUnit | StreamError], tracer: Tracer | None = None
) -> Iterator[Event]:
    parser = LayerParser()
    for unit in units:
        if isinstance(unit, StreamError):
            yield unit
        else:
            yield from parser.take(unit, tracer(unit) if tracer else None)
    yield from parser.finish()


@dataclass
class _Gathering:
    """A picture that lacks some macroblocks yet."""

    header: SliceHeader
    slices: list[tuple[SliceHeader, list[Macroblock]]] = field(default_factory=list)
    units: list[NalUnit] = field(default_factory=list)
    addresses: set[int] = field(default_factory=set)
    is_damaged: bool = False

    @property
    def missing(self) -> int:
        return self.header.sps.rows * self.header.sps.columns - len(self.addresses)


class LayerParser:
    """Parses one sequence of H.264 pictures, with parameter sets of its own."""

    def __init__(self) -> None:
        self.sets = ParameterSets()
        self._count = 0
        self._picture: _Gathering | None = None

    def take(self, unit: NalUnit, trace: list[Element] | None = None) -> Iterator[Event]:
        """The events that a NAL unit brings."""
        kind = unit.nal_unit_type
        if trace is not None:
            trace.append(Element("nal_ref_idc", "u(2)", 8 * unit.offset + 1, 2, unit.nal_ref_idc))
            trace.append(Element("nal_unit_type", "u(5)", 8 * unit.offset + 3, 5, kind))
        refuse(UnitType.PARTITION_A <= kind <= UnitType.PARTITION_C, "data partitioning")
        if kind in (UnitType.SLICE, UnitType.IDR_SLICE):
            is_idr = kind == UnitType.IDR_SLICE
            yield from self.take_slice(unit, unit.reader(trace), unit.nal_ref_idc, is_idr)
            return
        if kind in (UnitType.SPS, UnitType.PPS):
            try:
                self.sets.add((read_sps if kind == UnitType.SPS else read_pps)(unit.reader(trace)))
            except StreamError as error:
                yield error
        yield unit

    @implements("H.264 7.3.2.8")
    def take_slice(
        self,
        unit: NalUnit,
        reader: BitReader,
        nal_ref_idc: int,
        is_idr: bool,
        hook: HeaderHook | None = None,
    ) -> Iterator[CodedPicture | StreamError]:
        """The events that a slice brings, which `reader` reads from somewhere in `unit`."""
        try:
            header = read_slice_header(reader, self.sets, nal_ref_idc, is_idr)
            header = hook(header) if hook else header
        except StreamError as error:
            yield self._place(error)
            return
        if header.redundant_pic_cnt:
            return
        picture = self._picture
        if picture and (
            _identity(header) != _identity(picture.header)
            or header.first_mb_in_slice in picture.addresses
        ):
            yield from self.finish()
        picture = self._picture = self._picture or _Gathering(header)
        picture.units.append(unit)
        try:
            self._add_slice(picture, reader, header)
        except StreamError as error:
            picture.is_damaged = True
            yield self._place(error)
        if not picture.missing:
            yield from self.finish()

    def finish(self) -> Iterator[CodedPicture | StreamError]:
        """Give up the picture at hand, if there is one, as it is."""
        picture, self._picture = self._picture, None
        if picture is None:
            return
        if picture.missing and not picture.is_damaged:
            last = picture.units[-1]
            problem = f"{picture.missing} macroblocks of the picture are in no slice"
            yield self._place(
                StreamError("H.264 7.4.3", problem, 8 * (last.offset + len(last.data)))
            )
        syntax = None if picture.missing or picture.is_damaged else gather(picture.slices)
        self._count += 1
        yield CodedPicture(self._count - 1, picture.header, syntax, tuple(picture.units))

    def _add_slice(self, picture: _Gathering, reader: BitReader, header: SliceHeader) -> None:
        first = header.first_mb_in_slice
        picture.addresses.add(first)
        macroblocks = read_slice_data(reader, header)
        others = range(first + 1, first + len(macroblocks))
        if not picture.addresses.isdisjoint(others):
            raise reader.error("the slice runs into another of its picture", "7.4.3")
        picture.addresses.update(others)
        picture.slices.append((header, macroblocks))

    def _place(self, error: StreamError) -> StreamError:
        error.picture = self._count
        return error


@implements("H.264 7.4.1.2.4")
def _identity(header: SliceHeader) -> tuple[object, ...]:
    """What all slices of a picture have in common."""
    return (
        header.sps,
        header.frame_num,
        header.nal_ref_idc == 0,
        header.is_idr,
        header.idr_pic_id,
        header.pic_order_cnt_lsb,
        header.delta_pic_order_cnt_bottom,
        header.delta_pic_order_cnt,
    )
