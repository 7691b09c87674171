"""Syntax of the packets that make up a picture."""

from dataclasses import replace

import numpy as np

from sbvc.bits.packets import Kind, pack
from sbvc.bits.reader import BitReader
from sbvc.bits.writer import BitWriter
from sbvc.marks import implements
from sbvc.syntax.elements import LAYERS, LayerSyntax, PictureHeader, PictureSyntax, SequenceHeader
from sbvc.syntax.layer import coverage_of, read_layer, write_layer
from sbvc.syntax.levels import read_levels, write_levels
from sbvc.syntax.sequence_header import read_choice
from sbvc.tools.bit_planes import Levels
from sbvc.tools.picture_order import MAX_B_PICTURES, PictureType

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


def base_packet(header: PictureHeader, base: BitWriter | None) -> bytes:
    writer = BitWriter()
    writer.unsigned(header.number, 8)
    writer.unsigned(header.type, 2)
    if header.type in _ANCHORS_WITH_B:
        writer.exp_golomb(header.b_count)
    if base is not None:
        writer.extend(base)
    return pack(Kind.BASE, writer.payload())


@implements("4.5", "5.7")
def read_enhancement(
    reader: BitReader, sequence: SequenceHeader, picture: PictureSyntax
) -> PictureSyntax:
    """Add the rest of an enhancement payload, after its picture number, to a picture."""
    base, parts, refined = picture.base, sequence.enhancement_layer, None
    assert base is not None
    assert parts is not None
    if base.levels.cut:
        coverage = coverage_of(sequence.base_layer, base.macroblocks, base.blends)
        refined = read_levels(reader, sequence.tables, coverage, base.levels)
    enhancement = read_layer(reader, sequence, parts, picture.header.type, base)
    return replace(picture, enhancement=enhancement, refined=refined)


def write_refinement(
    writer: BitWriter, sequence: SequenceHeader, base: LayerSyntax, refined: Levels | None
) -> list[int]:
    """Write the bit planes that the base packet lacks, and return the bits of each."""
    if not base.levels.cut:
        return []
    coverage = coverage_of(sequence.base_layer, base.macroblocks, base.blends)
    return write_levels(writer, sequence.tables, coverage, refined or base.levels, base.levels.cut)


def enhancement_packet(
    sequence: SequenceHeader,
    header: PictureHeader,
    base: LayerSyntax,
    refined: Levels | None,
    enhancement: BitWriter,
) -> bytes:
    writer = BitWriter()
    writer.unsigned(header.number, 8)
    write_refinement(writer, sequence, base, refined)
    writer.extend(enhancement)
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


def picture_packets(sequence: SequenceHeader, picture: PictureSyntax) -> bytes:
    """All packets of a picture, in order."""
    header, base, parts = picture.header, picture.base, sequence.enhancement_layer
    bits = write_layer(sequence, sequence.base_layer, base).bits if base else None
    packets = base_packet(header, bits)
    if base and parts and picture.enhancement:
        written = write_layer(sequence, parts, picture.enhancement)
        packets += enhancement_packet(sequence, header, base, picture.refined, written.bits)
    return packets + digest_packets(header.number, picture.digests)
