"""Inter prediction of a picture (H.264 8.4.2), as 4x4 blocks whatever its partitions."""

from collections.abc import Sequence

import numpy as np

from sbvc.avc.syntax.elements import SliceHeader, SliceType
from sbvc.avc.syntax.picture import PictureSyntax
from sbvc.avc.tools.macroblocks import is_intra
from sbvc.avc.tools.references import Motion, ReferenceLists
from sbvc.avc.tools.weighting import IMPLICIT_LOG2_DENOMINATOR, average, implicit_weight, weigh
from sbvc.marks import implements
from sbvc.tools.arrays import Ints, Planes, to_blocks

_BLOCK_Y, _BLOCK_X = np.indices((4, 4)).reshape(2, 16)


@implements("H.264 8.4.2")
def predict_inter(
    picture: PictureSyntax, motion: Motion, lists: Sequence[ReferenceLists], poc: int
) -> Planes:
    """The planes of the prediction, as int16. Intra macroblocks are zero."""
    rows, columns = picture.mb_type.shape
    planes = tuple(np.zeros((size * rows, size * columns), np.int16) for size in (16, 8, 8))
    inter = ~is_intra(picture.mb_type)
    for index, header in enumerate(picture.slices):
        addresses = np.array(picture.addresses(index))
        row, column = np.divmod(addresses[inter.take(addresses)], columns)
        if len(row) == 0:
            continue
        y, x = (4 * row[:, None] + _BLOCK_Y).ravel(), (4 * column[:, None] + _BLOCK_X).ravel()
        blocks = y * 4 * columns + x
        ref_idx = motion.ref_idx.reshape(2, -1).take(blocks, axis=1)
        vectors = motion.vectors.reshape(2, -1, 2).take(blocks, axis=1)
        fetched = _fetch(lists[index], 4 * y, 4 * x, ref_idx, vectors)
        combined = _combine(header, lists[index], poc, ref_idx, fetched)
        for plane, samples in zip(planes, combined, strict=True):
            to_blocks(plane, *samples.shape[1:])[y, x] = samples
    return planes


@implements("H.264 8.4.2.2")
def _fetch(lists: ReferenceLists, y: Ints, x: Ints, ref_idx: Ints, vectors: Ints) -> list[Ints]:
    """For each plane (2, n, size, size): the prediction from each list, zero if it is unused."""
    luma = np.zeros((2, len(y), 4, 4), np.int16)
    chroma = np.zeros((2, 2, len(y), 2, 2), np.int16)
    for which, entries in enumerate(lists):
        for index, entry in enumerate(entries):
            chosen = np.flatnonzero(ref_idx[which] == index)
            if entry is not None and len(chosen):
                blocks = y[chosen], x[chosen], vectors[which].take(chosen, axis=0)
                luma[which, chosen] = entry.source.luma(*blocks)
                chroma[:, which, chosen] = entry.source.chroma(*blocks)
    return [luma, *chroma]


@implements("H.264 8.4.2.3", "H.264 8.4.3")
def _combine(
    header: SliceHeader, lists: ReferenceLists, poc: int, ref_idx: Ints, fetched: list[Ints]
) -> list[Ints]:
    used = ref_idx >= 0
    if (table := header.weight_table) is not None:
        chosen = np.zeros((2, used.shape[1], 3, 2), np.int32)
        for which, entries in enumerate(table.weights):
            if entries:
                chosen[which] = np.array(entries).take(ref_idx[which], axis=0)
        return [
            weigh(samples, used, chosen[..., plane, 0], chosen[..., plane, 1], log_wd)
            for plane, (samples, log_wd) in enumerate(
                zip(fetched, table.log2_denominators, strict=True)
            )
        ]
    if header.slice_type == SliceType.B and header.pps.weighted_bipred_idc == 2:
        pairs = [[implicit_weight(poc, first, second) for second in lists[1]] for first in lists[0]]
        w1 = np.where(used[0] & used[1], np.array(pairs)[ref_idx[0], ref_idx[1]], 32)
        weights, offsets = np.stack([64 - w1, w1]), np.zeros_like(ref_idx)
        return [weigh(each, used, weights, offsets, IMPLICIT_LOG2_DENOMINATOR) for each in fetched]
    return [average(samples, used) for samples in fetched]
