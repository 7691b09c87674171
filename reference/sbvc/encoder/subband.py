"""The decisions of the subband profile (SUB figures 6.1, 6.2 and 7.2)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sbvc.decoder.profile import BaseLayer, Frame, full_references
from sbvc.decoder.profiles import profile_of
from sbvc.decoder.subband import Subband, TwoLoopSubband
from sbvc.encoder.aims import Aims
from sbvc.encoder.draft import Layers
from sbvc.encoder.importance import coefficient_importance
from sbvc.encoder.loop import BandEncoder, LoopEncoder, Predicted, Residual, Scales, padded
from sbvc.encoder.order import Task
from sbvc.encoder.profile import Prepared, ProfileEncoder, References, inheriting, second_stage
from sbvc.encoder.setup import Setup
from sbvc.tools.arrays import Ints, Mask
from sbvc.tools.quantiser import to_scan


@dataclass(frozen=True)
class _Bands:
    """A picture after prediction: its base layer, and the four bands of the full loop."""

    base: Predicted
    predictions: Ints
    high: list[Residual]


class SubbandEncoder(ProfileEncoder):
    """One quantiser serves all four bands; the SNR split divides the low band later."""

    #: Factors on the worth of a bit in the base layer's inter blocks, and on the high bands' error.
    base_bit_worth = high_weight = 1.0

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        decoder, preset = profile_of(setup.sequence), self.preset
        assert isinstance(decoder, Subband)
        self._decoder = decoder
        low, *high = coefficient_importance(setup.sequence.filter_bank)
        intra, other = preset.level_multipliers
        in_base = replace(preset, level_multipliers=(intra, self.base_bit_worth * other))
        self._low = LoopEncoder(decoder.base, self.shown, in_base, preset.low_band_filter, low)
        importance = [low, *(self.high_weight * each for each in high)]
        self._bands = [
            BandEncoder(band, self.shown, preset, each)
            for band, each in zip(decoder.bands, importance, strict=True)
        ]

    def prepare(self, task: Task, references: Sequence[Frame], aims: Aims) -> Prepared:
        bands = self._predict(task, references, aims.whole.scale)

        def quantise(scale: Scales) -> Layers:
            levels = [each.levels(scale) for each in bands.high]
            base = self._low.quantise(bands.base, scale, levels)
            high = replace(inheriting(base, levels), interpolation=self.preset.picture_filter)
            return Layers(self.written_base(base), self.written_enhancement(high))

        def reconstruct(layers: Layers) -> Frame:
            low, modes = self._low.finish(bands.base, layers.base.syntax), bands.base.modes
            full = self._decoder.finish_full(modes, low.planes, bands.predictions, layers.top)
            return Frame(low, full)

        return Prepared([self._low.residual(bands.base), *bands.high], quantise, reconstruct)

    def _predict(self, task: Task, references: Sequence[Frame], scale: float) -> _Bands:
        full = padded(task.picture, self.grid, 32)
        source = self._decoder.to_bands(full)
        low = self.grid.join(source[0])
        low_references, pictures = [frame.base for frame in references], full_references(references)
        interpolation = self.preset.picture_filter
        own = References(low_references, task.is_b)
        if self.setup.searches_base:
            modes = self.choose_modes(self.grid, low[0], own, self._low.interpolation, scale)
        else:
            in_full = replace(own, searched=pictures)
            modes = self.choose_modes(self.grid, full[0], in_full, interpolation, scale)
        predictions = self._decoder.predict_bands(modes, references, interpolation)
        high = [
            Residual(band, band.transform(samples, prediction), modes)
            for band, samples, prediction in zip(self._bands, source, predictions, strict=True)
            if band is not self._bands[0]
        ]
        return _Bands(self._low.predict(low, low_references, modes), predictions, high)


#: A blend must save this many bits' worth of error.
BLEND_BITS = 3
#: How much the base layer's own error counts in its levels, against the error of the second loop.
BASE_WEIGHT = 0.3125
#: The base layer must spend its share in any case, and does best with coarse steps and cheap bits.
BASE_BIT_WORTH = 0.7
#: How much error counts in the high bands, of which less is carried into later pictures.
HIGH_WEIGHT = 0.8


class TwoLoopSubbandEncoder(SubbandEncoder):
    """The base layer has a quantiser of its own, and the second loop codes what it leaves."""

    base_bit_worth, high_weight = BASE_BIT_WORTH, HIGH_WEIGHT
    _decoder: TwoLoopSubband

    def prepare(self, task: Task, references: Sequence[Frame], aims: Aims) -> Prepared:
        bands = self._predict(task, references, aims.whole.scale)
        written = self.settle_base(self._low, self._for_both_layers(bands), aims.base)
        base = BaseLayer(written.syntax, bands.base.modes, bands.base.prediction)
        blends, corrections = self._choose_blends(base, bands, aims.whole.scale)
        remainder = bands.base.coefficients - to_scan(corrections)
        residuals = [Residual(self._bands[0], remainder, base.modes), *bands.high]

        def quantise(scale: Scales) -> Layers:
            layer = second_stage(base.syntax, residuals, scale)
            layer = replace(layer, blends=blends, interpolation=self.preset.picture_filter)
            return Layers(written, self.written_enhancement(layer))

        def reconstruct(layers: Layers) -> Frame:
            return self._decoder.finish(base, corrections, bands.predictions, layers.top)

        return Prepared(residuals, quantise, reconstruct)

    def _for_both_layers(self, bands: _Bands) -> Predicted:
        """Make a base level worth less where the full loop predicts its coefficient well.

        That is where the base layer's error is aliasing, and bits spent on it are lost to the
        full picture.
        """
        base = bands.base
        foreseen = self._bands[0].transform(bands.predictions[0], base.prediction)
        foreseen[base.modes.intra] = 0
        own, left = base.coefficients.astype(float), (base.coefficients - foreseen).astype(float)
        return replace(base, unsent=BASE_WEIGHT * own * own + (1 - BASE_WEIGHT) * left * left)

    def _choose_blends(self, base: BaseLayer, bands: _Bands, scale: float) -> tuple[Mask, Ints]:
        """Where the mean with the base layer predicts the low band better, and the prediction."""
        grid, levels = self.grid, base.syntax.levels
        offers = [
            self._decoder.predict_low(
                base, levels, bands.predictions[0], np.full(grid.shape, blend)
            )
            for blend in (False, True)
        ]
        errors = [(bands.base.coefficients - to_scan(offer)).astype(np.int64) for offer in offers]
        # As squared error in the picture.
        saved = (errors[0] ** 2 - errors[1] ** 2).sum(axis=1) // 4
        cost = BLEND_BITS * self.preset.level_multipliers[1] * scale * scale
        blends = (np.bincount(grid.macroblock_of_block, saved) > cost).reshape(grid.shape)
        return blends, np.where(grid.per_block(blends)[:, None, None], offers[1], offers[0])
