"""Whatever is written is read back, and takes the whole payload."""

from dataclasses import fields

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from sbvc.bits.huffman import HuffmanCode
from sbvc.bits.reader import BitReader
from sbvc.bits.writer import BitWriter
from sbvc.design.huffman import code_lengths
from sbvc.syntax import groups
from sbvc.syntax.code_tables import default_tables, every_default_table
from sbvc.syntax.elements import PictureHeader, SequenceHeader
from sbvc.syntax.levels import Coverage, read_levels, write_levels
from sbvc.syntax.macroblocks import (
    read_macroblocks,
    read_quantisers,
    write_macroblocks,
    write_quantisers,
)
from sbvc.syntax.picture import base_packet, read_picture_header
from sbvc.syntax.sequence_header import read_sequence_header, sequence_packet
from sbvc.tools.bit_planes import Levels
from sbvc.tools.filter_bank import FILTER_BANKS, FilterBank
from sbvc.tools.grid import Grid
from sbvc.tools.motion import VECTOR_COUNTS, Macroblocks
from sbvc.tools.picture_order import PictureType
from sbvc.video.picture import CHROMA_SHIFTS, COLOUR_RANGES, FIELD_ORDERS, VideoFormat
from streams import packets_of

TABLES = default_tables()
repeatable = settings(derandomize=True, database=None, deadline=None, max_examples=40)
generators = st.integers(0, 2**32).map(np.random.default_rng)
shapes = st.tuples(st.integers(1, 3), st.integers(1, 4))


def read_back(write, read):
    writer = BitWriter()
    write(writer)
    reader = BitReader(writer.payload())
    found = read(reader)
    reader.finish()
    return found


@repeatable
@given(st.lists(st.integers(-5, 5) | st.integers(-(2**21), 2**21)), st.lists(st.booleans()))
def test_groups(numbers, flags):
    def write(writer):
        groups.write_signed(writer, TABLES, np.array(numbers, np.int64))
        groups.write_flags(writer, TABLES, np.array(flags, bool))

    def read(reader):
        signed = groups.read_signed(reader, "number", TABLES, len(numbers))
        return signed.tolist(), groups.read_flags(reader, "flag", TABLES, len(flags)).tolist()

    assert read_back(write, read) == (numbers, flags)


def test_the_first_and_last_number_of_each_class():
    starts = groups.CLASS_STARTS
    numbers = np.concatenate([starts, starts + (1 << groups.SUFFIX_WIDTHS) - 1])
    found = read_back(
        lambda writer: groups.write_numbers(writer, TABLES, numbers),
        lambda reader: groups.read_numbers(reader, "number", TABLES, len(numbers)),
    )
    assert np.array_equal(found, numbers)


@repeatable
@given(generators, shapes, st.integers(0, 13), st.sampled_from([0.01, 0.2, 1]), st.data())
def test_levels_at_any_pair_of_cuts(rng, shape, planes, density, data):
    grid = Grid(*shape, data.draw(st.sampled_from([((0, 0),), ((0, 0), (1, 1), (1, 1))])))
    count = grid.block_count * data.draw(st.sampled_from([1, 3]))
    coverage = Coverage(grid, rng.random(count) < 0.8, rng.random(count) < 0.3)
    values = rng.integers(0, 1 << planes, (count, 64)) >> rng.integers(0, planes + 1, (count, 64))
    values *= rng.choice([-1, 1], values.shape) * (rng.random(values.shape) < density)
    values[~coverage.coded] = values[coverage.own_dc, 0] = 0
    whole = Levels(values.reshape(-1, grid.block_count, 64).astype(np.int16), planes)
    cuts = sorted(rng.integers(0, whole.deepest_cut + 1, 2).tolist())
    fine, coarse = (whole.cut_at(cut, grid) for cut in cuts)

    def write(writer):
        write_levels(writer, TABLES, coverage, coarse)
        write_levels(writer, TABLES, coverage, fine, coarse.cut)
        write_levels(writer, TABLES, coverage, whole, fine.cut)

    def read(reader):
        known = None
        return [known := read_levels(reader, TABLES, coverage, known) for _ in range(3)]

    for found, expected in zip(read_back(write, read), (coarse, fine, whole), strict=True):
        assert (found.planes, found.cut) == (planes, expected.cut)
        assert np.array_equal(found.values, expected.values)


