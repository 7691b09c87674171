"""Parsing the slices of a sequence's two layers, with the parameter sets of its header."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from sbvc.avc.bits.reader import BitReader, Element
from sbvc.avc.bits.units import NalUnit, UnitType
from sbvc.avc.syntax.elements import SliceHeader, SliceType, Sps
from sbvc.avc.syntax.extension import SEAL_SIZE, data_header
from sbvc.avc.syntax.extension_picture import BASE, ENHANCEMENT, LayerPicture
from sbvc.avc.syntax.extension_reader import ExtensionUnit
from sbvc.avc.syntax.extension_runs import is_slice
from sbvc.avc.syntax.extension_stream import numbered
from sbvc.avc.syntax.extension_walk import SequenceWalk
from sbvc.avc.syntax.parameter_sets import read_pps, read_sps, refuse
from sbvc.avc.syntax.picture import PictureSyntax
from sbvc.avc.syntax.slice_header import read_slice_header
from sbvc.avc.syntax.stream import CodedPicture, LayerParser, Tracer
from sbvc.avc.tools.inter_layer import EXTRA_ENTRIES
from sbvc.avc.tools.macroblocks import MbType, is_intra
from sbvc.errors import StreamError, UnsupportedError
from sbvc.marks import implements
from sbvc.video.picture import VideoFormat


class SliceParser:
    """Of one layer. Making it raises StreamError if the header's parameter sets are wrong."""

    def __init__(self, walk: SequenceWalk, layer: str) -> None:
        header = walk.header
        self._is_scalable = header.layers == "scalable"
        self._parser = LayerParser()
        self.format = header.base_format if layer == BASE else header.format
        which = 2 * (layer == ENHANCEMENT)
        self.sps = read_sps(set_reader(walk.start, which))
        self.pps = read_pps(set_reader(walk.start, which + 1))
        self._parser.sets.add(self.sps)
        self._parser.sets.add(self.pps)
        bit = 8 * walk.start.unit.offset
        if not _fits(self.sps, self.format, layer):
            size = f"{self.format.width}x{self.format.height} {self.format.chroma}"
            raise StreamError("14-R9", f"the SPS does not crop to {size}", bit)
        is_weighted = self.pps.weighted_pred_flag or self.pps.weighted_bipred_idc
        if layer == ENHANCEMENT and (is_weighted or not self.pps.entropy_coding_mode_flag):
            raise StreamError("14-R11", "the PPS has weighted prediction or CAVLC", bit)

    def is_inter_layer(self, picture: LayerPicture) -> bool:
        return self._is_scalable and any(each.has_base for each in picture.extensions)

    def first_header(self, picture: LayerPicture) -> SliceHeader:
        _, reader, nal_ref_idc, is_idr = next(_slices(picture, None))
        return read_slice_header(reader, self._parser.sets, nal_ref_idc, is_idr)

    def parse(
        self, picture: LayerPicture, tracer: Tracer | None = None
    ) -> Iterator[StreamError | CodedPicture]:
        """What is wrong with its slices, and then the picture if a slice header could be read."""
        sent: list[SliceHeader] = []
        events: list[StreamError | CodedPicture] = []
        try:
            for unit, reader, nal_ref_idc, is_idr in _slices(picture, tracer):
                hook = partial(self._as_coded, picture, reader, sent)
                events += self._parser.take_slice(unit, reader, nal_ref_idc, is_idr, hook)
        except UnsupportedError:
            if picture.extensions:  # Slices that no check vouches for may be damaged.
                raise
        events += self._parser.finish()
        coded = [each for each in events if isinstance(each, CodedPicture)]
        errors = [each for each in events if isinstance(each, StreamError)]
        if coded and not errors:
            bit = 8 * picture.all_units[0].offset
            if len(coded) > 1:
                errors.append(StreamError("14-R7", "several pictures have this number", bit))
            elif coded[0].syntax and _splits_intra_slice(coded[0].syntax, sent):
                problem = "an inter macroblock of an I slice has several partitions"
                errors.append(StreamError("14-R13", problem, bit))
        yield from (numbered(each, picture.layer, picture.index) for each in errors[:1])
        yield from coded[:1]

    @implements("14.6")
    def _as_coded(
        self, picture: LayerPicture, reader: BitReader, sent: list[SliceHeader], header: SliceHeader
    ) -> SliceHeader:
        sent.append(header)
        if picture.layer == BASE:
            return header
        bit = reader.error("").bit
        if header.slice_type == SliceType.B and not header.direct_spatial_mv_pred_flag:
            raise StreamError("14-R11", "the slice has temporal direct prediction", bit)
        if not self.is_inter_layer(picture):
            return header
        if any(0 < length <= EXTRA_ENTRIES for length in header.num_ref_idx_active):
            raise StreamError("14-R12", "a list has no room for Up and Mean", bit)
        return data_header(header)


def set_reader(header: ExtensionUnit, index: int, trace: list[Element] | None = None) -> BitReader:
    """A reader of one of the parameter sets in a header unit."""
    assert header.header is not None
    start = header.set_starts[index]
    return header.unit.reader(trace, start, start + len(header.header.parameter_sets[index]))


def _slices(
    picture: LayerPicture, tracer: Tracer | None
) -> Iterator[tuple[NalUnit, BitReader, int, bool]]:
    """Each slice's unit and reader, its nal_ref_idc, and whether it is an IDR slice."""
    for unit in filter(is_slice, picture.units):
        is_idr = unit.nal_unit_type == UnitType.IDR_SLICE
        refuse(not is_idr and unit.nal_unit_type != UnitType.SLICE, "data partitioning")
        yield unit, unit.reader(tracer(unit) if tracer else None), unit.nal_ref_idc, is_idr
    for each in picture.extensions if picture.layer == ENHANCEMENT else ():
        trace = tracer(each.unit) if tracer else None
        reader = each.unit.reader(trace, each.slice_start, -SEAL_SIZE)
        yield each.unit, reader, each.nal_ref_idc, each.is_idr


@implements("14.4")
def _fits(sps: Sps, video: VideoFormat, layer: str) -> bool:
    size = tuple(side + side % 2 * (layer == ENHANCEMENT) for side in (video.width, video.height))
    left, _, top, _ = sps.frame_crop
    return video.chroma.startswith("420") and (sps.width, sps.height, left, top) == (*size, 0, 0)


@implements("14.7")
def _splits_intra_slice(syntax: PictureSyntax, sent: list[SliceHeader]) -> bool:
    starts = {each.first_mb_in_slice for each in sent if each.slice_type == SliceType.I}
    was_intra = np.array([each.first_mb_in_slice in starts for each in syntax.slices])
    is_whole = is_intra(syntax.mb_type) | np.isin(
        syntax.mb_type, (MbType.P_SKIP, MbType.INTER_16X16)
    )
    return bool((was_intra[syntax.slice_index] & ~is_whole).any())
