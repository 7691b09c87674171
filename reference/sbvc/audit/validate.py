"""Holding a stream to every requirement."""

from collections.abc import Iterator
from dataclasses import replace

from sbvc.audit.buffer import BufferModel
from sbvc.audit.survey import Survey
from sbvc.bits.packets import Kind, Stream, read_packets
from sbvc.decoder.decode import SequenceDecoder
from sbvc.errors import StreamError, UnsupportedError
from sbvc.syntax.elements import LAYERS
from sbvc.syntax.events import CodedPicture, SequenceStart

_DIGESTS = (Kind.BASE_DIGEST, Kind.ENHANCEMENT_DIGEST)


class Validation:
    """Iterates over the violations of a stream, and counts what it has seen."""

    def __init__(self, stream: Stream) -> None:
        self._stream = stream
        self.pictures = 0
        self.digests = 0
        #: Whether a sequence has no base layer, without which its pictures cannot be parsed.
        self.lacks_base = False

    def __iter__(self) -> Iterator[StreamError]:
        # Only a digest can be broken by the samples, so without one nothing is reconstructed.
        layers = LAYERS if _may_hold_digests(self._stream) else ()
        walk = Survey(self._stream)
        decoders: dict[str, SequenceDecoder] = {}
        buffer = BufferModel(walk)
        for event in walk:
            if overflow := buffer.take(event):
                yield overflow
            if isinstance(event, StreamError):
                yield event
            elif isinstance(event, SequenceStart) and event.is_first:
                header = event.header
                self.lacks_base |= not header.has_base
                held = layers if header.has_enhancement else layers[:1]
                decoders = {each: SequenceDecoder(header, each) for each in held if header.has_base}
            elif isinstance(event, CodedPicture) and event.slot.number >= 0:
                self.pictures += 1
                for error in self._wrong_digests(event, decoders):
                    error.picture = walk.picture_index(event.slot)
                    yield error

    def _wrong_digests(
        self, whole: CodedPicture, decoders: dict[str, SequenceDecoder]
    ) -> Iterator[StreamError]:
        for layer, decoder in decoders.items():
            picture = whole
            if whole.syntax is not None:
                self.digests += sum(map(decoder.gives, whole.syntax.digests))
                if layer == "base":
                    picture = replace(whole, syntax=replace(whole.syntax, enhancement=None))
            if error := decoder.check_digest(picture, decoder.reconstruct(picture)):
                yield error


def _may_hold_digests(stream: Stream) -> bool:
    """Look ahead, if the stream can be read twice."""
    if not isinstance(stream, bytes) and not stream.seekable():
        return True
    start = 0 if isinstance(stream, bytes) else stream.tell()
    try:
        return any(packet.kind in _DIGESTS for packet in read_packets(stream))
    except UnsupportedError:  # Validation will end at the same packet.
        return False
    finally:
        if not isinstance(stream, bytes):
            stream.seek(start)
