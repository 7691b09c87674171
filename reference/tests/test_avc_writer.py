"""Random legal syntax goes through the writers, then through the parser and through ffmpeg."""

from dataclasses import fields, replace

import numpy as np
import pytest

from sbvc.avc.bits.writer import nal_unit
from sbvc.avc.decoder.decode import decode_pictures
from sbvc.avc.syntax.elements import Pps, SliceHeader, SliceType, Sps, Vui, WeightTable
from sbvc.avc.syntax.macroblock_writer import MacroblockWriter
from sbvc.avc.syntax.parameter_writer import pps_rbsp, sps_rbsp
from sbvc.avc.syntax.picture import blank_picture
from sbvc.avc.syntax.slice_writer import slice_rbsps, slice_unit
from sbvc.avc.syntax.stream import CodedPicture, walk
from sbvc_conformance.avc.macroblocks import Style, random_picture
from sbvc_conformance.draws import Draws

SPS = Sps(5, 4, level_idc=22, max_num_ref_frames=3, frame_crop=(0, 1, 0, 2))
SPS = replace(SPS, vui=Vui((4, 3), True, 1, (1001, 60000), 1, 3))


def sliced_picture(draws, header):
    firsts = sorted({0, *draws.integers(0, SPS.rows * SPS.columns - 1, (2,)).tolist()})
    starts = 1 if header.slice_type == SliceType.I else 3
    slices = [
        replace(header, first_mb_in_slice=n, qp=draws.integer(0, 51), cabac_init_idc=n % starts)
        for n in firsts
    ]
    return random_picture(draws, slices, Style(intra_share=0.3))


def random_stream(seed):
    draws = Draws(seed)
    pps = Pps(
        weighted_pred_flag=seed % 3 == 0,
        chroma_qp_index_offset=seed % 5 - 2,
        deblocking_filter_control_present_flag=True,
        constrained_intra_pred_flag=seed % 2 == 1,
    )
    first = SliceHeader(SPS, pps, SliceType.I, slice_beta_offset_div2=seed % 3 - 1)
    weights = ((5, -3), (4, 0), (4, 0)), ((4, 0), (3, 9), (4, 0))

    def later(kind, number, active, **more):
        if kind == SliceType.P and pps.weighted_pred_flag:
            more["weight_table"] = WeightTable((2, 2, 2), (weights[: active[0]], ()))
        return replace(first, slice_type=kind, frame_num=number, num_ref_idx_active=active, **more)

    headers = [
        replace(first, is_idr=True),
        later(SliceType.P, 1, (1, 0), pic_order_cnt_lsb=2),
        later(SliceType.P, 2, (2, 0), pic_order_cnt_lsb=8, modifications=(((0, 1),), ())),
        later(SliceType.B, 3, (3, 2), pic_order_cnt_lsb=4, nal_ref_idc=0),
        later(SliceType.B, 3, (3, 1), pic_order_cnt_lsb=6, nal_ref_idc=0),
    ]
    headers[-1] = replace(headers[-1], direct_spatial_mv_pred_flag=False)
    pictures = [sliced_picture(draws, header) for header in headers]
    units = [nal_unit(3, 7, sps_rbsp(SPS)), nal_unit(3, 8, pps_rbsp(pps))]
    for picture in pictures:
        units += map(slice_unit, picture.slices, slice_rbsps(picture))
    return pictures, b"".join(units)


@pytest.mark.parametrize("seed", range(6))
def test_the_parser_gives_back_what_was_written(seed):
    pictures, stream = random_stream(seed)
    parsed = [event.syntax for event in walk(stream) if isinstance(event, CodedPicture)]
    for written, read in zip(pictures, parsed, strict=True):
        assert read.slices == written.slices
        for field in fields(written)[1:]:
            assert np.array_equal(getattr(read, field.name), getattr(written, field.name)), field


@pytest.mark.parametrize("seed", range(6))
def test_ffmpeg_decodes_the_same_samples(seed, ffmpeg, tmp_path):
    _, stream = random_stream(seed)
    (tmp_path / "a.264").write_bytes(stream)
    theirs = ffmpeg("-v", "error", "-i", tmp_path / "a.264", "-f", "rawvideo", "-")
    ours = b"".join(plane.tobytes() for each in decode_pictures(stream) for plane in each.planes)
    assert (theirs.stderr, theirs.stdout) == (b"", ours)


def test_a_slice_has_the_bytes_that_its_bins_ask_for():
    picture = blank_picture((SliceHeader(SPS, Pps(), SliceType.I, is_idr=True, qp=0),))
    picture.cbp[:], picture.luma[:] = 15, 9
    unit = slice_unit(picture.slices[0], slice_rbsps(picture)[0])
    bins = len(MacroblockWriter(picture).slice_data(0).bins)
    assert 0 <= 32 / 3 * len(unit[4:]) + 3072 * picture.cbp.size / 32 - bins < 100
    assert unit.endswith(b"\0\0\3\0\0\3")
    *_, read = walk(nal_unit(3, 7, sps_rbsp(SPS)) + nal_unit(3, 8, pps_rbsp(Pps())) + unit)
    assert np.array_equal(read.syntax.luma, picture.luma)
