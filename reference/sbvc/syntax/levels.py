"""Syntax of levels: run-length and Huffman coding of their bit planes (SUB 7.1)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from sbvc.bits.reader import BitReader
from sbvc.bits.writer import BitWriter
from sbvc.marks import implements
from sbvc.syntax import groups
from sbvc.syntax.code_tables import CodeTables
from sbvc.tools.arrays import Ints, Mask
from sbvc.tools.bit_planes import Levels, dropped_planes
from sbvc.tools.grid import Grid
from sbvc.tools.quantiser import MAX_PLANES

#: A run symbol is END * end + run; `end` marks the block's last new level in this plane.
END = 64
#: The least activity of each context after the first (table 6-2).
CONTEXT_STARTS = np.array([1, 8])


def _count(mask: Mask) -> Ints:
    """The number of true entries in each row of (blocks, 64)."""
    counts: Ints = np.einsum("bk->b", mask.view(np.uint8)).astype(np.int64)
    return counts


@dataclass(frozen=True)
class Coverage:
    """Which levels the stream carries: `coded` blocks, and of `own_dc` blocks all but the first.

    The blocks of all bands stand in one row here, band after band.
    """

    grid: Grid
    coded: Mask
    own_dc: Mask

    @classmethod
    def everything(cls, grid: Grid, bands: int) -> "Coverage":
        count = bands * grid.block_count
        return cls(grid, np.ones(count, bool), np.zeros(count, bool))

    @property
    def bands(self) -> int:
        return len(self.coded) // self.grid.block_count

    @implements("6.7")
    def planes_between(self, first_cut: int, last_cut: int) -> Iterator[tuple[int, Ints]]:
        """Each plane, highest first, with the blocks that lack it at the first cut only."""
        first, last = (dropped_planes(cut, self.grid) for cut in (first_cut, last_cut))
        coded = self.coded.reshape(self.bands, -1)
        for plane in reversed(range(last_cut >> 4, (first_cut + 15) >> 4)):
            yield plane, np.flatnonzero(coded & (last <= plane) & (plane < first))

    @implements("6.7")
    def by_context(self, significant: Mask, blocks: Ints) -> list[Ints]:
        """Sort `blocks` by how many levels in and around them are significant (6-3)."""
        by_band = _count(significant).reshape(self.bands, -1)
        activity = 2 * by_band + by_band.take(self.grid.neighbours, axis=1).sum(axis=1)
        contexts = np.searchsorted(CONTEXT_STARTS, activity.take(blocks), side="right")
        return [blocks[contexts == context] for context in range(len(CONTEXT_STARTS) + 1)]

    def candidates(self, significant: Mask, blocks: Ints) -> Mask:
        """(blocks, 64): the levels that can become significant, which are those that runs count."""
        free = ~significant[blocks]
        free[:, 0] &= ~self.own_dc[blocks]
        return free


def _places(mask: Mask, blocks: Ints) -> Ints:
    """Where the true entries of `mask`, whose rows belong to `blocks`, lie among all levels."""
    found = mask.ravel().nonzero()[0]
    places: Ints = 64 * blocks[found >> 6] + (found & 63)
    return places


@implements("6.7")
def _read_new_levels(reader: BitReader, tables: CodeTables, candidates: Mask) -> Ints:
    """Where in the flattened `candidates` the levels lie that become significant."""
    symbols = groups.read_symbols(reader, "run_end", tables["run"], len(candidates), END)
    ends = symbols >> 6
    block = ends.cumsum() - ends
    passed = ((symbols & 63) + 1).cumsum()
    rank = passed - 1 - np.concatenate([[0], passed[ends == 1]])[block]
    room = _count(candidates)
    reader.require(rank < room[block], "6-R5", "a run passes the end of its block")
    found: Ints = candidates.ravel().nonzero()[0][(room.cumsum() - room)[block] + rank]
    return found


def _write_new_levels(writer: BitWriter, tables: CodeTables, candidates: Mask, new: Mask) -> None:
    places = new.ravel().nonzero()[0]
    block, room = places >> 6, _count(candidates)
    rank = candidates.ravel().nonzero()[0].searchsorted(places) + 1 - (room.cumsum() - room)[block]
    ends = np.concatenate([block[1:] != block[:-1], [True]])
    before = np.concatenate([[0], np.where(ends, 0, rank)[:-1]])
    groups.write_symbols(writer, tables["run"], END * ends + rank - before - 1)


@implements("4.8", "5.6", "6.7")
def read_levels(
    reader: BitReader, tables: CodeTables, coverage: Coverage, known: Levels | None = None
) -> Levels:
    """Read levels from their highest plane, or go on from the `known` ones."""
    if known is None:
        planes = reader.unsigned("planes", 4)
        reader.require(planes <= MAX_PLANES, "5-R11", f"{planes} bit planes exceed {MAX_PLANES}")
        nothing = np.zeros((coverage.bands, coverage.grid.block_count, 64), np.int16)
        known = Levels(nothing, planes, Levels(nothing, planes).deepest_cut)
    cut = reader.exp_golomb("cut")
    reader.require(cut <= known.cut, "5-R12", f"cut {cut} is deeper than {known.cut}")

    values = known.values.reshape(-1, 64).copy()
    flat = values.reshape(-1)
    for plane, blocks in coverage.planes_between(known.cut, cut):
        significant = np.abs(values) >= 2 << plane
        for members in coverage.by_context(significant, blocks):
            active = members[groups.read_flags(reader, "active", tables, len(members))]
            if len(active):
                found = _read_new_levels(reader, tables, coverage.candidates(significant, active))
                negative = reader.bits("sign", len(found)).astype(np.int16)
                flat[64 * active[found >> 6] + (found & 63)] = (1 - 2 * negative) << plane
        old = _places(significant[blocks], blocks)
        flat[old] += np.sign(flat[old]) * reader.bits("refinement", len(old)) << plane
    return Levels(values.reshape(known.values.shape), known.planes, cut)


def write_levels(
    writer: BitWriter,
    tables: CodeTables,
    coverage: Coverage,
    levels: Levels,
    known_cut: int | None = None,
) -> list[int]:
    """Write what `read_levels` reads. Return the bits that each plane took, highest first."""
    if known_cut is None:
        writer.unsigned(levels.planes, 4)
        known_cut = levels.deepest_cut
    writer.exp_golomb(levels.cut)

    values = levels.values.reshape(-1, 64)
    magnitudes = np.abs(values)
    sizes = []
    for plane, blocks in coverage.planes_between(known_cut, levels.cut):
        start = len(writer)
        significant = magnitudes >= 2 << plane
        new = magnitudes >> plane == 1
        has_new = _count(new) > 0
        for members in coverage.by_context(significant, blocks):
            groups.write_flags(writer, tables, has_new[members])
            active = members[has_new[members]]
            if len(active):
                candidates = coverage.candidates(significant, active)
                _write_new_levels(writer, tables, candidates, new[active])
                writer.flags(values[active][new[active]] < 0)
        writer.flags(magnitudes.take(_places(significant[blocks], blocks)) >> plane & 1)
        sizes.append(len(writer) - start)
    return sizes
