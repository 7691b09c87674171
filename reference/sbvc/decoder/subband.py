"""Reconstruction of the subband profile (SUB chapter 4 and figure 7.2)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import cast

import numpy as np

from sbvc.decoder import hybrid, stages
from sbvc.decoder.hybrid import Modes
from sbvc.decoder.observation import observe
from sbvc.marks import implements
from sbvc.syntax.elements import HybridSyntax, SequenceHeader, SubbandEnhancement
from sbvc.tools.arrays import Ints, Planes, round_shift
from sbvc.tools.bit_planes import Levels
from sbvc.tools.compensation import Loop, Reference, compensate
from sbvc.tools.filter_bank import analyse, synthesise
from sbvc.tools.interpolation import Interpolation
from sbvc.tools.samples import PICTURE, SUBBAND


@dataclass(frozen=True)
class Frame:
    """A reconstructed picture in both loops; `full` is None when only the low band is decoded."""

    low: Reference
    full: Reference | None = None

    @implements("11.6")
    def samples(self) -> Planes:
        """The highest resolution at hand as picture samples, not yet cropped."""
        if self.full is not None:
            return self.full.planes
        return tuple(
            PICTURE.clip(round_shift(plane, SUBBAND.fraction_bits)) for plane in self.low.planes
        )


class SubbandDecoder:
    """The steps of reconstruction. The encoder calls them one by one, between its decisions."""

    @implements("11.1")
    def __init__(self, sequence: SequenceHeader) -> None:
        self.sequence = sequence
        self.grid = sequence.grid
        self.low_loop = Loop(SUBBAND, self.grid.shifts, 8, 2, sequence.base_overlap)
        self.full_loop = Loop(PICTURE, self.grid.shifts, 16, 1, sequence.full_overlap)

    def to_bands(self, planes: Planes) -> Ints:
        """(4, blocks, 8, 8): the four bands of a full-size picture."""
        analysed = [analyse(plane, self.sequence.filter_bank) for plane in planes]
        return np.stack([self.grid.split(band) for band in zip(*analysed, strict=True)])

    @implements("11.4")
    def predict_low(
        self, modes: Modes, references: Sequence[Frame], interpolation: Interpolation
    ) -> Ints:
        return hybrid.predict(modes, [frame.low for frame in references], interpolation, SUBBAND)

    @implements("11.5")
    def predict_bands(
        self, modes: Modes, references: Sequence[Frame], interpolation: Interpolation
    ) -> Ints:
        """(4, blocks, 8, 8): the bands of the compensated full picture; zero for intra blocks."""
        pictures = [cast(Reference, frame.full) for frame in references]
        if not pictures:
            return np.zeros((4, self.grid.block_count, 8, 8), SUBBAND.storage)
        compensated = compensate(pictures, modes.motion, interpolation)
        observe(stages.compensated, self.grid, compensated, pictures)
        bands = self.to_bands(compensated)
        bands[:, modes.intra] = 0
        return bands

    @implements("11.4")
    def finish_low(
        self, modes: Modes, prediction: Ints, base: HybridSyntax, levels: Levels
    ) -> Reference:
        coefficients = hybrid.low_band_coefficients(modes, base, levels, self.sequence.weights[0])
        planes = hybrid.add_residual(self.grid, prediction, coefficients, SUBBAND)
        low = Reference(planes, self.low_loop)
        observe(stages.low_band, modes, levels, coefficients, prediction, low)
        return low

    @implements("11.5")
    def finish_full(
        self, modes: Modes, low: Planes, predictions: Ints, qp: Ints, high: Levels
    ) -> Reference:
        """Reconstruct the three high bands, and synthesise them with the low band."""
        bands = [low]
        for band, levels in enumerate(high.values, start=1):
            weights = self.sequence.weights[band]
            coefficients = hybrid.band_coefficients(modes, levels, high.cut, qp, weights)
            bands.append(hybrid.add_residual(self.grid, predictions[band], coefficients, SUBBAND))
            observe(stages.high_band, modes, band, levels, coefficients, predictions, bands)
        return self._synthesised(bands)

    def _synthesised(self, bands: list[Planes]) -> Reference:
        bank = self.sequence.filter_bank
        planes = tuple(synthesise(plane, bank) for plane in zip(*bands, strict=True))
        observe(stages.synthesised, self.grid, bands, planes)
        return Reference(planes, self.full_loop)

    @implements("11.4", "11.5")
    def reconstruct(
        self,
        base: HybridSyntax,
        enhancement: SubbandEnhancement | None,
        references: Sequence[Frame],
        layer: str,
    ) -> Frame:
        """A picture up to `layer`. Without `enhancement`, the full picture is concealed."""
        modes = Modes(self.grid, base.macroblocks)
        observe(stages.macroblocks, modes, base)
        prediction = self.predict_low(modes, references, base.interpolation)
        levels = base.levels if enhancement is None else enhancement.refined
        low = self.finish_low(modes, prediction, base, levels)
        if layer != "full":
            return Frame(low)
        if enhancement is None:
            return self.upsampled(low)
        predictions = self.predict_bands(modes, references, enhancement.interpolation)
        return Frame(
            low, self.finish_full(modes, low.planes, predictions, base.qp, enhancement.high)
        )

    def upsampled(self, low: Reference) -> Frame:
        """For concealment: the low band with nothing in the high bands."""
        nothing = tuple(np.zeros_like(plane) for plane in low.planes)
        return Frame(low, self._synthesised([low.planes, nothing, nothing, nothing]))

    def grey(self, layer: str) -> Frame:
        """For concealment: what stands in for a picture that has none before it."""
        blocks = np.full((self.grid.block_count, 8, 8), SUBBAND.grey, SUBBAND.storage)
        low = Reference(self.grid.join(blocks), self.low_loop)
        return self.upsampled(low) if layer == "full" else Frame(low)
