"""Groups of codewords: symbols, numbers and flags. Each reader has its writer beside it."""

import numpy as np

from sbvc.bits.huffman import HuffmanCode
from sbvc.bits.reader import BitReader
from sbvc.bits.writer import BitWriter
from sbvc.marks import implements
from sbvc.syntax.code_tables import CodeTables
from sbvc.tools.arrays import Ints, Mask

Family = tuple[HuffmanCode, ...]

#: The width of the suffix of each class of numbers, and the first number in it (table 6-1).
SUFFIX_WIDTHS = np.array([0] * 8 + [2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7, 8, 8, 9, 9, 10, 10, 22])
CLASS_STARTS = np.cumsum(1 << SUFFIX_WIDTHS) - (1 << SUFFIX_WIDTHS)

#: A family has eight tables.
INDEX_WIDTH = 3

_NOTHING = np.zeros(0, np.int64)


@implements("6.4")
def read_symbols(reader: BitReader, name: str, family: Family, count: int, least: int = 0) -> Ints:
    """A group that ends with its `count`-th symbol of at least `least`."""
    if count == 0:
        return _NOTHING
    return reader.symbols(name, family[reader.unsigned("table_index", INDEX_WIDTH)], count, least)


def write_symbols(writer: BitWriter, family: Family, symbols: Ints) -> None:
    """Write a group with the table that makes it shortest."""
    if len(symbols):
        histogram = np.bincount(symbols, minlength=len(family[0].lengths))
        index = int(np.argmin([code.widths @ histogram for code in family]))
        writer.unsigned(index, INDEX_WIDTH)
        writer.symbols(family[index], symbols)


@implements("6.5")
def read_numbers(reader: BitReader, name: str, tables: CodeTables, count: int) -> Ints:
    if count == 0:
        return _NOTHING
    classes = read_symbols(reader, f"{name}_class", tables["number"], count)
    numbers: Ints = CLASS_STARTS[classes] + reader.fields(f"{name}_suffix", SUFFIX_WIDTHS[classes])
    return numbers


def write_numbers(writer: BitWriter, tables: CodeTables, numbers: Ints) -> None:
    if len(numbers):
        classes = np.searchsorted(CLASS_STARTS, numbers, side="right") - 1
        write_symbols(writer, tables["number"], classes)
        writer.fields(numbers - CLASS_STARTS[classes], SUFFIX_WIDTHS[classes])


@implements("6.5")
def read_signed(reader: BitReader, name: str, tables: CodeTables, count: int) -> Ints:
    """Numbers 0, 1, 2, 3, ... stand for 0, -1, 1, -2, ... (6-2)."""
    numbers = read_numbers(reader, name, tables, count)
    return np.where(numbers & 1, -(numbers >> 1) - 1, numbers >> 1)


def write_signed(writer: BitWriter, tables: CodeTables, values: Ints) -> None:
    write_numbers(writer, tables, np.where(values < 0, -2 * values - 1, 2 * values))


@implements("6.6")
def read_flags(reader: BitReader, name: str, tables: CodeTables, count: int) -> Mask:
    """`count` flags, sent as the runs between the exceptions to their usual value."""
    if count == 0:
        return np.zeros(0, bool)
    usual = bool(reader.unsigned(f"{name}_usual", 1))
    exceptions = reader.exp_golomb(f"{name}_exceptions")
    reader.require(exceptions <= count, "6-R4", f"{exceptions} exceptions among {count} flags")
    flags = np.full(count, usual)
    if exceptions:
        places = (read_numbers(reader, f"{name}_run", tables, exceptions) + 1).cumsum() - 1
        reader.require(places < count, "6-R4", f"a run passes the last of {count} {name} flags")
        flags[places] = not usual
    return flags


def write_flags(writer: BitWriter, tables: CodeTables, flags: Mask) -> None:
    if len(flags):
        usual = 2 * int(np.count_nonzero(flags)) > len(flags)
        places = np.flatnonzero(flags != usual)
        writer.unsigned(usual, 1)
        writer.exp_golomb(len(places))
        write_numbers(
            writer, tables, places - np.concatenate([[0], places[:-1] + 1])[: len(places)]
        )
