"""Holding a stream of the avc profile to every requirement."""

from collections.abc import Iterator

from sbvc.avc.decoder.profile import Decoding
from sbvc.bits.packets import Stream
from sbvc.errors import StreamError


class AvcValidation:
    """Iterates over the violations of a stream, and counts what it has seen."""

    def __init__(self, stream: Stream) -> None:
        self._decoding = Decoding(stream, needs_base=False)
        self.pictures = 0

    @property
    def digests(self) -> int:
        return self._decoding.digests

    @property
    def lacks_base(self) -> bool:
        return self._decoding.lacks_base

    def __iter__(self) -> Iterator[StreamError]:
        for event in self._decoding:
            if isinstance(event, StreamError):
                yield event
            else:
                self.pictures += 1
