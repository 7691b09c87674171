"""Syntax of the sequence header."""

from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np

from sbvc.bits.huffman import HuffmanCode
from sbvc.bits.packets import Kind, pack
from sbvc.bits.reader import BitReader
from sbvc.bits.writer import BitWriter
from sbvc.errors import UnsupportedError
from sbvc.marks import implements
from sbvc.syntax.code_tables import every_default_table
from sbvc.syntax.codebooks import StateRule, read_codebooks, write_codebooks
from sbvc.syntax.elements import PROFILES, SequenceHeader
from sbvc.syntax.lattice_bank import read_lattice_bank, write_lattice_bank
from sbvc.tools.arrays import Ints
from sbvc.tools.filter_bank import FILTER_BANKS, MAX_TAP_SUM, FilterBank
from sbvc.tools.motion_prediction import SUPPORT, Predictor
from sbvc.tools.picture_order import MAX_REFERENCES
from sbvc.video.picture import (
    CHROMA_SHIFTS,
    COLOUR_RANGES,
    FIELD_ORDERS,
    MAX_LUMA_SAMPLES,
    MAX_RATIO_TERM,
    MAX_TAG_BYTES,
    VideoFormat,
)

Meaning = TypeVar("Meaning")

MAX_MEMORY_SAMPLES = 1 << 27
#: The flags of a sequence header, in order; each is a field of SequenceHeader.
TOOL_FLAGS = (
    "hierarchical",
    "field_rate",
    "second_stage",
    "quarter_sample",
    "fine_motion",
    "base_overlap",
    "full_overlap",
    "run_level",
    "uniform_steps",
    "flat_matrices",
)
_ONLY_IN = {"second_stage": ("subband", "single"), "fine_motion": ("subband",)}
_BANKS = tuple(FILTER_BANKS.values())


@implements("2.5")
def read_choice(reader: BitReader, name: str, width: int, meanings: Sequence[Meaning]) -> Meaning:
    """An element whose values beyond `meanings` are reserved."""
    value = reader.unsigned(name, width)
    if value >= len(meanings):
        raise UnsupportedError(
            f"the stream has {name} = {value}, which is reserved for a later version of sbvc"
        )
    return meanings[value]


def _read_ratio(reader: BitReader, name: str, least: int) -> tuple[int, int]:
    terms = []
    for term in ("numerator", "denominator"):
        terms.append(value := reader.exp_golomb(f"{name}_{term}"))
        reader.require(least <= value <= MAX_RATIO_TERM, "5-R2", f"{name}_{term} is {value}")
    return terms[0], terms[1]


@implements("4.2", "5.1", "12.1")
def read_format(reader: BitReader) -> VideoFormat:
    width = reader.unsigned("width_minus_1", 14) + 1
    height = reader.unsigned("height_minus_1", 14) + 1
    problem = f"a picture of {width}x{height} has more than {MAX_LUMA_SAMPLES} luma samples"
    reader.require(width * height <= MAX_LUMA_SAMPLES, "12-R1", problem)
    frame_rate = _read_ratio(reader, "frame_rate", 1)
    aspect = _read_ratio(reader, "aspect", 0)
    chroma = read_choice(reader, "chroma_format", 3, tuple(CHROMA_SHIFTS))
    field_order = read_choice(reader, "field_order", 2, FIELD_ORDERS)
    colour_range = read_choice(reader, "colour_range", 2, COLOUR_RANGES)
    length = reader.exp_golomb("tag_length")
    reader.require(length <= MAX_TAG_BYTES, "5-R3", f"the tags take {length} bytes")
    tags = reader.fields("tag_byte", np.full(length, 8))
    reader.require((tags >= 32) & (tags != 127), "5-R3", "a tag holds a control character")
    return VideoFormat(
        width, height, frame_rate, chroma, aspect, field_order, colour_range, bytes(tags.tolist())
    )


