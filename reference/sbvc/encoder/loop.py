"""The decisions of a hybrid DCT loop, which every profile's encoder is made of."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sbvc.decoder.hybrid import Band, HybridLoop
from sbvc.decoder.modes import Modes
from sbvc.encoder.matching import Costs
from sbvc.encoder.presets import Preset
from sbvc.encoder.quantise import choose_levels, nearest_dc_levels
from sbvc.syntax.elements import LayerSyntax
from sbvc.tools.arrays import Ints, Mask, Planes, enlarge, extend_edges, to_blocks
from sbvc.tools.bit_planes import Levels
from sbvc.tools.compensation import Reference
from sbvc.tools.dc_prediction import dc_differences
from sbvc.tools.grid import BLOCK, Grid
from sbvc.tools.interpolation import Interpolation
from sbvc.tools.motion import MacroblockType
from sbvc.tools.quantiser import MAX_QP, step_sizes, to_scan
from sbvc.tools.transform import forward_dct
from sbvc.video.picture import VideoFormat

#: The importance of coefficients, in quarters, of a band that is itself the picture.
PLAIN_IMPORTANCE = np.full(64, 1 / 16)

#: One scale for a picture, or (rows, columns) with one for each macroblock.
Scales = float | Costs


def padded(planes: Planes, grid: Grid, side: int) -> Planes:
    """Repeat the edges up to whole macroblocks of `side` luma samples."""
    return tuple(
        extend_edges(
            plane,
            (0, (side * grid.rows >> y) - plane.shape[0]),
            (0, (side * grid.columns >> x) - plane.shape[1]),
        )
        for plane, (y, x) in zip(planes, grid.shifts, strict=True)
    )


def whole_qp(grid: Grid, scale: Scales) -> Ints:
    """The quantiser of each macroblock."""
    return np.full(grid.shape, np.clip(np.rint(scale), 1, MAX_QP), np.int64)


def with_few_changes(qp: Ints, grid: Grid, levels: Sequence[Ints], intra: Mask) -> Ints:
    """Let macroblocks without levels keep the quantiser before theirs, which costs no bits."""
    if (qp == qp[0, 0]).all():
        return qp
    is_coded = np.any([band.any(axis=1) for band in levels], axis=0)
    matters = np.bincount(grid.macroblock_of_block, is_coded) > 0
    matters[0] |= intra.any()  # its quantiser is that of all intra DC levels
    latest = np.maximum.accumulate(np.where(matters, np.arange(qp.size), matters.argmax()))
    return qp.take(latest).reshape(qp.shape)


def _where_all(grid: Grid, blocks: Mask, shape: tuple[int, ...]) -> Mask:
    """Where all blocks are true, for each macroblock or, if `shape` is finer, for each quarter."""
    planes = zip(grid.block_numbers, grid.shifts, strict=True)
    quarters = np.all(
        [enlarge(blocks[numbers], 1 << y, 1 << x) for numbers, (y, x) in planes], axis=0
    )
    side = len(quarters) // shape[0]
    found: Mask = to_blocks(quarters, side, side).min(axis=(2, 3))
    return found


@dataclass(frozen=True)
class BandEncoder:
    """Transforms and quantises the prediction error of a band that covers the picture `shown`."""

    band: Band
    shown: VideoFormat
    preset: Preset
    importance: Costs

    @cached_property
    def block_weights(self) -> Costs:
        """How much each block's error counts. Padding matters only through its filtered edge."""
        grid = self.band.grid
        weights = np.full(grid.block_count, self.preset.padding_weight)
        for numbers, (height, width) in zip(
            grid.block_numbers, self.shown.plane_shapes, strict=True
        ):
            weights[numbers[: -(-height // BLOCK), : -(-width // BLOCK)]] = 1
        return weights

    def transform(self, source: Ints, prediction: Ints) -> Ints:
        """The (blocks, 64) coefficients of the error, in scan order."""
        error = np.subtract(source, prediction, dtype=np.int16)
        return to_scan(forward_dct(error, self.band.kind.fraction_bits))

    def levels(
        self, coefficients: Ints, modes: Modes, scale: Scales, unsent: Costs | None = None
    ) -> Ints:
        band, intra = self.band, modes.intra
        qp = whole_qp(band.grid, scale)
        scale = band.grid.per_block(np.full(band.grid.shape, scale))
        return choose_levels(
            coefficients,
            step_sizes(band.weights, intra, band.grid.per_block(qp)),
            intra | band.uniform_steps,
            np.where(intra, *self.preset.level_multipliers) * scale * scale / self.block_weights,
            self.importance,
            self.preset.trellis,
            unsent,
        )


@dataclass(frozen=True)
class Predicted:
    """A layer after prediction, ready to be quantised at any scale."""

    modes: Modes
    prediction: Ints
    coefficients: Ints
    #: The squared error of each coefficient if it is not sent, where that is not its own square.
    unsent: Costs | None = None


@dataclass(frozen=True)
class Residual:
    """The (blocks, 64) coefficients that a band has to code."""

    band: BandEncoder
    coefficients: Ints
    modes: Modes

    def levels(self, scale: Scales) -> Ints:
        return self.band.levels(self.coefficients, self.modes, scale)


class LoopEncoder:
    """Codes a loop's pictures with modes that are given."""

    def __init__(
        self,
        loop: HybridLoop,
        shown: VideoFormat,
        preset: Preset,
        interpolation: Interpolation,
        importance: Costs = PLAIN_IMPORTANCE,
    ) -> None:
        self.loop = loop
        self.grid = loop.band.grid
        self.interpolation = interpolation
        self.band = BandEncoder(loop.band, shown, preset, importance)

    def predict(
        self,
        source: Planes,
        references: Sequence[Reference],
        modes: Modes,
        below: Ints | None = None,
    ) -> Predicted:
        prediction = self.loop.predict(modes, references, self.interpolation, below)
        coefficients = self.band.transform(self.grid.split(source), prediction)
        return Predicted(modes, prediction, coefficients)

    def quantise(
        self, predicted: Predicted, scale: Scales, others: Sequence[Ints] = ()
    ) -> LayerSyntax:
        """`others` are the levels of further bands that share the layer's quantisers."""
        grid, modes, coefficients = self.grid, predicted.modes, predicted.coefficients.copy()
        qp, dc = whole_qp(grid, scale), np.zeros(grid.block_count, np.int64)
        if modes.intra.any():
            step = int(self.loop.band.weights[0, 0] * qp[0, 0])
            dc = dc_differences(nearest_dc_levels(coefficients[:, 0], step), modes.intra, grid)
            coefficients[modes.intra, 0] = 0
        levels = self.band.levels(coefficients, modes, scale, predicted.unsent)

        # Macroblocks with neither vector differences nor levels are skipped.
        idle = modes.macroblocks.types == MacroblockType.INHERITED
        idle &= _where_all(grid, np.count_nonzero(levels, axis=1) == 0, idle.shape)
        types = np.where(idle, MacroblockType.SKIPPED, modes.macroblocks.types)
        return LayerSyntax(
            replace(modes.macroblocks, types=types),
            np.zeros(grid.shape, bool) if modes.blends is None else modes.blends,
            with_few_changes(qp, grid, [levels, *others], modes.intra),
            dc,
            Levels.whole(levels[None]),
            self.interpolation,
        )

    def residual(self, predicted: Predicted) -> Residual:
        return Residual(self.band, predicted.coefficients, predicted.modes)

    def finish(self, predicted: Predicted, layer: LayerSyntax) -> Reference:
        coefficients = self.loop.coefficients(predicted.modes, layer, layer.levels)
        return self.loop.finish(predicted.modes, predicted.prediction, coefficients)
