"""Compression: the BD-rate of any setting of sbvc against tuned MPEG-2."""

from collections.abc import Sequence

from sbvc.encoder.option_values import (
    share_of,
)
from sbvc.encoder.options import Options
from sbvc.errors import InputError
from sbvc.studies import curves as rd
from sbvc.studies import mpeg2
from sbvc.studies.bdrate import bd_rate
from sbvc.studies.bench import Bench
from sbvc.studies.coders import Point, mpeg2_coder, sbvc_coder, usual_quantisers
from sbvc.studies.results import StudyResult, clip_table, judge, mean, percent

METHOD = (
    "Each clip is coded at fixed quantisers and decoded. The BD-rate is on luma PSNR, counts every "
    "byte, and is negative where sbvc needs fewer bits."
)


def study(
    bench: Bench, *, options: Options | None = None, quantisers: Sequence[int] | None = None
) -> StudyResult:
    options = options or Options()
    rd.require_four(quantisers)
    bench.require_mpeg2()
    coders = {
        "sbvc": (sbvc_coder(options, decodes=True), quantisers or usual_quantisers(options)),
        "mpeg2": (mpeg2_coder, mpeg2.QUANTISERS),
    }
    curves = rd.measure(bench, coders)
    rates = {name: _bd_rate(name, by_coder) for name, by_coder in curves.items()}
    clips = [
        {
            "name": name,
            "pictures": len(clip.pictures),
            **{label: list(map(_plain, points)) for label, points in curves[name].items()},
            "bd_rate": rates[name],
        }
        for name, clip in bench.clips.items()
    ]
    published = "+5 to +9 % for subband" if options.profile == "subband" else ""
    return StudyResult(
        METHOD,
        [
            rd.points_table(curves, details=False),
            clip_table("bd-rate", "Against tuned MPEG-2", {percent("BD-rate"): rates}),
        ],
        [rd.plot(curves)],
        [judge("This setting costs at most 10 % over MPEG-2", rates, "%", published, most=10)],
        rd.missed_shares(curves, share_of(options)),
        {"clips": clips, "mean_bd_rate": mean(rates.values())},
    )


def _plain(point: Point) -> dict[str, float]:
    return {key: getattr(point, key) for key in ("quantiser", "size", "bitrate", "psnr_y")}


def _bd_rate(name: str, curves: dict[str, list[Point]]) -> float:
    try:
        return bd_rate(rd.full(curves["mpeg2"]), rd.full(curves["sbvc"]))
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
