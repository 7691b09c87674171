"""Reconstruction in a hybrid DCT loop (SUB 2.2), in steps that the profiles compose.

Between the steps, samples are arrays of (blocks, 8, 8).
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sbvc.decoder import stages
from sbvc.decoder.modes import Coefficients, Modes
from sbvc.decoder.observation import observe
from sbvc.marks import implements
from sbvc.syntax.elements import LayerSyntax
from sbvc.tools.arrays import Ints, Planes
from sbvc.tools.bit_planes import Levels, dropped_planes
from sbvc.tools.compensation import Loop, Reference, compensate
from sbvc.tools.dc_prediction import dc_levels
from sbvc.tools.grid import Grid
from sbvc.tools.interpolation import Interpolation
from sbvc.tools.quantiser import SCAN, scale, scale_dc, step_sizes
from sbvc.tools.samples import SampleKind
from sbvc.tools.transform import inverse_dct


@dataclass(frozen=True)
class Band:
    """Planes whose prediction error is DCT coded: a subband, or a picture.

    `weights` is (intra and non-intra, 64). `name` and `run_level` only label its dumps.
    """

    name: str
    grid: Grid
    kind: SampleKind
    weights: Ints
    uniform_steps: bool
    run_level: bool

    @implements("7.1", "7.3")
    def coefficients(self, modes: Modes, levels: Ints, cut: int, qp: Ints) -> Coefficients:
        """Scale (blocks, 64) levels. Intra blocks count as coded in any case."""
        places = (levels != 0).ravel().nonzero()[0]
        block, k = places >> 6, places & 63
        is_coded = modes.intra.copy()
        is_coded[block] = True
        blocks, index = is_coded.nonzero()[0], (is_coded.cumsum() - 1)[block]
        steps = step_sizes(self.weights, modes.intra[blocks], self.grid.per_block(qp)[blocks])
        # Only the levels that are not zero are scaled, each as a row of its own.
        uniform, dropped = modes.intra | self.uniform_steps, dropped_planes(cut, self.grid)
        scaled = scale(
            levels.take(places)[:, None],
            steps.take(64 * index + k)[:, None],
            uniform[block],
            dropped[block],
        )
        values = np.zeros((8, 8, len(blocks)), np.int32)  # as the transform wants them in memory
        values.put(len(blocks) * SCAN[k] + index, scaled)
        return Coefficients(blocks, values.transpose(2, 0, 1))

    def enhancement(self, modes: Modes, layer: LayerSyntax, index: int) -> Coefficients:
        """Scale one band of a layer that has no macroblocks of its own."""
        levels = layer.levels.values[index]
        coefficients = self.coefficients(modes, levels, layer.levels.cut, layer.qp)
        observe(stages.scaling, self, levels, coefficients)
        return coefficients

    @implements("11.3")
    def reconstruct(self, prediction: Ints, coefficients: Coefficients) -> Planes:
        """(11-1)."""
        samples, blocks = prediction.copy(), coefficients.blocks
        residual = inverse_dct(coefficients.values, self.kind.fraction_bits)
        samples[blocks] = self.kind.clip(
            prediction.take(blocks, axis=0) + np.ascontiguousarray(residual)
        )
        planes = self.grid.join(samples)
        observe(stages.reconstruction, self, planes)
        return planes


@dataclass(frozen=True)
class HybridLoop:
    """A band that is predicted from its own past, with macroblocks of its own."""

    band: Band
    loop: Loop

    @implements("11.4")
    def predict(
        self,
        modes: Modes,
        references: Sequence[Reference],
        interpolation: Interpolation,
        below: Ints | None = None,
    ) -> Ints:
        """The compensated references, mid-grey for intra blocks, and blends with `below`."""
        grid, kind = self.band.grid, self.band.kind
        prediction = np.full((grid.block_count, 8, 8), kind.grey, kind.storage)
        if references:
            prediction = grid.split(compensate(references, modes.motion, interpolation))
            prediction[modes.intra] = kind.grey
        if below is not None:
            prediction = _blended(modes, prediction, below)
        observe(stages.loop_prediction, self.band, references, prediction, below is not None)
        return prediction

    @implements("7.4")
    def coefficients(self, modes: Modes, layer: LayerSyntax, levels: Levels) -> Coefficients:
        """Scale `levels`, the layer's own or its refined ones, and put in the intra DC."""
        coefficients = self.band.coefficients(modes, levels.values[0], levels.cut, layer.qp)
        if has_dc := bool(modes.intra.any()):
            dc = dc_levels(layer.dc_differences, modes.grid)[modes.intra]
            step = int(self.band.weights[0, 0] * layer.qp[0, 0])
            coefficients.values[modes.intra[coefficients.blocks], 0, 0] = scale_dc(dc, step)
        observe(stages.scaling, self.band, levels.values[0], coefficients, has_dc)
        return coefficients

    def finish(self, modes: Modes, prediction: Ints, coefficients: Coefficients) -> Reference:
        return Reference(self.band.reconstruct(prediction, coefficients), self.loop, modes.history)


@implements("11.11")
def _blended(modes: Modes, temporal: Ints, spatial: Ints) -> Ints:
    """SUB 2.3.2: the spatial prediction alone where there is no temporal one, else their mean."""
    alone = modes.unpredicted[:, None, None]
    mean = (temporal.astype(np.int16) + spatial + 1) >> 1
    blended = np.where(modes.blended[:, None, None], np.where(alone, spatial, mean), temporal)
    return blended.astype(temporal.dtype)
