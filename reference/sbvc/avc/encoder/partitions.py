"""Choosing the motion of each partition from a pool of offers, with its true predicted vector."""

from dataclasses import dataclass

import numpy as np

from sbvc.avc.encoder import vectors
from sbvc.avc.encoder.prediction import Predictor, magnitude, spectrum
from sbvc.avc.encoder.rates import Costs, Rates
from sbvc.avc.encoder.residual import QUARTER
from sbvc.avc.syntax import bins
from sbvc.avc.syntax.elements import SliceType
from sbvc.avc.tools.inter_layer import UP_INDEX
from sbvc.avc.tools.macroblocks import Partition, SubType
from sbvc.tools.arrays import Ints

_QUARTER_Y, _QUARTER_X = 8 * np.indices((2, 2)).reshape(2, 4)
#: The first block of each quarter.
CORNERS = np.array([0, 2, 8, 10])
_NO_MOTION = np.array([-1, 0, 0])[:, None, None]
#: Whether list 0 and list 1 are used: by L0, L1 and BI.
_USES = np.array([[True, False, True], [False, True, True]])


@dataclass(frozen=True)
class Prices:
    """What motion costs in a slice. `multiplier` is the Hadamard error of a unit of cost."""

    rates: Rates
    #: (lists, entries)
    references: Costs
    #: By SubType and the lists used.
    sub_types: Costs
    multiplier: float

    @classmethod
    def of(cls, rates: Rates, predictor: Predictor, multiplier: float) -> "Prices":
        references = np.zeros((len(predictor.lists), max(map(len, predictor.lists))), np.float32)
        for costs, entries in zip(references, predictor.lists, strict=True):
            costs[: len(entries)] = rates.of_references(len(entries))
        kinds = len(SubType) - (rates.slice_type == SliceType.P)
        sub_types = rates.of(
            bins.sub_type(rates.slice_type, kind, max(lists, 1))
            for kind, lists in np.ndindex(kinds, 4)
        )
        return cls(rates, references, sub_types.reshape(kinds, 4), multiplier)


class Pool:
    """The offers (3, lists, count, n) for n macroblocks, whose luma is (n, 4, 8, 8) by quarter."""

    def __init__(
        self,
        predictor: Predictor,
        prices: Prices,
        luma: Ints,
        row: Ints,
        column: Ints,
        offers: Ints,
    ) -> None:
        self._predictor, self._prices, self._offers, self._luma = predictor, prices, offers, luma
        self._places = 16 * row[:, None] + _QUARTER_Y, 16 * column[:, None] + _QUARTER_X
        self._sides = np.arange(offers.shape[1])[:, None, None]
        self._each = np.arange(len(row))
        spectra = self._spectra(offers[..., None])
        #: (lists, count, n, 4, 64), and its sums.
        self._spectrum, self._errors = spectra, magnitude(spectra)
        self._index_costs = prices.references[self._sides, offers[0]]
        self._is_up = (offers[0] == UP_INDEX) & predictor.has_mean

    def _spectra(self, cells: Ints) -> Costs:
        blocks = self._predictor.luma(self._sides[..., None], cells, *self._places, (8, 8))
        return spectrum(self._luma - blocks)

    def _options(self, window: Ints, partition: Partition) -> tuple[Ints, Costs]:
        """The cells (3, lists, options, n) and costs of L0 and, in a B slice, of L1 and BI."""
        predicted = vectors.predict(window, partition, self._offers[0])
        offers = self._offers.copy()
        np.copyto(offers[1:], predicted, where=self._is_up)
        bits = self._prices.rates.of_differences(offers[1:] - predicted) + self._index_costs
        bits *= self._prices.multiplier
        y, x, height, width = partition
        first = y + x // 2
        quarters = np.s_[first : first + height + width // 2 - 2 : 2 if width < height else 1]
        costs = self._errors[..., quarters].sum(axis=-1) + bits
        best, each = costs.argmin(axis=1), self._each
        if len(costs) == 1:
            return offers[:, :, best[0], each][:, :, None], costs[:, best[0], each]
        pair, spectra = list(best), self._spectrum[..., quarters, :]
        for side, other in ((1, 0), (0, 1)):
            both = magnitude(spectra[side] + spectra[other, pair[other], each]).sum(axis=-1)
            joint = both / 2 + bits[side] + bits[other, pair[other], each]
            pair[side] = joint.argmin(axis=0)
        picks = np.stack([best, best, pair], axis=1)
        cells = np.where(
            _USES[..., None], offers[:, self._sides, picks, each], _NO_MOTION[..., None]
        )
        return cells, np.concatenate([costs.min(axis=1), joint.min(axis=0)[None]])

    def whole(self, window: Ints) -> tuple[Ints, Costs]:
        """The options for 16x16, as cells (3, lists, options, n, 16), and their costs."""
        cells, costs = self._options(window, vectors.LAYOUTS[0][0])
        return cells[..., None].repeat(16, axis=-1), costs

    def divided(self, window: Ints, layout: int, direct: Ints | None) -> tuple[Ints, Ints, Costs]:
        """The cells (3, lists, n, 16), which quarters take the `direct` ones, and the cost."""
        window, prices = window.copy(), self._prices
        is_direct, total = np.zeros((len(self._each), 4), bool), np.float32(0)
        if direct is not None:
            direct = direct[..., CORNERS]
            spectra = self._spectra(direct[:, :, None])[:, 0]
            spectra = np.where(direct[0, ..., None] < 0, spectra[::-1], spectra)
            direct_costs = magnitude(spectra[0] + spectra[1]) / 2
            direct_costs += prices.multiplier * prices.sub_types[SubType.DIRECT, 0]
        type_costs = prices.multiplier * prices.sub_types[SubType.SUB_8X8, 1:, None]
        for partition in vectors.LAYOUTS[layout]:
            cells, costs = self._options(window, partition)
            costs += type_costs[: len(costs)]
            chosen, cost = cells[:, :, costs.argmin(axis=0), self._each], costs.min(axis=0)
            blocks = vectors.blocks_of(partition)
            if direct is not None:
                quarter = QUARTER[blocks[0]]
                is_direct[:, quarter] = wins = direct_costs[:, quarter] <= cost
                chosen = np.where(wins, direct[..., quarter], chosen)
                cost = np.minimum(cost, direct_costs[:, quarter])
            window[..., vectors.INSIDE[blocks]] = chosen[..., None]
            total = total + cost
        return window[..., vectors.INSIDE], is_direct, np.asarray(total)
