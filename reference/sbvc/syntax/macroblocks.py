"""Syntax of macroblock types, time parameters, vector differences and quantisers."""

import numpy as np

from sbvc.bits.reader import BitReader
from sbvc.bits.writer import BitWriter
from sbvc.marks import implements
from sbvc.syntax import groups
from sbvc.syntax.code_tables import CodeTables
from sbvc.tools.arrays import Ints, Mask
from sbvc.tools.motion import VECTOR_BITS, VECTOR_COUNTS, Macroblocks, MacroblockType
from sbvc.tools.picture_order import PictureType
from sbvc.tools.quantiser import MAX_QP

#: A vector symbol holds the sizes, 0 to 12 bits, of both components of a difference.
SIZES = VECTOR_BITS + 1


def _sent(types: Ints, direction: int) -> Mask:
    """(rows, columns, 2, 2): the blocks whose vector difference is in the stream."""
    sent: Mask = np.less(
        np.arange(4).reshape(2, 2), VECTOR_COUNTS[direction, types][..., None, None]
    )
    return sent


@implements("4.6", "5.4")
def _read_differences(reader: BitReader, tables: CodeTables, types: Ints, direction: int) -> Ints:
    sent = _sent(types, direction)
    symbols = groups.read_symbols(reader, "vector_sizes", tables["vector"], int(sent.sum()))
    sizes = np.stack(np.divmod(symbols, SIZES), axis=-1).ravel()
    bits = reader.fields("vector_bits", sizes)
    differences = np.zeros((*sent.shape, 2), np.int64)
    differences[sent] = np.where(2 * bits >> sizes, bits, bits + 1 - (1 << sizes)).reshape(-1, 2)
    split = sent[..., 1:, 1:, None]
    return np.where(split, differences, differences[..., :1, :1, :])


def difference_sizes(differences: Ints) -> Ints:
    """The number of bits in each magnitude."""
    return np.searchsorted(1 << np.arange(VECTOR_BITS), np.abs(differences), side="right")


def _write_differences(writer: BitWriter, tables: CodeTables, differences: Ints) -> None:
    sizes = difference_sizes(differences)
    groups.write_symbols(writer, tables["vector"], SIZES * sizes[:, 0] + sizes[:, 1])
    bits = np.where(differences > 0, differences, differences - 1 + (1 << sizes))
    writer.fields(bits.ravel(), sizes.ravel())


@implements("4.6", "5.4")
def read_macroblocks(
    reader: BitReader, tables: CodeTables, shape: tuple[int, int], kind: PictureType, stored: int
) -> Macroblocks:
    """The macroblocks of a P or B picture; a P picture has `stored` pictures to choose from."""
    skipped = groups.read_flags(reader, "skipped", tables, shape[0] * shape[1]).reshape(shape)
    coded = 1 + groups.read_symbols(
        reader, "macroblock_type", tables["type"], int(np.sum(~skipped))
    )
    types = np.full(shape, MacroblockType.SKIPPED)
    types[~skipped] = coded
    times = np.zeros(shape, np.int64)
    if kind == PictureType.P:
        forward = coded < MacroblockType.BACKWARD
        reader.require(forward, "5-R9", "a macroblock of a P picture is predicted backwards")
        if stored > 1:
            timed = VECTOR_COUNTS[0, types] > 0
            times[timed] = groups.read_numbers(reader, "time", tables, int(timed.sum()))
            problem = f"a time parameter reaches past the {stored} stored pictures"
            reader.require(times[timed] < stored, "5-R10", problem)
    differences = [_read_differences(reader, tables, types, direction) for direction in range(kind)]
    return Macroblocks(types, np.stack(differences), times)


def write_macroblocks(
    writer: BitWriter, tables: CodeTables, macroblocks: Macroblocks, stored: int
) -> None:
    types = macroblocks.types
    groups.write_flags(writer, tables, macroblocks.skipped.ravel())
    groups.write_symbols(writer, tables["type"], types[~macroblocks.skipped] - 1)
    if len(macroblocks.differences) == 1 and stored > 1:
        groups.write_numbers(writer, tables, macroblocks.times[VECTOR_COUNTS[0, types] > 0])
    for direction, differences in enumerate(macroblocks.differences):
        _write_differences(writer, tables, differences[_sent(types, direction)])


@implements("4.7", "5.5")
def read_quantisers(reader: BitReader, tables: CodeTables, shape: tuple[int, int]) -> Ints:
    """The quantiser of each macroblock."""
    steps = np.zeros(shape[0] * shape[1], np.int64)
    steps[0] = first = reader.unsigned("qp", 8)
    reader.require(first > 0, "5-R8", "the quantiser is 0")
    changes = groups.read_flags(reader, "qp_changes", tables, len(steps) - 1)
    steps[1:][changes] = groups.read_signed(reader, "qp_step", tables, int(changes.sum()))
    qp = np.cumsum(steps)
    legal = (qp >= 1) & (qp <= MAX_QP)
    reader.require(legal[1:][changes], "5-R8", f"a quantiser leaves the range 1 to {MAX_QP}")
    return qp.reshape(shape)


def write_quantisers(writer: BitWriter, tables: CodeTables, qp: Ints) -> None:
    steps = np.diff(qp.ravel())
    writer.unsigned(int(qp[0, 0]), 8)
    groups.write_flags(writer, tables, steps != 0)
    groups.write_signed(writer, tables, steps[steps != 0])
