"""Tools of the comparison profiles and the best preset, each against a loop over single values."""

from itertools import product

import numpy as np
import pytest

import sbvc
from sbvc.bits.reader import BitReader
from sbvc.bits.writer import BitWriter
from sbvc.decoder.hybrid import _blended
from sbvc.decoder.modes import Modes
from sbvc.encoder.matching import hadamard_error
from sbvc.syntax import groups
from sbvc.syntax.code_tables import default_tables
from sbvc.syntax.levels import Coverage
from sbvc.syntax.run_level import read_run_levels, write_run_levels
from sbvc.tools.bit_planes import Levels
from sbvc.tools.grid import Grid
from sbvc.tools.motion import Macroblocks, MacroblockType
from sbvc.tools.quantiser import MAX_LEVEL
from sbvc.tools.second_loop import confine

TABLES = default_tables()
GRID = Grid(2, 2, ((0, 0), (1, 1), (1, 1)))


def parse_pairs(reader, coded, own_dc):
    """Clause 4.11, on top of the groups of chapter 6."""
    levels = [[0] * 64 for _ in coded]
    for first in (1, 0):
        blocks = [b for b in range(len(coded)) if coded[b] and own_dc[b] == first]
        flags = groups.read_flags(reader, "coded", TABLES, len(blocks))
        blocks = [b for b, flag in zip(blocks, flags, strict=True) if flag]
        pairs, ended = [], 0
        for symbol in groups.read_symbols(reader, "pair", TABLES["pair"], len(blocks), 128):
            if symbol == 128:
                ended += 1
            else:
                pairs.append({"b": blocks[ended], "run": symbol // 8, "level": symbol % 8 + 1})
        for field, last in (("run", 15), ("level", 8)):
            escaped = [pair for pair in pairs if pair[field] == last]
            more = groups.read_numbers(reader, "more", TABLES, len(escaped))
            for pair, amount in zip(escaped, more, strict=True):
                pair[field] += amount
        free = dict.fromkeys(blocks, first)
        for pair in pairs:
            k = free[pair["b"]] + pair["run"]
            levels[pair["b"]][k] = -pair["level"] if reader.unsigned("sign", 1) else pair["level"]
            free[pair["b"]] = k + 1
    return levels


@pytest.mark.parametrize("density", [0, 0.02, 0.3, 1])
def test_runs_and_levels(density):
    rng, count = np.random.default_rng(1), 3 * GRID.block_count
    coverage = Coverage(GRID, rng.random(count) < 0.8, rng.random(count) < 0.3)
    values = MAX_LEVEL >> rng.integers(0, MAX_LEVEL.bit_length(), (count, 64))
    values += rng.integers(0, 2, values.shape) * (values < MAX_LEVEL)
    values *= rng.choice([-1, 1], values.shape) * (rng.random(values.shape) < density)
    values[~coverage.coded] = values[coverage.own_dc, 0] = 0
    writer = BitWriter()
    write_run_levels(writer, TABLES, coverage, Levels.whole(values.reshape(3, -1, 64)))
    reader = BitReader(writer.payload())
    assert parse_pairs(reader, coverage.coded, coverage.own_dc) == values.tolist()
    reader.finish()
    found = read_run_levels(BitReader(writer.payload()), TABLES, coverage)
    assert found.values.reshape(-1, 64).tolist() == values.tolist()


@pytest.mark.parametrize(
    ("own_dc", "more_run", "more_level", "requirement"),
    [(False, 49, 0, "6-R5"), (True, 48, 0, "6-R5"), (False, 48, MAX_LEVEL - 7, "6-R6")],
)
def test_a_run_or_a_level_just_too_great_is_refused(own_dc, more_run, more_level, requirement):
    writer, one = BitWriter(), np.arange(4) == 0
    groups.write_flags(writer, TABLES, np.array([True]))
    groups.write_symbols(writer, TABLES["pair"], np.array([127, 128]))
    groups.write_numbers(writer, TABLES, np.array([more_run]))
    groups.write_numbers(writer, TABLES, np.array([more_level]))
    coverage = Coverage(Grid(1, 1, ((0, 0),)), one, one & own_dc)
    with pytest.raises(sbvc.StreamError) as caught:
        read_run_levels(BitReader(writer.payload()), TABLES, coverage)
    assert caught.value.requirement == requirement


def test_confinement():
    rng, shape = np.random.default_rng(2), (12, 8, 8)
    predicted = (rng.integers(-(2**15), 2**15, shape) >> rng.integers(0, 15, shape)).astype("i4")
    known = (rng.integers(-500, 500, shape) * (rng.random(shape) < 0.5)).astype("i4")
    steps = (255 * 255 >> rng.integers(0, 17, shape)).astype("i4")
    blends = np.arange(12) % 2 == 1
    found = confine(predicted, known, steps, blends)
    for at in np.ndindex(shape):
        centre, step = int(known[at]), int(steps[at])
        reach = 3 * step // 64 if centre else step // 4
        held = sorted([centre - reach, int(predicted[at]), centre + reach])[1]
        assert found[at] == (centre + int((held - centre) / 2) if blends[at[0]] else held)


def test_the_blend():
    types = np.array([[MacroblockType.INTRA] * 2, [MacroblockType.FORWARD] * 2])
    blends = np.array([[False, True]] * 2)
    macroblocks = Macroblocks(types, np.zeros((1, 2, 2, 2, 2, 2), int), np.zeros((2, 2), int))
    shape = 2, GRID.block_count, 8, 8
    temporal, spatial = np.random.default_rng(3).integers(0, 256, shape, np.uint8)
    found = _blended(Modes(GRID, macroblocks, blends), temporal, spatial)
    for at in np.ndindex(found.shape):
        m = at[0] // 4 if at[0] < 16 else at[0] % 4
        t, s = int(temporal[at]), int(spatial[at])
        assert found[at] == [t, s, t, (t + s + 1) // 2][m]


@pytest.mark.parametrize(("side", "largest"), [(8, 255), (16, 255), (16, 4095)])
def test_the_hadamard_error(side, largest):
    rng = np.random.default_rng(4)
    a = largest * rng.integers(0, 2, (2, side, side), np.int16)
    b = np.stack([largest - a[0], rng.integers(0, largest, (side, side), np.int16)])
    for found, difference in zip(hadamard_error(a, b), (a - b).tolist(), strict=True):
        total = 0
        for top, left, v, u in product(*[range(0, side, 8)] * 2, range(8), range(8)):
            total += abs(
                sum(
                    (-1) ** ((v & y).bit_count() + (u & x).bit_count())
                    * difference[top + y][left + x]
                    for y, x in product(range(8), repeat=2)
                )
            )
        assert found == total // 8
