"""Reconstruction of the single profile: one hybrid loop at full size (SUB 2.2 and 2.4)."""

from collections.abc import Sequence

from sbvc.decoder import stages
from sbvc.decoder.observation import observe
from sbvc.decoder.profile import BaseLayer, Frame, Profile
from sbvc.marks import implements
from sbvc.syntax.elements import LayerSyntax, SequenceHeader
from sbvc.tools.bit_planes import Levels
from sbvc.tools.compensation import Reference
from sbvc.tools.samples import PICTURE


class Single(Profile):
    """An enhancement layer, if there is one, is the second stage of the quantiser."""

    @implements("11.9")
    def __init__(self, sequence: SequenceHeader) -> None:
        super().__init__(sequence)
        self.base = self._picture_loop("0", self.grid, sequence.base_overlap)
        self.remainder = self._band("second", self.grid, PICTURE)

    @implements("11.9")
    def enhance(
        self,
        base: BaseLayer,
        refined: Levels,
        enhancement: LayerSyntax,
        references: Sequence[Frame],
        layer: str,
    ) -> Frame:
        """SUB figure 2.9: the loop runs on the sum of both stages."""
        coarse = self.base_coefficients(base, refined).dense(self.grid)
        self._observe_enhancement(base.modes, enhancement)
        total = self.remainder.enhancement(base.modes, enhancement, 0).added_to(coarse)
        observe(stages.summed, self.grid, total, "coefficients-0")
        return Frame(self.base.finish(base.modes, base.prediction, total))

    def alone(self, base: Reference, layer: str) -> Frame:
        return Frame(base)
