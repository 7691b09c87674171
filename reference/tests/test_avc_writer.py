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
from sbvc.avc.tools import intra
from sbvc.avc.tools.macroblocks import (
    PARTITIONS,
    SUB_PARTITIONS,
    MbType,
    SubType,
    available_neighbours,
    by_macroblock,
    is_intra,
)

SPS = Sps(5, 4, max_num_ref_frames=3, frame_crop=(0, 1, 0, 2))
SPS = replace(SPS, vui=Vui((4, 3), True, 1, (1001, 60000), 1, 3))
INTRA = [MbType.I_4X4, MbType.I_16X16, MbType.I_PCM]
KINDS = {
    SliceType.I: INTRA,
    SliceType.P: [*INTRA, MbType.P_SKIP, *PARTITIONS, MbType.INTER_8X8],
    SliceType.B: [*INTRA, MbType.B_SKIP, MbType.B_DIRECT, *PARTITIONS, *PARTITIONS],
}


def pick_mode(rng, needs, left, above, corner):
    has = left * intra.LEFT + above * intra.ABOVE + corner * intra.CORNER
    return rng.choice([mode for mode, wanted in enumerate(needs) if wanted & has == wanted])


def fill_intra(rng, picture, at, available):
    left, above, _, corner = available
    picture.intra_chroma_mode[at] = pick_mode(rng, intra.NEEDS_CHROMA, left, above, corner)
    if picture.mb_type[at] == MbType.I_16X16:
        picture.intra_16x16_mode[at] = pick_mode(rng, intra.NEEDS_16X16, left, above, corner)
        return
    for y, x in np.ndindex(4, 4):
        diagonal = [[corner, above], [left, True]][y > 0][x > 0]
        mode = pick_mode(rng, intra.NEEDS_4X4, left or x > 0, above or y > 0, diagonal)
        by_macroblock(picture.intra_4x4_mode, 4)[at][y, x] = mode


def fill_motion(rng, picture, at, header):
    is_b = header.slice_type == SliceType.B
    for y, x, height, width in PARTITIONS.get(picture.mb_type[at], ()):
        parts = [(0, 0, height, width)]
        if picture.mb_type[at] == MbType.INTER_8X8:
            sub_type = rng.integers(SubType.DIRECT + is_b)
            by_macroblock(picture.sub_type, 2)[at][y // 2, x // 2] = sub_type
            parts = SUB_PARTITIONS.get(sub_type, ())
        for side in ([0], [1], [0, 1])[rng.integers(3) * is_b] if parts else ():
            indices = by_macroblock(picture.ref_idx[side], 2)[at][y // 2 :, x // 2 :]
            indices[: height // 2, : width // 2] = rng.integers(header.num_ref_idx_active[side])
            for v, u, down, across in parts:
                differences = by_macroblock(picture.mvd[side], 4)[at][y + v :, x + u :]
                differences[:down, :across] = rng.laplace(0, rng.choice([1, 12]), 2)


def fill_levels(rng, picture, at):
    """Small enough at each QP for the inverse transform to stay within 16 bits."""

    def levels(*blocks):
        is_kept = rng.random((*blocks, 4, 4)) < rng.choice([0, 0.1, 0.9], (*blocks, 1, 1))
        greatest = 1 + 24 // 2 ** (picture.qp[at] // 6)
        return rng.integers(-greatest, greatest + 1, is_kept.shape) * is_kept

    luma, chroma = levels(4, 4), levels(2, 2, 2)
    is_sent = (picture.cbp[at] >> np.arange(4) & 1).reshape(2, 2).repeat(2, 0).repeat(2, 1)
    is_dc = np.arange(16).reshape(4, 4) == 0
    luma *= is_sent[..., None, None] | is_dc & (picture.mb_type[at] == MbType.I_16X16)
    by_macroblock(picture.luma, 4)[at] = luma
    for plane, values in zip(picture.chroma, chroma, strict=True):
        by_macroblock(plane, 2)[at] = values * (picture.cbp[at] // 16 + is_dc > 1)


def random_picture(rng, header):
    count = SPS.rows * SPS.columns
    firsts = [0, *sorted(rng.choice(range(1, count), rng.integers(3), replace=False).tolist())]
    starts = 1 if header.slice_type == SliceType.I else 3
    picture = blank_picture(
        tuple(
            replace(
                header, first_mb_in_slice=n, qp=int(rng.integers(52)), cabac_init_idc=n % starts
            )
            for n in firsts
        )
    )
    picture.slice_index.flat = np.searchsorted(firsts, range(count), side="right") - 1
    picture.mb_type.flat = rng.choice(KINDS[header.slice_type], count)
    usable = is_intra(picture.mb_type) | (not header.pps.constrained_intra_pred_flag)
    available = available_neighbours(picture.slice_index, usable)
    for index, each in enumerate(picture.slices):
        qp = each.qp
        for address in picture.addresses(index):
            at = divmod(address, SPS.columns)
            kind, picture.qp[at] = picture.mb_type[at], qp
            if kind == MbType.I_PCM:
                for grid in (picture.luma, *picture.chroma):
                    samples = by_macroblock(grid, len(grid) // SPS.rows)[at]
                    samples[:] = rng.integers(rng.choice([3, 256]), size=samples.shape)
            elif kind not in (MbType.P_SKIP, MbType.B_SKIP):
                fill_motion(rng, picture, at, each)
                if kind in INTRA:
                    fill_intra(rng, picture, at, available[:, *at])
                luma = 15 * rng.integers(2) if kind == MbType.I_16X16 else rng.integers(16)
                picture.cbp[at] = luma + 16 * rng.integers(3)
                if picture.cbp[at] or kind == MbType.I_16X16:
                    picture.qp[at] = qp = rng.choice([min(qp, 33), rng.integers(34)])
                    fill_levels(rng, picture, at)
    return picture


def random_stream(seed):
    rng = np.random.default_rng(seed)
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
    pictures = [random_picture(rng, header) for header in headers]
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
