"""The motion search of a whole picture. Its results are offers to the decisions that follow."""

from dataclasses import dataclass, replace

import numpy as np

from sbvc.avc.encoder.prediction import Predictor, magnitude, spectrum
from sbvc.avc.encoder.rates import Costs, Rates
from sbvc.avc.tools.inter_layer import MEAN_INDEX, UP_INDEX
from sbvc.encoder.matching import absolute_error
from sbvc.encoder.search import coarse_search, halve, smoothed
from sbvc.tools.arrays import Ints, to_blocks

#: Steps as cells: none first, then the four sides, then the four corners.
_SQUARE = np.array([[0] * 9, [0, -1, 1, 0, 0, -1, 1, -1, 1], [0, 0, 0, -1, 1, -1, -1, 1, 1]])
_SQUARE = _SQUARE[..., None, None]
_DIAMOND = _SQUARE[:, :5]
#: Candidates are tried in batches of about this many samples, which stay in the cache.
_BATCH_SAMPLES = 1 << 17
#: The Hadamard error is about this many times the absolute error.
_HADAMARD_GAIN = 3
_GREATEST_COARSE_REACH = 20


def _spread(cells: Ints, shape: tuple[int, ...]) -> Ints:
    """Cells (..., rows, columns) repeated to a finer grid."""
    down, across = shape[0] // cells.shape[-2], shape[1] // cells.shape[-1]
    return cells.repeat(down, axis=-2).repeat(across, axis=-1)


def _beside(cells: Ints) -> Ints:
    """(3, 5, rows, columns): each block's cell, and those of its four neighbours."""
    _, rows, columns = cells.shape
    y, x = np.indices((rows, columns))[:, None] + _DIAMOND[1:]
    return cells[:, y.clip(0, rows - 1), x.clip(0, columns - 1)]


def _expected(cells: Ints) -> Ints:
    """(2, rows, columns): about what the decoder would predict."""
    return np.moveaxis(smoothed(np.moveaxis(cells[1:], 0, -1)), -1, 0)


