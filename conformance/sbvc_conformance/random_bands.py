"""The filterbank profile's banks and levels, drawn at random."""

import numpy as np

from sbvc.syntax.band_levels import MAX_THRESHOLDS, CodedBand
from sbvc.syntax.lattice_bank import sides_in
from sbvc.tools.arrays import Ints
from sbvc.tools.band_split import MAX_BANDS, MAX_DECIMATION, LatticeBank, Split, paths_of
from sbvc.tools.lattice import MAX_STAGES, Lattice, Stage
from sbvc_conformance.draws import Draws


def halves(*parts: Split) -> Split:
    """2x2 parts, of which the first are split as given."""
    return *parts, *[()] * (4 - len(parts))


def quarters(*parts: Split) -> Split:
    """The same for 4x4 parts."""
    return *parts, *[()] * (16 - len(parts))


def drawn_bank(
    draws: Draws, split: Split, stages: tuple[int, int] = (3, 2), largest: int = 60
) -> LatticeBank:
    """`stages` are those for two and for four bands, and `largest` bounds each `cross`."""

    def stage(bands: int) -> Stage:
        shears = draws.integers(-4 * largest, 4 * largest, (3 if bands == 4 else 0,))
        cross, reverses = draws.integer(-largest, largest), not draws.integer(0, 2)
        return Stage(cross, reverses, tuple(shears.tolist()))

    lattices = tuple(
        Lattice(bands, tuple(stage(bands) for _ in range(stages[bands == 4])))
        for bands in sides_in(split)
    )
    weights = draws.integers(100, 600, (len(list(paths_of(split))),))
    return LatticeBank(split, lattices, tuple(weights.tolist()))


def _split(draws: Draws, decimation: int) -> Split:
    side = draws.choice((2, 2, 4))
    if side * decimation > MAX_DECIMATION or draws.integer(1, 2 * decimation - 1) > 1:
        return ()
    return tuple(_split(draws, side * decimation) for _ in range(side * side))


def random_bank(draws: Draws) -> LatticeBank:
    while len(list(paths_of(split := _split(draws, 1)))) > MAX_BANDS:
        pass
    return drawn_bank(draws, split, (draws.integer(1, MAX_STAGES), draws.integer(1, MAX_STAGES)))


def with_thresholds(draws: Draws, levels: Ints) -> CodedBand:
    """Any number of thresholds, in any order, and mostly among the activities that occur."""
    thresholds = np.abs(draws.signed(1023, (draws.integer(0, MAX_THRESHOLDS),))) - 1
    return CodedBand(levels, tuple(thresholds.tolist()))
