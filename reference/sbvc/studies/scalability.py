"""What scalability costs: SUB figure 8.1 and tables 8.1 and 8.2."""

from collections.abc import Iterator, Mapping, Sequence

from sbvc.encoder.options import Options
from sbvc.errors import InputError
from sbvc.studies import curves as rd
from sbvc.studies import mpeg2
from sbvc.studies.bench import Bench
from sbvc.studies.coders import Coder, mpeg2_coder, sbvc_coder, usual_quantisers
from sbvc.studies.results import (
    Claim,
    Column,
    StudyResult,
    Table,
    clip_table,
    decibels,
    judge,
    kilobits,
    mean,
    percent,
)

CODERS = ("mpeg2", "single", "simulcast", "pyramid", "subband")
_LAYERED = CODERS[2:]
#: Simulcast and pyramid need coarser quantisers to come down to the rates of the others.
_WIDE_QUANTISERS = (5, 9, 16, 30)

METHOD = (
    "Preset {preset}, half the rate in the base layer. All figures come from one curve of fixed "
    "quantisers per coder and clip. The operating point is chosen by quantiser: it is the rate and "
    "PSNR of {anchor} at {quantiser}, where SUB has MPEG-2 at 6 Mbit/s. {interpolation} Base "
    "layers are measured against the low band of the source."
)

#: SUB's figures for Basketball and Bus. Figure 8.1 is known from the text of section 8.2.
_EQUAL_PSNR = {"simulcast": "+100", "pyramid": "+42 to +49", "subband": "+5 to +9"}
_EQUAL_RATE = {"simulcast": "about -3", "pyramid": "-2.2 to -2.4", "subband": "-0.5 to -0.6"}
_BASE_PSNR = {"simulcast": "32.47, 31.27", "pyramid": "33.40, 32.01", "subband": "32.46, 30.97"}

#: By coder, and then by clip.
Figures = dict[str, dict[str, float]]


def study(
    bench: Bench,
    *,
    preset: str = "paper",
    coders: Sequence[str] = CODERS,
    quantisers: Sequence[int] | None = None,
) -> StudyResult:
    if set(coders) - set(CODERS) or len(set(coders)) < 2:
        raise InputError(f"choose two or more of the coders {', '.join(CODERS)}")
    rd.require_four(quantisers)
    labels = [label for label in CODERS if label in coders]
    anchor, others = labels[0], labels[1:]
    layered = [label for label in labels if label in _LAYERED]
    if anchor == "mpeg2":
        bench.require_mpeg2()
    arms = {label: _coder(label, preset, quantisers) for label in labels}
    curves = rd.measure(bench.progressive(), arms)

    operating = {name: by_coder[anchor][2] for name, by_coder in curves.items()}
    extra_rate: Figures = {label: {} for label in others}
    gain: Figures = {label: {} for label in others}
    base_psnr: Figures = {label: {} for label in layered}
    shares: Figures = {label: {} for label in layered}
    for name, at in operating.items():
        for label in others:
            curve = rd.full(curves[name][label])
            extra_rate[label][name] = 100 * (rd.rate_at(curve, at.psnr_y) / at.bitrate - 1)
            gain[label][name] = rd.psnr_at(curve, at.bitrate) - at.psnr_y
        for label in layered:
            points = curves[name][label]
            base_psnr[label][name] = rd.psnr_at(rd.base(points), at.bitrate / 2)
            shares[label][name] = 100 * mean(point.base_share for point in points)
    bd_rates = {
        against: {label: rd.bd_rates(curves, against, label) for label in labels[index + 1 :]}
        for index, against in enumerate(labels[:-1])
        if against not in _LAYERED or index == 0
    }

    point = {
        kilobits("rate"): {name: at.bitrate / 1e3 for name, at in operating.items()},
        decibels("PSNR"): {name: at.psnr_y for name, at in operating.items()},
    }
    extra, difference = percent(""), decibels("", "+.2f")
    # SUB's differences are from MPEG-2, and stand beside no others.
    equal_psnr, equal_rate = (_EQUAL_PSNR, _EQUAL_RATE) if anchor == "mpeg2" else ({}, {})
    tables = [
        clip_table("operating-point", f"The operating point, from {anchor}", point),
        _table("equal-psnr", "Table 8.1: extra rate at that PSNR", extra, extra_rate, equal_psnr),
        _table("equal-rate", "Figure 8.1: PSNR gained at that rate", difference, gain, equal_rate),
    ]
    plots = [rd.plot(curves)]
    if layered:
        title = "Table 8.2: base-layer PSNR at half that rate (published: Basketball, Bus)"
        tables.append(_table("base-psnr", title, decibels(""), base_psnr, _BASE_PSNR))
        tables.append(_table("base-share", "Mean base share reached", percent("", ".1f"), shares))
        plots.append(rd.plot(curves, rd.base))
    for against, rates in bd_rates.items():
        tables.append(_table(f"bd-rate-{against}", f"BD-rate against {against}", extra, rates))

    quantiser = f"quantiser {next(iter(operating.values())).quantiser}"
    return StudyResult(
        METHOD.format(
            preset=preset, anchor=anchor, quantiser=quantiser, interpolation=rd.INTERPOLATION
        ),
        [*tables, rd.points_table(curves)],
        plots,
        [
            *(_published_claims(extra_rate) if anchor == "mpeg2" else ()),
            *_claims(curves, labels, base_psnr),
        ],
        rd.missed_shares(curves),
    )


