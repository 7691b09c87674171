"""The tables of results in the sources, against their own text and each other (annex C)."""

import re

import numpy as np
import pytest

from sbvc.studies.motion_codes import MEDIAN3, NONE, TIME, TOTAL, WITH_MEMORY


@pytest.fixture
def table(shared):
    """A function that gives the figures of some lines of a source, without those in brackets."""

    def rows(source, first, last):
        (path,) = (shared / "sources").glob(f"00{source}_*.txt")
        lines = path.read_text(encoding="utf-8").split("\n")[first - 1 : last]
        lines = (re.sub(r"\(.*?\)|\^\w*|(?<=e) \+ ", "", line).replace(",", ".") for line in lines)
        return np.array([re.findall(r"\d[\d.]*(?:e\+?\d+)?", line) for line in lines], float)

    return rows


def test_sub_table_7_1_gives_the_savings_that_the_study_cites(table):
    bits = table(0, 817, 824)
    savings = 100 - 100 * bits[:, [2, 4]] / bits[:, [1, 3]]
    assert (savings.min().round(1), savings.max().round(2)) == (4.4, 7.95)


def test_sub_11_the_text_rounds_its_tables(table):
    (basketball,), (bus,) = table(0, 900, 900), table(0, 904, 904)
    assert [row[1] - row[0] for row in (basketball, bus)] == pytest.approx([0.93, 0.74])


def test_ltm_9_the_printed_costs(table):
    def costs(first, last, bits=slice(1, -2)):
        rows = table(1, first, last)
        error = 256 * 255**2 / 10 ** (rows[:, -2] / 10)
        return rows[:, -1], error + 150 * rows[:, bits].sum(axis=1)

    printed, computed = costs(340, 342)
    assert printed == pytest.approx(computed, abs=1)
    printed, computed = costs(333, 335)
    assert printed.tolist() == [15436, 13575, 13573]
    assert computed == pytest.approx([15436, 14194, 14191], abs=1)
    assert printed[1:] == pytest.approx(costs(334, 335, slice(1, 2))[1], abs=1)
    printed, error = costs(511, 512, slice(0))
    assert (printed < error).all()
    printed, computed = costs(554, 556)
    assert printed.tolist() == [139240, 14372, 13796]
    assert computed == pytest.approx([15424, 14373, 14431], abs=1)


def test_ltm_10_chapters_3_and_4_differ_on_the_test_clips():
    def both(scheme, clip):
        return sum(WITH_MEMORY[scheme][clip][:2]) + TIME[scheme][clip][0], TOTAL[scheme][clip][0]

    for scheme, clip in ((NONE, 0), (MEDIAN3, 0), (NONE, 2)):
        assert np.ptp(both(scheme, clip)) < 0.001
    differing = [both(NONE, 1), both(MEDIAN3, 1), both(MEDIAN3, 2)]
    assert np.round(differing, 2).tolist() == [[12.01, 11.40], [8.34, 8.03], [4.02, 4.16]]


def test_avc_3_the_costs_of_table_2(table):
    base, enhancement, both, simulcast, single = table(2, 143, 147)[:, 1::2]
    assert both == pytest.approx(base + enhancement)
    assert simulcast == pytest.approx(base + single)
    assert (100 * both / single - 100).round(1).tolist() == [5.9, 5.9, 9.6, 0.9, -2.3]
    assert sorted((100 * base / both).round())[::4] == [15, 21]


def test_rate_4_table_1_shows_more_than_the_mean_gain(table):
    psnrs = np.concatenate([table(4, first, first + 5) for first in (194, 202, 210)])[:, 1:]
    leads = psnrs[:, 3:] - psnrs[:, :3]
    assert leads.mean(axis=0).round(2).tolist() == [0.42, 0.52, 0.57]
    assert (leads.min(axis=1) < 0).sum() == 3