@repeatable
@given(generators, shapes, st.sampled_from([PictureType.P, PictureType.B]), st.integers(1, 50))
def test_macroblocks_and_quantisers(rng, shape, kind, references):
    types = rng.integers(0, 5 if kind == PictureType.P else 9, shape)
    counts = VECTOR_COUNTS[:kind, types][..., None, None, None]
    size = (kind, *shape, 2, 2, 2)
    differences = rng.choice([-1, 1], size) * (
        rng.integers(0, 4096, size) >> rng.integers(13, size=size)
    )
    differences = np.where(counts == 4, differences, counts * differences[..., :1, :1, :])
    sequence = SequenceHeader(VideoFormat(32, 32), references=references)
    times = rng.integers(1 - references, references, shape)
    times *= (VECTOR_COUNTS[0, types] > 0) * (kind == PictureType.P)
    qp = rng.choice([1, 12, 12, 13, 255], shape)

    def write(writer):
        write_macroblocks(writer, sequence, Macroblocks(types, differences, times))
        write_quantisers(writer, TABLES, qp)

    def read(reader):
        found = read_macroblocks(reader, sequence, shape, kind)
        return found.types, found.differences, found.times, read_quantisers(reader, TABLES, shape)

    np.testing.assert_equal(read_back(write, read), (types, differences, times, qp))


def ratios(least):
    return st.tuples(*[st.integers(least, 2**31 - 1)] * 2)


def transmitted(default, rng):
    counts = rng.integers(0, 10**6, len(default.lengths)) >> rng.integers(20)
    return HuffmanCode(default.name, tuple(code_lengths(counts).tolist()))


taps = st.lists(st.integers(-2048, 2048), min_size=1, max_size=8).map(tuple)
sequence_headers = st.builds(
    SequenceHeader,
    st.builds(
        VideoFormat,
        st.integers(1, 16384),
        st.integers(1, 128),
        ratios(1),
        st.sampled_from(list(CHROMA_SHIFTS)),
        ratios(0),
        st.sampled_from(FIELD_ORDERS),
        st.sampled_from(COLOUR_RANGES),
        st.lists(st.integers(32, 126) | st.integers(128, 255)).map(bytes),
    ),
    has_enhancement=st.booleans(),
    top_level=st.integers(0, 7),
    hierarchical=st.booleans(),
    references=st.integers(1, 50),
    base_overlap=st.booleans(),
    full_overlap=st.booleans(),
    filter_bank=st.sampled_from(list(FILTER_BANKS.values())) | st.builds(FilterBank, taps, taps),
    matrices=st.none() | generators.map(lambda rng: rng.integers(1, 256, (2, 16, 16))),
    transmitted_tables=st.lists(
        st.builds(transmitted, st.sampled_from(every_default_table()), generators),
        max_size=2,
        unique_by=lambda code: code.name,
    ).map(tuple),
)


@repeatable
@given(sequence_headers)
def test_sequence_headers(header):
    (packet,) = packets_of(sequence_packet(header))
    found = read_sequence_header(BitReader(packet.payload))
    assert np.array_equal(found.matrices, header.matrices)
    for name in {field.name for field in fields(header)} - {"matrices"}:
        assert getattr(found, name) == getattr(header, name)


@repeatable
@given(st.integers(0, 255), st.sampled_from(PictureType), st.integers(0, 63))
def test_picture_headers(number, kind, b_count):
    header = PictureHeader(number, kind, b_count if kind <= PictureType.P else 0)
    (packet,) = packets_of(base_packet(header, None))
    assert read_picture_header(BitReader(packet.payload)) == header
