"""Decoding a sequence that has the extension: two H.264 loops, and what joins them."""

from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from sbvc.avc.decoder.layer import DecodedPicture, LayerDecoder, ListBuilder, ListHook
from sbvc.avc.syntax.elements import SliceHeader, SliceType
from sbvc.avc.syntax.extension_order import MAX_LEAD
from sbvc.avc.syntax.extension_picture import BASE, LayerPicture
from sbvc.avc.syntax.extension_slices import SliceParser
from sbvc.avc.syntax.extension_stream import numbered
from sbvc.avc.syntax.extension_walk import SequenceWalk
from sbvc.avc.syntax.stream import CodedPicture
from sbvc.avc.tools.inter_layer import EXTRA_ENTRIES, Up, with_inter_layer
from sbvc.avc.tools.references import ReferenceLists
from sbvc.avc.tools.resampling import upsample
from sbvc.decoder.output import crop, digest
from sbvc.errors import StreamError
from sbvc.marks import implements
from sbvc.video.picture import Picture


@implements("14.6", "14.7")
def inter_layer_lists(up: Up, header: SliceHeader, build: ListBuilder) -> ReferenceLists:
    """`header` is the slice's data_header."""
    first, second = (max(length - EXTRA_ENTRIES, 0) for length in header.num_ref_idx_active)
    lists = build(replace(header, num_ref_idx_active=(first, second))) if first else [[], []]
    return with_inter_layer(lists, up)


class _Loop:
    """The parser and decoder of one layer."""

    def __init__(self, walk: SequenceWalk, layer: str) -> None:
        self.parser = SliceParser(walk, layer)
        self.decoder = LayerDecoder()
        #: The numbers and order counts of the latest pictures since the last IDR picture.
        self._recent: deque[tuple[int, int]] = deque(maxlen=2 * MAX_LEAD)

    def start_again(self) -> None:
        """In place of a lost IDR picture."""
        header = SliceHeader(self.parser.sps, self.parser.pps, SliceType.I, is_idr=True)
        list(self.decoder.decode(CodedPicture(0, header, None, ())))
        self._recent.clear()

    @implements("14.3")
    def is_in_order(self, number: int, picture: DecodedPicture) -> bool:
        """Whether H.264 would output it where its number puts it."""
        poc, recent = picture.poc, self._recent
        if picture.header.is_idr or picture.header.resets_memory:
            fits = all(other < number for other, _ in recent)
            recent.clear()
        else:
            fits = all((number - other) * (poc - count) > 0 for other, count in recent)
        recent.append((number, poc))
        return fits


class SequenceDecoder:
    """Decodes the pictures of a walk, in the layers that it looks at."""

    def __init__(self, walk: SequenceWalk) -> None:
        self._walk = walk
        layers = walk.layers if walk.header.has_enhancement else (BASE,)
        self._loops = {layer: _Loop(walk, layer) for layer in layers}
        self.output_layer = layers[-1]
        self.format = self._loops[self.output_layer].parser.format
        grey = walk.header.base_format.plane_shapes
        self._base: Picture = tuple(np.full(shape, 128, np.uint8) for shape in grey)
        #: The number of `_base`.
        self._base_number: int | None = None
        self.digests = 0

    def decode(self, picture: LayerPicture) -> tuple[list[StreamError], Picture | None]:
        """What is wrong with a picture, and its samples; None to repeat the one before it."""
        loop, walk = self._loops[picture.layer], self._walk
        events = list(loop.parser.parse(picture))
        errors = [each for each in events if isinstance(each, StreamError)]
        coded = next((each for each in events if isinstance(each, CodedPicture)), None)
        has_base = picture.layer != BASE and picture.number == self._base_number
        if has_base and (coded is None or coded.syntax is None):
            loop.decoder.substitute(self._up(loop).planes)
        samples = None
        if coded is not None:
            hook: ListHook | None = None
            if loop.parser.is_inter_layer(picture):
                hook = partial(inter_layer_lists, self._up(loop))
            results = list(loop.decoder.decode(coded, hook))
            decoded = results[-1]
            assert isinstance(decoded, DecodedPicture)
            if not decoded.is_concealed and (has_base or hook is None):
                samples = crop(decoded.planes, loop.parser.format)
            found = [each for each in results if isinstance(each, StreamError)]
            found += self._check(loop, picture, decoded, samples)
            if not (errors or walk.is_disturbed):
                errors = [numbered(each, picture.layer, picture.index) for each in found[:1]]
        elif picture.is_idr:
            loop.start_again()
        walk.is_disturbed |= bool(errors)
        if picture.layer == BASE and samples is not None:
            self._base, self._base_number = samples, picture.number
        elif has_base and samples is None:
            samples = crop(self._up(loop).planes, self.format)
        return errors, samples

    def _up(self, loop: _Loop) -> Up:
        sps = loop.parser.sps
        return Up(upsample(self._base, sps.rows, sps.columns, self._walk.header.warp))

    @implements("14.4")
    def _check(
        self, loop: _Loop, picture: LayerPicture, decoded: DecodedPicture, samples: Picture | None
    ) -> Iterator[StreamError]:
        bit = 8 * picture.all_units[0].offset
        if picture.number is not None and not loop.is_in_order(picture.number, decoded):
            yield StreamError("14-R7", "the number contradicts the picture order count", bit)
        for each in picture.extensions:
            if each.md5 and samples is not None and not self._walk.is_disturbed:
                self.digests += 1
                if digest(samples) != each.md5:
                    problem = "the output differs from its MD5 digest"
                    yield StreamError("14-R10", problem, 8 * each.unit.offset)
