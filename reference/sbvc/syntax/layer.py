"""Syntax of one layer of a picture. Every layer of every profile is a choice of the same parts."""

from dataclasses import dataclass

import numpy as np

from sbvc.bits.reader import BitReader
from sbvc.bits.writer import BitWriter
from sbvc.marks import implements
from sbvc.syntax import groups
from sbvc.syntax.band_levels import read_bands, write_bands
from sbvc.syntax.elements import LayerParts, LayerSyntax, SequenceHeader
from sbvc.syntax.levels import Coverage, read_levels, write_levels
from sbvc.syntax.macroblocks import (
    read_first_quantiser,
    read_macroblocks,
    read_quantisers,
    write_macroblocks,
    write_quantisers,
)
from sbvc.syntax.run_level import read_run_levels, write_run_levels
from sbvc.syntax.sequence_header import read_choice
from sbvc.tools.arrays import Mask
from sbvc.tools.interpolation import Interpolation
from sbvc.tools.motion import Macroblocks
from sbvc.tools.picture_order import PictureType


@implements("5.6")
def coverage_of(parts: LayerParts, macroblocks: Macroblocks, blends: Mask) -> Coverage:
    """A layer with macroblocks of its own leaves out skipped ones, and sends intra DC apart."""
    grid = parts.grid
    if not parts.macroblocks:
        return Coverage.everything(grid, parts.bands)
    intra = grid.in_all(macroblocks.unpredicted) & ~grid.per_block(blends)
    return Coverage(grid, ~grid.in_all(macroblocks.skipped), intra)


@implements("4.4", "5.3")
def read_layer(
    reader: BitReader,
    sequence: SequenceHeader,
    parts: LayerParts,
    kind: PictureType,
    base: LayerSyntax | None = None,
) -> LayerSyntax:
    """What is not sent comes from `base`."""
    grid, tables = parts.grid, sequence.tables
    interpolation = Interpolation.BILINEAR
    if parts.interpolation and kind != PictureType.I:
        interpolation = read_choice(reader, "interpolation", 2, list(Interpolation))
    if base is not None and not parts.macroblocks:
        macroblocks = base.macroblocks
    elif kind == PictureType.I:
        macroblocks = Macroblocks.all_intra(parts.macroblock_shape)
    else:
        macroblocks = read_macroblocks(reader, sequence, parts.macroblock_shape, kind)
    if (bank := sequence.lattice_bank) is not None:
        shapes = map(bank.band_shapes, sequence.coded_format("full").plane_shapes)
        first, bands = read_first_quantiser(reader), (read_bands(reader, each) for each in shapes)
        return LayerSyntax.of_bands(macroblocks, first, tuple(bands), interpolation)
    blends = np.zeros(grid.shape, bool)
    if parts.blends:
        blends = groups.read_flags(reader, "blend", tables, blends.size).reshape(grid.shape)
    if base is not None and not parts.quantisers:
        qp = base.qp
    else:
        qp = read_quantisers(reader, tables, grid.shape)

    coverage = coverage_of(parts, macroblocks, blends)
    dc_differences = np.zeros(grid.block_count, np.int64)
    for blocks in grid.plane_slices:
        has_dc = coverage.own_dc[blocks]
        dc_differences[blocks][has_dc] = groups.read_signed(reader, "dc", tables, int(has_dc.sum()))
    levels = (read_run_levels if sequence.run_level else read_levels)(reader, tables, coverage)
    return LayerSyntax(macroblocks, blends, qp, dc_differences, levels, interpolation)


@dataclass(frozen=True)
class WrittenLayer:
    """A layer with its bits, and how many of them each bit plane, highest first, or band takes."""

    syntax: LayerSyntax
    bits: BitWriter
    plane_sizes: list[int]


def write_layer(sequence: SequenceHeader, parts: LayerParts, layer: LayerSyntax) -> WrittenLayer:
    writer, tables = BitWriter(), sequence.tables
    is_predicted = len(layer.macroblocks.differences) > 0
    if parts.interpolation and is_predicted:
        writer.unsigned(layer.interpolation, 2)
    if parts.macroblocks and is_predicted:
        write_macroblocks(writer, sequence, layer.macroblocks)
    if layer.bands:
        writer.unsigned(int(layer.qp[0, 0]), 8)
        sizes = [size for plane in layer.bands for size in write_bands(writer, plane)]
        return WrittenLayer(layer, writer, sizes)
    if parts.blends:
        groups.write_flags(writer, tables, layer.blends.ravel())
    if parts.quantisers:
        write_quantisers(writer, tables, layer.qp)
    coverage = coverage_of(parts, layer.macroblocks, layer.blends)
    for blocks in parts.grid.plane_slices:
        groups.write_signed(writer, tables, layer.dc_differences[blocks][coverage.own_dc[blocks]])
    write = write_run_levels if sequence.run_level else write_levels
    return WrittenLayer(layer, writer, write(writer, tables, coverage, layer.levels))
