"""Prediction of the low band's intra DC levels from their neighbours."""

from collections.abc import Callable

import numpy as np

from sbvc.marks import implements
from sbvc.tools.arrays import Ints, Mask, clip, median, wavefronts
from sbvc.tools.grid import Grid
from sbvc.tools.quantiser import MAX_LEVEL


@implements("7.4")
def _predict_in_turn(grid: Grid, level_from: Callable[[Ints, Ints], Ints]) -> tuple[Ints, Ints]:
    """Each block's prediction (7-6) and level; `level_from(blocks, predictions)` decides."""
    predictions = np.zeros(grid.block_count, np.int64)
    levels = np.zeros(grid.block_count + 1, np.int64)  # the last stands for all outside
    for numbers in grid.block_numbers:
        around = np.pad(numbers, ((1, 0), (1, 0)), constant_values=grid.block_count)
        causal = np.stack([around[1:, :-1], around[:-1, 1:], around[:-1, :-1]])
        for rows, columns in wavefronts(*numbers.shape, 1):
            left, above, corner = levels[causal[:, rows, columns]]
            blocks = numbers[rows, columns]
            predictions[blocks] = predicted = median(left, above, left + above - corner)
            levels[blocks] = level_from(blocks, predicted)
    return predictions, levels[:-1]


@implements("7.4")
def dc_levels(differences: Ints, grid: Grid) -> Ints:
    """The DC level of each block. `differences` is 0 for blocks that are not intra."""
    return _predict_in_turn(
        grid, lambda blocks, predicted: clip(-MAX_LEVEL, MAX_LEVEL, predicted + differences[blocks])
    )[1]


def dc_differences(wanted: Ints, intra: Mask, grid: Grid) -> Ints:
    """The differences that give the intra blocks the DC levels `wanted`."""
    predictions, levels = _predict_in_turn(
        grid, lambda blocks, predicted: np.where(intra[blocks], wanted[blocks], predicted)
    )
    differences: Ints = levels - predictions
    return differences
