"""What the encoders of all profiles share."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sbvc.decoder.modes import Modes
from sbvc.decoder.profile import Frame
from sbvc.encoder.aims import Aim, Aims
from sbvc.encoder.draft import Layers
from sbvc.encoder.loop import LoopEncoder, Predicted
from sbvc.encoder.matching import Metric, absolute_error, hadamard_error
from sbvc.encoder.modes import choose_macroblocks
from sbvc.encoder.search import search
from sbvc.encoder.setup import Setup
from sbvc.syntax.elements import LayerSyntax
from sbvc.syntax.layer import WrittenLayer, write_layer
from sbvc.tools.arrays import Ints
from sbvc.tools.bit_planes import Levels
from sbvc.tools.compensation import Reference
from sbvc.tools.grid import Grid
from sbvc.tools.interpolation import Interpolation
from sbvc.tools.motion import Macroblocks
from sbvc.video.picture import Picture


class ProfileEncoder(ABC):
    """Codes one picture at a time, from the references that it is given."""

    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        self.sequence = setup.sequence
        self.preset = setup.preset
        self.grid = setup.sequence.base_layer.grid

    @abstractmethod
    def code(
        self, picture: Picture, references: Sequence[Frame], aims: Aims
    ) -> tuple[Layers, Frame]:
        """The picture's layers, and what they reconstruct to."""

    def choose_modes(
        self,
        grid: Grid,
        luma: Ints,
        references: Sequence[Reference],
        interpolation: Interpolation,
        scale: float,
        below: Ints | None = None,
    ) -> Modes:
        """Search `luma` in the references. `below` is a prediction of it from the base layer."""
        if not references:
            fine = self.sequence.fine_motion
            return Modes(grid, Macroblocks.all_intra((grid.rows << fine, grid.columns << fine)))
        # A low band's samples count in quarters, and its steps are half those of a picture.
        unit = 2 if references[0].loop.kind.fraction_bits else 1
        multiplier = self.preset.motion_multiplier * scale * unit
        metric: Metric = hadamard_error if self.preset.hadamard else absolute_error
        searches = [
            search(luma, each, interpolation, metric, multiplier, self.setup.splits_vectors)
            for each in references
        ]
        macroblocks, blends = choose_macroblocks(searches, multiplier, below)
        return Modes(grid, macroblocks, None if below is None else blends)

    def written_base(self, layer: LayerSyntax) -> WrittenLayer:
        return write_layer(self.sequence, self.sequence.base_layer, layer, 1)

    def written_enhancement(self, layer: LayerSyntax) -> WrittenLayer:
        assert self.sequence.enhancement_layer is not None
        return write_layer(self.sequence, self.sequence.enhancement_layer, layer, 1)

    def settle_base(self, loop: LoopEncoder, predicted: Predicted, aim: Aim) -> WrittenLayer:
        def attempt(scale: float) -> tuple[WrittenLayer, int]:
            written = self.written_base(loop.quantise(predicted, scale))
            return written, Layers(written).bits

        return aim.settle(attempt)


def inheriting(base: LayerSyntax, levels: Sequence[Ints], **own: object) -> LayerSyntax:
    """An enhancement layer that shares the base layer's macroblocks, with levels for each band."""
    no_dc = np.zeros_like(base.dc_differences)
    return replace(base, dc_differences=no_dc, levels=Levels.whole(np.stack(levels)), **own)  # type: ignore[arg-type]


def with_bits(layers: Layers) -> tuple[Layers, int]:
    return layers, layers.bits
