"""Random legal macroblocks of H.264."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sbvc.avc.syntax.elements import SliceHeader, SliceType
from sbvc.avc.syntax.picture import PictureSyntax, blank_picture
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
from sbvc.tools.arrays import Ints, Mask
from sbvc_conformance.draws import Draws

Place = tuple[int, int]

INTRA = (MbType.I_4X4, MbType.I_16X16)
SPLIT = (MbType.INTER_16X8, MbType.INTER_8X16, MbType.INTER_8X8)
_SKIPS = (MbType.P_SKIP, MbType.B_SKIP)
#: With levels, a higher QP could take the inverse transform past 16 bits.
_MAX_CODED_QP = 33
#: Above level 2.2, H.264 limits the number of vectors and the size of bi-predicted blocks.
FREE_LEVEL = 22


@dataclass(frozen=True)
class Style:
    """What is drawn. A type is as likely as it is often listed."""

    intra: tuple[MbType, ...] = (*4 * INTRA, MbType.I_PCM)
    #: The share of intra macroblocks where there are others.
    intra_share: float = 0.15
    p: tuple[MbType, ...] = (MbType.P_SKIP, MbType.INTER_16X16, *SPLIT)
    b: tuple[MbType, ...] = (MbType.B_SKIP, MbType.B_DIRECT, MbType.INTER_16X16, *2 * SPLIT)
    #: Of an I slice with inter-layer prediction.
    interpolated: tuple[MbType, ...] = (MbType.P_SKIP, MbType.INTER_16X16)
    #: The share of macroblocks that may have levels, and the shares of levels in their blocks.
    coded: float = 0.7
    densities: tuple[float, ...] = (0, 0.1, 0.1, 0.9)
    differences: tuple[int, ...] = (1, 4, 30)
    qp: tuple[int, int] = (0, 51)
    most_slices: int = 1
    #: disable_deblocking_filter_idc, and the range of the filter's offsets.
    filters: tuple[int, ...] = (0,)
    offsets: tuple[int, int] = (0, 0)


def random_picture(
    draws: Draws, slices: Sequence[SliceHeader], style: Style, sent: Sequence[SliceHeader] = ()
) -> PictureSyntax:
    """`sent` are the slices' headers in the stream, where `slices` are their `data_header`s."""
    picture = blank_picture(tuple(slices))
    for index, (header, as_sent) in enumerate(zip(slices, sent or slices, strict=True)):
        inter = (style.p, style.b, style.interpolated)[as_sent.slice_type]
        for address in picture.addresses(index):
            has_motion = header.slice_type != SliceType.I and not _happens(draws, style.intra_share)
            picture.slice_index.flat[address] = index
            picture.mb_type.flat[address] = draws.choice(inter if has_motion else style.intra)
    usable = is_intra(picture.mb_type) | (not slices[0].pps.constrained_intra_pred_flag)
    available = available_neighbours(picture.slice_index, usable)
    for index, header in enumerate(slices):
        qp = header.qp
        for address in picture.addresses(index):
            at = divmod(address, picture.sps.columns)
            picture.qp[at] = qp
            if picture.mb_type[at] == MbType.I_PCM:
                _fill_samples(draws, picture, at)
            elif picture.mb_type[at] not in _SKIPS:
                _fill_motion(draws, picture, at, header, style)
                if picture.mb_type[at] in INTRA:
                    _fill_modes(draws, picture, at, available[:, at[0], at[1]])
                _fill_levels(draws, picture, at, style)
            qp = int(picture.qp[at])
    return picture


def _happens(draws: Draws, probability: float) -> bool:
    return bool(draws.chance(probability, (1,))[0])


