"""Rate-distortion curves: measuring them, reading between their points, and showing them."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence

import numpy as np

from sbvc.encoder.pipeline import SHARE_TOLERANCE
from sbvc.errors import InputError
from sbvc.studies.bdrate import MIN_POINTS, Curve, bd_rate
from sbvc.studies.bench import Bench
from sbvc.studies.coders import Coder, Point
from sbvc.studies.results import CLIP, Column, Plot, Table, decibels, kilobits, percent

#: By clip, and then by coder.
Curves = dict[str, dict[str, list[Point]]]
#: The curve of one layer.
Layer = Callable[[Sequence[Point]], Curve]

INTERPOLATION = (
    "PSNR is interpolated linearly in the logarithm of the rate, and never extrapolated."
)


def full(points: Sequence[Point]) -> Curve:
    return [(point.bitrate, point.psnr_y) for point in points]


def base(points: Sequence[Point]) -> Curve:
    return [(point.bitrate * point.base_share, point.base_psnr_y) for point in points]


def measure(bench: Bench, coders: Mapping[str, tuple[Coder, Sequence[int]]]) -> Curves:
    """Code every clip with each named coder at each of its quantisers."""
    points = bench.run(
        {
            (name, label, quantiser): coder(clip, quantiser)
            for name, clip in bench.clips.items()
            for label, (coder, quantisers) in coders.items()
            for quantiser in sorted(quantisers)
        }
    )
    curves: Curves = {name: {label: [] for label in coders} for name in bench.clips}
    for (name, label, _), point in points.items():
        curves[name][label].append(point)
    return curves


def extend(
    bench: Bench,
    curves: Curves,
    label: str,
    coder: Coder,
    to_cover: str,
    limits: tuple[int, int],
    layers: Iterable[Layer] = (full,),
) -> None:
    """Where a curve does not span the rates of another, give it one more point at that end."""
    jobs = {}
    for name, by_coder in curves.items():
        points = by_coder[label]
        finest, coarsest = points[0].quantiser, points[-1].quantiser
        for layer in layers:
            have, need = ([rate for rate, _ in layer(by_coder[each])] for each in (label, to_cover))
            if max(need) > max(have) and (finer := max(finest // 2, limits[0])) < finest:
                jobs[name, finer] = coder(bench.clips[name], finer)
            if min(need) < min(have) and (coarser := min(2 * coarsest, limits[1])) > coarsest:
                jobs[name, coarser] = coder(bench.clips[name], coarser)
    for (name, _), point in bench.run(jobs).items():
        curves[name][label].append(point)
        curves[name][label].sort(key=lambda each: each.quantiser)


def require_four(quantisers: Sequence[int] | None) -> None:
    if quantisers is not None and len(set(quantisers)) < MIN_POINTS:
        raise InputError(f"a BD-rate needs at least {MIN_POINTS} different quantisers")


def psnr_at(curve: Curve, rate: float) -> float:
    """NaN outside the curve."""
    return _between([(math.log(r), psnr) for r, psnr in curve], math.log(rate))


def rate_at(curve: Curve, psnr: float) -> float:
    """NaN outside the curve."""
    return math.exp(_between([(p, math.log(rate)) for rate, p in curve], psnr))


def bd_rates(curves: Curves, anchor: str, test: str, layer: Layer = full) -> dict[str, float]:
    """By clip; NaN where the curves do not overlap or have a lossless point."""
    rates = {}
    for name, by_coder in curves.items():
        try:
            rates[name] = bd_rate(layer(by_coder[anchor]), layer(by_coder[test]))
        except InputError:
            rates[name] = math.nan
    return rates


def points_table(curves: Curves, *, details: bool = True) -> Table:
    columns = (CLIP, Column("coder"), Column("quantiser"), Column("bytes"), kilobits("rate"))
    qualities = (decibels("luma PSNR"), percent("base share", ".1f"), decibels("base PSNR"))
    rows = [
        (name, label, p.quantiser, p.size, p.bitrate / 1e3, p.psnr_y, *_of_base(p))
        for name, by_coder in curves.items()
        for label, points in by_coder.items()
        for p in points
    ]
    return Table("points", "Every coding", (*columns, *qualities), rows, details)


def plot(curves: Curves, layer: Layer = full) -> Plot:
    panels = {
        name: {
            label: [(rate / 1e3, psnr) for rate, psnr in layer(points)]
            for label, points in by_coder.items()
            if not math.isnan(layer(points)[0][0])
        }
        for name, by_coder in curves.items()
    }
    name, title = ("base", "Base layer") if layer is base else ("full", "Full picture")
    return Plot(name, title, "rate (kbit/s)", "luma PSNR (dB)", panels)


def missed_shares(curves: Curves, share: float | None = 0.5) -> list[str]:
    """A note for each curve on which the encoder did not meet the base share."""
    notes = []
    for name, by_coder in curves.items():
        for label, points in by_coder.items():
            missed = [p for p in points if share and abs(p.base_share - share) > SHARE_TOLERANCE]
            if missed:
                where = ", ".join(f"{p.base_share:.2f} at quantiser {p.quantiser}" for p in missed)
                notes.append(f"{name}, {label}: the base share is not {share:g} but {where}.")
    return notes


def _of_base(point: Point) -> tuple[float, float]:
    return 100 * point.base_share, point.base_psnr_y


def _between(points: Sequence[tuple[float, float]], x: float) -> float:
    usable = sorted(point for point in points if all(map(math.isfinite, point)))
    if not usable or not usable[0][0] <= x <= usable[-1][0]:
        return math.nan
    xs, ys = zip(*usable, strict=True)
    return float(np.interp(x, xs, ys))
