"""Deciding the macroblocks of a picture, a wavefront at a time."""

import numpy as np

from sbvc.avc.encoder import vectors
from sbvc.avc.encoder.choice import Choice, Front
from sbvc.avc.encoder.inter import InterCoder
from sbvc.avc.encoder.intra import IntraCoder, open_loop_errors
from sbvc.avc.encoder.quantiser import unscanned
from sbvc.avc.encoder.rates import UNIT, Rates
from sbvc.avc.encoder.residual import ResidualCoder, as_samples, macroblock_samples
from sbvc.avc.syntax import bins
from sbvc.avc.syntax.elements import SliceHeader
from sbvc.avc.syntax.picture import PictureSyntax, blank_picture
from sbvc.avc.tools.macroblocks import MbType, by_macroblock
from sbvc.avc.tools.transform import chroma_residual, luma_residual
from sbvc.tools.arrays import Ints, Planes, clip, to_blocks, wavefronts

_WINDOW_Y, _WINDOW_X = np.indices((5, 6)).reshape(2, 30)
_PCM_COST = UNIT * (384 * 8 + 16)


class Decisions:
    """Fills in the syntax of a picture of one slice."""

    def __init__(
        self, source: Planes, header: SliceHeader, rates: Rates, residual: ResidualCoder
    ) -> None:
        self._picture = picture = blank_picture((header,))
        self._luma, self._source = source[0].astype(np.int16), macroblock_samples(source)
        self._rates, self._residual = rates, residual
        self._planes = tuple(np.zeros(plane.shape, np.uint8) for plane in source)
        self._intra = IntraCoder(self._planes, picture.intra_4x4_mode, rates, residual)
        rows, columns = picture.mb_type.shape
        self._lists = sum(count > 0 for count in header.num_ref_idx_active)
        # These have a rim above and at the sides, which holds what absent neighbours count as.
        self._cells = np.zeros((3, self._lists, 4 * rows + 1, 4 * columns + 2), np.int32)
        self._cells[0] = vectors.UNAVAILABLE
        self._patterns = np.full((rows + 1, columns + 1), 15)
        self._is_sent = np.zeros((rows + 1, columns + 1), int)

    def run(self, inter: InterCoder | None, intra_margin: float) -> PictureSyntax:
        """Intra is tried where its estimated error is below `intra_margin` times that of inter."""
        estimates = open_loop_errors(self._luma)
        for row, column in wavefronts(*estimates.shape, skew=2):
            front = self._front(row, column)
            if inter is None:
                choice = self._intra.choose(front)
            else:
                y, x = 4 * row[:, None] + _WINDOW_Y, 4 * column[:, None] + _WINDOW_X
                choice, errors = inter.choose(front, self._cells[:, :, y, x])
                tried = np.flatnonzero(estimates[row, column] < intra_margin * errors)
                if len(tried):
                    choice.improve(tried, self._intra.choose(front.part(tried)))
            self._bound(front, choice)
            self._keep(row, column, choice)
        picture = self._picture
        is_pcm = picture.mb_type == MbType.I_PCM
        for grid, plane in zip((picture.luma, *picture.chroma), self._planes, strict=True):
            size = len(grid) // len(is_pcm)
            by_macroblock(grid, size)[is_pcm] = by_macroblock(to_blocks(plane, 4, 4), size)[is_pcm]
        return picture

    @staticmethod
    def _bound(front: Front, choice: Choice) -> None:
        """I_PCM keeps every macroblock within the bits that H.264 allows it (A.3.1)."""
        costly = np.flatnonzero(choice.cost > _PCM_COST)
        if len(costly):
            raw = Choice.blank(np.full(len(costly), _PCM_COST), np.full(len(costly), MbType.I_PCM))
            raw.prediction[:] = front.source[costly]
            choice.improve(costly, raw)

    def _front(self, row: Ints, column: Ints) -> Front:
        rates, skip_costs = self._rates, np.zeros((len(row), 2), np.float32)
        left, above = self._patterns[row + 1, column], self._patterns[row, column + 1]
        if self._lists:
            increments = self._is_sent[row + 1, column] + self._is_sent[row, column + 1]
            skip_costs = rates.bins[bins.SKIP[rates.slice_type] + increments]
        return Front(
            row,
            column,
            self._source[row, column],
            skip_costs,
            rates.luma_pattern[left & 15, above & 15],
            rates.chroma_pattern[left >> 4, above >> 4],
        )

    def _keep(self, row: Ints, column: Ints, choice: Choice) -> None:
        picture, at, count = self._picture, (row, column), len(row)

        def store(grid: Ints, size: int, values: Ints) -> None:
            by_macroblock(grid, size)[at] = values.reshape(count, size, size, *grid.shape[2:])

        picture.mb_type[at] = choice.kind
        picture.cbp[at] = choice.cbp
        self._patterns[row + 1, column + 1] = np.where(choice.kind == MbType.I_PCM, 47, choice.cbp)
        is_skipped = (choice.kind == MbType.P_SKIP) | (choice.kind == MbType.B_SKIP)
        self._is_sent[row + 1, column + 1] = ~is_skipped
        picture.intra_16x16_mode[at] = choice.intra_16x16_mode
        picture.intra_chroma_mode[at] = choice.intra_chroma_mode
        store(picture.intra_4x4_mode, 4, choice.intra_4x4_mode)
        store(picture.sub_type, 2, choice.sub_types)
        for side in range(self._lists):
            store(picture.ref_idx[side], 2, choice.ref_idx[:, side])
            store(picture.mvd[side], 4, choice.mvd[:, side])
        y, x = (
            4 * a[:, None] + b[vectors.INSIDE] for a, b in ((row, _WINDOW_Y), (column, _WINDOW_X))
        )
        self._cells[:, :, y, x] = np.moveaxis(choice.cells[:, :, : self._lists], 0, 2)
        levels = unscanned(choice.levels)
        luma = levels[:, :16].reshape(count, 4, 4, 4, 4)
        chroma = levels[:, 16:].reshape(count, 2, 2, 2, 4, 4).swapaxes(0, 1)
        for grid, values in zip((picture.luma, *picture.chroma), (luma, *chroma), strict=True):
            store(grid, values.shape[1], values)
        qp, qp_chroma = (np.full(count, n) for n in (self._residual.qp, self._residual.chroma_qp))
        errors = (
            luma_residual(luma, qp, choice.kind == MbType.I_16X16),
            *chroma_residual(chroma, qp_chroma),
        )
        predictions = np.split(choice.prediction, (16, 20), axis=1)
        for plane, prediction, error in zip(self._planes, predictions, errors, strict=True):
            size = error.shape[-1]
            to_blocks(plane, size, size)[at] = clip(0, 255, as_samples(prediction, size) + error)
