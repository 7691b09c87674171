"""Syntax of the motion parameters of P pictures that have codebooks (LTM 3.4 and chapter 4).

Parameters are (units, 3) differences from their predictions, for the units that `sent` marks.
"""

from collections.abc import Callable

import numpy as np

from sbvc.bits.reader import BitReader
from sbvc.bits.writer import BitWriter
from sbvc.marks import implements
from sbvc.syntax.code_tables import CodeTables
from sbvc.syntax.codebooks import Codebooks, StateRule, read_entries, write_entries
from sbvc.tools.arrays import Ints, Mask


@implements("6.10")
def follow_states(
    sent: Mask, rule: StateRule, memory: int, time_of: Callable[[int, int, int], int]
) -> None:
    """The finite-state mechanism, which is serial by nature.

    `time_of` is called for each unit that is sent, with its index among them, its state and its
    predicted time. It gives the unit's time, which the later states depend on.
    """
    rows, columns = sent.shape
    times = [[0] * (columns + 2) for _ in range(rows + 1)]  # with a border of zeros
    index = previous = 0
    for (row, column), is_sent in np.ndenumerate(sent):
        above, line = times[row], times[row + 1]
        neighbours = line[column], above[column + 1], above[column + 2]
        time = sorted(neighbours)[1] if row else neighbours[0]
        if is_sent:
            state = previous if rule == StateRule.PREVIOUS else time
            previous = time = min(max(time_of(index, state, time), 0), memory - 1)
            index += 1
        line[column + 1] = time


@implements("4.13", "6.10")
def read_parameters(reader: BitReader, tables: CodeTables, books: Codebooks, sent: Mask) -> Ints:
    count, first = int(sent.sum()), len(books.separate)
    parameters = np.zeros((count, 3), np.int64)
    for axis, book in enumerate(books.separate):
        parameters[:, axis : axis + 1] = read_entries(reader, tables, book, count)
    if not books.rule:
        parameters[:, first:] = read_entries(reader, tables, books.by_state[0], count)
        return parameters

    def time_of(index: int, state: int, predicted: int) -> int:
        """A state's book holds the time itself, not its difference."""
        parameters[index, first:] = read_entries(reader, tables, books.by_state[state], 1)[0]
        time = min(max(int(parameters[index, 2]), 0), len(books.by_state) - 1)
        parameters[index, 2] = time - predicted
        return time

    follow_states(sent, books.rule, len(books.by_state), time_of)
    return parameters


def write_parameters(
    writer: BitWriter, tables: CodeTables, books: Codebooks, sent: Mask, parameters: Ints
) -> None:
    first = len(books.separate)
    for axis, book in enumerate(books.separate):
        write_entries(writer, tables, book, parameters[:, axis : axis + 1])
    if not books.rule:
        write_entries(writer, tables, books.by_state[0], parameters[:, first:])
        return

    def time_of(index: int, state: int, predicted: int) -> int:
        values = parameters[index : index + 1] + np.array([0, 0, predicted])
        write_entries(writer, tables, books.by_state[state], values[:, first:])
        return int(values[0, 2])

    follow_states(sent, books.rule, len(books.by_state), time_of)
