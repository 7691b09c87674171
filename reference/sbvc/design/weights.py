"""SUB's two ways from MPEG-2's weighting matrices to those of the four bands.

Matrices are (2, 16, 16) and signals (2, height, width): intra first, then non-intra.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from sbvc.design.banks import DCT, ONE, TILE, band_coefficients, tiles
from sbvc.design.least_squares import Floats
from sbvc.design.signals import QUANTISERS
from sbvc.marks import implements
from sbvc.tools.arrays import Ints, enlarge, from_blocks, to_blocks
from sbvc.tools.filter_bank import MAX_TAPS, FilterBank
from sbvc.tools.matrices import MPEG2_MATRICES

#: The greatest weight of SUB's tables 6.3 and 6.4.
CEILING = 96
#: The gain of each band (SUB 6.2).
GAINS = enlarge(np.array([[1, 2], [2, 4]]), 8, 8)
_MPEG2_DC_STEP = 8


@implements("J.4")
def bilinear(scale: float = 1) -> Ints:
    """MPEG-2's matrices with a mean between any two entries, times `scale` and the gains."""
    spread = np.array([np.interp(np.arange(16) / 2, np.arange(8), unit) for unit in np.eye(8)])
    matrices: Ints = np.floor(spread.T @ MPEG2_MATRICES @ spread * scale * GAINS + 0.5)
    return matrices.clip(1, 255).astype(np.int32)


def quantisation_error(values: Floats, steps: Floats | float, intra: bool) -> Floats:
    """Of the quantisers of MPEG-2's test model."""
    levels = np.floor(np.abs(values) / steps + (3 / 8 if intra else 0))
    error: Floats = np.sign(values) * (levels if intra else levels + (levels > 0) / 2) * steps
    return error - values


def mpeg2_error(plane: Ints, qp: int, intra: bool) -> Floats:
    """What MPEG-2's quantiser adds to a plane: point A of SUB figure 6.3."""
    coefficients = DCT @ to_blocks(plane, 8, 8) @ DCT.T
    errors = quantisation_error(coefficients, MPEG2_MATRICES[1 - intra] * qp / 16, intra)
    if intra:
        dc = coefficients[..., 0, 0]
        errors[..., 0, 0] = _MPEG2_DC_STEP * np.rint(dc / _MPEG2_DC_STEP) - dc
    return from_blocks(DCT.T @ errors @ DCT)


def _in_bands(plane: Ints | Floats, bank: FilterBank) -> Floats:
    return band_coefficients(tiles(plane, MAX_TAPS), bank)


@implements("J.4")
def target_powers(signals: Ints, bank: FilterBank) -> Floats:
    """The first set-up: the energy of MPEG-2's error in each subband coefficient (point B)."""
    energies = np.zeros((2, TILE, TILE))
    for kind, plane in enumerate(signals):
        for qp in QUANTISERS:
            energies[kind] += (_in_bands(mpeg2_error(plane, qp, kind == 0), bank) ** 2).sum(axis=1)
    return energies


@implements("J.4")
def powers_by_weight(signals: Ints, bank: FilterBank) -> Floats:
    """The second set-up: (CEILING, 2, 16, 16), the energy of the error at each weight from 1."""
    energies = np.zeros((CEILING, 2, TILE, TILE))
    for kind, plane in enumerate(signals):
        coefficients = _in_bands(plane, bank)
        for index, qp in np.ndindex(CEILING, len(QUANTISERS)):
            errors = quantisation_error(coefficients, (index + 1) * QUANTISERS[qp] / 16, kind == 0)
            energies[index, kind] += np.einsum("jti,jti->ji", errors, errors)
    return energies


@implements("J.4")
def matched(targets: Floats, by_weight: Floats) -> Ints:
    """The weights whose errors come nearest to the targets.

    Once a coefficient is always quantised to 0, its error grows no more. If it is still short of
    the target then, the weight is CEILING.
    """
    nearest = 1 + np.abs(by_weight - targets).argmin(axis=0)
    return np.where(by_weight.max(axis=0) > targets, nearest, CEILING).astype(np.int32)


def subband_error(plane: Ints, bank: FilterBank, weights: Ints, qp: int, intra: bool) -> Floats:
    """What quantising the bands adds to a plane, after a synthesis without rounding."""
    errors = quantisation_error(_in_bands(plane, bank), weights[:, None] * qp / 16, intra)
    mixed = from_blocks(errors.swapaxes(0, 1).reshape(len(plane) // TILE, -1, TILE, TILE))
    for _ in "yx":
        mixed = _synthesised(mixed, bank).T
    return mixed


def _synthesised(coefficients: Floats, bank: FilterBank) -> Floats:
    """Down the columns: the inverse DCT of eight low and eight high rows, then (10-4), (10-3)."""
    bands = DCT.T @ coefficients.reshape(-1, 2, 8, coefficients.shape[1])
    bands[:, 1, 1::2] *= -1
    mixed = bands.swapaxes(1, 2).reshape(coefficients.shape)
    reach = len(bank.synthesis_taps[0]) // 2
    windows = sliding_window_view(
        np.pad(mixed, ((reach, reach), (0, 0)), "reflect"), 2 * reach + 1, 0
    )
    for parity, taps in enumerate(bank.synthesis_taps):
        mixed[parity::2] = windows[parity::2] @ taps / ONE
    return mixed
