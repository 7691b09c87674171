"""Holding another decoder's output to the reference decode."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from io import BufferedReader
from itertools import islice

import numpy as np

from sbvc.cli.reports import counted
from sbvc.cli.streams import explaining
from sbvc.decoder.dumps import Inspected, by_picture
from sbvc.decoder.observation import observing
from sbvc.decoder.output import digest
from sbvc.decoder.stages import Finished
from sbvc.dispatch import decode_pictures, identify
from sbvc.errors import SbvcError
from sbvc.syntax.elements import LAYERS
from sbvc.video import y4m
from sbvc.video.interlace import FIRST_ROWS, weave
from sbvc.video.io import read_video
from sbvc.video.picture import Picture, VideoFormat
from sbvc_conformance.locating.avc_order import decoding_order

#: An output that is too long is measured up to this many times its right length.
_LONGEST = 64
_CHUNK = 1 << 20
_ORDER_FROM_ROW = {row: order for order, row in FIRST_ROWS.items()}


@dataclass(frozen=True)
class Mismatch:
    """Picture `index` of the output, held against `picture`, the decoded one that gives it.

    At field rate that gives only every other line, from `first_row` on.
    """

    index: int
    expected: Picture
    found: Picture
    picture: int
    first_row: int | None

    @property
    def own(self) -> Picture:
        """`found`, but right in the lines that another picture gives."""
        if self.first_row is None:
            return self.found
        return weave(self.found, self.expected, _ORDER_FROM_ROW[self.first_row])

    @property
    def is_wrong(self) -> bool:
        return not all(map(np.array_equal, self.expected, self.own))


@dataclass
class Comparison:
    """`first` is first in decoding order. `problems` concern the output's length or format."""

    pictures: int = 0
    compared: int = 0
    differing: int = 0
    first: Mismatch | None = None
    problems: list[str] = field(default_factory=list)
    #: The index of a reference picture with each MD5.
    digests: dict[bytes, int] = field(default_factory=dict)


class _Output:
    """Raw YUV or Y4M, read in the formats that the stream dictates."""

    def __init__(self, file: BufferedReader) -> None:
        self.size = 0
        self.wrong_format: str | None = None
        self._file = file
        self._y4m = read_video(file) if file.peek(len(y4m.MAGIC)).startswith(y4m.MAGIC) else None
        self._pictures: Iterator[Picture] = iter(self._y4m.pictures if self._y4m else ())

    def take(self, video: VideoFormat) -> Picture | None:
        """The next picture, or None if there is no whole one in this format."""
        if self._y4m is None:
            return self._take_raw(video)
        if self._y4m.format.plane_shapes != video.plane_shapes and not self.wrong_format:
            found, due = (f"{v.width}x{v.height} {v.chroma}" for v in (self._y4m.format, video))
            self.wrong_format = f"the Y4M header says {found}, where {due} is due (11.6)"
        return None if self.wrong_format else self._take_y4m()

    def measure(self, limit: int) -> None:
        """Add what is left to `size`, but stop at `limit`."""
        while self.size < limit and (self._take_y4m() if self._y4m else self._read(_CHUNK)):
            pass

    def _read(self, count: int) -> bytes:
        data = self._file.read(count)
        self.size += len(data)
        return data

    def _take_y4m(self) -> Picture | None:
        picture = next(self._pictures, None)
        self.size += sum(plane.size for plane in picture or ())
        return picture

    def _take_raw(self, video: VideoFormat) -> Picture | None:
        planes = [(self._read(h * w), h, w) for h, w in video.plane_shapes]
        if any(len(data) < h * w for data, h, w in planes):
            return None
        return tuple(np.frombuffer(data, np.uint8).reshape(h, w) for data, h, w in planes)


