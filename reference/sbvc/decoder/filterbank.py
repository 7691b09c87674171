"""Reconstruction of the filterbank profile (BANK figure 2.3)."""

from collections.abc import Sequence

import numpy as np

from sbvc.decoder import stages
from sbvc.decoder.modes import Modes
from sbvc.decoder.observation import observe
from sbvc.decoder.profile import Frame, Reconstruction
from sbvc.marks import implements
from sbvc.syntax.elements import LayerSyntax, PictureSyntax, SequenceHeader
from sbvc.tools.arrays import Planes, extend_edges, round_shift
from sbvc.tools.band_prediction import from_differences
from sbvc.tools.band_split import fraction_bits
from sbvc.tools.compensation import Loop, Reference, compensate
from sbvc.tools.interpolation import Interpolation
from sbvc.tools.samples import PICTURE


class Filterbank(Reconstruction):
    """One loop, in which the prediction error goes through the lattice bank."""

    @implements("11.13")
    def __init__(self, sequence: SequenceHeader) -> None:
        super().__init__(sequence)
        assert sequence.lattice_bank is not None
        self.bank = sequence.lattice_bank
        self.shapes = sequence.coded_format("full").plane_shapes
        precision, is_field = 1 + sequence.quarter_sample, sequence.codes_fields
        self.loop = Loop(PICTURE, self.grid.shifts, 8, precision, sequence.base_overlap, is_field)

    @implements("11.13")
    def predict(self, modes: Modes, interpolation: Interpolation) -> Planes:
        """An I picture has no prediction."""
        if not modes.references:
            return tuple(np.zeros(shape, np.uint8) for shape in self.shapes)
        planes = compensate(modes.references, modes.motion, interpolation)
        return tuple(plane[:y, :x] for plane, (y, x) in zip(planes, self.shapes, strict=True))

    @implements("11.13", "13.5")
    def finish(self, modes: Modes, prediction: Planes, layer: LayerSyntax) -> Frame:
        qp, coefficients, planes = int(layer.qp[0, 0]), [], []
        for predicted, bands in zip(prediction, layer.bands, strict=True):
            levels = [band.levels for band in bands]
            if not modes.references:
                levels[0] = from_differences(levels[0])
            scaled = [each * step for each, step in zip(levels, self.bank.steps(qp), strict=True)]
            coefficients.append(scaled)
            error = self.bank.synthesise(scaled)[: len(predicted), : predicted.shape[1]]
            planes.append(PICTURE.clip(predicted + round_shift(error, fraction_bits(qp))))
        observe(stages.lattice_loop, self, modes, layer, prediction, coefficients, tuple(planes))
        return Frame(Reference(self.in_whole_macroblocks(tuple(planes)), self.loop, modes.history))

    def reconstruct(self, picture: PictureSyntax, references: Sequence[Frame], layer: str) -> Frame:
        assert picture.base is not None
        modes = self.modes_of(picture.base, references)
        return self.finish(modes, self.predict(modes, picture.base.interpolation), picture.base)

    def in_whole_macroblocks(self, planes: Planes) -> Planes:
        """Repeating the edges changes no prediction, and brings the planes to the usual size."""
        sizes = (
            2 * np.multiply(self.grid.shape, self.loop.block_shape(n)) for n in range(len(planes))
        )
        return tuple(
            extend_edges(plane, (0, height - len(plane)), (0, width - plane.shape[1]))
            for plane, (height, width) in zip(planes, sizes, strict=True)
        )

    def grey(self, layer: str) -> Frame:
        planes = tuple(np.full(shape, PICTURE.grey, np.uint8) for shape in self.shapes)
        return Frame(Reference(self.in_whole_macroblocks(planes), self.loop))
