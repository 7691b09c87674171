"""What a stream of the avc profile holds, found from its headers."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from sbvc.avc.bits.units import NalUnit, UnitType
from sbvc.avc.syntax.elements import SliceHeader
from sbvc.avc.syntax.extension_picture import BASE, ENHANCEMENT, LayerPicture
from sbvc.avc.syntax.extension_slices import SliceParser
from sbvc.avc.syntax.extension_stream import Extended, Plain, numbered, parts, strictly
from sbvc.avc.syntax.slice_header import read_slice_header
from sbvc.avc.syntax.stream import LayerParser
from sbvc.avc.syntax.vui import video_format
from sbvc.bits.packets import Stream
from sbvc.errors import StreamError
from sbvc.syntax.info import PictureInfo, SequenceInfo, StreamInfo
from sbvc.video.picture import VideoFormat

Tools = dict[str, str | int | bool]


class _Sizes:
    """Gives each unit the bytes since the one before it, so that start codes count."""

    def __init__(self) -> None:
        self.total = 0

    def of(self, units: list[NalUnit]) -> int:
        start = self.total
        self.total = max([start, *(unit.offset + len(unit.data) for unit in units)])
        return self.total - start


def info(stream: Stream) -> StreamInfo:
    sizes = _Sizes()
    sequences: list[SequenceInfo] = []
    for part in strictly(parts(stream)):
        sequences += _plain(part, sizes) if isinstance(part, Plain) else [_extended(part, sizes)]
    return StreamInfo(sizes.total, sequences)


def _tools(header: SliceHeader) -> Tools:
    return {
        "profile_idc": header.sps.profile_idc,
        "level_idc": header.sps.level_idc,
        "entropy_coding": "CABAC" if header.pps.entropy_coding_mode_flag else "CAVLC",
        "references": header.sps.max_num_ref_frames,
    }


def _summary(
    video: VideoFormat,
    layers: tuple[str, ...],
    tools: Tools,
    pictures: list[PictureInfo],
    size: int,
) -> SequenceInfo:
    base_size = size - sum(each.enhancement_size for each in pictures) if BASE in layers else 0
    bitrate = 8 * size * video.pictures_per_second / len(pictures)
    return SequenceInfo(
        "avc", video, layers, tools, len(pictures), size, base_size, bitrate, [], pictures
    )


def _extended(part: Extended, sizes: _Sizes) -> SequenceInfo:
    walk, start = part.walk, sizes.total
    header = walk.header
    layers = walk.layers if header.has_enhancement else (BASE,)
    pictures: dict[int, PictureInfo] = {}
    tools: Tools = {"setting": header.layers}
    if header.has_enhancement:
        tools["base_layer"] = f"{header.base_format.width}x{header.base_format.height}"
    if header.layers == "scalable":
        tools["warp"] = f"{header.warp / 100:g}"
    try:
        parsers = {layer: SliceParser(walk, layer) for layer in layers}
    except StreamError as error:
        raise numbered(error, None, walk.origin) from None
    for event in strictly(part.events):
        if not isinstance(event, LayerPicture):
            sizes.of([event])
            continue
        entry = PictureInfo(event.index, "", event.all_units[0].offset, 0, 0)
        entry = pictures.get(event.index, entry)
        if event.layer in parsers:
            try:
                first = parsers[event.layer].first_header(event)
            except StreamError as error:
                raise numbered(error, event.layer, event.index) from None
            tools |= _tools(first)
            kind = first.slice_type.name
            if kind == "B" and event.layer == ENHANCEMENT:
                kind = "BR" if event.index in pictures else "BE"
            entry = replace(entry, type=kind)
        size = sizes.of(event.all_units)
        is_base = event.layer == BASE
        pictures[event.index] = (
            replace(entry, base_size=size) if is_base else replace(entry, enhancement_size=size)
        )
    return _summary(header.format, layers, tools, list(pictures.values()), sizes.total - start)


def _plain(part: Plain, sizes: _Sizes) -> Iterator[SequenceInfo]:
    """A sequence for each stretch of one format."""
    start = sizes.total
    found = list(_plain_pictures(part, sizes))
    if not found:
        raise part.placed(StreamError("H.264 7.4.1.2", "the stream holds no picture", 8 * start))
    for video, group in groupby(found, lambda each: video_format(each[0].sps)):
        headers, pictures = zip(*group, strict=True)
        tools = {"setting": "plain H.264"} | _tools(headers[0])
        size = sum(each.base_size for each in pictures)
        yield _summary(video, (BASE,), tools, list(pictures), size)


def _plain_pictures(part: Plain, sizes: _Sizes) -> Iterator[tuple[SliceHeader, PictureInfo]]:
    """A picture's size includes the units before its slices."""
    parser = LayerParser()
    current: tuple[SliceHeader, int] | None = None
    units: list[NalUnit] = []
    slices_end = 0

    def finished(header: SliceHeader, offset: int, own: list[NalUnit]) -> PictureInfo:
        part.count += 1
        number = part.origin + part.count - 1
        return PictureInfo(number, header.slice_type.name, offset, sizes.of(own), 0)

    try:
        for unit in strictly(part.units):
            units = [*units[:slices_end], unit]
            is_idr = unit.nal_unit_type == UnitType.IDR_SLICE
            if not (is_idr or unit.nal_unit_type == UnitType.SLICE):
                list(strictly(parser.take(unit)))
                continue
            header = read_slice_header(unit.reader(), parser.sets, unit.nal_ref_idc, is_idr)
            if header.first_mb_in_slice == header.redundant_pic_cnt == 0:
                if current:
                    yield current[0], finished(*current, units[:slices_end])
                current = header, unit.offset
            units, slices_end = [unit], 1
    except StreamError as error:
        raise part.placed(error) from None
    if current:
        yield current[0], finished(*current, units)
