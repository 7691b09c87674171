"""The studies of long-term memory, on clips whose pictures return."""

import json
import math
from pathlib import Path

import numpy as np
import pytest

import sbvc
from clips import as_y4m
from sbvc.design.exhaustive import Measure
from sbvc.studies.motion_curves import best_below


def returning(count, shake=0):
    """Two scenes in turn, with a little noise."""
    random = np.random.default_rng(0)
    scenes = random.integers(0, 250, (2, 80, 80), np.uint8)
    pictures = [
        (scenes[k % 2, y : y + 48, x : x + 64] + random.integers(0, 5, (48, 64), np.uint8),)
        for k, (y, x) in enumerate(random.integers(0, shake + 1, (count, 2)))
    ]
    return sbvc.Video(sbvc.VideoFormat(64, 48, chroma="mono"), pictures)


def test_the_memory_helps_when_it_reaches_the_returning_scene():
    result = sbvc.study("memory", {"a": returning(9)}, refs=2, steps=[1, 2])
    (_, rate, one, two), (_, half, *halved) = result.tables[0].rows
    noise = 10 * math.log10(255**2 / 4)
    assert (rate, one < 12) == (2 * half, True)
    assert [two, *halved] == pytest.approx([noise] * 3, abs=0.3)
    assert [claim.verdict for claim in result.claims] == ["holds", "does not hold"]


def test_the_tables_of_codes_agree_with_each_other(cli):
    Path("a.y4m").write_bytes(as_y4m(returning(22, shake=4)))
    done = cli("study", "motion-codes", "a.y4m", "--refs", 3, "--training", "a.y4m", "--json")
    rows = {
        table["name"]: {tuple(row[:4]): row[4:] for row in table["rows"]}
        for table in json.loads(done.out)["tables"]
    }
    key = "a.y4m", "median3", "separate", "off"
    x, y, psnr = rows["memory"][key]
    assert rows["total"][key] == pytest.approx([x + y + rows["time"][key][0], psnr])
    assert rows["total"][key] == rows["total"]["training", *key[1:]]
    assert psnr > rows["one"][key][2] + 3


def test_along_a_curve_rate_is_traded_for_error():
    result = sbvc.study("motion-curves", {"a": returning(21, shake=4)}, refs=2)
    curves = result.plots[0].panels["a"]
    for finest, *_, coarsest in (curves["16x16"], curves["8x8"]):
        assert finest[0] > coarsest[0]
        assert finest[1] > coarsest[1]
    assert curves["8x8"][-1][0] >= 4
    assert curves["memory"][0][1] > curves["8x8"][0][1] > curves["16x16"][0][1]


@pytest.mark.equation("LTM-1.1")
def test_the_least_distortion_below_a_rate():
    points = [Measure(0, (rate,), psnr) for rate, psnr in ((1, 30), (3, 32), (3.5, 31), (4, 33))]
    assert best_below(points, 4) == 32
    assert math.isnan(best_below(points, 1))


def test_the_complete_coder_gains_from_a_returning_scene():
    result = sbvc.study("long-term", {"a": returning(3)}, refs=2, quantisers=[10, 16, 24, 40])
    _, single, _, subband, _ = result.tables[0].rows[0]
    assert max(single, subband) < -15


@pytest.mark.parametrize("name", ["memory", "motion-codes", "motion-curves"])
def test_a_short_clip_is_refused(name):
    with pytest.raises(sbvc.InputError, match="only fill the memory"):
        sbvc.study(name, {"a": returning(10)})
