"""Reconstruction of the subband profile (SUB chapter 4 and figure 7.2)."""

from collections.abc import Sequence

import numpy as np

from sbvc.decoder import stages
from sbvc.decoder.hybrid import HybridLoop
from sbvc.decoder.modes import Modes
from sbvc.decoder.observation import observe
from sbvc.decoder.profile import BaseLayer, Frame, Profile, full_references
from sbvc.marks import implements
from sbvc.syntax.elements import LayerSyntax, SequenceHeader
from sbvc.tools.arrays import Ints, Mask, Planes
from sbvc.tools.bit_planes import Levels
from sbvc.tools.compensation import Loop, Reference, compensate
from sbvc.tools.filter_bank import analyse, synthesise
from sbvc.tools.interpolation import Interpolation
from sbvc.tools.quantiser import step_sizes, to_raster
from sbvc.tools.samples import PICTURE, SUBBAND
from sbvc.tools.second_loop import confine
from sbvc.tools.transform import forward_dct


class Subband(Profile):
    """The coder as published: the low band has one loop, which runs on the refined levels."""

    @implements("11.1")
    def __init__(self, sequence: SequenceHeader) -> None:
        super().__init__(sequence)
        shifts, precision = self.grid.shifts, 1 + sequence.quarter_sample
        self.bands = [self._band(str(band), self.grid, SUBBAND, band) for band in range(4)]
        cell = 8 >> sequence.fine_motion
        low_loop = Loop(SUBBAND, shifts, cell, precision + 1, sequence.base_overlap)
        self.base = HybridLoop(self.bands[0], low_loop)
        self.full_loop = Loop(PICTURE, shifts, 2 * cell, precision, sequence.full_overlap)

    def to_bands(self, planes: Planes) -> Ints:
        """(4, blocks, 8, 8): the four bands of a full-size picture."""
        analysed = [analyse(plane, self.sequence.filter_bank) for plane in planes]
        return np.stack([self.grid.split(band) for band in zip(*analysed, strict=True)])

    @implements("11.5")
    def predict_bands(
        self, modes: Modes, references: Sequence[Frame], interpolation: Interpolation
    ) -> Ints:
        """(4, blocks, 8, 8): the bands of the compensated full picture; zero for intra blocks."""
        pictures = full_references(references)
        if not pictures:
            return np.zeros((4, self.grid.block_count, 8, 8), SUBBAND.storage)
        compensated = compensate(pictures, modes.motion, interpolation)
        observe(stages.compensated, self.grid, compensated, pictures)
        bands = self.to_bands(compensated)
        bands[:, modes.intra] = 0
        return bands

    @implements("11.5")
    def finish_full(
        self, modes: Modes, low: Planes, predictions: Ints, enhancement: LayerSyntax
    ) -> Reference:
        """Reconstruct the three high bands, and synthesise them with the low band."""
        bands = [low]
        for band, prediction, index in zip(
            self.bands[1:], predictions[1:], (-3, -2, -1), strict=True
        ):
            observe(stages.band_prediction, band, modes, prediction)
            bands.append(band.reconstruct(prediction, band.enhancement(modes, enhancement, index)))
        bank = self.sequence.filter_bank
        planes = tuple(synthesise(plane, bank) for plane in zip(*bands, strict=True))
        observe(stages.synthesised, self.grid, planes, self.sequence.second_stage)
        return Reference(planes, self.full_loop)

    @implements("11.4", "11.5")
    def enhance(
        self,
        base: BaseLayer,
        refined: Levels,
        enhancement: LayerSyntax,
        references: Sequence[Frame],
        layer: str,
    ) -> Frame:
        low = self.finish_base(base, refined)
        if layer != "full":
            return Frame(low)
        predictions = self.predict_bands(base.modes, references, enhancement.interpolation)
        return Frame(low, self.finish_full(base.modes, low.planes, predictions, enhancement))


class TwoLoopSubband(Subband):
    """With the second low-band loop: the base layer's loop is closed, so it does not drift."""

    def __init__(self, sequence: SequenceHeader) -> None:
        super().__init__(sequence)
        self.remainder = self._band("second", self.grid, SUBBAND)
        self._refined = HybridLoop(self._band("refined", self.grid, SUBBAND), self.base.loop)

    @implements("11.8")
    def predict_low(self, base: BaseLayer, refined: Levels, low: Ints, blends: Mask) -> Ints:
        """The coefficients by which the full loop's low band `low` corrects the base prediction."""
        modes, grid = base.modes, self.grid
        known = self._refined.coefficients(modes, base.syntax, refined).dense(grid)
        predicted = forward_dct(low - base.prediction, SUBBAND.fraction_bits)
        steps = step_sizes(self.remainder.weights, modes.intra, grid.per_block(base.syntax.qp))
        steps[modes.intra] = 0
        return confine(predicted, known, to_raster(steps), grid.per_block(blends))

    @implements("11.8")
    def finish(
        self, base: BaseLayer, corrections: Ints, predictions: Ints, enhancement: LayerSyntax
    ) -> Frame:
        total = self.remainder.enhancement(base.modes, enhancement, 0).added_to(corrections)
        observe(stages.summed, self.grid, total, "corrections")
        low = self.remainder.reconstruct(base.prediction, total)
        return Frame(
            self.finish_base(base, base.syntax.levels),
            self.finish_full(base.modes, low, predictions, enhancement),
            Reference(low, self.base.loop),
        )

    @implements("11.8")
    def enhance(
        self,
        base: BaseLayer,
        refined: Levels,
        enhancement: LayerSyntax,
        references: Sequence[Frame],
        layer: str,
    ) -> Frame:
        self._observe_enhancement(base.modes, enhancement)
        predictions = self.predict_bands(base.modes, references, enhancement.interpolation)
        observe(stages.band_prediction, self.remainder, base.modes, predictions[0])
        corrections = self.predict_low(base, refined, predictions[0], enhancement.blends)
        observe(stages.corrections, self.grid, corrections)
        return self.finish(base, corrections, predictions, enhancement)

    def alone(self, base: Reference, layer: str) -> Frame:
        """The base-refined output needs the full loop too."""
        return super().alone(base, "base" if layer == "base" else "full")
