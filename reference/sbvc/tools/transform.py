"""The integer 8x8 DCT."""

import numpy as np

from sbvc.marks import implements
from sbvc.tools.arrays import Ints, clip, round_shift

#: BASIS[k][n] = 2**12.5 * c(k) / 2 * cos((2n + 1) k pi / 16), rounded (table 8-1).
BASIS = np.array(
    [
        [2048, 2048, 2048, 2048, 2048, 2048, 2048, 2048],
        [2841, 2408, 1609, 565, -565, -1609, -2408, -2841],
        [2676, 1108, -1108, -2676, -2676, -1108, 1108, 2676],
        [2408, -565, -2841, -1609, 1609, 2841, 565, -2408],
        [2048, -2048, -2048, 2048, 2048, -2048, -2048, 2048],
        [1609, -2841, 565, 2408, -2408, -565, 2841, -1609],
        [1108, -2676, 2676, -1108, -1108, 2676, -2676, 1108],
        [565, -1609, 2408, -2841, 2841, -2408, 1609, -565],
    ],
    np.int32,
)
#: Keeps the second pass within 32 bits.
INTERMEDIATE_LIMIT = 131000


def _separable(matrix: Ints, blocks: Ints, shift: int) -> Ints:
    """Apply `matrix` down the columns of (blocks, 8, 8), then along the rows."""
    # With the blocks on the last axis, every product runs over contiguous memory.
    values = np.ascontiguousarray(blocks.transpose(1, 2, 0), np.int32)
    columns = np.einsum("yj,jib->yib", matrix, values)
    columns = clip(-INTERMEDIATE_LIMIT, INTERMEDIATE_LIMIT, round_shift(columns, 10, out=columns))
    rows = np.einsum("xi,yib->yxb", matrix, columns)
    return round_shift(rows, shift, out=rows).transpose(2, 0, 1)


@implements("8.1")
def inverse_dct(coefficients: Ints, fraction_bits: int) -> Ints:
    """(8-1) and (8-2). Coefficients are in quarters; the result has `fraction_bits`."""
    return _separable(BASIS.T, coefficients, 17 - fraction_bits)


@implements("8.2")
def forward_dct(samples: Ints, fraction_bits: int) -> Ints:
    """The coefficients, in quarters, of (blocks, 8, 8) samples that have `fraction_bits`."""
    return _separable(BASIS, samples << (2 - fraction_bits), 15)
