"""Syntax of macroblock types, time parameters, vector differences and quantisers."""

import numpy as np

from sbvc.bits.reader import BitReader
from sbvc.bits.writer import BitWriter
from sbvc.marks import implements
from sbvc.syntax import groups
from sbvc.syntax.code_tables import CodeTables
from sbvc.syntax.elements import SequenceHeader
from sbvc.syntax.motion_parameters import read_parameters, write_parameters
from sbvc.tools.arrays import Ints, Mask
from sbvc.tools.motion import VECTOR_COUNTS, Macroblocks, MacroblockType
from sbvc.tools.motion_prediction import VECTOR_BITS
from sbvc.tools.picture_order import PictureType
from sbvc.tools.quantiser import MAX_QP

#: A vector symbol holds the sizes, 0 to 12 bits, of both components of a difference.
SIZES = VECTOR_BITS + 1


def _sent(types: Ints, directions: int) -> Mask:
    """(directions, rows, columns, 2, 2): the quarters whose vector difference is in the stream."""
    counts = VECTOR_COUNTS[:directions, types, None, None]
    sent: Mask = np.less(np.arange(4).reshape(2, 2), counts)
    return sent


@implements("4.6", "5.4")
def _read_differences(reader: BitReader, tables: CodeTables, count: int) -> Ints:
    symbols = groups.read_symbols(reader, "vector_sizes", tables["vector"], count)
    sizes = np.stack(np.divmod(symbols, SIZES), axis=-1).ravel()
    bits = reader.fields("vector_bits", sizes)
    return np.where(2 * bits >> sizes, bits, bits + 1 - (1 << sizes)).reshape(-1, 2)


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
    reader: BitReader, sequence: SequenceHeader, shape: tuple[int, int], kind: PictureType
) -> Macroblocks:
    """The macroblocks of a P or B picture."""
    tables = sequence.tables
    skipped = groups.read_flags(reader, "skipped", tables, shape[0] * shape[1]).reshape(shape)
    coded = 1 + groups.read_symbols(
        reader, "macroblock_type", tables["type"], int(np.sum(~skipped))
    )
    types = np.full(shape, MacroblockType.SKIPPED)
    types[~skipped] = coded
    sent, times = _sent(types, kind), np.zeros(shape, np.int64)
    differences = np.zeros((*sent.shape, 2), np.int64)
    if kind == PictureType.P:
        forward = coded < MacroblockType.BACKWARD
        reader.require(forward, "5-R9", "a macroblock of a P picture is predicted backwards")
        timed = sent[0, ..., 0, 0].copy()
        if sequence.codebooks is not None:
            parameters = read_parameters(reader, tables, sequence.codebooks, timed)
            differences[0, timed, 0, 0], times[timed] = parameters[:, :2], parameters[:, 2]
            sent[..., 0, 0] = False
        elif sequence.references > 1:
            timed[timed] = groups.read_flags(reader, "time_changes", tables, int(timed.sum()))
            times[timed] = groups.read_signed(reader, "time_step", tables, int(timed.sum()))
    for direction in range(kind):
        count = int(sent[direction].sum())
        differences[direction][sent[direction]] = _read_differences(reader, tables, count)
    is_split = sent[..., 1:, 1:, None]
    return Macroblocks(types, np.where(is_split, differences, differences[..., :1, :1, :]), times)


def write_macroblocks(
    writer: BitWriter, sequence: SequenceHeader, macroblocks: Macroblocks
) -> None:
    tables, types, differences = sequence.tables, macroblocks.types, macroblocks.differences
    groups.write_flags(writer, tables, macroblocks.skipped.ravel())
    groups.write_symbols(writer, tables["type"], types[~macroblocks.skipped] - 1)
    sent = _sent(types, len(differences))
    if len(differences) == PictureType.P:
        timed = sent[0, ..., 0, 0].copy()
        times = macroblocks.times[timed]
        if sequence.codebooks is not None:
            parameters = np.column_stack([differences[0, timed, 0, 0], times])
            write_parameters(writer, tables, sequence.codebooks, timed, parameters)
            sent[..., 0, 0] = False
        elif sequence.references > 1:
            groups.write_flags(writer, tables, times != 0)
            groups.write_signed(writer, tables, times[times != 0])
    for direction, places in zip(differences, sent, strict=True):
        _write_differences(writer, tables, direction[places])


@implements("4.7", "5.5")
def read_first_quantiser(reader: BitReader) -> int:
    qp = reader.unsigned("qp", 8)
    reader.require(qp > 0, "5-R8", "the quantiser is 0")
    return qp


@implements("4.7", "5.5")
def read_quantisers(reader: BitReader, tables: CodeTables, shape: tuple[int, int]) -> Ints:
    """The quantiser of each macroblock."""
    steps = np.zeros(shape[0] * shape[1], np.int64)
    steps[0] = read_first_quantiser(reader)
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
