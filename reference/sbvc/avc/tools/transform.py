"""Scaling and inverse transforms (H.264 8.5), with the flat weights of the Main profile.

Blocks are (..., 4, 4) by (vertical, horizontal) frequency; `qp` has the leading shape.
"""

import numpy as np

from sbvc.avc.tools.tables import CHROMA_QP, NORM_ADJUST
from sbvc.marks import implements
from sbvc.tools.arrays import Ints, round_shift

HADAMARD_4 = np.array([[1, 1, 1, 1], [1, 1, -1, -1], [1, -1, -1, 1], [1, -1, 1, -1]], np.int32)
HADAMARD_2 = np.array([[1, 1], [1, -1]], np.int32)

_POSITION_CLASS = np.tile([[0, 2], [2, 1]], (2, 2))
#: (52, 4, 4): LevelScale4x4(qP % 6) << (qP / 6), without the flat weight of 16.
LEVEL_SCALE = np.stack([NORM_ADJUST[qp % 6][_POSITION_CLASS] << qp // 6 for qp in range(52)])


@implements("H.264 8.5.8")
def chroma_qp(qp: Ints, chroma_qp_index_offset: Ints | int) -> Ints:
    """QPC for a QPY."""
    index: Ints = qp + chroma_qp_index_offset
    return CHROMA_QP.take(index, mode="clip")


@implements("H.264 8.5.12.1")
def scale(levels: Ints, qp: Ints) -> Ints:
    """The coefficients of 4x4 blocks."""
    coefficients: Ints = levels * LEVEL_SCALE[qp]
    return coefficients


@implements("H.264 8.5.10")
def scale_luma_dc(levels: Ints, qp: Ints) -> Ints:
    """The DC coefficients of the blocks of Intra_16x16 macroblocks, (..., 4, 4)."""
    return round_shift((HADAMARD_4 @ levels @ HADAMARD_4) * LEVEL_SCALE[qp, :1, :1], 2)


@implements("H.264 8.5.11")
def scale_chroma_dc(levels: Ints, qp: Ints) -> Ints:
    """The DC coefficients of the chroma blocks of macroblocks, (..., 2, 2)."""
    coefficients: Ints = ((HADAMARD_2 @ levels @ HADAMARD_2) * LEVEL_SCALE[qp, :1, :1]) >> 1
    return coefficients


@implements("H.264 8.5.12.2")
def inverse_transform(coefficients: Ints) -> Ints:
    """The residual of 4x4 blocks: each row is transformed, then each column."""
    by_column = _butterflies(np.moveaxis(coefficients, (-1, -2), (0, 1)))
    by_row = _butterflies(by_column.swapaxes(0, 1))
    return np.moveaxis(round_shift(by_row, 6), (0, 1), (-2, -1))


def _butterflies(d: Ints) -> Ints:
    e0, e1, e2, e3 = d[0] + d[2], d[0] - d[2], (d[1] >> 1) - d[3], d[1] + (d[3] >> 1)
    return np.stack([e0 + e3, e1 + e2, e1 - e2, e0 - e3])


@implements("H.264 8.5.1", "H.264 8.5.2")
def luma_residual(levels: Ints, qp: Ints, is_16x16: Ints) -> Ints:
    """(n, 16, 16) from the levels (n, 4, 4, 4, 4) of n macroblocks, some of them Intra_16x16."""
    coefficients = scale(levels, qp[:, None, None])
    coefficients[is_16x16, :, :, 0, 0] = scale_luma_dc(levels[is_16x16, :, :, 0, 0], qp[is_16x16])
    return inverse_transform(coefficients).swapaxes(-3, -2).reshape(-1, 16, 16)


@implements("H.264 8.5.4")
def chroma_residual(levels: Ints, qp: Ints) -> Ints:
    """(2, n, 8, 8) from the levels (2, n, 2, 2, 4, 4) of n macroblocks and their QPC."""
    coefficients = scale(levels, qp[:, None, None])
    coefficients[..., 0, 0] = scale_chroma_dc(levels[..., 0, 0], qp)
    return inverse_transform(coefficients).swapaxes(-3, -2).reshape(2, -1, 8, 8)
