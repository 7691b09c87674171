"""Syntax of the filterbank profile's band split, lattices and weights."""

import numpy as np

from sbvc.bits.reader import BitReader
from sbvc.bits.writer import BitWriter
from sbvc.marks import implements
from sbvc.tools.band_split import MAX_BANDS, MAX_DECIMATION, LatticeBank, Split, paths_of, side_of
from sbvc.tools.lattice import CROSS_BITS, SHEAR_BITS, Lattice, Stage

WEIGHT_WIDTH = 16


def sides_in(split: Split) -> list[int]:
    """The numbers of bands of the lattices that a split uses."""
    return sorted({side for path in paths_of(split) for side, _, _ in path})


@implements("4.15", "5.12")
def _read_split(reader: BitReader, decimation: int) -> Split:
    """The whole plane is split in any case."""
    if decimation > 1 and not reader.unsigned("is_split", 1):
        return ()
    side = 4 if reader.unsigned("four_bands", 1) else 2
    problem = f"a band is decimated by {side * decimation}"
    reader.require(side * decimation <= MAX_DECIMATION, "5-R16", problem)
    return tuple(_read_split(reader, side * decimation) for _ in range(side * side))


def _write_split(writer: BitWriter, split: Split) -> None:
    writer.unsigned(side_of(split) == 4, 1)
    for part in split:
        writer.unsigned(bool(part), 1)
        if part:
            _write_split(writer, part)


@implements("4.15", "5.12")
def _read_stage(reader: BitReader, bands: int) -> Stage:
    cross = reader.unsigned("cross_plus_512", CROSS_BITS) - (1 << CROSS_BITS >> 1)
    reverses = bool(reader.unsigned("reverses", 1))
    shears = reader.fields("shear_plus_2048", np.full(3 if bands == 4 else 0, SHEAR_BITS))
    return Stage(cross, reverses, tuple((shears - (1 << SHEAR_BITS >> 1)).tolist()))


@implements("4.15", "5.12")
def read_lattice_bank(reader: BitReader) -> LatticeBank:
    split = _read_split(reader, 1)
    count = len(list(paths_of(split)))
    reader.require(count <= MAX_BANDS, "5-R16", f"the split has {count} bands")
    lattices = []
    for bands in sides_in(split):
        stages = reader.unsigned("stages_minus_1", 3) + 1
        lattices.append(Lattice(bands, tuple(_read_stage(reader, bands) for _ in range(stages))))
    weights = reader.fields("band_weight", np.full(count, WEIGHT_WIDTH))
    return LatticeBank(split, tuple(lattices), tuple(weights.tolist()))


def write_lattice_bank(writer: BitWriter, bank: LatticeBank) -> None:
    _write_split(writer, bank.split)
    for lattice in map(bank.lattice, sides_in(bank.split)):
        writer.unsigned(len(lattice.stages) - 1, 3)
        for stage in lattice.stages:
            writer.unsigned(stage.cross + (1 << CROSS_BITS >> 1), CROSS_BITS)
            writer.unsigned(stage.reverses, 1)
            for shear in stage.shears:
                writer.unsigned(shear + (1 << SHEAR_BITS >> 1), SHEAR_BITS)
    writer.fields(np.array(bank.weights), np.full(len(bank.weights), WEIGHT_WIDTH))
