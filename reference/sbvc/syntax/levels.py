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


class Significance:
    """The levels that are significant when a bit plane begins. Places count through all blocks."""

    def __init__(self, coverage: Coverage, places: Ints) -> None:
        self._coverage = coverage
        self._places = places
        self._counts = np.bincount(self._places >> 6, minlength=len(coverage.coded))
        #: How many levels are not significant before each one that is.
        self._others_before = self._places - np.arange(len(self._places))
        #: Among those others, the number of each block's first candidate, and of the next block's.
        self.ends = (64 - self._counts).cumsum()
        self.starts = self.ends - 64 + self._counts + coverage.own_dc

    @implements("6.7")
    def by_context(self, blocks: Ints) -> list[Ints]:
        """Sort `blocks` by how many levels in and around them are significant (6-3)."""
        by_band = self._counts.reshape(self._coverage.bands, -1)
        activity = 2 * by_band + by_band.take(self._coverage.grid.neighbours, axis=1).sum(axis=1)
        quiet, busy = activity.take(blocks) < CONTEXT_STARTS[:, None]
        return [blocks[quiet], blocks[busy != quiet], blocks[~busy]]

    def places_of(self, numbers: Ints) -> Ints:
        """Where the levels lie that have these numbers among those that are not significant."""
        return numbers + self._others_before.searchsorted(numbers, "right")

    def numbers_of(self, places: Ints) -> Ints:
        return places - self._places.searchsorted(places)

    def within(self, blocks: Ints) -> Ints:
        """The places of the significant levels of some blocks."""
        return _within(self._places, blocks, len(self._counts))


def _within(places: Ints, blocks: Ints, count: int) -> Ints:
    if len(blocks) == count:
        return places
    chosen = np.zeros(count, bool)
    chosen[blocks] = True
    found: Ints = places[chosen[places >> 6]]
    return found


@implements("6.7")
def _read_new_levels(
    reader: BitReader, tables: CodeTables, known: Significance, blocks: Ints
) -> Ints:
    """The places of the levels that become significant."""
    symbols = groups.read_symbols(reader, "run_end", tables["run"], len(blocks), END)
    ends, steps = symbols >> 6, (symbols & 63) + 1
    index, passed = ends.cumsum() - ends, steps.cumsum()
    before = np.concatenate([[0], passed[ends == 1][:-1]])
    numbers = (known.starts[blocks] - before - 1)[index] + passed
    reader.require(numbers < known.ends[blocks][index], "6-R5", "a run passes the end of its block")
    return known.places_of(numbers)


def _write_new_levels(
    writer: BitWriter, tables: CodeTables, known: Significance, places: Ints
) -> None:
    block = places >> 6
    rank = known.numbers_of(places) + 1 - known.starts[block]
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

    values = known.values.flatten()
    is_known = values != 0
    for plane, blocks in coverage.planes_between(known.cut, cut):
        places = is_known.nonzero()[0]
        if plane >= known.cut >> 4:  # some blocks have had this plane already
            places = places[np.abs(values[places]) >= 2 << plane]
        significance = Significance(coverage, places)
        for members in significance.by_context(blocks):
            active = members[groups.read_flags(reader, "active", tables, len(members))]
            if len(active):
                new = _read_new_levels(reader, tables, significance, active)
                is_known[new] = True
                values[new] = 1 - 2 * reader.bits("sign", len(new)).astype(np.int16) << plane
        old = significance.within(blocks)
        refined = old[reader.bits("refinement", len(old)).view(bool)]
        values[refined] += np.sign(values[refined]) << plane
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

    values, count = levels.values.ravel(), len(coverage.coded)
    places = (values != 0).nonzero()[0]
    magnitudes = np.abs(values[places])
    sizes = []
    for plane, blocks in coverage.planes_between(known_cut, levels.cut):
        start, significance = len(writer), Significance(coverage, places[magnitudes >= 2 << plane])
        all_new = places[magnitudes >> plane == 1]
        has_new = np.bincount(all_new >> 6, minlength=count) > 0
        for members in significance.by_context(blocks):
            groups.write_flags(writer, tables, has_new[members])
            if len(new := _within(all_new, members, count)):
                _write_new_levels(writer, tables, significance, new)
                writer.flags(values[new] < 0)
        writer.flags(np.abs(values[significance.within(blocks)]) >> plane & 1)
        sizes.append(len(writer) - start)
    return sizes
