"""Groups of marks: flags that are coded close to their entropy, however rare they are."""

from enum import IntEnum

import numpy as np

from sbvc.bits.huffman import HuffmanCode
from sbvc.bits.reader import BitReader
from sbvc.bits.writer import BitWriter
from sbvc.marks import implements
from sbvc.tools.arrays import Ints, Mask

#: For three marks of which each is set about three times in eight (table 6-3).
TRIPLES = HuffmanCode("triple", (2, 3, 3, 3, 3, 3, 4, 4))
_PLACES = np.array([4, 2, 1])


class Dense(IntEnum):
    """How marks are sent unless it is by the runs between those that are set."""

    PLAIN = 0
    TRIPLES = 1
    INVERTED_TRIPLES = 2
    INVERTED_RUNS = 3


@implements("6.11")
def _golomb(count: int, marked: int) -> tuple[int, int, int]:
    """(6-9): the divisor of runs, the bits of a remainder, and the first that needs one more."""
    divisor = max((11 * count + 3 * marked + 14) // (16 * marked + 16), 1)
    width = divisor.bit_length() - 1
    return divisor, width, (2 << width) - divisor


@implements("6.11")
def _read_runs(reader: BitReader, count: int) -> Ints:
    marked = reader.exp_golomb("mark_count")
    reader.require(marked <= count, "6-R4", f"{marked} of {count} marks are set")
    if marked == 0:
        return np.zeros(0, np.int64)
    divisor, width, first_long = _golomb(count, marked)
    quotients = reader.unary("run_quotient", marked)
    remainders = reader.fields("run_remainder", np.full(marked, width))
    long = np.flatnonzero(remainders >= first_long)
    remainders[long] = 2 * remainders[long] + reader.bits("run_bit", len(long)) - first_long
    places: Ints = (quotients * divisor + remainders + 1).cumsum() - 1
    reader.require(bool(places[-1] < count), "6-R4", f"a run passes the last of {count} marks")
    return places


def _runs(marks: Mask) -> BitWriter:
    writer, runs = BitWriter(), np.diff(np.flatnonzero(marks), prepend=-1) - 1
    writer.exp_golomb(len(runs))
    if len(runs):
        divisor, width, first_long = _golomb(len(marks), len(runs))
        quotients, remainders = np.divmod(runs, divisor)
        long, codes = remainders >= first_long, remainders + first_long
        writer.unary(quotients)
        writer.fields(np.where(long, codes >> 1, remainders), np.full(len(runs), width))
        writer.flags(codes[long] & 1)
    return writer


@implements("6.11")
def read_marks(reader: BitReader, count: int) -> Ints:
    """Which of `count` marks are set."""
    if reader.unsigned("sparse", 1):
        return _read_runs(reader, count)
    method = reader.unsigned("dense_method", 2)
    if method == Dense.PLAIN:
        return np.flatnonzero(reader.bits("mark", count))
    if method == Dense.INVERTED_RUNS:
        return np.delete(np.arange(count), _read_runs(reader, count))
    triples = reader.symbols("mark_triple", TRIPLES, (count + 2) // 3)
    marks = (triples[:, None] & _PLACES).ravel()[:count] != 0
    return np.flatnonzero(marks != (method == Dense.INVERTED_TRIPLES))


def write_marks(writer: BitWriter, marks: Mask) -> None:
    """Write a group in the way that makes it shortest."""
    marked = int(np.count_nonzero(marks))
    is_inverted = 2 * marked > len(marks)
    rare = ~marks if is_inverted else marks
    ways = {Dense.INVERTED_RUNS if is_inverted else None: _runs(rare)}
    if 4 * min(marked, len(marks) - marked) > len(marks):
        ways[Dense.PLAIN] = plain = BitWriter()
        plain.flags(marks)
        ways[Dense(Dense.TRIPLES + is_inverted)] = triples = BitWriter()
        triples.symbols(TRIPLES, np.pad(rare, (0, -len(rare) % 3)).reshape(-1, 3) @ _PLACES)
    method = min(ways, key=lambda way: len(ways[way]) + 2 * (way is not None))
    writer.unsigned(method is None, 1)
    if method is not None:
        writer.unsigned(method, 2)
    writer.extend(ways[method])
