"""Decoding a plain H.264 stream."""

from collections.abc import Iterable, Iterator

from sbvc.avc.bits.units import NalUnit, read_units
from sbvc.avc.decoder.layer import DecodedPicture, LayerDecoder
from sbvc.avc.decoder.output import DisplayOrder
from sbvc.avc.syntax.stream import CodedPicture, Tracer, walk_units
from sbvc.bits.packets import Stream
from sbvc.errors import StreamError


def decode_events(
    stream: Stream, tracer: Tracer | None = None
) -> Iterator[DecodedPicture | StreamError]:
    """The pictures in display order, and each violation when it is found.

    Whoever goes on after a violation gets the damaged pictures concealed.
    """
    return decode_units(read_units(stream), tracer)


def decode_units(
    units: Iterable[NalUnit | StreamError], tracer: Tracer | None = None
) -> Iterator[DecodedPicture | StreamError]:
    decoder, display = LayerDecoder(), DisplayOrder()
    is_empty = True
    for event in walk_units(units, tracer):
        if isinstance(event, StreamError):
            yield from display.undelayed()
            yield event
        elif isinstance(event, CodedPicture):
            is_empty = False
            for result in decoder.decode(event):
                if isinstance(result, StreamError):
                    yield from display.undelayed()
                    yield result
                else:
                    yield from display.push(result)
    yield from display.flush()
    if is_empty:
        yield StreamError("H.264 7.4.1.2", "the stream holds no picture", 0)


def decode_pictures(stream: Stream) -> Iterator[DecodedPicture]:
    """The pictures in display order, up to the first violation, which is raised."""
    for event in decode_events(stream):
        if isinstance(event, StreamError):
            raise event
        yield event
