"""The share of the rate that the low band takes without an SNR split: SUB 7.1."""

from functools import partial

from sbvc.encoder.options import Options
from sbvc.encoder.report import Report
from sbvc.studies.bench import Bench, Clip
from sbvc.studies.coders import encoded
from sbvc.studies.results import StudyResult, clip_table, decibels, judge, kilobits, percent

#: 6 Mbit/s at 720x576 and 50 pictures/s.
BITS_PER_SAMPLE = 6e6 / (720 * 576 * 50)

METHOD = (
    "Subband, paper preset, no SNR split, {point}. The share is that of the base layer, which "
    "holds the whole low band and all side information."
)
_SCALED = f"at SUB's 6 Mbit/s scaled to the clip ({BITS_PER_SAMPLE:.3f} bit per luma sample)"


def study(bench: Bench, *, qp: int | None = None) -> StudyResult:
    clips = bench.progressive().clips
    rates = {name: _scaled_rate(clip) if qp is None else None for name, clip in clips.items()}
    reports = bench.run(
        {
            name: partial(_report, clip, Options(qp=qp, bitrate=rates[name], base_share="natural"))
            for name, clip in clips.items()
        }
    )
    shares = {name: 100 * each.base_share for name, each in reports.items()}
    columns = {
        percent("share", ".1f"): shares,
        decibels("luma PSNR"): {name: each.psnr_y for name, each in reports.items()},
        kilobits("rate"): {name: each.bitrate / 1e3 for name, each in reports.items()},
    }
    if qp is None:
        columns[kilobits("aim")] = {name: _scaled_rate(clip) / 1e3 for name, clip in clips.items()}
    published = ("published", "70 to 80", *[""] * (len(columns) - 1))
    return StudyResult(
        METHOD.format(point=_SCALED if qp is None else f"at quantiser {qp}"),
        [clip_table("share", "The low band's share of the rate", columns, published)],
        [],
        [
            judge("The low band takes 70 to 80 %", shares, "%", "70 to 80 %", least=70, most=80),
            judge("It takes over half, so a split is needed", shares, "%", "70 to 80 %", above=50),
        ],
    )


def _scaled_rate(clip: Clip) -> int:
    format = clip.format
    return max(
        round(BITS_PER_SAMPLE * format.width * format.height * format.pictures_per_second), 1
    )


def _report(clip: Clip, options: Options) -> Report:
    return encoded(clip, options)[1]
