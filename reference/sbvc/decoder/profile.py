"""What the profiles share: a base layer that is a hybrid loop."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import cast

import numpy as np

from sbvc.decoder import stages
from sbvc.decoder.hybrid import Band, HybridLoop
from sbvc.decoder.modes import Coefficients, Modes
from sbvc.decoder.observation import observe
from sbvc.marks import implements
from sbvc.syntax.elements import LayerSyntax, PictureSyntax, SequenceHeader
from sbvc.tools.arrays import Ints, Planes, round_shift
from sbvc.tools.bit_planes import Levels
from sbvc.tools.compensation import Loop, Reference
from sbvc.tools.filter_bank import upsample
from sbvc.tools.grid import Grid
from sbvc.tools.samples import PICTURE, SUBBAND, SampleKind


@dataclass(frozen=True)
class Frame:
    """A reconstructed picture in each loop that is run.

    `refined` is the base-refined output where that is not the base loop's picture.
    """

    base: Reference
    full: Reference | None = None
    refined: Reference | None = None

    @implements("11.6")
    def samples(self, layer: str) -> Planes:
        """An output as picture samples, not yet cropped."""
        shown = {"base": None, "base-refined": self.refined, "full": self.full}[layer] or self.base
        shift = shown.loop.kind.fraction_bits
        if not shift:
            return shown.planes
        return tuple(PICTURE.clip(round_shift(plane, shift)) for plane in shown.planes)


@dataclass(frozen=True)
class BaseLayer:
    """A picture's base layer with its prediction, which is as far as all outputs agree."""

    syntax: LayerSyntax
    modes: Modes
    prediction: Ints


def full_references(references: Sequence[Frame]) -> list[Reference]:
    return [cast(Reference, frame.full) for frame in references]


class Reconstruction(ABC):
    """The steps of reconstruction. The encoder calls them one by one, between its decisions."""

    def __init__(self, sequence: SequenceHeader) -> None:
        self.sequence = sequence
        self.grid = sequence.base_layer.grid

    def modes_of(self, syntax: LayerSyntax, references: Sequence[Frame]) -> Modes:
        below = [frame.base for frame in references]
        modes = Modes(self.grid, syntax.macroblocks, None, self.sequence.prediction, below)
        observe(stages.macroblocks, self.sequence.base_layer, modes, syntax)
        return modes

    @abstractmethod
    def reconstruct(self, picture: PictureSyntax, references: Sequence[Frame], layer: str) -> Frame:
        """A picture up to `layer`."""

    @abstractmethod
    def grey(self, layer: str) -> Frame:
        """For concealment: what stands in for a picture that has none before it."""


class Profile(Reconstruction):
    """The profiles whose base layer is a hybrid DCT loop."""

    base: HybridLoop
    #: How the full-size picture is compensated.
    full_loop: Loop

    def _band(self, name: str, grid: Grid, kind: SampleKind, band: int = 0) -> Band:
        sequence, weights = self.sequence, self.sequence.weights[band]
        return Band(name, grid, kind, weights, sequence.uniform_steps, sequence.run_level)

    def _observe_enhancement(self, modes: Modes, syntax: LayerSyntax) -> None:
        assert self.sequence.enhancement_layer is not None
        observe(stages.macroblocks, self.sequence.enhancement_layer, modes, syntax, "-full")

    @implements("11.1")
    def _picture_loop(self, name: str, grid: Grid, overlapped: bool) -> HybridLoop:
        loop = Loop(PICTURE, grid.shifts, 8, 1 + self.sequence.quarter_sample, overlapped)
        return HybridLoop(self._band(name, grid, PICTURE), loop)

    @implements("11.4")
    def reconstruct(self, picture: PictureSyntax, references: Sequence[Frame], layer: str) -> Frame:
        """A picture up to `layer`. If its enhancement is lacking, the full one is concealed."""
        syntax = picture.base
        assert syntax is not None
        modes = self.modes_of(syntax, references)
        prediction = self.base.predict(modes, modes.references, syntax.interpolation)
        base = BaseLayer(syntax, modes, prediction)
        if picture.enhancement is None:
            return self.alone(self.finish_base(base, syntax.levels), layer)
        refined = picture.refined or syntax.levels
        return self.enhance(base, refined, picture.enhancement, references, layer)

    def base_coefficients(self, base: BaseLayer, levels: Levels) -> Coefficients:
        return self.base.coefficients(base.modes, base.syntax, levels)

    def finish_base(self, base: BaseLayer, levels: Levels) -> Reference:
        return self.base.finish(base.modes, base.prediction, self.base_coefficients(base, levels))

    @abstractmethod
    def enhance(
        self,
        base: BaseLayer,
        refined: Levels,
        enhancement: LayerSyntax,
        references: Sequence[Frame],
        layer: str,
    ) -> Frame:
        """The picture from both layers, for the base-refined or the full output."""

    def alone(self, base: Reference, layer: str) -> Frame:
        """The picture from its base layer alone."""
        return Frame(
            base, Reference(self.upsampled(base), self.full_loop) if layer == "full" else None
        )

    @implements("10.5")
    def upsampled(self, base: Reference) -> Planes:
        """The base picture at full size, covering the enhancement layer's macroblocks."""
        shift = SUBBAND.fraction_bits - base.loop.kind.fraction_bits
        bank = self.sequence.filter_bank
        return tuple(
            upsample(plane.astype(SUBBAND.storage) << shift, bank) for plane in base.planes
        )

    def grey(self, layer: str) -> Frame:
        kind = self.base.band.kind
        blocks = np.full((self.grid.block_count, 8, 8), kind.grey, kind.storage)
        return self.alone(Reference(self.grid.join(blocks), self.base.loop), layer)
