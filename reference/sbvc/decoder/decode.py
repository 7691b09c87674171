"""Decoding a stream to pictures."""

import warnings
from collections.abc import Iterator
from itertools import chain

from sbvc.bits.packets import Stream
from sbvc.decoder.output import DisplayQueue, crop, digest
from sbvc.decoder.subband import Frame, SubbandDecoder
from sbvc.errors import InputError, SbvcWarning, StreamError, UnsupportedError
from sbvc.marks import implements
from sbvc.syntax.elements import LAYERS, SequenceHeader
from sbvc.syntax.stream import CodedPicture, SequenceStart, Walk
from sbvc.tools.arrays import Planes
from sbvc.tools.picture_order import PictureType, ReferenceMemory, Slot
from sbvc.video.picture import Picture, Video, VideoFormat


class SequenceDecoder:
    """Reconstructs the pictures of one sequence, up to `layer`."""

    def __init__(self, sequence: SequenceHeader, layer: str) -> None:
        self.format = sequence.output_format(layer)
        self.queue = DisplayQueue(self.format)
        self._layer = layer
        self._profile = SubbandDecoder(sequence)
        self._memory = ReferenceMemory[Frame](sequence.references, sequence.hierarchical)
        self._started = False

    @implements("11.2")
    def reconstruct(self, picture: CodedPicture) -> Planes | None:
        """The picture's samples, or None where the picture before it is to be repeated."""
        slot, syntax = picture.slot, picture.syntax
        if syntax is None or syntax.base is None:
            return self._stand_in(slot)
        if slot.type != PictureType.I:
            self._start_from_grey(slot)
        references = self._memory.references(slot)
        frame = self._profile.reconstruct(syntax.base, syntax.enhancement, references, self._layer)
        self._memory.store(slot, frame)
        self._started = True
        return frame.samples()

    def _stand_in(self, slot: Slot) -> Planes | None:
        """Deal with a picture that is skipped, dropped or lost."""
        grey = self._start_from_grey(slot)
        if slot.type != PictureType.SKIPPED:
            self._memory.store(slot, self._memory.nearest_before(slot))
        return grey

    def _start_from_grey(self, slot: Slot) -> Planes | None:
        """For concealment: fill the memory if the first I picture of the sequence is lost."""
        if self._started:
            return None
        self._started = True
        frame = self._profile.grey(self._layer)
        self._memory.store(Slot(slot.past, PictureType.I, slot.past - 1, slot.past), frame)
        return frame.samples()


@implements("5.8")
def _check_digest(
    picture: CodedPicture, planes: Planes | None, video: VideoFormat, layer: str
) -> StreamError | None:
    expected = picture.syntax.digests.get(layer) if picture.syntax else None
    if expected is None or planes is None or digest(crop(planes, video)) == expected:
        return None
    problem = f"the {layer} output differs from its MD5 digest"
    error = StreamError("5-R13", problem, 8 * picture.packets[0].offset)
    error.layer = "base" if layer == "base" else "enhancement"
    return error


@implements("11.6")
def decode_events(
    stream: Stream, layer: str, conceal: bool
) -> Iterator[tuple[VideoFormat, Picture] | StreamError]:
    """The pictures in display order, with each violation where it is met."""
    if layer not in LAYERS:
        raise InputError(f"unknown layer {layer!r}; choose from {', '.join(LAYERS)}")
    walk = Walk(stream, "base" if layer == "base" else "all", search=conceal)
    drifting = False  # after damage, digests say nothing new
    for event in walk:
        if isinstance(event, StreamError):
            drifting = True
            yield event
        elif isinstance(event, SequenceStart) and event.is_first:
            if not (event.header.has_enhancement or layer == "base" or conceal):
                raise InputError(
                    f"the stream holds only the base layer, so it has no {layer} output; "
                    "decode it with --layer base, or with --conceal to upsample it"
                )
            decoder = SequenceDecoder(event.header, layer)
        elif isinstance(event, CodedPicture) and event.slot.number >= 0:
            planes = decoder.reconstruct(event)
            error = None if drifting else _check_digest(event, planes, decoder.format, layer)
            if error is not None:
                error.picture = walk.picture_index(event.slot)
                yield error
            for picture in decoder.queue.push(event.slot.number, planes):
                yield decoder.format, picture


def decode_pictures(
    stream: Stream, layer: str = "full", *, conceal: bool = False
) -> Iterator[tuple[VideoFormat, Picture]]:
    """Like `decode`, for streams whose sequences differ in format: each picture with its own."""
    first_damage, count = None, 0
    for event in decode_events(stream, layer, conceal):
        if not isinstance(event, StreamError):
            count += 1
            yield event
        elif conceal:
            first_damage = first_damage or event
            warnings.warn(f"{event} (concealed)", SbvcWarning, stacklevel=2)
        else:
            raise event
    if count == 0:
        raise first_damage or StreamError("3-R4", "the stream holds no sequence", 0)


def decode(stream: Stream, layer: str = "full", *, conceal: bool = False) -> Video:
    """Decode a stream, given as bytes or a binary file, to "base", "base-refined" or "full".

    Pictures are decoded as they are asked for. Damage raises StreamError after the pictures
    before it; with `conceal` it gives an SbvcWarning and decoding goes on.
    """
    decoded = decode_pictures(stream, layer, conceal=conceal)
    first = next(decoded)

    def pictures() -> Iterator[Picture]:
        for video, picture in chain([first], decoded):
            if video != first[0]:
                raise UnsupportedError(
                    "the format changes between the stream's sequences; use decode_pictures"
                )
            yield picture

    return Video(first[0], pictures())
