"""The best preset against tuned MPEG-2, and what scalability costs with it."""

from collections.abc import Sequence

from sbvc.encoder.options import Options
from sbvc.studies import curves as rd
from sbvc.studies import mpeg2
from sbvc.studies.bench import Bench
from sbvc.studies.coders import mpeg2_coder, sbvc_coder, usual_quantisers
from sbvc.studies.results import StudyResult, clip_table, judge, percent

METHOD = (
    "BD-rates on luma PSNR from one curve of fixed quantisers per coder, with half the rate in the "
    "base layer. Base layers are compared at their own rates, against the low band of the source."
)

_SETTINGS = (("single", "best"), ("subband", "best"), ("subband", "paper"))
#: Heading, coder, anchor, layer, and this project's limit for the mean BD-rate.
_GOALS = (
    ("single : MPEG-2", "single best", "mpeg2", rd.full, -30),
    ("subband : MPEG-2", "subband best", "mpeg2", rd.full, -20),
    ("subband : single", "subband best", "single best", rd.full, 15),
    ("base : paper's base", "subband best", "subband paper", rd.base, 0),
)


def study(bench: Bench, *, quantisers: Sequence[int] | None = None) -> StudyResult:
    rd.require_four(quantisers)
    bench.require_mpeg2()
    settings = [Options(profile=profile, preset=preset) for profile, preset in _SETTINGS]
    coders = {
        f"{each.profile} {each.preset}": (sbvc_coder(each), quantisers or usual_quantisers(each))
        for each in settings
    }
    curves = rd.measure(bench.progressive(), {"mpeg2": (mpeg2_coder, mpeg2.QUANTISERS), **coders})

    columns, claims = {}, []
    for heading, test, anchor, layer, limit in _GOALS:
        rates = columns[percent(heading)] = rd.bd_rates(curves, anchor, test, layer)
        what = "base-layer BD-rate" if layer is rd.base else "BD-rate"
        statement = f"The {what} of {test} against {anchor} meets its goal"
        claims.append(judge(statement, rates, "%", most=limit))
    claims.append(
        judge(
            "With the same tools, scalability costs at most 10 %",
            rd.bd_rates(curves, "single best", "subband best"),
            "%",
            "+5 to +9 %, over MPEG-2",
            most=10,
        )
    )
    goals = ("goal", *(f"at most {goal[-1]:+}" for goal in _GOALS))
    return StudyResult(
        METHOD,
        [
            clip_table("bd-rate", "BD-rates of the best preset", columns, goals),
            rd.points_table(curves),
        ],
        [rd.plot(curves), rd.plot(curves, rd.base)],
        claims,
        rd.missed_shares(curves),
    )