@dataclass(frozen=True)
class Search:
    """Matches a picture against one list. `multiplier` is the Hadamard error of a unit of cost."""

    luma: Ints
    predictor: Predictor
    side: int
    #: How many pictures away each temporal entry of the list is.
    distances: list[int]
    rates: Rates
    multiplier: float
    #: No component of a vector goes beyond this, in quarter samples.
    reach: int
    #: Rounds of refinement at the finest step.
    rounds: int

    def _blocks(self, cells: Ints) -> Ints:
        rows, columns = cells.shape[-2:]
        shape = len(self.luma) // rows, self.luma.shape[1] // columns
        y, x = np.indices((rows, columns), sparse=True)
        return self.predictor.luma(self.side, cells, shape[0] * y, shape[1] * x, shape)

    def _best(self, offers: Ints, expected: Ints, is_fine: bool = True) -> tuple[Ints, Costs]:
        """The cheapest of (3, count, rows, columns) cells. `expected` has vectors by index."""
        offers = np.concatenate([offers[:1], offers[1:].clip(-self.reach, self.reach)])
        _, count, rows, columns = offers.shape
        source = to_blocks(self.luma, len(self.luma) // rows, self.luma.shape[1] // columns).copy()
        batch, errors = max(1, _BATCH_SAMPLES // self.luma.size), []
        for first in range(0, count, batch):
            blocks = self._blocks(offers[:, first : first + batch])
            errors.append(
                magnitude(spectrum(source - blocks))
                if is_fine
                else (_HADAMARD_GAIN * absolute_error(source, blocks)).astype(np.float32)
            )
        y, x = np.indices((rows, columns), sparse=True)
        down, across = rows // expected.shape[2], columns // expected.shape[3]
        predicted = expected[
            :, np.minimum(offers[0], expected.shape[1] - 1), y // down, x // across
        ]
        bits = self.rates.of_differences(offers[1:] - predicted)
        bits += self.rates.of_references(len(self.predictor.lists[self.side]))[offers[0]]
        costs = np.concatenate(errors) + self.multiplier * bits
        winner = costs.argmin(axis=0)
        return offers[:, winner, y, x], costs[winner, y, x]

    def _share(self, cells: Ints) -> Ints:
        """Offer each macroblock the vectors of its neighbours."""
        expected = _expected(cells)[:, None]
        median = np.concatenate([cells[:1, None], expected])
        return self._best(np.concatenate([_beside(cells), median], axis=1), expected)[0]

    def _descend(self, cells: Ints, steps: tuple[int, ...]) -> Ints:
        for step in steps:
            nearby = cells[:, None] + step * _SQUARE
            cells = self._share(self._best(nearby, _expected(cells)[:, None], step < 4)[0])
        return cells

    def macroblocks(self) -> Ints:
        """(3, entries, rows, columns): a vector for each entry of the list."""
        found: list[Ints] = []
        distances = iter(self.distances)
        for index, entry in enumerate(self.predictor.lists[self.side]):
            label = np.array([index, 0, 0])[:, None, None]
            if self.predictor.has_mean and index in (UP_INDEX, MEAN_INDEX):
                cells = found[0] + label
                found.append(cells if index == UP_INDEX else self._descend(cells, (2, 1)))
                continue
            reach = min(4 + 4 * next(distances), _GREATEST_COARSE_REACH)
            coarse = coarse_search(halve(self.luma), halve(entry.planes[0]), self.multiplier, reach)
            cells = (
                np.concatenate([[0 * coarse[..., 0]], 8 * np.moveaxis(coarse, -1, 0)[::-1]]) + label
            )
            found.append(self._descend(cells, (4, 2, *(1,) * self.rounds)))
        return np.stack(found, axis=1)

    def _refine(self, offers: Ints, expected: Ints, steps: tuple[int, ...]) -> tuple[Ints, Costs]:
        cells, costs = self._best(offers, expected)
        for step in steps:
            cells, costs = self._best(cells[:, None] + step * _DIAMOND, expected)
        return cells, costs

    def partitions(self, whole: Ints) -> list[Ints]:
        """The cells of 16x8, 8x16 and 8x8 partitions, from the result of `macroblocks`."""
        _, _, rows, columns = whole.shape
        expected = self._expected_by_index(whole)
        offers = np.concatenate([whole, _beside(whole[:, 0])[:, 1:]], axis=1)
        quarters, _ = self._best(_spread(offers, (2 * rows, 2 * columns)), expected)
        quarters, _ = self._best(quarters[:, None] + 4 * _SQUARE, expected)
        fine = (1,) * self.rounds
        quarters, _ = self._refine(_beside(quarters), expected, (2, 1, *fine))
        wide = np.stack([quarters[:, :, ::2], quarters[:, :, 1::2]], axis=1)
        tall = np.stack([quarters[:, ::2], quarters[:, 1::2]], axis=1)
        return [*(self._refine(each, expected, fine)[0] for each in (wide, tall)), quarters]

    @staticmethod
    def _expected_by_index(whole: Ints) -> Ints:
        return np.stack([_expected(each) for each in whole.swapaxes(0, 1)], axis=1)

    def sub_partitions(self, quarters: Ints, kinds: int) -> tuple[Ints, Ints]:
        """For each quarter the best of the first so many SubTypes, and the cells of its blocks."""
        _, rows, columns = quarters.shape
        cells, costs = [], []
        for down, across in ((1, 1), (2, 1), (1, 2), (2, 2))[:kinds]:
            start = _spread(quarters, (down * rows, across * columns))[:, None]
            steps = (2, 1) if down + across > 2 else ()
            found, cost = self._refine(
                start + 4 * _DIAMOND[:, : 1 + 2 * len(steps)], quarters[1:, None], steps
            )
            cells.append(_spread(found, (2 * rows, 2 * columns)))
            costs.append(np.rint(to_blocks(cost, down, across)).sum(axis=(2, 3)))
        kind = np.argmin(costs, axis=0)
        return kind, np.choose(_spread(kind, (2 * rows, 2 * columns)), cells)

    def partner(self, cells: Ints, other: "Search", fixed: Ints, whole: Ints) -> Ints:
        """Refine `cells` so that their mean with the other list's `fixed` ones matches."""
        remainder = 2 * self.luma - other._blocks(fixed).swapaxes(1, 2).reshape(self.luma.shape)
        search = replace(self, luma=remainder, multiplier=2 * self.multiplier)
        expected = self._expected_by_index(whole)
        for _ in range(self.rounds):
            cells, _ = search._best(cells[:, None] + _SQUARE, expected)
        return cells