def _coder(
    label: str, preset: str, quantisers: Sequence[int] | None
) -> tuple[Coder, Sequence[int]]:
    if label == "mpeg2":
        return mpeg2_coder, mpeg2.QUANTISERS
    options = Options(profile=label, preset=preset)
    usual = _WIDE_QUANTISERS if label in ("simulcast", "pyramid") else usual_quantisers(options)
    return sbvc_coder(options), quantisers or usual


def _table(
    name: str, title: str, like: Column, figures: Figures, published: Mapping[str, str] = {}
) -> Table:
    columns = {Column(label, like.unit, like.style): each for label, each in figures.items()}
    rows = [("published", *(published.get(label, "") for label in figures))] if published else []
    return clip_table(name, title, columns, *rows)


def _published_claims(extra_rate: Figures) -> Iterator[Claim]:
    where = "over MPEG-2 at the operating point"
    if rates := extra_rate.get("subband"):
        yield judge(f"Subband costs at most 10 % {where}", rates, "%", "+5 to +9 %", most=10)
    if rates := extra_rate.get("pyramid"):
        yield judge(f"Pyramid costs more than 40 % {where}", rates, "%", "+42 to +49 %", above=40)


def _claims(curves: rd.Curves, labels: Sequence[str], base_psnr: Figures) -> Iterator[Claim]:
    for test, against, most, statement, published in (
        ("subband", "mpeg2", 10, "costs at most 10 % over MPEG-2", "+5 to +9 % at one point"),
        ("subband", "single", 10, "costs at most 10 % over our single layer", ""),
        ("subband", "pyramid", 0, "needs no more than pyramid", "-26 to -27 % at one point"),
        ("subband", "simulcast", 0, "needs no more than simulcast", "-46 to -48 % at one point"),
        ("pyramid", "simulcast", 0, "needs no more than simulcast", "-26 to -29 % at one point"),
    ):
        if test in labels and against in labels:
            rates = rd.bd_rates(curves, against, test)
            yield judge(f"In BD-rate, {test} {statement}", rates, "%", published, most=most)
    if {"subband", "simulcast"} <= base_psnr.keys():
        ours, theirs = base_psnr["subband"], base_psnr["simulcast"]
        yield judge(
            "The base layer of subband loses at most 0.3 dB to that of simulcast",
            {name: ours[name] - theirs[name] for name in ours},
            "dB",
            "-0.01 to -0.3 dB",
            least=-0.3,
        )