def write_format(writer: BitWriter, video: VideoFormat) -> None:
    writer.unsigned(video.width - 1, 14)
    writer.unsigned(video.height - 1, 14)
    for term in (*video.frame_rate, *video.aspect):
        writer.exp_golomb(term)
    writer.unsigned(list(CHROMA_SHIFTS).index(video.chroma), 3)
    writer.unsigned(FIELD_ORDERS.index(video.field_order), 2)
    writer.unsigned(COLOUR_RANGES.index(video.colour_range), 2)
    writer.exp_golomb(len(video.tags))
    writer.flags(np.unpackbits(np.frombuffer(video.tags, np.uint8)))


@implements("4.2", "5.1")
def _read_filter_bank(reader: BitReader) -> FilterBank:
    if not reader.unsigned("transmits_filters", 1):
        return read_choice(reader, "filter_bank", 2, _BANKS)
    filters = []
    for _ in ("low", "high"):
        count = reader.unsigned("tap_count_minus_1", 3) + 1
        taps = reader.fields("tap_plus_32768", np.full(count, 16)) - 32768
        total = int(2 * np.abs(taps).sum() - abs(taps[0]))
        reader.require(total <= MAX_TAP_SUM, "5-R4", f"a filter's magnitudes sum to {total}/16384")
        filters.append(tuple(taps.tolist()))
    return FilterBank(*filters)


def _write_filter_bank(writer: BitWriter, bank: FilterBank) -> None:
    writer.unsigned(bank not in _BANKS, 1)
    if bank in _BANKS:
        writer.unsigned(_BANKS.index(bank), 2)
        return
    for taps in (bank.low, bank.high):
        writer.unsigned(len(taps) - 1, 3)
        writer.fields(np.array(taps) + 32768, np.full(len(taps), 16))


@implements("4.2", "5.1")
def _read_matrices(reader: BitReader, side: int) -> Ints | None:
    if not reader.unsigned("transmits_matrices", 1):
        return None
    weights = reader.fields("weight", np.full(2 * side * side, 8))
    reader.require(weights > 0, "5-R5", "a weight is 0")
    return weights.reshape(2, side, side).astype(np.int32)


def _write_matrices(writer: BitWriter, matrices: Ints | None) -> None:
    writer.unsigned(matrices is not None, 1)
    if matrices is not None:
        writer.fields(matrices.ravel(), np.full(matrices.size, 8))


@implements("4.2", "5.1")
def _read_tables(reader: BitReader) -> tuple[HuffmanCode, ...]:
    defaults = every_default_table()
    codes: dict[int, HuffmanCode] = {}
    while reader.unsigned("another_table", 1):
        index = reader.unsigned("table_id", 8)
        is_new = index < len(defaults) and index not in codes
        reader.require(is_new, "5-R6", f"table {index} does not exist or is sent twice")
        lengths = reader.fields("code_length", np.full(len(defaults[index].lengths), 4))
        codes[index] = HuffmanCode(defaults[index].name, tuple(lengths.tolist()))
        reader.require(codes[index].is_complete, "5-R6", f"table {index} is no complete code")
    return tuple(codes.values())


def _write_tables(writer: BitWriter, codes: tuple[HuffmanCode, ...]) -> None:
    for code in codes:
        writer.unsigned(1, 1)
        writer.unsigned([each.name for each in every_default_table()].index(code.name), 8)
        writer.fields(code.widths, np.full(len(code.lengths), 4))
    writer.unsigned(0, 1)


@implements("4.2", "5.10")
def _read_motion_model(reader: BitReader, references: int) -> dict[str, Any]:
    """The fields of a SequenceHeader that say how motion parameters are predicted and coded."""
    predictor = Predictor(reader.unsigned("predictor", 2))
    weights = codebooks = None
    if predictor == Predictor.LINEAR:
        weights = reader.fields("predictor_weight", np.full(3 * SUPPORT, 8)).reshape(3, -1) - 128
    if reader.unsigned("transmits_codebooks", 1):
        rule = read_choice(reader, "state_rule", 2, list(StateRule))
        codebooks = read_codebooks(reader, rule, references)
    return {"predictor": predictor, "predictor_weights": weights, "codebooks": codebooks}


