"""Scaling, the scan, bit planes and DC prediction, each restated one value at a time."""

import re
from statistics import median

import numpy as np
import pytest

from sbvc.tools.bit_planes import Levels, dropped_planes
from sbvc.tools.dc_prediction import dc_differences, dc_levels
from sbvc.tools.grid import Grid
from sbvc.tools.matrices import SUBBAND_MATRICES, by_band
from sbvc.tools.quantiser import (
    MAX_LEVEL,
    MAX_PLANES,
    MAX_QP,
    scale,
    scale_dc,
    step_sizes,
    to_raster,
    to_scan,
)

GRID = Grid(3, 4, ((0, 0), (1, 1), (0, 1)))


def product(level, weight, qp, intra, dropped):
    return (4 * abs(level) + (0 if intra else 2) + 3 * (2**dropped - 1) // 2) * weight * qp


def test_scaling():
    rng = np.random.default_rng(1)
    weights, qp = rng.integers(1, 256, (2, 64), np.int32), rng.integers(1, 256, 100)
    intra, dropped = rng.random(100) < 0.5, rng.integers(0, MAX_PLANES + 1, 100) * (qp % 2)
    levels = rng.integers(-MAX_LEVEL, MAX_LEVEL, (100, 64)) >> rng.integers(0, 14, (100, 64))
    weights[:, :2], qp[:30], levels[:, :2] = 255, MAX_QP, (MAX_LEVEL, -MAX_LEVEL)
    levels = np.sign(levels) * (np.abs(levels) >> dropped[:, None] << dropped[:, None])
    found = scale(levels.astype(np.int16), step_sizes(weights, intra, qp), intra, dropped)
    for (block, k), level in np.ndenumerate(levels):
        weight = weights[0 if intra[block] else 1, k]
        exact = product(*map(int, (level, weight, qp[block], intra[block], dropped[block])))
        assert found[block, k] == np.sign(level) * min(exact // 16, 32767)


@pytest.mark.parametrize("step", [1, 7, 60, 255 * MAX_QP])
def test_dc_scaling(step):
    levels = [-MAX_LEVEL, -3, -1, 0, 1, 2, 100, MAX_LEVEL]
    expected = [np.sign(level) * min(abs(level) * step // 4, 32767) for level in levels]
    assert scale_dc(np.array(levels), step).tolist() == expected


def test_scaling_fits_32_bits():
    for dropped in range(MAX_PLANES + 1):
        assert product(MAX_LEVEL >> dropped << dropped, 255, MAX_QP, False, dropped) < 2**31


def test_errata_sub_4_the_step_is_a_sixteenth_of_the_printed_one():
    weights, intra, qp = by_band(SUBBAND_MATRICES)[1], np.ones(2, bool), np.array([12, 40])
    printed = weights[0] * qp[:, None]
    ones = np.ones((2, 64), np.int16)
    steps = scale(ones, step_sizes(weights, intra, qp), intra, np.zeros(2, int)) / 4
    assert printed.min() > 255
    assert np.abs(steps - printed / 16).max() < 0.25


def printed_table(shared, caption, side):
    """The last `side` rows of `side` numbers before a caption in SUB."""
    text = next((shared / "sources").glob("000_*")).read_text(encoding="utf-8")
    rows = [re.findall(r"\t(\d+)\b", line) for line in text[: text.index(caption)].splitlines()]
    return np.array([row for row in rows if len(row) == side][-side:], int)


def test_errata_sub_6_table_6_2_has_a_misprint(shared):
    table = printed_table(shared, "Tabelle 6.2.:", 8)
    assert np.argwhere(table < table.T).tolist() == [[3, 6], [3, 7]]
    table[3, 6:] = 26, 27
    assert np.array_equal(table, table.T)
    assert table.max() > 16


def test_the_default_matrices_are_tables_6_3_and_6_4(shared):
    for matrix, caption in zip(SUBBAND_MATRICES, ("Tabelle 6.3.:", "Tabelle 6.4.:"), strict=True):
        assert np.array_equal(matrix, printed_table(shared, caption, 16))


def test_the_scan_runs_along_diagonals():
    order = [8 * j + d - j for d in range(15) for j in range(8) if 0 <= d - j < 8]
    block = np.arange(64).reshape(1, 8, 8)
    assert to_scan(block).tolist() == [order]
    assert np.array_equal(to_raster(to_scan(block)), block)


def test_each_cut_takes_one_plane_off_one_macroblock_in_sixteen():
    grid = Grid(4, 4, ((0, 0),))
    dropped = np.array([dropped_planes(cut, grid) for cut in range(16 * MAX_PLANES + 1)])
    assert not dropped[0].any()
    assert (np.diff(dropped, axis=0) >= 0).all()
    assert (np.diff(dropped, axis=0).sum(axis=1) == 4).all()
    assert (dropped[-1] == MAX_PLANES).all()


def test_cutting_twice_is_cutting_once():
    values = np.random.default_rng(2).integers(-40, 41, (1, GRID.block_count, 64))
    levels = Levels.whole(values)
    twice = levels.cut_at(9, GRID).cut_at(37, GRID).cut_at(20, GRID)
    assert twice.cut == 37
    assert np.array_equal(twice.values, levels.cut_at(37, GRID).values)
    assert not levels.cut_at(1000, GRID).values.any()


@pytest.mark.parametrize("reach", [20, 3 * MAX_LEVEL])
def test_dc_prediction_in_raster_order(reach):
    differences = np.random.default_rng(3).integers(-reach, reach, GRID.block_count)
    expected = np.zeros_like(differences)
    for numbers in GRID.block_numbers:
        known = {}
        for (y, x), block in np.ndenumerate(numbers):
            a, b, c = (known.get(at, 0) for at in ((y, x - 1), (y - 1, x), (y - 1, x - 1)))
            level = median([a, b, a + b - c]) + differences[block]
            expected[block] = known[y, x] = min(max(level, -MAX_LEVEL), MAX_LEVEL)
    assert np.array_equal(dc_levels(differences, GRID), expected)


def test_dc_differences_give_the_wanted_levels():
    rng = np.random.default_rng(4)
    wanted = rng.integers(-MAX_LEVEL, MAX_LEVEL, GRID.block_count)
    intra = rng.random(GRID.block_count) < 0.6
    differences = dc_differences(wanted, intra, GRID)
    assert not differences[~intra].any()
    assert np.array_equal(dc_levels(differences, GRID)[intra], wanted[intra])
