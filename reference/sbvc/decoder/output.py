"""From reconstructed pictures in coding order to output pictures in display order."""

import hashlib
from collections.abc import Iterator

import numpy as np

from sbvc.marks import implements
from sbvc.syntax.elements import SequenceHeader
from sbvc.tools.arrays import Planes
from sbvc.video.interlace import weave
from sbvc.video.picture import Picture, VideoFormat


@implements("11.6")
def crop(planes: Planes, video: VideoFormat) -> Picture:
    """A copy of the part that is output, so that callers cannot touch a reference."""
    return tuple(
        np.array(plane[:height, :width], np.uint8, order="C")
        for plane, (height, width) in zip(planes, video.plane_shapes, strict=True)
    )


@implements("5.8")
def digest(picture: Picture) -> bytes:
    samples = b"".join(plane.tobytes() for plane in picture)
    return hashlib.md5(samples, usedforsecurity=False).digest()


class DisplayQueue:
    """Holds pictures until all before them have come."""

    def __init__(self, sequence: SequenceHeader, layer: str) -> None:
        self._video = sequence.output_format(layer)
        self._field_rate = sequence.field_rate
        self._codes_fields = sequence.codes_fields
        self._waiting: dict[int, Planes | None] = {}
        self._next = 0
        self._shown: Planes = ()

    @implements("11.6")
    def push(self, number: int, planes: Planes | None) -> Iterator[Picture]:
        """Take picture `number`, None to repeat the one before it; give those that are due."""
        self._waiting[number] = planes
        while self._next in self._waiting:
            before, self._shown = self._shown, self._waiting.pop(self._next) or self._shown
            self._next += 1
            if not self._field_rate:
                yield crop(self._shown, self._video)
            elif self._next % 2 == 0:
                yield self._woven(before)

    def flush(self) -> Iterator[Picture]:
        """At the end of a sequence: a last picture that has no partner gives both fields."""
        if self._field_rate and self._next % 2:
            yield self._woven(self._shown)

    @implements("11.12")
    def _woven(self, first: Planes) -> Picture:
        video, pair = self._video, [first, self._shown]
        if self._codes_fields:
            pair = [tuple(plane.repeat(2, axis=0) for plane in field) for field in pair]
        return weave(crop(pair[0], video), crop(pair[1], video), video.field_order)
