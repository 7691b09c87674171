"""The intra candidates of a wavefront's macroblocks. Every mode is coded on trial."""

import numpy as np

from sbvc.avc.encoder.choice import Choice, Front
from sbvc.avc.encoder.prediction import magnitude, spectrum
from sbvc.avc.encoder.quantiser import unscanned
from sbvc.avc.encoder.rates import NEVER, Costs, Rates
from sbvc.avc.encoder.residual import QUARTER, ResidualCoder, as_blocks, transformed
from sbvc.avc.syntax import bins
from sbvc.avc.syntax.picture import DC_4X4
from sbvc.avc.tools import intra
from sbvc.avc.tools.macroblocks import MbType, available_neighbours, by_macroblock
from sbvc.avc.tools.transform import inverse_transform, scale
from sbvc.tools.arrays import Ints, Planes, clip, to_blocks, wavefronts

_MODES_4X4, _MODES = np.arange(9)[:, None], np.arange(4)[:, None]


def _barred(needs: tuple[int, ...], left: Ints, above: Ints) -> Costs:
    """(modes, ...): NEVER for the modes that lack a neighbour. There is only one slice."""
    has = left * intra.LEFT + above * intra.ABOVE + (left & above) * intra.CORNER
    costs: Costs = NEVER * (np.bitwise_and.outer(needs, ~has) > 0)
    return costs


def open_loop_errors(luma: Ints) -> Costs:
    """Each macroblock's Hadamard error, were its blocks predicted from their source neighbours."""
    blocks = to_blocks(luma, 4, 4)
    ringed = np.pad(luma, ((1, 0), (1, 0)), mode="edge")
    above = ringed[:-1:4, 1:].reshape(*blocks.shape[:2], 1, 4)
    left = ringed[1:, :-1:4].reshape(len(blocks), 4, -1, 1).swapaxes(1, 2)
    mean = (above.sum(axis=3, keepdims=True) + left.sum(axis=2, keepdims=True) + 4) >> 3
    errors = np.min([magnitude(spectrum(blocks - each)) for each in (above, left, mean)], axis=0)
    sums: Costs = by_macroblock(errors, 4).sum(axis=(2, 3))
    return sums


