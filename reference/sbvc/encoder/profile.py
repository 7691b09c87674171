"""What the encoders of all profiles share."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from sbvc.decoder.modes import Modes
from sbvc.decoder.profile import Frame
from sbvc.encoder.aims import Aim, Aims
from sbvc.encoder.draft import Layers
from sbvc.encoder.loop import LoopEncoder, Predicted, Residual, Scales, whole_qp, with_few_changes
from sbvc.encoder.matching import Costs, Metric, absolute_error, hadamard_error
from sbvc.encoder.modes import choose_macroblocks
from sbvc.encoder.offers import offers_from_memory, two_sided_offers
from sbvc.encoder.order import Task
from sbvc.encoder.search import search
from sbvc.encoder.setup import Setup
from sbvc.syntax.elements import LayerSyntax
from sbvc.syntax.layer import WrittenLayer, write_layer
from sbvc.tools.arrays import Ints
from sbvc.tools.bit_planes import Levels
from sbvc.tools.compensation import Reference
from sbvc.tools.grid import MACROBLOCK, Grid
from sbvc.tools.interpolation import Interpolation
from sbvc.tools.motion import Macroblocks
from sbvc.tools.motion_prediction import ParameterField, Prediction


@dataclass(frozen=True)
class References:
    """A picture's reference list in the loop that owns its vectors.

    `searched` is the list in another loop, if the search is to run there.
    """

    own: Sequence[Reference]
    are_two_sided: bool
    searched: Sequence[Reference] = ()


@dataclass(frozen=True)
class Prepared:
    """A picture of which all is decided but the quantisers of its `residuals`."""

    residuals: Sequence[Residual]
    quantise: Callable[[Scales], Layers]
    reconstruct: Callable[[Layers], Frame]

    def settle(self, aim: Aim, spread: Scales = 1.0) -> Layers:
        """`spread` multiplies the aim's scale in each macroblock."""

        def attempt(scale: float) -> tuple[Layers, int]:
            layers = self.quantise(scale * spread)
            return layers, layers.bits

        return aim.settle(attempt)


class ProfileEncoder(ABC):
    """Codes one picture at a time, from the references that it is given."""

    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        self.sequence = setup.sequence
        self.preset = setup.preset
        self.grid = setup.sequence.base_layer.grid
        self.shown = setup.sequence.output_format("base")

    @abstractmethod
    def prepare(self, task: Task, references: Sequence[Frame], aims: Aims) -> Prepared:
        """Predict the picture, and settle its base layer if that has a quantiser of its own."""

    def choose_modes(
        self,
        grid: Grid,
        luma: Ints,
        references: References,
        interpolation: Interpolation,
        scale: float,
        below: Ints | None = None,
    ) -> Modes:
        """Search `luma` in the references. `below` is a prediction of it from the base layer."""
        if not references.own:
            fine = self.sequence.fine_motion
            return Modes(grid, Macroblocks.all_intra((grid.rows << fine, grid.columns << fine)))
        searched = references.searched or references.own
        # A low band's samples count in quarters, and its steps are half those of a picture.
        unit = 2 if searched[0].loop.kind.fraction_bits else 1
        multiplier = self.preset.motion_multiplier * scale * unit
        metric: Metric = hadamard_error if self.preset.hadamard else absolute_error
        searches = [
            search(luma, each, interpolation, metric, multiplier, self.setup.splits_vectors)
            for each in searched
        ]
        prediction, shape = self.sequence.prediction, searches[0].whole.shape[:2]
        multipliers = multiplier / self._unit_weights(shape, grid)
        if references.are_two_sided:
            offers = two_sided_offers(searches, multiplier)
            field = ParameterField(2, shape, Prediction())
        else:
            offers = [offers_from_memory(searches)]
            field = ParameterField(1, shape, prediction, references.own[0].history)
        has_intra = self.sequence.lattice_bank is None
        macroblocks, blends = choose_macroblocks(offers, field, multipliers, below, has_intra)
        return Modes(
            grid, macroblocks, None if below is None else blends, prediction, references.own
        )

    def _unit_weights(self, shape: tuple[int, int], grid: Grid) -> Costs:
        """How much the error counts in each of the units that divide `grid`."""
        shown = self.shown if grid == self.grid else self.sequence.format
        side = MACROBLOCK * grid.rows // shape[0]
        weights = np.full(shape, self.preset.padding_weight)
        weights[: -(-shown.height // side), : -(-shown.width // side)] = 1
        return weights

    def written_base(self, layer: LayerSyntax) -> WrittenLayer:
        return write_layer(self.sequence, self.sequence.base_layer, layer)

    def written_enhancement(self, layer: LayerSyntax) -> WrittenLayer:
        assert self.sequence.enhancement_layer is not None
        return write_layer(self.sequence, self.sequence.enhancement_layer, layer)

    def settle_base(self, loop: LoopEncoder, predicted: Predicted, aim: Aim) -> WrittenLayer:
        def attempt(scale: float) -> tuple[WrittenLayer, int]:
            written = self.written_base(loop.quantise(predicted, scale))
            return written, Layers(written).bits

        return aim.settle(attempt)


def inheriting(base: LayerSyntax, levels: Sequence[Ints]) -> LayerSyntax:
    """An enhancement layer that shares the base layer's macroblocks, with levels for each band."""
    no_dc = np.zeros_like(base.dc_differences)
    return replace(base, dc_differences=no_dc, levels=Levels.whole(np.stack(levels)))


def second_stage(base: LayerSyntax, residuals: Sequence[Residual], scale: Scales) -> LayerSyntax:
    """An enhancement layer that shares the base layer's macroblocks, but not its quantisers."""
    levels, modes = [each.levels(scale) for each in residuals], residuals[0].modes
    qp = with_few_changes(whole_qp(modes.grid, scale), modes.grid, levels, np.zeros(0, bool))
    return replace(inheriting(base, levels), qp=qp)
