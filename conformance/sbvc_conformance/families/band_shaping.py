"""Pictures of the filterbank profile with chosen levels or chosen samples."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from sbvc.syntax.band_levels import CodedBand
from sbvc.syntax.elements import PictureSyntax, SequenceHeader
from sbvc.tools.arrays import Ints
from sbvc.tools.band_prediction import differences_of
from sbvc.tools.band_split import LOSSLESS, LatticeBank, fraction_bits
from sbvc.tools.lattice import Lattice, Stage
from sbvc.tools.picture_order import PictureType
from sbvc_conformance.assembly import Place, assemble, lay_out
from sbvc_conformance.draws import Draws
from sbvc_conformance.random_bands import halves, with_thresholds
from sbvc_conformance.shaping import blank, header

PROFILE = "filterbank"
#: Four bands of plain means and differences, each with the step `qp`.
HAAR = LatticeBank(halves(), (Lattice(2, (Stage(0),)),), (1024,) * 4)


def banked(
    bank: LatticeBank, width: int, height: int, chroma: str = "mono", **tools: Any
) -> SequenceHeader:
    return header(width, height, chroma, profile=PROFILE, lattice_bank=bank, **tools)


def with_bands(
    sequence: SequenceHeader, place: Place, planes: Sequence[Sequence[CodedBand]], qp: int
) -> tuple[Place, PictureSyntax]:
    """A picture without motion."""
    every_qp = np.full(sequence.base_layer.grid.shape, qp)
    return blank(sequence, place, bands=tuple(map(tuple, planes)), qp=every_qp)


def levels_of(bank: LatticeBank, error: Ints, qp: int, kind: PictureType) -> list[Ints]:
    """The nearest levels to a prediction error, which may include the bank's padding."""
    bands = bank.analyse(error.astype(np.int32) << fraction_bits(qp))
    levels = [(band + step // 2) // step for band, step in zip(bands, bank.steps(qp), strict=True)]
    return [differences_of(levels[0]), *levels[1:]] if kind == PictureType.I else levels


def showing(sequence: SequenceHeader, *errors: Sequence[Ints], qp: int = LOSSLESS) -> bytes:
    """An I picture and then P pictures, whose planes have these prediction errors."""
    bank, draws, pictures = sequence.lattice_bank, Draws("contexts"), []
    assert bank is not None
    for place, planes in zip(lay_out(sequence, "I".ljust(len(errors), "P")), errors, strict=True):
        levels = (levels_of(bank, plane, qp, place.header.type) for plane in planes)
        bands = [[with_thresholds(draws, band) for band in plane] for plane in levels]
        pictures.append(with_bands(sequence, place, bands, qp))
    return assemble(sequence, pictures)


def after_grey(sequence: SequenceHeader, *later: Sequence[CodedBand], qp: int = 20) -> bytes:
    """A grey I picture of one plane, and a P picture for each list of bands."""
    bank, [shape] = sequence.lattice_bank, sequence.coded_format("full").plane_shapes
    assert bank is not None
    first, *places = lay_out(sequence, "I" + "P" * len(later))
    grey = levels_of(bank, np.full(shape, 128), LOSSLESS, PictureType.I)
    pictures = [with_bands(sequence, first, [list(map(CodedBand, grey))], LOSSLESS)]
    pictures += (
        with_bands(sequence, place, [bands], qp) for place, bands in zip(places, later, strict=True)
    )
    return assemble(sequence, pictures)


def weighted(bank: LatticeBank, *weights: int) -> LatticeBank:
    """The weights are repeated for as many bands as there are."""
    return replace(bank, weights=tuple(np.resize(weights, len(bank.weights)).tolist()))
