"""What syntax elements are expected to cost, from the bins of earlier pictures.

All costs are whole numbers of 1 / UNIT bit, so that their sums are exact in any order.
"""

from collections.abc import Iterable
from functools import cache

import numpy as np
from numpy.typing import NDArray

from sbvc.avc.bits.cabac_encoder import BYPASS, TERMINATE
from sbvc.avc.bits.contexts import RANGE_TAB_LPS
from sbvc.avc.syntax import bins
from sbvc.avc.syntax.elements import SliceHeader
from sbvc.avc.syntax.slice_writer import starting_states
from sbvc.tools.arrays import Ints

Costs = NDArray[np.float32]

UNIT = 16
#: The cost of what must not be chosen.
NEVER = np.float32(1 << 30)
#: A context's initial state counts as this many bins.
_PRIOR_BINS = 12
#: The middle of the ranges for which column 1 of table 9-44 holds.
_USUAL_RANGE = 352
#: By probability in 1024ths. The length of a power is a logarithm that needs no floats.
_COSTS = np.array([10 * UNIT - (n ** (2 * UNIT)).bit_length() // 2 for n in range(1025)])
#: (first, count) of contexts that are taken as one, since what selects them is not yet known.
_POOLED = (
    *((first, 3) for first in (3, 27, 40, 47, 64)),
    *((first, 4) for first in (54, *bins.CODED_BLOCK)),
    *((first, 5) for first in bins.MAGNITUDE),
    *((first + 5, 4) for first in bins.MAGNITUDE),
)


def count_bins(coded: list[int]) -> Ints:
    """(contexts, 2): how often each context has coded 0 and 1."""
    return np.bincount(coded, minlength=2 * BYPASS + 2).reshape(-1, 2)[:TERMINATE]


@cache
def _luma_pattern_bins() -> Ints:
    return np.array([bins.luma_pattern(*each) for each in np.ndindex(16, 16, 16)])


class Rates:
    """The costs in a slice, given the `counts` of similar ones."""

    def __init__(self, header: SliceHeader, counts: Ints | int) -> None:
        self.slice_type = header.slice_type
        states = np.array(starting_states(header)[:TERMINATE])
        lesser = np.array(RANGE_TAB_LPS)[states >> 1, 1]
        ones = np.where(states & 1, _USUAL_RANGE - lesser, lesser)
        prior = np.stack([_USUAL_RANGE - ones, ones], axis=1)
        weights = _PRIOR_BINS * prior + _USUAL_RANGE * counts
        for first, count in _POOLED:
            weights[first : first + count] = weights[first : first + count].sum(axis=0)
        shares = (1024 * weights // weights.sum(axis=1, keepdims=True)).clip(16, 1008)
        #: By ctxIdx and binVal; the last two are the terminating and the bypass bins.
        self.bins: Costs = np.vstack([_COSTS[shares], (0, 0), (UNIT, UNIT)]).astype(np.float32)
        self._by_bin = self.bins.ravel().tolist()
        #: By the pattern to the left, the one above, and the macroblock's own.
        self.luma_pattern = self.bins.take(_luma_pattern_bins()).sum(axis=1).reshape(16, 16, 16)
        patterns = (bins.chroma_pattern(*each) for each in np.ndindex(3, 3, 3))
        self.chroma_pattern = self.of(patterns).reshape(3, 3, 3)
        self._across, self._down = (
            self.of(bins.mvd(axis, 0, size) for size in range(256)) for axis in (0, 1)
        )

    def of(self, elements: Iterable[bins.Bins]) -> Costs:
        """The cost of each string of bins."""
        return np.array([sum(self._by_bin[n] for n in each) for each in elements], np.float32)

    def of_differences(self, differences: Ints) -> Costs:
        """Of vector differences (2, ...)."""
        x, y = np.abs(differences)
        costs: Costs = self._across.take(x, mode="clip") + self._down.take(y, mode="clip")
        return costs

    def of_references(self, count: int) -> Costs:
        """By index, in a list of so many."""
        return self.of(bins.ref_idx(0, index) if count > 1 else () for index in range(count))
