"""Reconstruction in a hybrid DCT loop (SUB 2.2), in steps that the profiles compose.

Between the steps, samples are arrays of (blocks, 8, 8).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sbvc.marks import implements
from sbvc.syntax.elements import HybridSyntax
from sbvc.tools.arrays import Ints, Mask, Planes
from sbvc.tools.bit_planes import Levels, dropped_planes
from sbvc.tools.compensation import Reference, compensate
from sbvc.tools.dc_prediction import dc_levels
from sbvc.tools.grid import Grid
from sbvc.tools.interpolation import Interpolation
from sbvc.tools.motion import Macroblocks, Motion, derive_motion
from sbvc.tools.quantiser import scale, scale_dc, step_sizes, to_raster
from sbvc.tools.samples import SampleKind
from sbvc.tools.transform import inverse_dct


@dataclass(frozen=True)
class Modes:
    """What a picture's macroblock syntax means for its blocks."""

    grid: Grid
    macroblocks: Macroblocks

    @cached_property
    def intra(self) -> Mask:
        return self.grid.per_block(self.macroblocks.intra)

    @cached_property
    def motion(self) -> Motion:
        return derive_motion(self.macroblocks)


@implements("11.3")
def predict(
    modes: Modes, references: Sequence[Reference], interpolation: Interpolation, kind: SampleKind
) -> Ints:
    """The compensated references, and mid-grey for intra blocks."""
    if not references:
        return np.full((modes.grid.block_count, 8, 8), kind.grey, kind.storage)
    prediction = modes.grid.split(compensate(references, modes.motion, interpolation))
    prediction[modes.intra] = kind.grey
    return prediction


@dataclass(frozen=True)
class Coefficients:
    """The (len(blocks), 8, 8) DCT coefficients of some blocks; those of the others are zero."""

    blocks: Ints
    values: Ints


@implements("7.3")
def band_coefficients(
    modes: Modes, levels: Ints, cut: int, qp: Ints, weights: Ints
) -> Coefficients:
    """Scale the (blocks, 64) levels of one band. Intra blocks count as coded in any case."""
    grid = modes.grid
    blocks = np.flatnonzero(levels.any(axis=1) | modes.intra)
    intra = modes.intra[blocks]
    steps = step_sizes(weights, intra, grid.per_block(qp)[blocks])
    scanned = scale(levels[blocks], steps, intra, dropped_planes(cut, grid)[blocks])
    return Coefficients(blocks, to_raster(scanned))


@implements("7.4")
def low_band_coefficients(
    modes: Modes, syntax: HybridSyntax, levels: Levels, weights: Ints
) -> Coefficients:
    """Scale `levels`, the syntax's own or its refined ones, and put in the intra DC."""
    coefficients = band_coefficients(modes, levels.values[0], levels.cut, syntax.qp, weights)
    if modes.intra.any():
        dc = dc_levels(syntax.dc_differences, modes.grid)[modes.intra]
        step = int(weights[0, 0] * syntax.qp[0, 0])
        coefficients.values[modes.intra[coefficients.blocks], 0, 0] = scale_dc(dc, step)
    return coefficients


@implements("11.3")
def add_residual(
    grid: Grid, prediction: Ints, coefficients: Coefficients, kind: SampleKind
) -> Planes:
    """The reconstructed planes (11-1)."""
    samples, blocks = prediction.copy(), coefficients.blocks
    residual = inverse_dct(coefficients.values, kind.fraction_bits)
    samples[blocks] = kind.clip(prediction[blocks] + residual)
    return grid.join(samples)