def _fill_samples(draws: Draws, picture: PictureSyntax, at: Place) -> None:
    """Noise, or only the extremes, or runs of bytes that need emulation prevention."""
    largest, factor = draws.choice(((255, 1), (1, 255), (2, 1)))
    for grid in (picture.luma, *picture.chroma):
        samples = by_macroblock(grid, len(grid) // picture.sps.rows)[at]
        samples[:] = factor * draws.integers(0, largest, samples.shape)


def _fill_modes(draws: Draws, picture: PictureSyntax, at: Place, available: Mask) -> None:
    def mode(needs: Sequence[int], left: bool, above: bool, corner: bool) -> int:
        has = left * intra.LEFT + above * intra.ABOVE + corner * intra.CORNER
        return draws.choice([each for each, wanted in enumerate(needs) if wanted & has == wanted])

    left, above, _, corner = available.tolist()
    picture.intra_chroma_mode[at] = mode(intra.NEEDS_CHROMA, left, above, corner)
    if picture.mb_type[at] == MbType.I_16X16:
        picture.intra_16x16_mode[at] = mode(intra.NEEDS_16X16, left, above, corner)
        return
    modes = by_macroblock(picture.intra_4x4_mode, 4)[at]
    for y, x in np.ndindex(4, 4):
        diagonal = [[corner, above], [left, True]][y > 0][x > 0]
        modes[y, x] = mode(intra.NEEDS_4X4, left or x > 0, above or y > 0, diagonal)


def _fill_motion(
    draws: Draws, picture: PictureSyntax, at: Place, header: SliceHeader, style: Style
) -> None:
    is_b = header.slice_type == SliceType.B
    shapes = list(SUB_PARTITIONS) if header.sps.level_idc <= FREE_LEVEL else [SubType.SUB_8X8]
    for y, x, height, width in PARTITIONS.get(picture.mb_type[at], ()):
        parts: Sequence[tuple[int, int, int, int]] = [(0, 0, height, width)]
        if picture.mb_type[at] == MbType.INTER_8X8:
            sub_type = draws.choice(shapes + [SubType.DIRECT] * is_b)
            by_macroblock(picture.sub_type, 2)[at][y // 2, x // 2] = sub_type
            parts = SUB_PARTITIONS.get(sub_type, ())
        for side in ([0], [1], [0, 1])[draws.integer(0, 2) * is_b] if parts else ():
            indices = by_macroblock(picture.ref_idx[side], 2)[at][y // 2 :, x // 2 :]
            last = header.num_ref_idx_active[side] - 1
            indices[: height // 2, : width // 2] = draws.integer(0, last)
            for v, u, down, across in parts:
                largest = draws.choice(style.differences)
                differences = by_macroblock(picture.mvd[side], 4)[at][y + v :, x + u :]
                differences[:down, :across] = draws.integers(-largest, largest, (2,))


def _fill_levels(draws: Draws, picture: PictureSyntax, at: Place, style: Style) -> None:
    """Small enough at each QP for the inverse transform to stay within 16 bits."""
    is_16x16 = picture.mb_type[at] == MbType.I_16X16
    if _happens(draws, style.coded):
        luma_pattern = 15 * draws.integer(0, 1) if is_16x16 else draws.integer(0, 15)
        picture.cbp[at] = luma_pattern + 16 * draws.integer(0, 2)
    if not (picture.cbp[at] or is_16x16):
        return
    qp = min(draws.choice((int(picture.qp[at]), draws.integer(*style.qp))), _MAX_CODED_QP)
    picture.qp[at], greatest = qp, 1 + (24 >> qp // 6)

    def levels(*blocks: int) -> Ints:
        chosen = draws.integers(0, len(style.densities) - 1, (*blocks, 1, 1))
        limits = np.array([int(1000 * each) for each in style.densities])[chosen]
        is_kept = draws.integers(0, 999, (*blocks, 4, 4)) < limits
        return np.where(is_kept, draws.signed(greatest, is_kept.shape), 0)

    is_sent = (picture.cbp[at] >> np.arange(4) & 1).reshape(2, 2).repeat(2, 0).repeat(2, 1)
    is_dc = np.arange(16).reshape(4, 4) == 0
    luma = levels(4, 4) * (is_sent[..., None, None] | is_dc & is_16x16)
    by_macroblock(picture.luma, 4)[at] = luma
    for plane in picture.chroma:
        by_macroblock(plane, 2)[at] = levels(2, 2) * (picture.cbp[at] // 16 + is_dc > 1)
