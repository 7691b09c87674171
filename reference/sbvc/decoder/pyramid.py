"""Reconstruction of the simulcast and pyramid profiles: a hybrid loop at each size (SUB 2.3)."""

from collections.abc import Sequence

from sbvc.decoder import stages
from sbvc.decoder.modes import Modes
from sbvc.decoder.observation import observe
from sbvc.decoder.profile import BaseLayer, Frame, Profile, full_references
from sbvc.marks import implements
from sbvc.syntax.elements import LayerSyntax, SequenceHeader
from sbvc.tools.arrays import Ints, Planes
from sbvc.tools.bit_planes import Levels
from sbvc.tools.compensation import Reference
from sbvc.tools.grid import MACROBLOCK


class Simulcast(Profile):
    """The two loops know nothing of each other."""

    @implements("11.10")
    def __init__(self, sequence: SequenceHeader) -> None:
        super().__init__(sequence)
        assert sequence.enhancement_layer is not None
        self.base = self._picture_loop("0", self.grid, sequence.base_overlap)
        self.full = self._picture_loop(
            "full", sequence.enhancement_layer.grid, sequence.full_overlap
        )
        self.full_loop = self.full.loop

    def upsampled(self, base: Reference) -> Planes:
        grid = self.full.band.grid
        return tuple(
            plane[: MACROBLOCK * grid.rows >> y, : MACROBLOCK * grid.columns >> x]
            for plane, (y, x) in zip(super().upsampled(base), grid.shifts, strict=True)
        )

    def spatial_prediction(self, base: Reference) -> Ints | None:
        """(blocks, 8, 8): what the full loop can take from the base picture."""
        return None

    @implements("11.10")
    def enhance(
        self,
        base: BaseLayer,
        refined: Levels,
        enhancement: LayerSyntax,
        references: Sequence[Frame],
        layer: str,
    ) -> Frame:
        small = self.finish_base(base, refined)
        if layer != "full":
            return Frame(small)
        grid, pictures = self.full.band.grid, full_references(references)
        modes = Modes(
            grid, enhancement.macroblocks, enhancement.blends, self.sequence.prediction, pictures
        )
        self._observe_enhancement(modes, enhancement)
        below = self.spatial_prediction(small)
        prediction = self.full.predict(modes, pictures, enhancement.interpolation, below)
        coefficients = self.full.coefficients(modes, enhancement, enhancement.levels)
        return Frame(small, self.full.finish(modes, prediction, coefficients))


class Pyramid(Simulcast):
    """Each macroblock of the full loop may use the upsampled base picture (SUB figure 2.7)."""

    @implements("11.11")
    def spatial_prediction(self, base: Reference) -> Ints:
        grid, planes = self.full.band.grid, self.upsampled(base)
        observe(stages.upsampled, grid, planes)
        return grid.split(planes)
