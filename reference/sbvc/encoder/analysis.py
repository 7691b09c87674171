"""What a rate controller is told of a picture: its activity, and its bits at every quantiser."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from sbvc.encoder.control.interface import LADDER, BufferState, PictureAnalysis, calibrated
from sbvc.encoder.loop import Residual
from sbvc.encoder.matching import Costs
from sbvc.encoder.quantise import BLOCK_BITS, LEVEL_BITS, RUN_BITS, least_magnitudes
from sbvc.encoder.steering import Proposal
from sbvc.tools.arrays import Ints
from sbvc.tools.picture_order import PictureType
from sbvc.tools.quantiser import to_raster
from sbvc.tools.transform import inverse_dct

#: The coarsest rung of the ladder that is no coarser than each whole quantiser.
_RUNG_BELOW = np.searchsorted(LADDER, np.arange(LADDER[-1] + 1), side="right") - 1
#: In 1/16: the bits of the magnitude of a level that just survives one rung, at each finer one.
_MAGNITUDE_BITS = (16 * LEVEL_BITS[LADDER[:, None] // LADDER]).astype(np.int32)
#: Quantising leaves some of a coefficient's error, and removes about this part.
_REMOVED = 0.9


def _per_macroblock(residual: Residual, blocks: Costs) -> Costs:
    """Sum (blocks,) or (blocks, rungs) figures over each macroblock."""
    grid, width = residual.modes.grid, blocks.size // len(blocks)
    places = width * grid.macroblock_of_block[:, None] + np.arange(width)
    sums = np.bincount(places.ravel(), blocks.ravel()).astype(float)
    return sums.reshape(-1, *blocks.shape[1:])


def _weights(residual: Residual) -> Ints:
    weights: Ints = residual.band.band.weights[np.where(residual.modes.intra, 0, 1)]
    return weights


def _without_intra_dc(residual: Residual, has_dc: bool) -> Ints:
    coefficients = residual.coefficients.copy()
    coefficients[residual.modes.intra & has_dc, 0] = 0
    return coefficients


def level_bits(residual: Residual, has_dc: bool) -> Costs:
    """(macroblocks, rungs): the bits that the quantiser's own estimates give the levels.

    Each coefficient is entered once, at the coarsest rung that leaves it a level. Sums from the
    coarse end then hold all levels of a block at each rung.
    """
    encoder, intra = residual.band, residual.modes.intra
    magnitudes = np.abs(_without_intra_dc(residual, has_dc))
    least = least_magnitudes(intra | encoder.band.uniform_steps, encoder.preset.trellis)
    reach = 32 * magnitudes // (least[:, None].astype(np.int32) * _weights(residual))
    block, position = np.nonzero(reach)
    places = len(LADDER) * block + _RUNG_BELOW.take(reach[block, position], mode="clip")

    def entered(values: Ints | None = None) -> Ints:
        return np.bincount(places, values, len(intra) * len(LADDER)).reshape(len(intra), -1)

    def surviving(at_rung: Ints) -> Ints:
        return at_rung[:, ::-1].cumsum(axis=1)[:, ::-1]

    ending = entered()
    counts, positions = surviving(ending), surviving(entered(position + 0.5))
    errors = surviving(entered(encoder.importance[position] * magnitudes[block, position] ** 2))
    # Levels that lie evenly up to twice their mean position have runs of this length.
    runs = np.clip(2 * positions / np.maximum(counts * counts, 1) - 1, 0, 63).astype(int)
    bits = BLOCK_BITS + counts * RUN_BITS[runs]
    bits += np.einsum("ba,ar->br", ending.astype(np.int32), _MAGNITUDE_BITS) / 16
    error_per_bit = np.where(intra, *encoder.preset.level_multipliers)[:, None] * LADDER**2
    return _per_macroblock(residual, bits * (_REMOVED * errors > error_per_bit * bits))


def _squares(residual: Residual, coefficients: Ints) -> Costs:
    wide = coefficients.astype(np.int64)
    return _per_macroblock(residual, np.einsum("bk,bk->b", wide, wide))


def _activities(residuals: Sequence[Residual], samples: int) -> tuple[Costs, Costs, Costs]:
    """Each macroblock's standard deviation, mean absolute error and mean weighted energy."""
    first = residuals[0]
    squares, absolute, energies = np.zeros((3, first.modes.grid.rows * first.modes.grid.columns))
    for each in residuals:
        squares += _squares(each, each.coefficients)
        errors = inverse_dct(to_raster(each.coefficients), 2)
        absolute += _per_macroblock(each, np.abs(errors).sum(axis=(1, 2)))
        energies += _squares(each, 16 * _without_intra_dc(each, each is first) // _weights(each))
    # The transform keeps energy, and a DC coefficient is the sum of its block over 8.
    mean = 8 * _per_macroblock(first, first.coefficients[:, 0]) / samples
    deviations = np.sqrt(np.maximum(squares / samples - mean * mean, 0))
    return deviations / 4, absolute / samples / 4, energies / samples / 16


def analyse(
    trial: Proposal,
    buffer: BufferState,
    weights: Costs | None,
    written_bits: Callable[[ArrayLike], int],
) -> PictureAnalysis:
    """The table is scaled so that it gives exactly the bits that the trial really took."""
    residuals, layers = trial.prepared.residuals, trial.layers
    grid = residuals[0].modes.grid
    count = grid.rows * grid.columns
    samples = 64 * len(residuals) * grid.block_count // count
    steered = [layers.enhancement or layers.base]
    if layers.enhancement and len(residuals) > len(layers.top.levels.values):
        steered.append(layers.base)
    spent = sum(sum(layer.plane_sizes) for layer in steered)
    table = sum(level_bits(each, each is residuals[0]) for each in residuals)
    analysis = PictureAnalysis(
        buffer,
        trial.task.slot.type == PictureType.I,
        grid.shape,
        samples,
        *_activities(residuals, samples),
        np.ones(count) if weights is None else weights.ravel(),
        trial.aims.whole.scale,
        layers.bits + trial.aims.whole.overhead - spent,
        written_bits,
        np.asarray(table),
    )
    return calibrated(analysis, spent)
