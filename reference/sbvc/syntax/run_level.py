"""Syntax of levels as pairs of a run and a level, in the manner of MPEG-2 (SUB 7.2)."""

import numpy as np

from sbvc.bits.reader import BitReader
from sbvc.bits.writer import BitWriter
from sbvc.marks import implements
from sbvc.syntax import groups
from sbvc.syntax.code_tables import CodeTables
from sbvc.syntax.levels import Coverage
from sbvc.tools.arrays import Ints
from sbvc.tools.bit_planes import Levels
from sbvc.tools.quantiser import MAX_LEVEL

#: A pair symbol is 8 * run + magnitude - 1. The last run and magnitude stand for "or more".
LAST_RUN = 15
LAST_MAGNITUDE = 8
END_OF_BLOCK = 128


def _classes(coverage: Coverage) -> tuple[tuple[Ints, int], ...]:
    """The blocks that have a DC level of their own, then the others, with their first position."""
    with_dc, others = coverage.coded & coverage.own_dc, coverage.coded & ~coverage.own_dc
    return (np.flatnonzero(with_dc), 1), (np.flatnonzero(others), 0)


@implements("4.11", "6.8")
def read_run_levels(reader: BitReader, tables: CodeTables, coverage: Coverage) -> Levels:
    values = np.zeros((len(coverage.coded), 64), np.int16)
    for blocks, first in _classes(coverage):
        coded = blocks[groups.read_flags(reader, "coded", tables, len(blocks))]
        symbols = groups.read_symbols(reader, "pair", tables["pair"], len(coded), END_OF_BLOCK)
        is_pair = symbols != END_OF_BLOCK
        block = (~is_pair).cumsum()[is_pair]
        runs, magnitudes = symbols[is_pair] >> 3, (symbols[is_pair] & 7) + 1

        longer = runs == LAST_RUN
        runs[longer] += groups.read_numbers(reader, "more_run", tables, int(longer.sum()))
        passed = np.concatenate([[0], (runs + 1).cumsum()])
        positions = first - 1 + passed[1:] - passed[block.searchsorted(block)]
        reader.require(bool((positions < 64).all()), "6-R5", "a run passes the end of its block")

        greater = magnitudes == LAST_MAGNITUDE
        magnitudes[greater] += groups.read_numbers(reader, "more_level", tables, int(greater.sum()))
        reader.require(magnitudes[greater] <= MAX_LEVEL, "6-R6", f"a level is above {MAX_LEVEL}")
        negative = reader.bits("sign", len(magnitudes))
        values[coded[block], positions] = np.where(negative, -magnitudes, magnitudes)
    return Levels.whole(values.reshape(coverage.bands, -1, 64))


def write_run_levels(
    writer: BitWriter, tables: CodeTables, coverage: Coverage, levels: Levels
) -> list[int]:
    """Write what `read_run_levels` reads. Return the bits taken, as those of one plane."""
    start = len(writer)
    for blocks, first in _classes(coverage):
        values = levels.values.reshape(-1, 64)[blocks]
        is_coded = np.count_nonzero(values, axis=1) > 0
        groups.write_flags(writer, tables, is_coded)
        block, positions = np.nonzero(values[is_coded])
        found = values[is_coded][block, positions].astype(np.int64)
        starts_block = np.diff(block, prepend=-1) != 0
        runs = positions - np.where(starts_block, first, np.roll(positions, 1) + 1)
        magnitudes = np.abs(found)

        symbols = np.full(len(found) + int(is_coded.sum()), END_OF_BLOCK)
        pairs = 8 * np.minimum(runs, LAST_RUN) + np.minimum(magnitudes, LAST_MAGNITUDE) - 1
        symbols[np.arange(len(found)) + block] = pairs
        groups.write_symbols(writer, tables["pair"], symbols)
        groups.write_numbers(writer, tables, runs[runs >= LAST_RUN] - LAST_RUN)
        greater = magnitudes[magnitudes >= LAST_MAGNITUDE]
        groups.write_numbers(writer, tables, greater - LAST_MAGNITUDE)
        writer.flags(found < 0)
    return [len(writer) - start]
