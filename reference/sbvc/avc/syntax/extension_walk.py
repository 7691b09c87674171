"""The walk through sequences that have the extension. It checks units, and parses no slice.

It goes on after a violation, and gives every number of each layer once: as a picture without
slices where that is lost.
"""

from collections.abc import Iterable, Iterator

from sbvc.avc.bits import units as h264
from sbvc.avc.bits.units import NalUnit
from sbvc.avc.syntax.extension import Header, UnitType
from sbvc.avc.syntax.extension_order import MAX_LEAD, Roll, unwrap
from sbvc.avc.syntax.extension_picture import BASE, ENHANCEMENT, LayerPicture, layer_of, misfit
from sbvc.avc.syntax.extension_reader import ExtensionUnit, is_extension, read_extension
from sbvc.avc.syntax.extension_runs import Found, is_slice, opens_picture
from sbvc.errors import StreamError
from sbvc.marks import implements

_SETS = h264.UnitType.SPS, h264.UnitType.PPS


#: The NAL units are those that belong to no picture, the end unit among them.
Event = LayerPicture | NalUnit | StreamError


class SequenceWalk:
    """One sequence, whose first picture is picture `origin` of the stream.

    `ahead` are its extension units up to the first sound header. Only `layers` are looked at.
    """

    def __init__(self, ahead: list[ExtensionUnit], origin: int, layers: tuple[str, ...]) -> None:
        self.start = ahead[-1]
        assert self.start.header is not None
        self.header: Header = self.start.header
        numbers = [self.start.number]
        for each in reversed(ahead[:-1]):
            numbers.append(unwrap(each.number_lsb, numbers[-1]))
        first = min(numbers) if len(ahead) == 1 or min(numbers) > MAX_LEAD else 0
        self.first = first - first % self.header.base_step  # it must have a base picture
        self.layers, self.origin = layers, origin
        self._origin, self._previous = origin - self.first, self.first
        self._rolls = {BASE: Roll(self.first, self.header.base_step)}
        if self.header.has_enhancement and ENHANCEMENT in layers:
            self._rolls[ENHANCEMENT] = Roll(self.first, 1)
        self._slices: list[NalUnit] = []
        self._tunnelled: list[ExtensionUnit] = []
        self._sets_seen: set[int] = set()
        #: The base picture whose enhancement picture is next.
        self._awaited: LayerPicture | None = None
        self._offset = 0
        #: Whether something has been wrong since the last header, which may explain more.
        self.is_disturbed = False
        self._count: int | None = None

    @property
    def count(self) -> int:
        """The number of pictures so far, at the full rate."""
        end = max(roll.end for roll in self._rolls.values())
        return max(end, self._count or 0) - self.first

    @implements("14.3")
    def events(self, run: Iterable[Found]) -> Iterator[Event]:
        last = b""
        for found in run:
            if isinstance(found, StreamError):
                yield self._placed(found, None, None)
                continue
            self._offset = found.offset
            if found.nal_unit_type == UnitType.ENHANCEMENT and ENHANCEMENT not in self.layers:
                continue
            if found.data == last and (is_slice(found) or is_extension(found)):
                yield self._error(
                    "14-R7", "the unit is sent twice", layer_of(found), self._previous
                )
            elif is_extension(found):
                yield from self._take_extension(found)
            else:
                yield from self._take_h264(found)
            last, self._offset = found.data, found.offset + len(found.data)
        if self._count is None:
            yield from self._close_pictures()
            due = min(roll.due for roll in self._rolls.values())
            yield self._error("14-R4", "the stream is cut off: no end unit comes", None, due)
            yield from self._give_up_all(self.first + self.count)

    def _take_h264(self, unit: NalUnit) -> Iterator[Event]:
        kind = unit.nal_unit_type
        if kind in _SETS or opens_picture(unit) or (is_slice(unit) and not self._slices):
            yield from self._close_pictures()
        if is_slice(unit) or self._slices:
            self._slices.append(unit)
            return
        yield from self._close_enhancement()
        if kind in _SETS:
            self._sets_seen.add(kind)
            if unit.rbsp != self.header.parameter_sets[_SETS.index(kind)]:
                problem = f"the {h264.UnitType(kind).name} is not the one that the header gives"
                yield self._error("14-R6", problem, BASE, self._rolls[BASE].beyond)
        yield unit

    def _take_extension(self, unit: NalUnit) -> Iterator[Event]:
        try:
            read = read_extension(unit)
        except StreamError as error:
            yield from self._close_enhancement()
            layer = layer_of(unit)
            awaited = self._awaited.number if self._awaited and layer == ENHANCEMENT else None
            yield self._placed(error, layer, awaited)
            return
        if unit.nal_unit_type == UnitType.ENHANCEMENT:
            yield from self._take_tunnelled(read)
        elif unit.nal_unit_type == UnitType.END:
            yield from self._take_end(read)
        else:
            yield from self._take_check(read)

    def _take_check(self, check: ExtensionUnit) -> Iterator[Event]:
        slices, self._slices = self._slices, []
        yield from self._close_pictures()
        is_idr = check.header is not None
        number = check.number if is_idr else unwrap(check.number_lsb, self._previous)
        self._previous = number
        if is_idr:
            yield from self._begin_period(check)
        elif number == self.first:
            yield self._error("14-R4", "the sequence does not start with a header", BASE, number)
        self._sets_seen.clear()
        if BASE in self.layers:
            problem = misfit(slices, check)
            if problem:
                self._offset = slices[0].offset if slices else self._offset
                yield self._error("14-R5", problem, BASE, number)
                slices = []
        yield from self._enter(self._picture(BASE, number, slices, [check], is_idr))

    def _begin_period(self, header: ExtensionUnit) -> Iterator[Event]:
        number = header.number
        if self._rolls[BASE].expects(number):
            yield from self._give_up_all(number)
            self.is_disturbed &= number == self.first
        if header.header != self.header:
            yield self._error("14-R6", "the header differs from the sequence's first", BASE, number)
        if BASE in self.layers and len(self._sets_seen) < len(_SETS):
            yield self._error("14-R6", "the IDR picture lacks a parameter set", BASE, number)

    def _take_tunnelled(self, read: ExtensionUnit) -> Iterator[Event]:
        number = unwrap(read.number_lsb, self._previous)
        if not self.header.has_enhancement:
            yield self._error("14-R7", "a single layer has no enhancement", ENHANCEMENT, number)
            return
        if self._tunnelled and number != self._previous:
            yield from self._close_enhancement()
        if self._slices:
            yield from self._close_base(number if number % 2 == 0 else None)
        self._previous = number
        self._tunnelled.append(read)

    def _take_end(self, end: ExtensionUnit) -> Iterator[Event]:
        yield from self._close_pictures()
        yield from self._give_up_all(end.number)
        for layer, roll in self._rolls.items():
            if roll.end > end.number:
                problem = f"there are pictures beyond the count of {end.number}"
                yield self._error("14-R7", problem, layer, end.number)
        self._count = end.number
        yield end.unit

    def _close_pictures(self) -> Iterator[Event]:
        yield from self._close_base(None)
        yield from self._close_enhancement()
        yield from self._miss_awaited()

    def _close_base(self, number: int | None) -> Iterator[Event]:
        """Pass on the slices that no check has followed."""
        slices, self._slices = self._slices, []
        if not slices:
            return
        is_idr = slices[0].nal_unit_type == h264.UnitType.IDR_SLICE
        if number is None and is_idr and opens_picture(slices[0]):
            number = self._rolls[BASE].beyond
        if not self.is_disturbed:
            problem = "no check follows the picture: the stream is damaged or cut off"
            yield self._error("14-R5", problem, BASE, number)
        picture = self._picture(BASE, number, slices, [], is_idr)
        yield from [picture] if number is None else self._enter(picture)

    @implements("14.3")
    def _close_enhancement(self) -> Iterator[Event]:
        units, self._tunnelled = self._tunnelled, []
        if not units:
            return
        first, number, awaited = units[0], self._previous, self._awaited
        if awaited and awaited.number == number:
            self._awaited = None
            if awaited.is_idr and not first.is_idr:
                problem = "the picture after a header is no IDR picture"
                yield self._error("14-R7", problem, ENHANCEMENT, number, first.unit)
        else:
            yield from self._miss_awaited()
            if (first.has_base or number % 2 == 0) and not self.is_disturbed:
                problem = "the picture does not follow a base picture of its number"
                yield self._error("14-R8", problem, ENHANCEMENT, number, first.unit)
        if len({(each.has_base, each.nal_ref_idc, each.is_idr) for each in units}) > 1:
            problem = "the units of the picture differ in their flags"
            yield self._error("14-R8", problem, ENHANCEMENT, number, first.unit)
            units = []
        yield from self._enter(self._picture(ENHANCEMENT, number, [], units, first.is_idr))

    def _miss_awaited(self) -> Iterator[Event]:
        base, self._awaited = self._awaited, None
        if base and base.number is not None and self._rolls[ENHANCEMENT].expects(base.number):
            if not self.is_disturbed:
                problem = "no enhancement picture follows the base picture"
                yield self._error("14-R8", problem, ENHANCEMENT, base.number)
            yield from self._enter(self._picture(ENHANCEMENT, base.number, [], [], base.is_idr))

    def _enter(self, picture: LayerPicture) -> Iterator[Event]:
        layer, number = picture.layer, picture.number
        assert number is not None
        if not self._rolls[layer].expects(number):
            problem = f"the layer has had picture number {number}, or has no place for it"
            yield self._error("14-R7", problem, layer, number, *picture.all_units[:1])
            return
        yield from self._give_up(layer, number - MAX_LEAD)
        self._rolls[layer].enter(number)
        if layer == BASE and ENHANCEMENT in self._rolls:
            self._awaited = picture
        yield picture

    def _give_up_all(self, end: int) -> Iterator[Event]:
        for layer in self._rolls:
            yield from self._give_up(layer, end)

    def _give_up(self, layer: str, end: int) -> Iterator[Event]:
        for number in self._rolls[layer].give_up(end):
            if not self.is_disturbed:
                yield self._error("14-R7", "the picture is missing", layer, number)
            yield self._picture(layer, number, [], [], False)

    def _picture(
        self,
        layer: str,
        number: int | None,
        units: list[NalUnit],
        extensions: list[ExtensionUnit],
        is_idr: bool,
    ) -> LayerPicture:
        return LayerPicture(layer, number, self._index(layer, number), units, extensions, is_idr)

    def _index(self, layer: str | None, number: int | None) -> int:
        """For an unknown number, that of the picture that is due."""
        due = self._rolls.get(layer or BASE, self._rolls[BASE]).due
        return self._origin + (due if number is None else number)

    def _error(
        self,
        requirement: str,
        problem: str,
        layer: str | None,
        number: int | None,
        unit: NalUnit | None = None,
    ) -> StreamError:
        bit = 8 * (unit.offset if unit else self._offset)
        return self._placed(StreamError(requirement, problem, bit), layer, number)

    def _placed(self, error: StreamError, layer: str | None, number: int | None) -> StreamError:
        self.is_disturbed = True
        error.layer, error.picture = layer, self._index(layer, number)
        return error
