"""Running the buffer model over the events of a walk."""

import math
from fractions import Fraction

from sbvc.errors import StreamError
from sbvc.marks import implements
from sbvc.syntax.buffer import Declaration, fullness_after, picture_period
from sbvc.syntax.events import CodedPicture, Event, SequenceStart
from sbvc.syntax.walk import Walk


class BufferModel:
    """Follows `walk`, whose events it must be given one by one as they come.

    A violation may have cost a buffer packet, so the model then waits for the next one and
    starts empty. That can hide an overflow, but not make one up.
    """

    def __init__(self, walk: Walk) -> None:
        self._walk = walk
        self._period, self._header_size = Fraction(0), 0
        self._restart()

    def _restart(self) -> None:
        self.declared: Declaration | None = None
        self.fullness = Fraction(0)
        self._start = self._walk.offset
        self._is_overflowing = False
        #: Held back by one event, which may be the picture's own buffer packet, damaged.
        self._overflow: StreamError | None = None

    def take(self, event: Event) -> StreamError | None:
        """The overflow that began with the picture before this event, if one did."""
        if isinstance(event, StreamError):
            self._restart()
            return None
        overflow = None
        if not isinstance(event, CodedPicture) or event.packets:
            overflow, self._overflow = self._overflow, None
        if isinstance(event, SequenceStart):
            self._period, self._header_size = picture_period(event.header), event.packet.size
            if event.is_first:
                self._restart()
        elif isinstance(event, CodedPicture):
            self._enter(event)
        return overflow

    @implements("12.4")
    def _enter(self, picture: CodedPicture) -> None:
        bits = 8 * (self._header_size + sum(packet.size for packet in picture.packets))
        self._header_size = 0
        if picture.buffer and picture.packets[0].offset >= self._start:
            self.declared = picture.buffer
        if self.declared is None:
            return
        rate, size = self.declared.rate, self.declared.size
        self.fullness = fullness_after(self.fullness, bits, rate, self._period)
        if self.fullness > size and not self._is_overflowing:
            problem = (
                f"the buffer of {size} bits at {rate} bit/s overflows by "
                f"{_in_bits(self.fullness - size)}"
            )
            self._overflow = StreamError("12-R3", problem, 8 * picture.packets[0].offset)
            self._overflow.picture = self._walk.picture_index(picture.slot)
        self._is_overflowing = self.fullness > size


def _in_bits(excess: Fraction) -> str:
    if excess <= 1:
        return "1 bit" if excess == 1 else f"{excess} of a bit"
    return f"{math.ceil(excess)} bits"
