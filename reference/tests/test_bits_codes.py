"""Bit reading and writing, and Huffman codes, against strings of bits."""

from itertools import combinations_with_replacement

import numpy as np
import pytest

from sbvc.bits.huffman import MAX_LENGTH, HuffmanCode
from sbvc.bits.reader import BitReader
from sbvc.bits.writer import BitWriter
from sbvc.design import huffman
from sbvc.errors import StreamError
from sbvc.syntax.code_tables import default_tables, every_default_table

CODES = [HuffmanCode("two", (1, 1)), *(family[0] for family in default_tables().values())]


def as_bits(data):
    return "".join(f"{byte:08b}" for byte in data)


def canonical_codewords(lengths):
    words, value, previous = {}, 0, 0
    for length, symbol in sorted((length, symbol) for symbol, length in enumerate(lengths)):
        value <<= length - previous
        words[f"{value:0{length}b}"] = symbol
        value, previous = value + 1, length
    return words


def parse_bit_by_bit(bits, code):
    """Each symbol, and where its codeword ends."""
    words, word = canonical_codewords(code.lengths), ""
    for end, bit in enumerate(bits, 1):
        word += bit
        if word in words:
            yield words[word], end
            word = ""


def test_the_default_tables_are_complete_and_canonical():
    for code in every_default_table():
        assert sum(2**-length for length in code.lengths) == 1
        for word, symbol in canonical_codewords(code.lengths).items():
            assert code.codewords[symbol] == int(word, 2)


@pytest.mark.parametrize("code", CODES, ids=lambda code: code.name)
@pytest.mark.parametrize("ones", [0.02, 0.5, 0.98])
def test_a_group_is_parsed_as_bit_by_bit(code, ones):
    payload = np.packbits(np.random.default_rng(1).random(20_000) < ones).tobytes()
    for start, least in ((0, 0), (3, 0), (7, len(code.lengths) // 2)):
        parsed = list(parse_bit_by_bit(as_bits(payload)[start:], code))
        counted = [n for n, (symbol, _) in enumerate(parsed) if symbol >= least]
        for count in {1, 2, 50, len(counted)} & set(range(1, len(counted) + 1)):
            trace, last = [], counted[count - 1]
            reader = BitReader(payload, trace=trace)
            reader.unsigned("before", start)
            found = reader.symbols("symbol", code, count, least)
            reader.unsigned("after", 0)
            assert found.tolist() == [symbol for symbol, _ in parsed[: last + 1]]
            assert trace[-1].bit == start + parsed[last][1]
        reader = BitReader(payload)
        reader.unsigned("before", start)
        with pytest.raises(StreamError, match="ends inside symbol"):
            reader.symbols("symbol", code, len(counted) + 1, least)


def test_elements_are_written_and_read_highest_bit_first():
    writer = BitWriter()
    writer.unsigned(5, 3)
    for value in (0, 1, 6, 2**32 - 2):
        writer.exp_golomb(value)
    writer.fields(np.array([1, 0, 2**25 - 2]), np.array([2, 0, 25]))
    bits = "101" + "1" + "010" + "00111" + "0" * 31 + "1" * 32 + "01" + "1" * 24 + "0"
    assert (len(writer), as_bits(writer.payload())) == (len(bits), bits + "0" * (-len(bits) % 8))
    reader = BitReader(writer.payload())
    assert reader.unsigned("a", 3) == 5
    assert [reader.exp_golomb("b") for _ in range(4)] == [0, 1, 6, 2**32 - 2]
    assert reader.fields("c", np.array([2, 0, 25])).tolist() == [1, 0, 2**25 - 2]
    reader.finish()


@pytest.mark.parametrize(
    ("payload", "requirement"),
    [(b"", "6-R1"), (b"\1", "6-R1"), (bytes(12), "6-R2"), (b"\x81", "6-R3"), (b"\x80\0", "6-R3")],
)
def test_a_payload_is_neither_short_nor_long(payload, requirement):
    reader = BitReader(payload, origin=800)
    with pytest.raises(StreamError) as caught:
        _ = reader.exp_golomb("value"), reader.finish()
    assert (caught.value.requirement, caught.value.bit // 8) == (requirement, 100)


@pytest.mark.parametrize("limit", [3, 4, MAX_LENGTH])
def test_package_merge_is_optimal(monkeypatch, limit):
    monkeypatch.setattr(huffman, "MAX_LENGTH", limit)
    rng = np.random.default_rng(limit)
    for size in range(2, 9):
        every = combinations_with_replacement(range(1, min(limit, size) + 1), size)
        complete = np.array([each for each in every if sum(2**-n for n in each) == 1])
        for _ in range(10):
            counts = rng.integers(0, 1000, size) >> rng.integers(0, 10, size)
            lengths = huffman.code_lengths(counts)
            assert sorted(lengths) in complete.tolist()
            assert lengths @ counts == (complete @ np.sort(counts)[::-1]).min()