class _Record:
    """What is noted of each picture in decoding order."""

    def __init__(self, layer: str) -> None:
        self.rank: dict[int, int] = {}
        self.repeats: set[int] = set()
        #: The length of the output, were it each layer's.
        self.sizes = Counter[str]()
        #: Its length, were it made with each of some mistakes.
        self.mistaken_sizes = Counter[str]()
        self._layer = layer
        self._coded_size = 0
        #: For each picture of the output, those that give it, each with its first row if a field.
        self._sources: dict[int, dict[int, int | None]] = {}
        self._outputs_before = 0

    def mismatches(self, index: int, expected: Picture, found: Picture) -> Iterator[Mismatch]:
        """One for each picture that has a part in picture `index` of the output."""
        sources = self._sources[index]
        for picture, first_row in sorted(sources.items()):
            yield Mismatch(index, expected, found, picture, first_row if len(sources) > 1 else None)

    def note_output(self, index: int, rank: int, video: VideoFormat) -> None:
        """For a decoder that shows no stages."""
        self.rank[index], self._sources[index] = rank, {index: None}
        self.sizes[self._layer] += sum(height * width for height, width in video.plane_shapes)

    def note(self, inspected: Inspected) -> None:
        picture = inspected.picture
        self.rank[picture.index] = len(self.rank)
        sequence, number = picture.sequence, picture.slot.number
        if number == 0:
            self._outputs_before = len(self._sources)
        sources = self._sources.setdefault(
            self._outputs_before + (number >> sequence.field_rate), {}
        )
        sources[picture.index] = None
        if sequence.field_rate:
            sources[picture.index] = (FIRST_ROWS[sequence.format.field_order] + number) % 2
        if picture.planes is None:
            self.repeats.add(picture.index)
        else:
            self._coded_size = sum(plane.size for plane in picture.planes) << sequence.codes_fields
        self._add_sizes(picture, starts_output=len(sources) == 1)

    def _add_sizes(self, picture: Finished, starts_output: bool) -> None:
        mistaken, sizes = self.mistaken_sizes, {}
        for layer in LAYERS:
            shapes = picture.sequence.output_format(layer).plane_shapes
            sizes[layer] = sum(height * width for height, width in shapes)
        size = sizes[self._layer]
        mistaken["pictures whose fields are not woven (11.12)"] += size
        if not starts_output:
            return
        self.sizes.update(sizes)
        for layer in LAYERS:
            if layer != self._layer:
                mistaken[f"the {layer} output: see --layer"] += sizes[layer]
        mistaken["16-bit samples, where 8 bits are due"] += 2 * size
        if picture.planes is not None:
            mistaken["an output without the repeated pictures (11.6)"] += size
        mistaken["pictures that are not cropped (11.6)"] += self._coded_size


def _decoded(stream: bytes, name: str, layer: str) -> Iterator[tuple[VideoFormat, Picture]]:
    with explaining(name):
        yield from decode_pictures(stream, layer)


def compare_output(stream: bytes, name: str, layer: str, file: BufferedReader) -> Comparison:
    """Decode `stream`, which messages call `name`, and read `file` alongside."""
    output, record, result = _Output(file), _Record(layer), Comparison()
    was_wrong, is_avc = False, identify(stream)[0]
    with explaining(name):
        order = decoding_order(stream, layer) if is_avc else []
    with observing(by_picture(record.note)):
        for index, (video, expected) in enumerate(_decoded(stream, name, layer)):
            result.pictures += 1
            if is_avc:
                record.note_output(index, order[index].position, video)
            result.digests.setdefault(digest(expected), index)
            if (found := output.take(video)) is None:
                continue
            result.compared += 1
            result.differing += not all(map(np.array_equal, expected, found))
            for each in record.mismatches(index, expected, found):
                is_wrong, rank = each.is_wrong, record.rank[each.picture]
                # A repeat can be due in decoding order before the picture that it repeats.
                is_to_blame = is_wrong and not (was_wrong and each.picture in record.repeats)
                first, was_wrong = result.first, is_wrong
                if is_to_blame and (first is None or rank < record.rank[first.picture]):
                    result.first = each
    result.problems = _length_problems(output, record, result, record.sizes[layer])
    return result


def _length_problems(output: _Output, record: _Record, result: Comparison, due: int) -> list[str]:
    output.measure(_LONGEST * due)
    size = output.size
    if output.wrong_format:
        problem = output.wrong_format
    elif size == due:
        return []
    elif size == 0:
        return [f"the output is empty; {counted(result.pictures, 'picture')} should be in it"]
    elif size < due:
        problem = (
            f"the output is too short: {size} bytes of samples for {due}, "
            f"so picture {result.compared} is the first that is not whole"
        )
    else:
        at_least = "at least " if size >= _LONGEST * due else ""
        problem = f"the output is too long: {at_least}{size} bytes of samples for {due}"
    fitting = [mistake for mistake, each in record.mistaken_sizes.items() if each == size != due]
    return [problem, *(f"its length is that of {mistake}" for mistake in fitting)]


def layers_that_give(stream: bytes, layer: str, mismatch: Mismatch) -> Iterator[str]:
    """The other outputs of the stream in which the wrong picture would be right."""
    for other in LAYERS:
        if other == layer:
            continue
        try:
            _, picture = next(islice(decode_pictures(stream, other), mismatch.index, None))
        except SbvcError:  # This layer is absent or damaged.
            continue
        if digest(picture) == digest(mismatch.found):
            yield other
