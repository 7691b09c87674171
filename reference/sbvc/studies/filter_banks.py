"""Band splits and filter lengths in the complete filterbank coder (BANK 2.1.3)."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from importlib.resources import files

import numpy as np

from sbvc.dispatch import decode
from sbvc.encoder.band_plan import NAMED_SPLITS, BandPlan
from sbvc.encoder.design_file import LATTICES, parse_design
from sbvc.encoder.lattice_file import plan_of
from sbvc.encoder.option_values import band_plan_of
from sbvc.encoder.options import Options
from sbvc.errors import InputError
from sbvc.studies import band_entropy
from sbvc.studies import curves as rd
from sbvc.studies.band_entropy import NEARLY_EMPTY, TOLERANCE, BandAccount
from sbvc.studies.bench import Bench, Clip
from sbvc.studies.coders import Point, encoded, sbvc_coder, usual_quantisers
from sbvc.studies.lattice_design import taps_of
from sbvc.studies.results import CLIP, Column, StudyResult, Table, judge, mean, percent
from sbvc.tools.band_split import LOSSLESS, split_text

ANCHOR = Options(profile="single", preset="paper", gop=12, bframes=0)
LOSSLESS_PICTURES = 2
METHOD = (
    "BD-rate of the filterbank profile against single with the paper preset, both with an I "
    "picture every twelve and no B pictures. The profile also has quarter-sample vectors, the "
    "sharp filter and overlap, which the anchor lacks, so only the differences between rows are "
    "due to the bank alone. Coders are named by split and taps. Decoding is timed at the second "
    f"quantiser, and the first {LOSSLESS_PICTURES} pictures are also coded losslessly. Entropy is "
    "of zero order, from each picture's own counts, or where pooled, from the clip's. The last "
    "two columns of its table are about single pictures, "
    f"where a band with levels but under {NEARLY_EMPTY} bits is nearly empty."
)


def trained_plans() -> dict[str, BandPlan]:
    """By names such as "wavelet-6". Annex K.3 says how they were designed."""
    name, splits = "trained_lattices.jsonl", {text: name for name, text in NAMED_SPLITS.items()}
    lines = files(__package__).joinpath(name).read_bytes().splitlines()
    plans = (parse_design(line, name, "lattices", {LATTICES: plan_of}) for line in lines)
    return {f"{splits[split_text(plan.split)]}-{taps_of(plan)}": plan for plan in plans}


@dataclass(frozen=True)
class _Coding:
    point: Point
    accounts: dict[tuple[int, int], BandAccount]
    pictures_per_second: float


def _code(clip: Clip, options: Options, is_accounted: bool, is_timed: bool) -> _Coding:
    assert options.qp is not None
    stream, report = encoded(clip, options)
    start = time.thread_time()
    count = sum(1 for _ in decode(stream).pictures) if is_timed else 0
    speed = count / max(time.thread_time() - start, 1e-6)
    point = Point(options.qp, len(stream), 8 * len(stream) / clip.seconds, report.psnr_y)
    return _Coding(point, band_entropy.accounts_of(stream) if is_accounted else {}, speed)


def _wrong_samples(clip: Clip, options: Options) -> int:
    clip = replace(clip, pictures=clip.pictures[:LOSSLESS_PICTURES])
    stream, _ = encoded(clip, replace(options, qp=LOSSLESS))
    return sum(
        int(np.count_nonzero(sent != received))
        for pictures in zip(clip.pictures, decode(stream).pictures, strict=True)
        for sent, received in zip(*pictures, strict=True)
    )


def _chosen(coders: Sequence[str] | None) -> dict[str, Options]:
    """The encoder's default comes first."""
    plans, default = trained_plans(), band_plan_of(Options(profile="filterbank")).bank()
    if unknown := [name for name in coders or () if name not in plans]:
        raise InputError(f"unknown coder {unknown[0]!r}; choose from {', '.join(plans)}")
    names = coders or sorted(plans, key=lambda name: plans[name].bank() != default)
    return {name: Options(profile="filterbank", gop=12, filter_bank=plans[name]) for name in names}


def study(
    bench: Bench, *, coders: Sequence[str] | None = None, quantisers: Sequence[int] = (5, 9, 15, 26)
) -> StudyResult:
    """The claims on rate and entropy are about the first of the coders."""
    rd.require_four(quantisers)
    chosen, qps = _chosen(coders), sorted(set(quantisers))
    bench, first = bench.progressive(), next(iter(chosen))
    cases = {
        (name, label): (clip, options)
        for name, clip in bench.clips.items()
        for label, options in chosen.items()
    }
    jobs = {
        (name, label, qp): partial(
            _code, clip, replace(options, qp=qp), label == first, qp == qps[1]
        )
        for (name, label), (clip, options) in cases.items()
        for qp in qps
    }
    curves = rd.measure(bench, {"single": (sbvc_coder(ANCHOR), usual_quantisers(ANCHOR))})
    codings = bench.run(jobs)
    wrong = bench.run({key: partial(_wrong_samples, *case) for key, case in cases.items()})
    for (name, label, _), coding in codings.items():
        curves[name].setdefault(label, []).append(coding.point)
    rates = {label: rd.bd_rates(curves, "single", label) for label in chosen}
    speeds = {
        label: [codings[n, label, qps[1]].pictures_per_second for n in curves] for label in chosen
    }
    accounts = {(n, qp): codings[n, first, qp].accounts for n in curves for qp in qps}
    worst = {
        name: band_entropy.worst_of([a for qp in qps for a in accounts[name, qp].values()]).excess
        for name in curves
    }
    tables = [
        Table(
            "rates",
            "BD-rate against single",
            (Column("coder"), *map(percent, curves), percent("mean")),
            [(label, *each.values(), mean(each.values())) for label, each in rates.items()],
        ),
        Table(
            "speed",
            "Pictures decoded in a second of processor time",
            (Column("coder"), *(Column(name, style=".0f") for name in curves)),
            [(label, *each) for label, each in speeds.items()],
        ),
        *_entropy_tables(first, accounts),
        rd.points_table(curves),
    ]
    errors = {name: sum(wrong[name, label] for label in chosen) for name in curves}
    claims = [
        judge(f"{first} is no worse than single", rates[first], "%", most=0),
        judge("Even the worst band is near its entropy", worst, "%", most=TOLERANCE),
        judge("Quantiser 1 is lossless with every bank", errors, "wrong samples", most=0),
    ]
    return StudyResult(METHOD, tables, [rd.plot(curves)], claims)


def _entropy_tables(
    label: str, accounts: dict[tuple[str, int], dict[tuple[int, int], BandAccount]]
) -> tuple[Table, Table]:
    coding = CLIP, Column("quantiser")
    band = (
        Column("plane"),
        Column("band"),
        Column("bits"),
        *(Column(name, "bits", ".0f") for name in ("entropy", "pooled")),
    )
    summaries = [(*key, *band_entropy.summary([*each.values()])) for key, each in accounts.items()]
    rows = [
        (*key, *place, sum(account.bits), sum(account.entropies), account.pooled, account.excess)
        for key, each in accounts.items()
        for place, account in each.items()
    ]
    return (
        Table(
            "entropy", f"Bits beyond entropy, {label}", (*coding, *band_entropy.COLUMNS), summaries
        ),
        Table("bands", f"Every band, {label}", (*coding, *band, percent("excess")), rows, True),
    )
