"""Decoding any stream of the avc profile to output pictures, and validating it."""

from collections.abc import Iterator

import numpy as np

from sbvc.avc.decoder.decode import decode_units
from sbvc.avc.decoder.two_layers import SequenceDecoder
from sbvc.avc.syntax.extension_order import MAX_LEAD
from sbvc.avc.syntax.extension_picture import BASE, LayerPicture
from sbvc.avc.syntax.extension_stream import Extended, Plain, numbered, parts
from sbvc.avc.syntax.vui import video_format
from sbvc.bits.packets import Stream
from sbvc.decoder.decode import check_layer
from sbvc.errors import InputError, StreamError
from sbvc.marks import implements
from sbvc.video.picture import Picture, VideoFormat

Output = tuple[VideoFormat, Picture]


class _Queue:
    """Holds pictures until all before them have come."""

    def __init__(self, video: VideoFormat, first: int, step: int) -> None:
        self._next, self._step = first + -first % step, step
        self._waiting: dict[int, Picture | None] = {}
        self._shown: Picture = tuple(np.full(shape, 128, np.uint8) for shape in video.plane_shapes)

    @implements("14.4", "14.9")
    def push(self, number: int, picture: Picture | None) -> Iterator[Picture]:
        self._waiting[number] = picture
        if number - self._next > MAX_LEAD:  # The walk has passed over a gap too long to fill.
            self._next = min(self._waiting)
        while self._next in self._waiting:
            self._shown = self._waiting.pop(self._next) or self._shown
            self._next += self._step
            yield tuple(plane.copy() for plane in self._shown)


class Decoding:
    """Iterates over the output pictures, with each violation where it is met."""

    def __init__(self, stream: Stream, layer: str = "full", needs_base: bool = True) -> None:
        check_layer(layer)
        self._needs_base = needs_base
        self.lacks_base = False
        self._parts = parts(stream, base_only=layer != "full")
        self.digests = 0

    def __iter__(self) -> Iterator[Output | StreamError]:
        for part in self._parts:
            if isinstance(part, StreamError):
                yield part
            elif isinstance(part, Plain):
                yield from _plain(part)
            elif BASE in part.walk.layers:
                yield from self._extended(part)
            elif self._needs_base:
                raise InputError(
                    "the stream holds only an enhancement layer; sbvc merge joins it to its base"
                )
            else:
                self.lacks_base = True
                yield from (each for each in part.events if isinstance(each, StreamError))

    def _extended(self, part: Extended) -> Iterator[Output | StreamError]:
        walk = part.walk
        try:
            decoder = SequenceDecoder(walk)
        except StreamError as error:
            yield numbered(error, None, walk.origin)
            yield from (each for each in part.events if isinstance(each, StreamError))
            return
        step = walk.header.base_step if decoder.output_layer == BASE else 1
        queue = _Queue(decoder.format, walk.first, step)
        for event in part.events:
            if isinstance(event, StreamError):
                yield event
            elif isinstance(event, LayerPicture):
                errors, samples = decoder.decode(event)
                yield from errors
                if event.layer == decoder.output_layer and event.number is not None:
                    yield from (
                        (decoder.format, each) for each in queue.push(event.number, samples)
                    )
        self.digests += decoder.digests


def _plain(part: Plain) -> Iterator[Output | StreamError]:
    for event in decode_units(part.units):
        if isinstance(event, StreamError):
            yield part.placed(event)
        else:
            part.count += 1
            yield video_format(event.header.sps), event.planes
