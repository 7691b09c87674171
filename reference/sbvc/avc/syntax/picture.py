"""A picture as arrays of what its slices say."""

from dataclasses import dataclass

import numpy as np

from sbvc.avc.syntax.elements import SliceHeader, Sps
from sbvc.tools.arrays import Ints

#: Intra4x4PredMode of DC prediction, which blocks of other macroblock types count as.
DC_4X4 = 2


@dataclass(frozen=True)
class PictureSyntax:
    """The macroblocks of a picture of R rows and C columns of them.

    Every array is laid out as the picture is: (R, C) by macroblock, (2R, 2C) by 8x8 quarter
    (or chroma 4x4 block), (4R, 4C) by luma 4x4 block. What a macroblock does not send has the
    value that `blank_picture` gives it.
    """

    #: In raster order, whatever their order in the stream. Each runs up to the next.
    slices: tuple[SliceHeader, ...]
    #: (R, C): an index into `slices`.
    slice_index: Ints
    #: (R, C): MbType.
    mb_type: Ints
    #: (2R, 2C): SubType, in INTER_8X8 macroblocks.
    sub_type: Ints
    #: (2, 2R, 2C) by list: -1 where the list is not used, and in intra, skipped and direct parts.
    ref_idx: Ints
    #: (2, 4R, 4C, 2) by list: (x, y) in quarter samples, in every block of its partition.
    mvd: Ints
    #: (4R, 4C): Intra4x4PredMode itself, not its difference from the predicted mode.
    intra_4x4_mode: Ints
    #: (R, C): Intra16x16PredMode.
    intra_16x16_mode: Ints
    #: (R, C): intra_chroma_pred_mode.
    intra_chroma_mode: Ints
    #: (R, C): CodedBlockPatternLuma + 16 * CodedBlockPatternChroma, of I_16X16 too.
    cbp: Ints
    #: (R, C): QPY. A macroblock without mb_qp_delta, I_PCM too, has that of the one before it.
    qp: Ints
    #: (4R, 4C, 4, 4): each block's levels by (vertical, horizontal) frequency. In I_16X16, entry
    #: (i, j) of the matrix of DC levels is at [0, 0] of block (i, j). In I_PCM, the samples.
    luma: Ints
    #: (2, 2R, 2C, 4, 4): the same for Cb and Cr, whose DC levels are always such a matrix.
    chroma: Ints

    @property
    def sps(self) -> Sps:
        return self.slices[0].sps

    def addresses(self, index: int) -> range:
        """The macroblock addresses of a slice."""
        is_last = index + 1 == len(self.slices)
        end = self.mb_type.size if is_last else self.slices[index + 1].first_mb_in_slice
        return range(self.slices[index].first_mb_in_slice, end)


def blank_picture(slices: tuple[SliceHeader, ...]) -> PictureSyntax:
    """Arrays to be filled in: one slice of I_4X4 macroblocks with DC prediction and no levels."""
    rows, columns = slices[0].sps.rows, slices[0].sps.columns
    return PictureSyntax(
        slices,
        slice_index=np.zeros((rows, columns), np.int32),
        mb_type=np.zeros((rows, columns), np.int32),
        sub_type=np.zeros((2 * rows, 2 * columns), np.int32),
        ref_idx=np.full((2, 2 * rows, 2 * columns), -1, np.int32),
        mvd=np.zeros((2, 4 * rows, 4 * columns, 2), np.int32),
        intra_4x4_mode=np.full((4 * rows, 4 * columns), DC_4X4, np.int32),
        intra_16x16_mode=np.zeros((rows, columns), np.int32),
        intra_chroma_mode=np.zeros((rows, columns), np.int32),
        cbp=np.zeros((rows, columns), np.int32),
        qp=np.full((rows, columns), slices[0].qp, np.int32),
        luma=np.zeros((4 * rows, 4 * columns, 4, 4), np.int32),
        chroma=np.zeros((2, 2 * rows, 2 * columns, 4, 4), np.int32),
    )
