"""The inter candidates of a wavefront's macroblocks, and the choice among them."""

from dataclasses import dataclass

import numpy as np

from sbvc.avc.encoder import vectors
from sbvc.avc.encoder.choice import Choice, Front
from sbvc.avc.encoder.partitions import CORNERS, Pool, Prices
from sbvc.avc.encoder.prediction import Predictor
from sbvc.avc.encoder.rates import NEVER, Costs
from sbvc.avc.encoder.residual import QUARTER, ResidualCoder
from sbvc.avc.encoder.search import Search
from sbvc.avc.syntax import bins
from sbvc.avc.syntax.elements import SliceType
from sbvc.avc.tools.inter_layer import UP_INDEX
from sbvc.avc.tools.macroblocks import MbType, SubType
from sbvc.tools.arrays import Ints, to_blocks

#: The neighbours whose motion is offered.
_OFFERED = [vectors.place(*each) for each in ((0, -1), (2, -1), (-1, 0), (-1, 2), (-1, 4))]
_IS_CORNER = np.isin(np.arange(16), CORNERS)


def _by_macroblock(cells: Ints, rows: int, columns: int) -> Ints:
    """(..., rows, columns, parts) from a grid of parts."""
    split = cells.reshape(*cells.shape[:-2], rows, -1, columns, cells.shape[-1] // columns)
    return split.swapaxes(-3, -2).reshape(*cells.shape[:-2], rows, columns, -1)


@dataclass(frozen=True)
class Found:
    """What the search of a whole picture offers each macroblock."""

    #: (3, lists, count, rows, columns)
    offers: Ints
    #: In P pictures, (rows, columns, 4) SubTypes and (3, rows, columns, 16) cells.
    sub_partitions: tuple[Ints, Ints] | None

    @classmethod
    def by(cls, searches: list[Search], sub_types: int) -> "Found":
        wholes = [search.macroblocks() for search in searches]
        parts = [search.partitions(whole) for search, whole in zip(searches, wholes, strict=True)]
        rows, columns = wholes[0].shape[2:]
        finest = None
        if len(searches) == 1:
            kinds, cells = searches[0].sub_partitions(parts[0][-1], sub_types)
            finest = _by_macroblock(kinds, rows, columns), _by_macroblock(cells, rows, columns)
        else:
            for pair in ([whole[:, 0] for whole in wholes], [each[-1] for each in parts]):
                for side, other in ((1, 0), (0, 1)):
                    pair[side] = searches[side].partner(
                        pair[side], searches[other], pair[other], wholes[side]
                    )
                    parts[side].append(pair[side])
        count, offers = max(whole.shape[1] for whole in wholes), []
        for whole, grids in zip(wholes, parts, strict=True):
            split = [np.moveaxis(_by_macroblock(each, rows, columns), -1, 1) for each in grids]
            offers.append(np.concatenate([whole.take(range(count), 1, mode="clip"), *split], 1))
        return cls(np.stack(offers, axis=1), finest)


@dataclass(frozen=True)
class _Candidate:
    kind: int
    #: (3, lists, n, 16) and (n, 4).
    cells: Ints
    sub_types: Ints


class InterCoder:
    """Without `found`, the only candidates are those of an I slice: Up, skipped or not.

    `still` is colZeroFlag of each block of a B picture.
    """

    def __init__(
        self,
        luma: Ints,
        predictor: Predictor,
        prices: Prices,
        residual: ResidualCoder,
        found: Found | None,
        still: Ints | None,
    ) -> None:
        self._predictor, self._prices, self._residual = predictor, prices, residual
        self._found = found
        rows, columns = len(luma) // 16, luma.shape[1] // 16
        self._quarters = to_blocks(luma, 8, 8).reshape(rows, 2, columns, 2, 8, 8).swapaxes(1, 2)
        self._still = None if still is None else _by_macroblock(still, rows, columns)
        rates = prices.rates
        self._is_b = rates.slice_type == SliceType.B
        first = MbType.B_DIRECT if self._is_b else MbType.INTER_16X16
        self._type_costs = rates.of(
            bins.inter_type(rates.slice_type, 0, max(kind, first), max(a, 1), max(b, 1))
            for kind, a, b in np.ndindex(len(MbType), 4, 4)
        ).reshape(-1, 4, 4)

    def _offers(self, front: Front, window: Ints, found: Found) -> Ints:
        searched = found.offers[..., front.row, front.column]
        indices = searched[0, :, : self._prices.references.shape[1]]
        predicted = vectors.predict(window, vectors.LAYOUTS[0][0], indices)
        nearby = np.moveaxis(window[..., _OFFERED], -1, 2)
        offers = np.concatenate([indices[None], predicted]), nearby * (nearby[0] >= 0), searched
        return np.concatenate(offers, axis=2)

    def _candidates(self, front: Front, window: Ints) -> tuple[list[_Candidate], Costs]:
        """The first has the motion of a skipped macroblock. Also the least Hadamard cost."""
        row, column = front.row, front.column
        undivided = np.zeros((len(row), 4), int)
        direct = None
        if self._still is not None:
            direct = vectors.spatial_direct(window, self._still[row, column])
            candidates = [_Candidate(MbType.B_DIRECT, direct, undivided + SubType.DIRECT)]
        else:
            candidates = [_Candidate(MbType.INTER_16X16, vectors.skipped(window), undivided)]
        if self._found is None:
            return candidates, np.full(len(row), NEVER)
        luma = self._quarters[row, column].reshape(-1, 4, 8, 8)
        offers = self._offers(front, window, self._found)
        pool = Pool(self._predictor, self._prices, luma, row, column, offers)
        options, costs = pool.whole(window)
        least = costs.min(axis=0)
        for cells in np.moveaxis(options, 2, 0):
            candidates.append(_Candidate(MbType.INTER_16X16, cells, undivided))
        for layout in (1, 2, vectors.QUARTERS):
            cells, is_direct, cost = pool.divided(
                window, layout, direct if layout == vectors.QUARTERS else None
            )
            kind = MbType.INTER_16X16 + layout
            candidates.append(_Candidate(kind, cells, is_direct * int(SubType.DIRECT)))
            least = np.minimum(least, cost)
        if self._found.sub_partitions is not None:
            kinds, finest = self._found.sub_partitions
            kinds, finest = kinds[row, column], finest[:, None, row, column]
            if self._predictor.has_mean:  # Up's vector must stay the predicted one.
                kinds = (
                    kinds
                    * ((cells[0, 0] != UP_INDEX) & (finest[0, 0] != UP_INDEX)).all(axis=-1)[:, None]
                )
            cells = np.where(kinds[:, QUARTER] > 0, finest, cells)
            candidates.append(_Candidate(MbType.INTER_8X8, cells, kinds))
        return candidates, least

    def _side_costs(
        self, window: Ints, kinds: Ints, cells: Ints, sub_types: Ints
    ) -> tuple[Ints, Ints, Costs]:
        """The ref_idx and mvd that candidates send, and the cost of those and their types."""
        prices, by_block = self._prices, sub_types[..., QUARTER]
        is_sent = by_block != SubType.DIRECT
        coarse = np.maximum(kinds - MbType.INTER_16X16, 0)[:, None, None]
        layouts = coarse + by_block * is_sent
        differences = vectors.differences(window, cells, layouts) * is_sent
        indices = np.where(is_sent, cells[0], -1)
        leads = vectors.LEADS[layouts, np.arange(16)] & (indices >= 0)
        sides = np.arange(len(indices))[:, None, None, None]
        costs = (
            prices.rates.of_differences(differences)
            + prices.references[sides, indices] * _IS_CORNER
        )
        indices = indices[..., CORNERS]
        lists = ((indices >= 0) << sides).sum(axis=0)
        cost = (costs * leads).sum(axis=(0, -1))
        cost += self._type_costs[kinds[:, None], lists[..., 0], lists[..., 3]]
        cost += (
            prices.sub_types[sub_types, lists].sum(axis=-1) * (kinds == MbType.INTER_8X8)[:, None]
        )
        return indices, differences, cost

    def choose(self, front: Front, window: Ints) -> tuple[Choice, Costs]:
        """The cheapest candidate of each macroblock, and its least Hadamard cost."""
        candidates, least = self._candidates(front, window)
        kinds = np.array([each.kind for each in candidates])
        cells = np.stack([each.cells for each in candidates], axis=2)
        sub_types = np.stack([each.sub_types for each in candidates])
        indices, differences, costs = self._side_costs(window, kinds, cells, sub_types)
        prediction = self._predictor.macroblocks(cells, front.row, front.column)
        error = front.source - prediction
        luma = self._residual.luma(error[..., :16, :], front.luma_pattern_costs)
        chroma = self._residual.chroma(error[..., 16:, :], front.chroma_pattern_costs)
        costs = costs + luma.cost + chroma.cost + front.skip_costs[:, 0]
        skipping = luma.energy[0] + chroma.energy[0] + front.skip_costs[:, 1]
        is_sent = costs.min(axis=0) < skipping
        best = costs.argmin(axis=0) * is_sent, np.arange(len(is_sent))
        kind = np.where(is_sent, kinds[best[0]], MbType.B_SKIP if self._is_b else MbType.P_SKIP)
        sent = is_sent[:, None, None]
        lists = np.s_[: cells.shape[1]]
        choice = Choice.blank(np.minimum(costs[best], skipping), kind)
        choice.cbp[:] = (luma.pattern[best] + 16 * chroma.pattern[best]) * is_sent
        choice.levels[:] = np.concatenate([luma.levels[best], chroma.levels[best]], axis=1) * sent
        choice.prediction[:] = prediction[best]
        choice.sub_types[:] = sub_types[best] * (kind == MbType.INTER_8X8)[:, None]
        choice.ref_idx[:, lists] = np.where(sent, indices[:, best[0], best[1]].swapaxes(0, 1), -1)
        choice.mvd[:, lists] = (
            differences[:, :, best[0], best[1]].transpose(2, 1, 3, 0) * sent[..., None]
        )
        choice.cells[:, :, lists] = cells[:, :, best[0], best[1]].transpose(2, 0, 1, 3)
        return choice, least
