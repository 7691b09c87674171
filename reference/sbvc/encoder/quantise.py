"""Choosing levels for DCT coefficients, weighing their squared error against their bits."""

from dataclasses import dataclass

import numpy as np

from sbvc.encoder.logarithms import rough_log2
from sbvc.encoder.matching import Costs
from sbvc.tools.arrays import Ints, Mask
from sbvc.tools.quantiser import MAX_LEVEL

#: Estimated bits of a level of 1 after a run, of a greater level on top, and of a block's flag.
RUN_BITS = 3.0 + 1.25 * rough_log2(np.arange(1, 66))
LEVEL_BITS = 2.0 * rough_log2(np.maximum(np.arange(MAX_LEVEL + 1), 1))
BLOCK_BITS = 4.0


@dataclass(frozen=True)
class _Candidates:
    """The levels that may be non-zero, in block and scan order, with what each gains in bits."""

    block: Ints
    position: Ints
    level: Ints
    gain: Costs


def least_magnitudes(uniform: Mask, refine: bool) -> Ints:
    """In each block, the least magnitude worth a level, in eighths of a step."""
    return np.where(uniform, 4, 6) if refine else np.where(uniform, 5, 8)


def _candidates(
    magnitudes: Ints,
    steps: Ints,
    uniform: Mask,
    error_per_bit: Costs,
    importance: Costs,
    refine: bool,
    unsent: Costs | None,
) -> _Candidates:
    """Quantise with the dead zones of MPEG-2's test model; with `refine`, by cost instead."""
    offsets = np.where(uniform, 0, 2)
    least = least_magnitudes(uniform, refine)
    block, position = np.nonzero(32 * magnitudes >= least[:, None].astype(np.int32) * steps)
    magnitude, step = magnitudes[block, position].astype(np.int64), steps[block, position]
    offset, weight = offsets[block], importance[position] / error_per_bit[block]

    at_stake = magnitude * magnitude if unsent is None else unsent[block, position]

    def gain_of(level: Ints) -> Costs:
        error = magnitude - ((4 * level + offset) * step >> 4)
        gain: Costs = weight * (at_stake - error * error) - LEVEL_BITS[level]
        return gain

    rounding = np.where(offset, 0, 4 if refine else 3)
    level = np.clip((32 * magnitude + rounding * step) // (8 * step), 1, MAX_LEVEL)
    if refine:
        lower = np.maximum(level - 1, 1)
        level = np.where(gain_of(lower) > gain_of(level), lower, level)
    return _Candidates(block, position, level, gain_of(level))


def _keep_worthwhile_blocks(found: _Candidates) -> Mask:
    """Keep all levels of the blocks that gain more than they cost."""
    first = np.diff(found.block, prepend=-1) != 0
    runs = np.where(first, found.position, found.position - np.roll(found.position, 1) - 1)
    gains = np.bincount(found.block, found.gain - RUN_BITS[runs])
    return gains[found.block] > BLOCK_BITS


def _keep_best_path(found: _Candidates) -> Mask:
    """Keep the levels that gain most together, by a trellis over the candidates of each block.

    Round k finds, in every block at once, the best path that ends at its k-th candidate.
    """
    starts = np.flatnonzero(np.diff(found.block, prepend=-1))
    counts = np.diff(starts, append=len(found.block))
    order = np.argsort(-counts, kind="stable")  # so that the blocks still at work come first
    starts, counts = starts[order], counts[order]
    # Column 0 stands for the start of the block, column k for its k-th candidate.
    shape = len(starts), counts.max(initial=0) + 1
    scores, positions, before = np.full(shape, -np.inf), np.full(shape, -1), np.zeros(shape, int)
    scores[:, 0] = 0
    for k in range(1, shape[1]):
        at = starts[counts >= k] + k - 1
        busy = slice(len(at))
        positions[busy, k] = found.position[at]
        paths = scores[busy, :k] - RUN_BITS[positions[busy, k, None] - positions[busy, :k] - 1]
        before[busy, k] = paths.argmax(axis=1)
        scores[busy, k] = paths.max(axis=1) + found.gain[at]
    scores[:, 0] = BLOCK_BITS
    keep = np.zeros(len(found.block), bool)
    blocks, last = np.arange(len(starts)), scores.argmax(axis=1)
    while last.any():
        blocks, last = blocks[last > 0], last[last > 0]
        keep[starts[blocks] + last - 1] = True
        last = before[blocks, last]
    return keep


def choose_levels(
    coefficients: Ints,
    steps: Ints,
    uniform: Mask,
    error_per_bit: Costs,
    importance: Costs,
    trellis: bool,
    unsent: Costs | None = None,
) -> Ints:
    """The levels of (blocks, 64) coefficients in scan order.

    `importance` turns the squared error of each of the 64 into squared error in the picture,
    and `error_per_bit` is how much of that a bit is worth in each block. `unsent` is the
    squared error of a coefficient whose level is 0, if that is not simply its square.
    """
    found = _candidates(
        np.abs(coefficients), steps, uniform, error_per_bit, importance, trellis, unsent
    )
    keep = _keep_best_path(found) if trellis else _keep_worthwhile_blocks(found)
    where = found.block[keep], found.position[keep]
    levels = np.zeros(coefficients.shape, np.int16)
    levels[where] = np.sign(coefficients[where]) * found.level[keep]
    return levels


def nearest_dc_levels(coefficients: Ints, step: int) -> Ints:
    """The intra DC levels nearest to coefficients in quarters, for a step in 1/16."""
    magnitudes = np.minimum((8 * np.abs(coefficients) + step) // (2 * step), MAX_LEVEL)
    levels: Ints = np.sign(coefficients) * magnitudes
    return levels
