"""The deblocking of a picture (H.264 8.7): which edges are filtered, how hard, and in what order.

H.264 filters macroblock after macroblock, the vertical edges of each before its horizontal
ones. The result is the same if all macroblocks of an anti-diagonal take each of these eight
steps together.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from sbvc.avc.tools.edge_filter import filter_lines
from sbvc.avc.tools.references import Motion
from sbvc.avc.tools.tables import ALPHA, BETA, TC0
from sbvc.avc.tools.transform import chroma_qp
from sbvc.marks import implements
from sbvc.tools.arrays import Ints, Mask, Planes, enlarge

#: (4, 2, 1): how far p_i and q_i are from q_0.
_ACROSS = np.array([[-1, 0], [-2, 1], [-3, 2], [-4, 3]])[..., None]


@dataclass(frozen=True)
class FilterControls:
    """What the filter needs to know of each macroblock; all are (R, C)."""

    is_intra: Mask
    #: QPY, but 0 in I_PCM.
    qp: Ints
    slice_index: Ints
    disable_deblocking_filter_idc: Ints
    filter_offset_a: Ints
    filter_offset_b: Ints
    chroma_qp_index_offset: Ints


@implements("H.264 8.7")
def deblock(planes: Planes, controls: FilterControls, has_levels: Mask, motion: Motion) -> Planes:
    """The filtered picture. `has_levels` is (4R, 4C): which luma blocks have a nonzero level."""
    samples = np.concatenate([plane.ravel() for plane in planes], dtype=np.int16)
    groups = []
    for down, right in ((0, 1), (1, 0)):
        strength = boundary_strengths(controls, has_levels, motion, down, right)
        groups += _lines(controls, strength, down, right)
    steps, *columns = (np.concatenate(column) for column in zip(*groups, strict=True))
    order = np.argsort(steps, kind="stable")
    q0, across, *parameters = (column[order] for column in columns)
    starts = np.flatnonzero(np.diff(steps[order], prepend=-1, append=-1))
    for start, end in pairwise(starts.tolist()):
        places = q0[start:end] + _ACROSS * across[start:end]
        lines = samples.take(places)
        samples[places[:3]] = filter_lines(lines, *(each[start:end] for each in parameters))
    parts = np.split(samples.astype(np.uint8), np.cumsum([plane.size for plane in planes[:2]]))
    return tuple(part.reshape(plane.shape) for part, plane in zip(parts, planes, strict=True))


@implements("H.264 8.7.2.1")
def boundary_strengths(
    controls: FilterControls, has_levels: Mask, motion: Motion, down: int, right: int
) -> Ints:
    """(4R, 4C): bS between each block q and the block p from which it is `down` and `right`.

    It is 0 at an edge that is not filtered.
    """
    rows, columns = has_levels.shape
    p, q = np.s_[..., : rows - down, : columns - right], np.s_[..., down:, right:]
    keys, x, y = motion.keys, motion.vectors[..., 0], motion.vectors[..., 1]

    def differs(lists: slice) -> Mask:
        """Whether the motion differs when q's lists are paired with these lists of p."""
        far = (np.abs(x[lists][p] - x[q]) >= 4) | (np.abs(y[lists][p] - y[q]) >= 4)
        either: Mask = (far | (keys[lists][p] != keys[q])).any(axis=0)
        return either

    intra, idc, slices = (
        enlarge(each, 4, 4)
        for each in (
            controls.is_intra,
            controls.disable_deblocking_filter_idc,
            controls.slice_index,
        )
    )
    between_macroblocks = (np.arange(rows)[:, None] * down + np.arange(columns) * right) % 4 == 0
    strengths = np.zeros((rows, columns), np.int8)
    strengths[q] = np.select(
        [
            (idc[q] == 1) | ((idc[q] == 2) & (slices[p] != slices[q])),
            intra[p] | intra[q],
            has_levels[p] | has_levels[q],
        ],
        [0, 3 + between_macroblocks[q], 2],
        differs(np.s_[:]) & differs(np.s_[::-1]),
    )
    return strengths


@implements("H.264 8.7.2.2")
def _lines(controls: FilterControls, strengths: Ints, down: int, right: int) -> list[list[Ints]]:
    """For each plane, columns that describe the lines to filter in one direction.

    They are the step, the flat index of q0, the distance to q1, and what `filter_lines` takes.
    """
    height, width = (4 * side for side in strengths.shape)
    groups = []
    for is_luma in (True, False):
        y, x = np.nonzero(strengths)
        if not is_luma:  # Chroma has every second edge, with the strengths of luma.
            kept = (y if down else x) & 1 == 0
            y, x = y[kept], x[kept]
        p, q = ((y - down) >> 2, (x - right) >> 2), (y >> 2, x >> 2)
        qp_p, qp_q = controls.qp[p], controls.qp[q]
        if not is_luma:
            offset = controls.chroma_qp_index_offset[q]
            qp_p, qp_q = chroma_qp(qp_p, offset), chroma_qp(qp_q, offset)
        qp = (qp_p + qp_q + 1) >> 1
        index_a = (qp + controls.filter_offset_a[q]).clip(0, 51)
        index_b = (qp + controls.filter_offset_b[q]).clip(0, 51)
        strength = strengths[y, x]
        tc0 = TC0[np.minimum(strength, 3) - 1, index_a]
        step = (8 * (q[0] + q[1]) + (4 + (y & 3) if down else x & 3)).astype(np.int16)

        size, stride = (4, width) if is_luma else (2, width // 2)
        along, across = (1, stride) if down else (stride, 1)
        offsets = along * np.arange(size)
        if not is_luma:  # Cb and Cr follow luma in the samples.
            offsets = height * width + np.r_[offsets, offsets + height * width // 4]
        q0 = (size * (y * stride + x)[:, None] + offsets).ravel()
        shared = np.full(len(y), across), ALPHA[index_a], BETA[index_b], tc0
        kinds = np.full(len(y), is_luma), strength == 4
        groups.append([step.repeat(4), q0, *(each.repeat(4) for each in (*shared, *kinds))])
    return groups
