"""The bits of a macroblock over the deviation of its prediction error: RATE figures 4 and 5."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from sbvc.encoder.control.interface import Floats, PictureAnalysis, RateController
from sbvc.encoder.control.tmn8 import model_bits
from sbvc.encoder.option_values import MAX_GOP
from sbvc.encoder.options import Options
from sbvc.errors import InputError
from sbvc.studies.bench import Bench, Clip
from sbvc.studies.coders import encoded
from sbvc.studies.results import CLIP, Cell, Column, Plot, StudyResult, Table, judge

#: Macroblocks are grouped by the greatest of these that their deviation reaches.
DEVIATIONS = (0, 2, 4, 6, 8, 12, 16, 24, 32)
#: In bit/s: a channel that holds no picture back.
AMPLE = 10**9


class _Recorder(RateController):
    """Keeps one quantiser, and notes the deviation and the bits per sample of each macroblock."""

    def __init__(self, quantiser: int) -> None:
        self._quantiser = quantiser
        self.points: list[Floats] = []

    def quantisers(self, picture: PictureAnalysis) -> int:
        return self._quantiser

    def learn(self, picture: PictureAnalysis, quantisers: Floats, bits: int) -> None:
        if not picture.is_intra:
            shares = picture.level_bits(quantisers)
            spent = shares * max(bits - picture.side_bits, 0) / max(shares.sum(), 1)
            self.points.append(np.stack([picture.deviations, spent / picture.samples]))


def _points(clip: Clip, quantiser: int) -> Floats:
    """(2, macroblocks): the deviations, and the bits of the levels per sample."""
    recorder = _Recorder(quantiser)
    options = Options(profile="single", gop=MAX_GOP, bitrate=AMPLE, buffer=2, rate_control=recorder)
    encoded(clip, options)
    return np.concatenate(recorder.points, axis=1)


def _curve(points: Floats) -> dict[int, tuple[float, float]]:
    """The mean point of each group that has macroblocks."""
    groups = np.digitize(points[0], DEVIATIONS) - 1
    return {DEVIATIONS[n]: tuple(points[:, groups == n].mean(axis=1).tolist()) for n in set(groups)}


def _fit(points: Floats, quantiser: int) -> tuple[float, float]:
    """The K with which RATE-1 gives all the bits, and its correlation with them."""
    deviations, bits = points
    if not (bits.var() and deviations.var()):
        return math.nan, math.nan
    unit = np.array([model_bits(1, 1, 0, each, quantiser) for each in deviations])
    return float(bits.sum() / unit.sum()), float(np.corrcoef(unit, bits)[0, 1])


def study(bench: Bench, *, quantisers: Sequence[int] = (4, 8, 16, 32)) -> StudyResult:
    if not quantisers:
        raise InputError("quantisers is a list of at least one")
    for quantiser in quantisers:
        Options(qp=quantiser)
    clips, quantisers = bench.progressive().clips, sorted(set(quantisers))
    for name, clip in clips.items():
        if len(clip.pictures) < 2:
            raise InputError(f"{name}: the study needs a P picture, and so at least 2 pictures")
    points = bench.run({(n, q): partial(_points, clips[n], q) for n in clips for q in quantisers})
    curves = {key: _curve(each) for key, each in points.items()}
    fits = {(n, q): _fit(each, q) for (n, q), each in points.items()}
    rows: list[Sequence[Cell]] = [
        (*key, *(curve.get(least, (0, math.nan))[1] for least in DEVIATIONS), *fits[key])
        for key, curve in curves.items()
    ]
    columns = (
        *(CLIP, Column("qp"), *(Column(str(least), style=".2f") for least in DEVIATIONS)),
        *(Column("K", style=".2f"), Column("correlation", style=".2f")),
    )
    panels = {n: {f"qp {q}": sorted(curves[n, q].values()) for q in quantisers} for n in clips}
    follows = {n: float(np.mean([fits[n, q][1] for q in quantisers])) for n in clips}
    return StudyResult(
        "The single profile at one quantiser, with one I picture and then P pictures. The bits "
        "that a P picture spends on levels are shared among its macroblocks by the table of H.1. "
        "K makes the model K sigma^2 / Q^2 give the same bits in all. A group without "
        "macroblocks has no figure.",
        [Table("bits", "Bits per sample, by the least deviation of a group", columns, rows)],
        [Plot("bits", "The levels of P pictures", "deviation", "bits per sample", panels)],
        [judge("The bits correlate with the model", follows, "of 1", above=0.5)],
    )
