"""The decisions for one picture of the subband profile (SUB figures 6.1, 6.2 and 7.2)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sbvc.decoder.hybrid import Modes
from sbvc.decoder.subband import Frame, SubbandDecoder
from sbvc.encoder.importance import coefficient_importance
from sbvc.encoder.modes import choose_macroblocks
from sbvc.encoder.presets import Preset
from sbvc.encoder.quantise import choose_levels, nearest_dc_levels
from sbvc.encoder.search import search
from sbvc.syntax.elements import HybridSyntax, SequenceHeader, SubbandEnhancement
from sbvc.tools.arrays import Ints, extend_edges
from sbvc.tools.bit_planes import Levels
from sbvc.tools.dc_prediction import dc_differences
from sbvc.tools.interpolation import Interpolation
from sbvc.tools.motion import Macroblocks, MacroblockType
from sbvc.tools.quantiser import MAX_QP, step_sizes, to_scan
from sbvc.tools.samples import SUBBAND
from sbvc.tools.transform import forward_dct
from sbvc.video.picture import Picture

BASE_INTERPOLATION = Interpolation.EIGHT_TAP
FULL_INTERPOLATION = Interpolation.BILINEAR


@dataclass(frozen=True)
class Predicted:
    """A picture after motion compensation, ready to be quantised at any step.

    `predictions` is (4 bands, blocks, 8, 8), `coefficients` (4 bands, blocks, 64) in scan order.
    """

    modes: Modes
    predictions: Ints
    coefficients: Ints


class SubbandEncoder:
    """Codes a picture in three steps: `predict`, `quantise` (as often as needed), `finish`.

    A `scale` is a quantiser that need not be whole: its fraction acts on the decisions.
    """

    def __init__(self, sequence: SequenceHeader, preset: Preset) -> None:
        self._sequence = sequence
        self._preset = preset
        self._grid = sequence.grid
        self._decoder = SubbandDecoder(sequence)
        self._importance = coefficient_importance(sequence.filter_bank)

    def predict(self, picture: Picture, references: Sequence[Frame], scale: float) -> Predicted:
        bands = self._decoder.to_bands(self._padded(picture))
        macroblocks = Macroblocks.all_intra(self._grid.shape)
        if references:
            macroblocks = self._estimate_motion(self._grid.join(bands[0])[0], references, scale)
        modes = Modes(self._grid, macroblocks)
        predictions = self._decoder.predict_bands(modes, references, FULL_INTERPOLATION)
        predictions[0] = self._decoder.predict_low(modes, references, BASE_INTERPOLATION)
        coefficients = [
            to_scan(forward_dct(errors, SUBBAND.fraction_bits)) for errors in bands - predictions
        ]
        return Predicted(modes, predictions, np.stack(coefficients))

    def quantise(
        self, predicted: Predicted, scale: float
    ) -> tuple[HybridSyntax, SubbandEnhancement]:
        """Both layers, with the low band still whole in the base layer."""
        grid, weights, intra = self._grid, self._sequence.weights, predicted.modes.intra
        qp = np.full(grid.shape, min(max(round(scale), 1), MAX_QP))
        error_per_bit = np.where(intra, *self._preset.level_multipliers) * scale * scale

        coefficients = predicted.coefficients.copy()
        dc = np.zeros(grid.block_count, np.int64)
        if intra.any():
            wanted = nearest_dc_levels(coefficients[0, :, 0], int(weights[0, 0, 0] * qp[0, 0]))
            dc = dc_differences(wanted, intra, grid)
            coefficients[0, intra, 0] = 0
        levels = np.stack(
            [
                choose_levels(
                    coefficients[band],
                    step_sizes(weights[band], intra, grid.per_block(qp)),
                    intra,
                    error_per_bit,
                    self._importance[band],
                    self._preset.trellis,
                )
                for band in range(4)
            ]
        )
        low = Levels.whole(levels[:1])
        macroblocks = self._with_skips(predicted.modes.macroblocks, levels[0])
        return (
            HybridSyntax(macroblocks, qp, dc, low, BASE_INTERPOLATION),
            SubbandEnhancement(low, Levels.whole(levels[1:]), FULL_INTERPOLATION),
        )

    def finish(
        self, predicted: Predicted, base: HybridSyntax, enhancement: SubbandEnhancement
    ) -> Frame:
        modes, predictions = predicted.modes, predicted.predictions
        low = self._decoder.finish_low(modes, predictions[0], base, enhancement.refined)
        full = self._decoder.finish_full(modes, low.planes, predictions, base.qp, enhancement.high)
        return Frame(low, full)

    def _padded(self, picture: Picture) -> Picture:
        rows, columns = self._grid.shape
        return tuple(
            extend_edges(
                plane, (0, (32 * rows >> y) - len(plane)), (0, (32 * columns >> x) - plane.shape[1])
            )
            for plane, (y, x) in zip(picture, self._grid.shifts, strict=True)
        )

    def _estimate_motion(self, low: Ints, references: Sequence[Frame], scale: float) -> Macroblocks:
        """Search on the base signal, as SUB 6.1 recommends."""
        multiplier = self._preset.motion_multiplier * scale * (1 << SUBBAND.fraction_bits)
        searches = [
            search(
                low,
                frame.low.planes[0],
                frame.low.interpolated(0, BASE_INTERPOLATION),
                frame.low.loop,
                multiplier,
            )
            for frame in references
        ]
        return choose_macroblocks(searches, multiplier)

    def _with_skips(self, macroblocks: Macroblocks, low_levels: Ints) -> Macroblocks:
        """Skip the macroblocks that have neither vector differences nor low-band levels."""
        types = macroblocks.types.copy()
        idle = types == MacroblockType.INHERITED
        idle.flat[self._grid.macroblock_of_block[low_levels.any(axis=1)]] = False
        types[idle] = MacroblockType.SKIPPED
        return replace(macroblocks, types=types)
