"""From a picture's syntax arrays and reference lists to its samples (H.264 8.3 to 8.7)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sbvc.avc.decoder.inter import predict_inter
from sbvc.avc.decoder.intra import construct_intra
from sbvc.avc.decoder.motion import derive_motion
from sbvc.avc.syntax.picture import PictureSyntax
from sbvc.avc.tools.deblocking import FilterControls, deblock
from sbvc.avc.tools.macroblocks import MbType, by_macroblock, is_intra
from sbvc.avc.tools.references import Motion, ReferenceLists
from sbvc.avc.tools.transform import chroma_qp, chroma_residual, luma_residual
from sbvc.marks import implements
from sbvc.tools.arrays import Ints, Planes, clip, from_blocks, to_blocks


@dataclass(frozen=True)
class Reconstruction:
    """A decoded picture at its coded size."""

    planes: Planes
    motion: Motion


def reconstruct(
    picture: PictureSyntax, lists: Sequence[ReferenceLists], poc: int
) -> Reconstruction:
    """`lists` has the two reference lists of each slice; `poc` is the picture's order count."""
    motion = derive_motion(picture, lists, poc)
    prediction = predict_inter(picture, motion, lists, poc)
    residual = decode_residual(picture)
    planes = tuple(
        clip(0, 255, predicted + added).astype(np.uint8)
        for predicted, added in zip(prediction, residual, strict=True)
    )
    construct_intra(picture, planes, residual)
    return Reconstruction(deblock_picture(picture, planes, motion), motion)


@implements("H.264 8.5", "H.264 8.3.5")
def decode_residual(picture: PictureSyntax) -> Planes:
    """The planes of the residual. That of an I_PCM macroblock is its samples."""
    rows, columns = picture.mb_type.shape
    luma, cb, cr = (np.zeros((size * rows, size * columns), np.int32) for size in (16, 8, 8))
    is_pcm, is_16x16 = picture.mb_type == MbType.I_PCM, picture.mb_type == MbType.I_16X16

    coded = ((picture.cbp & 15 > 0) | is_16x16) & ~is_pcm
    levels = by_macroblock(picture.luma, 4)[coded]
    to_blocks(luma, 16, 16)[coded] = luma_residual(levels, picture.qp[coded], is_16x16[coded])

    coded = (picture.cbp > 15) & ~is_pcm
    offsets = _of_slices(picture, [each.pps.chroma_qp_index_offset for each in picture.slices])
    levels = np.stack([by_macroblock(each, 2)[coded] for each in picture.chroma])
    samples = chroma_residual(levels, chroma_qp(picture.qp, offsets)[coded])
    to_blocks(cb, 8, 8)[coded], to_blocks(cr, 8, 8)[coded] = samples

    if is_pcm.any():
        for plane, blocks in zip((luma, cb, cr), (picture.luma, *picture.chroma), strict=True):
            size = len(plane) // rows
            to_blocks(plane, size, size)[is_pcm] = to_blocks(from_blocks(blocks), size, size)[
                is_pcm
            ]
    return luma, cb, cr


@implements("H.264 8.7")
def deblock_picture(picture: PictureSyntax, planes: Planes, motion: Motion) -> Planes:
    slices = picture.slices
    controls = FilterControls(
        is_intra(picture.mb_type),
        np.where(picture.mb_type == MbType.I_PCM, 0, picture.qp),
        picture.slice_index,
        _of_slices(picture, [each.disable_deblocking_filter_idc for each in slices]),
        _of_slices(picture, [2 * each.slice_alpha_c0_offset_div2 for each in slices]),
        _of_slices(picture, [2 * each.slice_beta_offset_div2 for each in slices]),
        _of_slices(picture, [each.pps.chroma_qp_index_offset for each in slices]),
    )
    return deblock(planes, controls, np.asarray(picture.luma.any(axis=(2, 3))), motion)


def _of_slices(picture: PictureSyntax, values: list[int]) -> Ints:
    """(R, C): for each macroblock, the value of its slice."""
    return np.array(values, np.int32).take(picture.slice_index)