def _write_motion_model(writer: BitWriter, sequence: SequenceHeader) -> None:
    writer.unsigned(sequence.predictor, 2)
    if sequence.predictor_weights is not None:
        writer.fields(sequence.predictor_weights.ravel() + 128, np.full(3 * SUPPORT, 8))
    writer.unsigned(sequence.codebooks is not None, 1)
    if sequence.codebooks is not None:
        writer.unsigned(sequence.codebooks.rule, 2)
        write_codebooks(writer, sequence.codebooks)


def matrix_side(profile: str) -> int:
    return 16 if profile == "subband" else 8


@implements("4.2")
def _read_transform(reader: BitReader, profile: str) -> dict[str, Any]:
    """The fields of a SequenceHeader that say how prediction errors are split and weighted."""
    if profile == "filterbank":
        return {"lattice_bank": read_lattice_bank(reader)}
    bank = _read_filter_bank(reader)
    return {"filter_bank": bank, "matrices": _read_matrices(reader, matrix_side(profile))}


def memory_fits(video: VideoFormat, references: int) -> bool:
    """Requirement 12-R2. Sizes count as rounded up to whole 32x32 macroblocks."""
    samples = (-video.width // 32) * (-video.height // 32) * 32 * 32
    return references <= MAX_REFERENCES and references * samples <= MAX_MEMORY_SAMPLES


@implements("4.2", "5.1", "12.2")
def read_sequence_header(reader: BitReader) -> SequenceHeader:
    profile = read_choice(reader, "profile", 4, PROFILES)
    read_choice(reader, "reserved_tools", 8, [None])
    has_base = bool(reader.unsigned("has_base", 1))
    has_enhancement = bool(reader.unsigned("has_enhancement", 1))
    reader.require(has_base or has_enhancement, "5-R1", "the sequence holds no layer")
    top_level = reader.unsigned("top_level", 3)
    video = read_format(reader)
    references = reader.unsigned("references_minus_1", 6) + 1
    problem = f"{references} references of {video.width}x{video.height} exceed the memory limit"
    reader.require(memory_fits(video, references), "12-R2", problem)
    tools: dict[str, Any] = {name: bool(reader.unsigned(name, 1)) for name in TOOL_FLAGS}
    lacking = [
        name for name, profiles in _ONLY_IN.items() if tools[name] and profile not in profiles
    ]
    reader.require(not lacking, "5-R14", f"the {profile} profile has no {' or '.join(lacking)}")
    layers_fit = (
        profile not in ("single", "filterbank") or tools["second_stage"] or not has_enhancement
    )
    reader.require(layers_fit, "5-R14", "without a second stage there is no enhancement layer")
    interlaced = video.field_order in ("top-first", "bottom-first")
    reader.require(interlaced or not tools["field_rate"], "5-R15", "the video has no fields")
    sequence = SequenceHeader(
        video,
        profile,
        has_base,
        has_enhancement,
        top_level,
        references=references,
        **_read_transform(reader, profile),
        transmitted_tables=_read_tables(reader),
        **_read_motion_model(reader, references),
        **tools,
    )
    reader.finish()
    return sequence


def sequence_packet(sequence: SequenceHeader) -> bytes:
    writer = BitWriter()
    writer.unsigned(PROFILES.index(sequence.profile), 4)
    writer.unsigned(0, 8)
    writer.unsigned(sequence.has_base, 1)
    writer.unsigned(sequence.has_enhancement, 1)
    writer.unsigned(sequence.top_level, 3)
    write_format(writer, sequence.format)
    writer.unsigned(sequence.references - 1, 6)
    writer.flags([getattr(sequence, name) for name in TOOL_FLAGS])
    if sequence.lattice_bank is not None:
        write_lattice_bank(writer, sequence.lattice_bank)
    else:
        _write_filter_bank(writer, sequence.filter_bank)
        _write_matrices(writer, sequence.matrices)
    _write_tables(writer, sequence.transmitted_tables)
    _write_motion_model(writer, sequence)
    return pack(Kind.SEQUENCE, writer.payload())
