"""The studies that draw the sources' figures of statistics."""

import io

import numpy as np
import pytest

import sbvc
from sbvc.studies.motion_statistics import PLACES


def mono(planes):
    height, width = planes[0].shape
    return sbvc.Video(sbvc.VideoFormat(width, height, chroma="mono"), [(p,) for p in planes])


def test_noise_of_a_known_deviation_costs_the_bits_of_the_stream():
    random, sigmas = np.random.default_rng(0), np.repeat([3, 10, 20], 32)
    planes = [np.rint(128 + k * sigmas * random.normal(size=(64, 96))) for k in (0, 1)]
    video = mono([plane.astype(np.uint8) for plane in planes])
    result = sbvc.study("rate-model", {"a": video}, quantisers=[4, 8])
    for (_, qp, *_), curve in zip(
        result.tables[0].rows, result.plots[0].panels["a"].values(), strict=True
    ):
        deviations, bits = zip(*curve, strict=True)
        assert deviations == pytest.approx([3, 10, 20], rel=0.05)
        assert sorted(bits) == list(bits)
        options = sbvc.Options(profile="single", qp=qp, bframes=0)
        report = sbvc.encode(video, io.BytesIO(), options)
        assert np.mean(bits) * 64 * 96 == pytest.approx(report.pictures[1].bits, rel=0.1)


@pytest.mark.parametrize(
    ("count", "quantisers", "message"),
    [(1, [4], "at least 2 pictures"), (2, [], "at least one"), (2, [999], "999")],
)
def test_the_rate_model_refuses(count, quantisers, message):
    video = mono([np.zeros((16, 16), np.uint8)] * count)
    with pytest.raises(sbvc.InputError, match=message):
        sbvc.study("rate-model", {"a": video}, quantisers=quantisers)


def test_a_still_clip_leaves_the_rate_model_undecided():
    result = sbvc.study("rate-model", {"a": mono([np.zeros((16, 16), np.uint8)] * 3)})
    assert result.claims[0].verdict == "undecided"


def test_under_a_shaking_camera_the_neighbours_predict_the_vector(monkeypatch):
    monkeypatch.setattr("sbvc.studies.motion_statistics.MULTIPLIERS", (0, 100000))
    random = np.random.default_rng(0)
    scenes, places = random.integers(0, 250, (2, 80, 96), np.uint8), random.integers(0, 5, (14, 2))
    which = random.integers(0, 2, 14)
    planes = [scenes[k, y : y + 64, x : x + 80] for k, (y, x) in zip(which, places, strict=True)]
    result = sbvc.study("motion-statistics", {"a": mono(planes)}, refs=2)
    weights, points = result.tables
    assert [row[0] for row in weights.rows] == list(PLACES)
    assert (PLACES[8], PLACES[17]) == ("G", "T")
    assert max(weights.rows, key=lambda row: row[-1])[0] in "AB"
    histograms = result.plots[0].panels["a"]
    assert [sum(dict(each).values()) for each in histograms.values()] == pytest.approx([1, 1])
    assert dict(histograms["differences"])[0] > dict(histograms["values"]).get(0, 0)
    assert len(points.rows) == 2 * (4 + 9)
    for fine, coarse in zip(points.rows[::2], points.rows[1::2], strict=True):
        assert fine[-1] >= coarse[-1]