class IntraCoder:
    """`planes` and `modes` hold the samples and Intra4x4PredMode of what has been decided."""

    def __init__(self, planes: Planes, modes: Ints, rates: Rates, residual: ResidualCoder) -> None:
        self._planes, self._modes, self._residual = planes, modes, residual
        self._available = available_neighbours(np.zeros(modes[::4, ::4].shape, int))
        self._of_blocks = intra.block_availability(self._available)
        self._barred_4x4 = _barred(intra.NEEDS_4X4, *self._of_blocks[:2])
        self._barred_16x16 = _barred(intra.NEEDS_16X16, *self._available[:2])
        self._barred_chroma = _barred(intra.NEEDS_CHROMA, *self._available[:2])
        self._mode_costs = rates.of(bins.intra_4x4_mode(*each) for each in np.ndindex(9, 9))
        self._chroma_mode_costs = rates.of(bins.intra_chroma_mode(0, n) for n in range(4))
        self._type_4x4 = rates.of([bins.intra_type(rates.slice_type, 0, MbType.I_4X4, 0, 0)])
        self._types_16x16 = rates.of(
            bins.intra_type(rates.slice_type, 0, MbType.I_16X16, cbp, mode)
            for mode, cbp in np.ndindex(4, 48)
        ).reshape(4, 48)
        self._empty_block = rates.bins[bins.CODED_BLOCK[bins.LUMA], 0]

    def choose(self, front: Front) -> Choice:
        """The macroblocks' own samples and modes are left overwritten."""
        row, column, each = front.row, front.column, np.arange(len(front.row))
        left, above = self._available[:2, row, column]
        edges = np.stack([intra.gather_edges(p, 8 * row, 8 * column, 8) for p in self._planes[1:]])
        predictions = as_blocks(intra.predict_chroma(edges[:, None], left, above, _MODES))
        predictions = np.concatenate(list(predictions), axis=2)
        chroma = self._residual.chroma(
            front.source[:, 16:] - predictions, front.chroma_pattern_costs
        )
        costs = chroma.cost + self._chroma_mode_costs[:, None] + self._barred_chroma[:, row, column]
        best = costs.argmin(axis=0), each
        choice = self._blocks(front)
        choice.improve(each, self._whole(front, chroma.pattern[best]))
        choice.cost[:] += costs[best] + front.skip_costs[:, 0]
        choice.cbp[:] += 16 * chroma.pattern[best]
        choice.levels[:, 16:], choice.prediction[:, 16:] = chroma.levels[best], predictions[best]
        choice.intra_chroma_mode[:] = best[0]
        return choice

    def _whole(self, front: Front, chroma_pattern: Ints) -> Choice:
        row, column, each = front.row, front.column, np.arange(len(front.row))
        left, above = self._available[:2, row, column]
        edges = intra.gather_edges(self._planes[0], 16 * row, 16 * column, 16)
        predictions = as_blocks(intra.predict_16x16(edges, left, above, _MODES))
        luma = self._residual.whole_luma(front.source[:, :16] - predictions)
        costs = luma.cost + self._barred_16x16[:, row, column]
        costs += self._types_16x16[_MODES, luma.pattern + 16 * chroma_pattern]
        costs -= front.chroma_pattern_costs[each, chroma_pattern]  # The type includes it.
        best = costs.argmin(axis=0), each
        choice = Choice.blank(costs[best], np.full(len(row), MbType.I_16X16))
        choice.cbp[:], choice.intra_16x16_mode[:] = luma.pattern[best], best[0]
        choice.levels[:, :16], choice.prediction[:, :16] = luma.levels[best], predictions[best]
        return choice

    def _blocks(self, front: Front) -> Choice:
        """Intra_4x4: the blocks of a macroblock form wavefronts of their own."""
        count = len(front.row)
        choice = Choice.blank(np.zeros(count), np.full(count, MbType.I_4X4))
        costs, is_coded = np.zeros((count, 16)), np.zeros((count, 16), bool)
        for down, right in wavefronts(4, 4, skew=2):
            at = np.arange(count).repeat(len(down)), np.tile(4 * down + right, count)
            y = (4 * front.row[:, None] + down).ravel()
            x = (4 * front.column[:, None] + right).ravel()
            left, above, above_right = self._of_blocks[:, y, x]
            edges = intra.gather_edges(self._planes[0], 4 * y, 4 * x, 4, above_right)
            predictions = intra.predict_4x4(edges, left, above, _MODES_4X4).reshape(9, -1, 16)
            blocks = self._residual.block(transformed(front.source[at] - predictions))
            lesser = np.minimum(self._modes[y, x - 1], self._modes[y - 1, x])
            mode_costs = self._mode_costs[9 * np.where(left & above, lesser, DC_4X4) + _MODES_4X4]
            totals = blocks.cost + mode_costs + self._barred_4x4[:, y, x]
            best = totals.argmin(axis=0), np.arange(len(y))
            costs[at], is_coded[at] = totals[best], blocks.is_coded[best]
            choice.intra_4x4_mode[at] = self._modes[y, x] = best[0]
            choice.levels[at] = levels = blocks.levels[best]
            choice.prediction[at] = prediction = predictions[best]
            error = inverse_transform(scale(unscanned(levels), np.array(self._residual.qp)))
            samples = clip(0, 255, prediction.reshape(-1, 4, 4) + error)
            to_blocks(self._planes[0], 4, 4)[y, x] = samples
        choice.cbp[:] = pattern = np.bitwise_or.reduce(is_coded << QUARTER, axis=1)
        unsent = self._empty_block * (1 - (pattern[:, None] >> QUARTER & 1))
        choice.cost[:] = (costs - unsent).sum(axis=1) + self._type_4x4
        choice.cost[:] += front.luma_pattern_costs[np.arange(count), pattern]
        return choice
