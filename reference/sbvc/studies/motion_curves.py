"""Curves over lambda, and long-term memory against 8x8 blocks: LTM chapters 3 to 5."""

import math
from collections.abc import Sequence

from sbvc.design.exhaustive import MULTIPLIER, Measure
from sbvc.marks import implements
from sbvc.studies.bench import Bench
from sbvc.studies.curves import INTERPOLATION, psnr_at
from sbvc.studies.motion_codes import JOINT, JOINT_PREDICTED, MEDIAN3, NONE
from sbvc.studies.prediction import MEMORY, Material
from sbvc.studies.results import CLIP, Column, Plot, StudyResult, Table, decibels, judge
from sbvc.video.files import FileName

MULTIPLIERS = (0, 50, MULTIPLIER, 500, 1500, 5000, 15000, 100000)
#: In bits per 16x16 samples.
LIMITS = (2, 4, 8, 16, 32)


@implements("A.12", "LTM-1.1")
def best_below(points: Sequence[Measure], limit: float) -> float:
    """The PSNR of the least distortion at a rate below the limit; NaN if there is none."""
    return max((point.psnr for point in points if point.rate < limit), default=math.nan)


def _gain(ours: Sequence[Measure], other: Sequence[Measure], multiplier: int) -> float:
    """In dB, at our rate for this multiplier, or the nearest that the other reaches."""
    curves = [[(point.rate, point.psnr) for point in points] for points in (ours, other)]
    rate = ours[MULTIPLIERS.index(multiplier)].rate
    rate = min(max(rate, min(curves[1])[0]), max(curves[1])[0])
    return psnr_at(curves[0], rate) - psnr_at(curves[1], rate)


def study(
    bench: Bench, *, refs: int = MEMORY, training: Sequence[FileName] | None = None
) -> StudyResult:
    material = Material.of(bench, training, refs)
    jobs = {
        "16x16": material.job([JOINT], 1, 16, MULTIPLIERS),
        "8x8": material.job([JOINT], 1, 8, MULTIPLIERS),
        "memory": material.job([NONE, MEDIAN3, JOINT_PREDICTED], refs, 16, MULTIPLIERS),
    }
    trials = bench.run(jobs)
    curves = {
        "16x16": trials["16x16"][JOINT].clips,
        "8x8": trials["8x8"][JOINT].clips,
        "memory": trials["memory"][JOINT_PREDICTED].clips,
        "memory, separate": trials["memory"][MEDIAN3].clips,
        "memory, separate, unpredicted": trials["memory"][NONE].clips,
    }
    each = [(clip, label, curves[label][clip]) for clip in bench.clips for label in curves]
    named, bits = (CLIP, Column("curve")), Column("rate", "bits", ".2f")
    limited = Table(
        "limits",
        "The best PSNR measured below so many bits",
        (*named, *(decibels(str(limit)) for limit in LIMITS)),
        [(clip, label, *(best_below(curve, n) for n in LIMITS)) for clip, label, curve in each],
    )
    points = Table(
        "points",
        "Every search",
        (*named, Column("lambda"), bits, decibels("PSNR")),
        [
            (clip, label, multiplier, point.rate, point.psnr)
            for clip, label, measures in each
            for multiplier, point in zip(MULTIPLIERS, measures, strict=True)
        ],
        details=True,
    )
    panels = {
        clip: {label: [(p.rate, p.psnr) for p in curves[label][clip]] for label in curves}
        for clip in bench.clips
    }
    claims = [
        judge(
            f"At its rate for lambda {n}, the memory beats {label} blocks from one picture",
            {clip: _gain(curves["memory"][clip], curves[label][clip], n) for clip in bench.clips},
            "dB",
            f"in figures {figures}",
            above=0,
        )
        for label, figures in (("16x16", "4.3 and 4.4"), ("8x8", "5.1 and 5.2"))
        for n in (MULTIPLIER, 0)
    ]
    return StudyResult(
        f"{material.method} Unless a curve says otherwise, it has the median of three and joint "
        f"books, for the memory of {refs} with finite states. Two curves are compared at the "
        f"memory's rate, or the nearest that the other reaches. {INTERPOLATION}",
        [limited, points],
        [Plot("curves", "Prediction", "bits per 16x16 samples", "PSNR (dB)", panels)],
        claims,
    )
