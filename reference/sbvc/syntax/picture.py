"""Syntax of the packets that make up a picture."""

import numpy as np

from sbvc.bits.packets import Kind, pack
from sbvc.bits.reader import BitReader
from sbvc.bits.writer import BitWriter
from sbvc.marks import implements
from sbvc.syntax import groups
from sbvc.syntax.code_tables import CodeTables
from sbvc.syntax.elements import (
    LAYERS,
    HybridSyntax,
    PictureHeader,
    PictureSyntax,
    SequenceHeader,
    SubbandEnhancement,
)
from sbvc.syntax.levels import Coverage, read_levels, write_levels
from sbvc.syntax.macroblocks import (
    read_macroblocks,
    read_quantisers,
    write_macroblocks,
    write_quantisers,
)
from sbvc.syntax.sequence_header import read_choice
from sbvc.tools.bit_planes import Levels
from sbvc.tools.grid import Grid
from sbvc.tools.interpolation import Interpolation
from sbvc.tools.motion import Macroblocks
from sbvc.tools.picture_order import MAX_B_PICTURES, PictureType

HIGH_BANDS = 3
_ANCHORS_WITH_B = (PictureType.I, PictureType.P)


@implements("4.3", "5.2")
def read_picture_header(reader: BitReader) -> PictureHeader:
    number = reader.unsigned("picture_number", 8)
    kind = PictureType(reader.unsigned("picture_type", 2))
    if kind not in _ANCHORS_WITH_B:
        return PictureHeader(number, kind)
    b_count = reader.exp_golomb("b_count")
    reader.require(b_count <= MAX_B_PICTURES, "5-R7", f"{b_count} B pictures are announced")
    return PictureHeader(number, kind, b_count)


def low_band_coverage(grid: Grid, macroblocks: Macroblocks) -> Coverage:
    return Coverage(grid, grid.per_block(~macroblocks.skipped), grid.per_block(macroblocks.intra))


def _read_interpolation(reader: BitReader) -> Interpolation:
    return read_choice(reader, "interpolation", 2, list(Interpolation))


@implements("4.4", "5.3")
def read_hybrid(
    reader: BitReader, tables: CodeTables, grid: Grid, kind: PictureType, stored: int
) -> HybridSyntax:
    interpolation, macroblocks = Interpolation.BILINEAR, Macroblocks.all_intra(grid.shape)
    if kind != PictureType.I:
        interpolation = _read_interpolation(reader)
        macroblocks = read_macroblocks(reader, tables, grid.shape, kind, stored)
    qp = read_quantisers(reader, tables, grid.shape)
    coverage = low_band_coverage(grid, macroblocks)
    dc_differences = np.zeros(grid.block_count, np.int64)
    for blocks in grid.plane_slices:
        intra = coverage.own_dc[blocks]
        dc_differences[blocks][intra] = groups.read_signed(reader, "dc", tables, int(intra.sum()))
    levels = read_levels(reader, tables, coverage)
    return HybridSyntax(macroblocks, qp, dc_differences, levels, interpolation)


def write_hybrid(
    writer: BitWriter, tables: CodeTables, grid: Grid, syntax: HybridSyntax, stored: int
) -> list[int]:
    """Return the bits that each bit plane took, highest first."""
    if len(syntax.macroblocks.differences):
        writer.unsigned(syntax.interpolation, 2)
        write_macroblocks(writer, tables, syntax.macroblocks, stored)
    write_quantisers(writer, tables, syntax.qp)
    coverage = low_band_coverage(grid, syntax.macroblocks)
    for blocks in grid.plane_slices:
        groups.write_signed(writer, tables, syntax.dc_differences[blocks][coverage.own_dc[blocks]])
    return write_levels(writer, tables, coverage, syntax.levels)


def base_packet(
    sequence: SequenceHeader, header: PictureHeader, base: HybridSyntax | None, stored: int
) -> bytes:
    """`stored` is the number of pictures that a P picture can choose from."""
    writer = BitWriter()
    writer.unsigned(header.number, 8)
    writer.unsigned(header.type, 2)
    if header.type in _ANCHORS_WITH_B:
        writer.exp_golomb(header.b_count)
    if base is not None:
        write_hybrid(writer, sequence.tables, sequence.grid, base, stored)
    return pack(Kind.BASE, writer.payload())


@implements("4.5", "5.7")
def read_enhancement(
    reader: BitReader, sequence: SequenceHeader, base: HybridSyntax
) -> SubbandEnhancement:
    """The rest of an enhancement payload, after its picture number."""
    grid, tables = sequence.grid, sequence.tables
    refined = base.levels
    if base.levels.cut:
        refined = read_levels(reader, tables, low_band_coverage(grid, base.macroblocks), refined)
    interpolation = Interpolation.BILINEAR
    if len(base.macroblocks.differences):
        interpolation = _read_interpolation(reader)
    high = read_levels(reader, tables, Coverage.everything(grid, HIGH_BANDS))
    return SubbandEnhancement(refined, high, interpolation)


def write_high_bands(
    sequence: SequenceHeader, kind: PictureType, enhancement: SubbandEnhancement
) -> tuple[BitWriter, list[int]]:
    """The part of an enhancement payload that the SNR split leaves alone, and its plane sizes."""
    writer = BitWriter()
    if kind != PictureType.I:
        writer.unsigned(enhancement.interpolation, 2)
    coverage = Coverage.everything(sequence.grid, HIGH_BANDS)
    return writer, write_levels(writer, sequence.tables, coverage, enhancement.high)


def enhancement_packet(
    sequence: SequenceHeader,
    header: PictureHeader,
    base: HybridSyntax,
    refined: Levels,
    high_bands: BitWriter,
) -> bytes:
    writer = BitWriter()
    writer.unsigned(header.number, 8)
    if base.levels.cut:
        coverage = low_band_coverage(sequence.grid, base.macroblocks)
        write_levels(writer, sequence.tables, coverage, refined, base.levels.cut)
    writer.extend(high_bands)
    return pack(Kind.ENHANCEMENT, writer.payload())


@implements("4.9", "5.8")
def read_digest(reader: BitReader, kind: int) -> tuple[str, bytes]:
    """The output that a digest payload names, and its MD5; after the picture number."""
    layer = LAYERS[0]
    if kind == Kind.ENHANCEMENT_DIGEST:
        layer = read_choice(reader, "digest_output", 8, LAYERS[1:])
    return layer, bytes(reader.fields("md5_byte", np.full(16, 8)).tolist())


def digest_packets(number: int, digests: dict[str, bytes]) -> bytes:
    return b"".join(
        pack(Kind.BASE_DIGEST, bytes([number]) + md5)
        if layer == LAYERS[0]
        else pack(Kind.ENHANCEMENT_DIGEST, bytes([number, LAYERS.index(layer) - 1]) + md5)
        for layer, md5 in digests.items()
    )


def end_packet(last_anchor: int) -> bytes:
    return pack(Kind.END, bytes([last_anchor % 256]))


def picture_packets(sequence: SequenceHeader, picture: PictureSyntax, stored: int) -> bytes:
    """All packets of a picture, in order."""
    header, base, enhancement = picture.header, picture.base, picture.enhancement
    packets = base_packet(sequence, header, base, stored)
    if base is not None and enhancement is not None:
        high_bands, _ = write_high_bands(sequence, header.type, enhancement)
        packets += enhancement_packet(sequence, header, base, enhancement.refined, high_bands)
    return packets + digest_packets(header.number, picture.digests)
