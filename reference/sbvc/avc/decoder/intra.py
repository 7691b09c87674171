"""The construction of a picture's intra macroblocks (H.264 8.3), a wavefront at a time."""

from collections.abc import Iterator

import numpy as np

from sbvc.avc.syntax.picture import PictureSyntax
from sbvc.avc.tools.intra import (
    block_availability,
    gather_edges,
    predict_4x4,
    predict_16x16,
    predict_chroma,
)
from sbvc.avc.tools.macroblocks import MbType, available_neighbours, is_intra
from sbvc.marks import implements
from sbvc.tools.arrays import Ints, Mask, Planes, clip, to_blocks, wavefronts


@implements("H.264 8.3.1", "H.264 8.3.3", "H.264 8.3.4")
def construct_intra(picture: PictureSyntax, planes: Planes, residual: Planes) -> None:
    """Fill in the predicted intra macroblocks of `planes`, whose others are complete."""
    intra = is_intra(picture.mb_type)
    predicted = intra & (picture.mb_type != MbType.I_PCM)
    if not predicted.any():
        return
    constrained = np.array([each.pps.constrained_intra_pred_flag for each in picture.slices])
    usable = intra | ~constrained[picture.slice_index]
    available = available_neighbours(picture.slice_index, usable)
    of_blocks = block_availability(available)

    def construct(index: int, row: Ints, column: Ints, prediction: Ints) -> None:
        size = prediction.shape[-1]
        samples = prediction + to_blocks(residual[index], size, size)[row, column]
        to_blocks(planes[index], size, size)[row, column] = clip(0, 255, samples)

    for row, column in _fronts(predicted):
        left, above = available[:2, row, column]
        edges = np.stack([gather_edges(plane, 8 * row, 8 * column, 8) for plane in planes[1:]])
        cb, cr = predict_chroma(edges, left, above, picture.intra_chroma_mode[row, column])
        construct(1, row, column, cb)
        construct(2, row, column, cr)
        whole = picture.mb_type[row, column] == MbType.I_16X16
        if whole.any():
            y, x = row[whole], column[whole]
            edges, modes = gather_edges(planes[0], 16 * y, 16 * x, 16), picture.intra_16x16_mode
            construct(0, y, x, predict_16x16(edges, left[whole], above[whole], modes[y, x]))
        if whole.all():
            continue
        top, side = 4 * row[~whole, None], 4 * column[~whole, None]
        for down, right in wavefronts(4, 4, skew=2):
            y, x = (top + down).ravel(), (side + right).ravel()
            left, above, above_right = of_blocks[:, y, x]
            edges = gather_edges(planes[0], 4 * y, 4 * x, 4, above_right)
            construct(0, y, x, predict_4x4(edges, left, above, picture.intra_4x4_mode[y, x]))


def _fronts(chosen: Mask) -> Iterator[tuple[Ints, Ints]]:
    """The chosen macroblocks in groups, each as soon as its chosen neighbours A to D are done."""
    depths: dict[tuple[int, int], int] = {}
    rows, columns = np.nonzero(chosen)
    for y, x in zip(rows.tolist(), columns.tolist(), strict=True):
        neighbours = (y, x - 1), (y - 1, x), (y - 1, x + 1), (y - 1, x - 1)
        depths[y, x] = 1 + max(depths.get(each, -1) for each in neighbours)
    depth = np.array(list(depths.values()))
    for front in range(depth.max() + 1):
        yield rows[depth == front], columns[depth == front]
