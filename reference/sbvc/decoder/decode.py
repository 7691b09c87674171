"""Decoding a stream to pictures."""

import warnings
from collections.abc import Iterable, Iterator
from itertools import chain

from sbvc.bits.packets import Kind, Stream
from sbvc.decoder import stages
from sbvc.decoder.observation import observe
from sbvc.decoder.output import DisplayQueue, crop, digest
from sbvc.decoder.profile import Frame
from sbvc.decoder.profiles import profile_of
from sbvc.errors import InputError, SbvcWarning, StreamError, UnsupportedError
from sbvc.marks import implements
from sbvc.syntax.elements import LAYERS, SequenceHeader
from sbvc.syntax.events import CodedPicture, SequenceEnd, SequenceStart
from sbvc.syntax.stream import DecoderWalk
from sbvc.tools.arrays import Planes
from sbvc.tools.picture_order import PictureType, ReferenceMemory, Slot
from sbvc.video.picture import Picture, Video, VideoFormat


class SequenceDecoder:
    """Reconstructs the pictures of one sequence, up to `layer`."""

    def __init__(self, sequence: SequenceHeader, layer: str) -> None:
        self.sequence = sequence
        self.format = sequence.output_format(layer)
        self.queue = DisplayQueue(sequence, layer)
        self._layer = layer
        self._top_level = sequence.top_level
        self._profile = profile_of(sequence)
        self._memory = ReferenceMemory[Frame](sequence.references, sequence.hierarchical)
        #: No concealment reaches the pictures from this number on; None until an I picture.
        self._exact_from: int | None = 0

    @implements("11.2")
    def reconstruct(self, picture: CodedPicture) -> Planes | None:
        """The picture's samples, or None where the picture before it is to be repeated."""
        slot, syntax = picture.slot, picture.syntax
        if self._needs_concealment(picture):
            self._exact_from = None
        elif slot.type == PictureType.I and self._exact_from is None:
            self._exact_from = slot.number
        if syntax is None or syntax.base is None:
            return self._stand_in(slot)
        references = self._memory.references(slot)
        frame = self._profile.reconstruct(syntax, references, self._layer)
        self._memory.store(slot, frame)
        return frame.samples(self._layer)

    def check_digest(self, picture: CodedPicture, planes: Planes | None) -> StreamError | None:
        """Hold the picture reconstructed last to its digest, unless concealment has reached it."""
        is_exact = self._exact_from is not None and picture.slot.number >= self._exact_from
        if planes is None or picture.syntax is None or not is_exact:
            return None
        kinds = Kind.BASE_DIGEST, Kind.ENHANCEMENT_DIGEST
        packets = [each for each in picture.packets if each.kind in kinds]
        for (layer, md5), packet in zip(picture.syntax.digests.items(), packets, strict=True):
            if self.gives(layer) and digest(crop(planes, self.sequence.coded_format(layer))) != md5:
                problem = f"the {layer} output differs from its MD5 digest"
                error = StreamError("5-R13", problem, 8 * packet.offset)
                error.layer = packet.layer
                return error
        return None

    def gives(self, layer: str) -> bool:
        """Where the base layer is all there is, its output is every output."""
        return layer == self._layer or self.sequence.enhancement_layer is None

    def _needs_concealment(self, picture: CodedPicture) -> bool:
        syntax = picture.syntax
        if syntax is None:
            return picture.slot.level <= self._top_level
        wanted = self._layer != "base" and self.sequence.enhancement_layer is not None
        return wanted and syntax.base is not None and syntax.enhancement is None

    def _stand_in(self, slot: Slot) -> Planes | None:
        """Deal with a picture that is skipped, dropped or lost. A lost first one is grey."""
        if slot.number == 0:
            frame = self._profile.grey(self._layer)
            self._memory.store(slot, frame)
            return frame.samples(self._layer)
        if slot.type != PictureType.SKIPPED:
            self._memory.store(slot, self._memory.nearest_before(slot))
        return None


def _lacks_enhancement(sequence: SequenceHeader, layer: str) -> bool:
    return (
        layer != "base" and sequence.enhancement_layer is not None and not sequence.has_enhancement
    )


def check_layer(layer: str) -> None:
    if layer not in LAYERS:
        raise InputError(f"unknown layer {layer!r}; choose from {', '.join(LAYERS)}")


@implements("11.6")
def decode_events(
    stream: Stream, layer: str, conceal: bool
) -> Iterator[tuple[VideoFormat, Picture] | StreamError]:
    """The pictures in display order, with each violation where it is met."""
    check_layer(layer)
    walk = DecoderWalk(stream, "base" if layer == "base" else "all", search=conceal)
    for event in walk:
        if isinstance(event, StreamError):
            yield event
        elif isinstance(event, SequenceStart) and event.is_first:
            if _lacks_enhancement(event.header, layer) and not conceal:
                raise InputError(
                    f"the stream holds only the base layer, so it has no {layer} output; "
                    "decode it with --layer base, or with --conceal to upsample it"
                )
            decoder = SequenceDecoder(event.header, layer)
        elif isinstance(event, CodedPicture) and event.slot.number >= 0:
            planes = decoder.reconstruct(event)
            observe(stages.picture, walk, event, decoder.sequence, planes)
            error = decoder.check_digest(event, planes)
            if error is not None:
                error.picture = walk.picture_index(event.slot)
                yield error
            for picture in decoder.queue.push(event.slot.number, planes):
                yield decoder.format, picture
        elif isinstance(event, SequenceEnd):
            for picture in decoder.queue.flush():
                yield decoder.format, picture


def decode_pictures(
    stream: Stream, layer: str = "full", *, conceal: bool = False
) -> Iterator[tuple[VideoFormat, Picture]]:
    """Like `decode`, for streams whose sequences differ in format: each picture with its own."""
    return pictures_of(decode_events(stream, layer, conceal), conceal)


def pictures_of(
    events: Iterable[tuple[VideoFormat, Picture] | StreamError], conceal: bool
) -> Iterator[tuple[VideoFormat, Picture]]:
    """The pictures among a decoder's events. A violation is raised, or with `conceal` a warning."""
    first_damage, count = None, 0
    for event in events:
        if not isinstance(event, StreamError):
            count += 1
            yield event
        elif conceal:
            first_damage = first_damage or event
            warnings.warn(f"{event} (concealed)", SbvcWarning, stacklevel=2)
        else:
            raise event
    if first_damage and count == 0:
        raise first_damage


def as_video(decoded: Iterator[tuple[VideoFormat, Picture]]) -> Video:
    first = next(decoded)

    def pictures() -> Iterator[Picture]:
        for video, picture in chain([first], decoded):
            if video != first[0]:
                raise UnsupportedError(
                    "the format changes between the stream's sequences; use decode_pictures"
                )
            yield picture

    return Video(first[0], pictures())
