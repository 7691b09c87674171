"""Transmitted codebooks for the motion parameters of P pictures (LTM 3.2, 3.4 and chapter 4)."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np

from sbvc.bits.huffman import HuffmanCode
from sbvc.bits.reader import BitReader
from sbvc.bits.writer import BitWriter
from sbvc.marks import implements
from sbvc.syntax import groups
from sbvc.syntax.code_tables import CodeTables, default_tables
from sbvc.tools.arrays import Ints

MAX_ENTRIES = 255


class StateRule(IntEnum):
    """What selects a unit's book: nothing, the time sent last, or the unit's predicted time."""

    NONE = 0
    PREVIOUS = 1
    PREDICTED = 2


@dataclass(frozen=True, eq=False)
class Book:
    """`entries` is (count, values). `lengths` has those of their codewords, then the escape's."""

    entries: Ints
    lengths: tuple[int, ...]

    @cached_property
    def code(self) -> HuffmanCode:
        return HuffmanCode("book", self.lengths)

    def symbols_of(self, values: Ints) -> Ints:
        """The symbol for each of (count, values); the escape where the book has no entry."""
        is_entry = (values[:, None] == self.entries).all(axis=2)
        return np.where(is_entry.any(axis=1), is_entry.argmax(axis=1), len(self.entries))


@dataclass(frozen=True, eq=False)
class Codebooks:
    """Separate books for the y and x differences, or none if they are joint with the time.

    `by_state` has the books for the time, or for all three: one for each picture of the
    reference memory, or just one if there is no state rule.
    """

    rule: StateRule
    separate: tuple[Book, ...]
    by_state: tuple[Book, ...]


@implements("4.12", "5.10")
def _read_book(reader: BitReader, width: int) -> Book:
    count = reader.unsigned("entry_count", 8)
    entries = groups.read_signed(reader, "entry", default_tables(), count * width)
    lengths = reader.fields("code_length", np.full(count + 1, 4))
    book = Book(entries.reshape(count, width), tuple(lengths.tolist()))
    reader.require(count > 0 and book.code.is_complete, "5-R10", "a codebook is no complete code")
    return book


@implements("4.12", "5.10")
def read_codebooks(reader: BitReader, rule: StateRule, memory: int) -> Codebooks:
    is_joint = reader.unsigned("joint", 1)
    separate = () if is_joint else (_read_book(reader, 1), _read_book(reader, 1))
    states = range(memory if rule else 1)
    return Codebooks(rule, separate, tuple(_read_book(reader, 3 - len(separate)) for _ in states))


def write_codebooks(writer: BitWriter, books: Codebooks) -> None:
    writer.unsigned(not books.separate, 1)
    for book in books.separate + books.by_state:
        writer.unsigned(len(book.entries), 8)
        groups.write_signed(writer, default_tables(), book.entries.ravel())
        writer.fields(book.code.widths, np.full(len(book.lengths), 4))


@implements("6.9")
def read_entries(reader: BitReader, tables: CodeTables, book: Book, count: int) -> Ints:
    """(count, values): so many codewords, then the values of those that are escapes."""
    known, width = book.entries.shape
    symbols = reader.symbols("parameter", book.code, count) if count else np.zeros(0, np.int64)
    values, escaped = book.entries.take(symbols, axis=0, mode="clip"), symbols == known
    escapes = groups.read_signed(reader, "escape", tables, width * int(escaped.sum()))
    values[escaped] = escapes.reshape(-1, width)
    return values


def write_entries(writer: BitWriter, tables: CodeTables, book: Book, values: Ints) -> None:
    symbols = book.symbols_of(values)
    writer.symbols(book.code, symbols)
    groups.write_signed(writer, tables, values[symbols == len(book.entries)].ravel())
