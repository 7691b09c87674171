"""Vectors searched in the base signal against those from the full signal: SUB 6.1."""

from sbvc.encoder.option_values import DEFAULT_QP, SEARCHES
from sbvc.encoder.options import Options
from sbvc.studies.bench import Bench
from sbvc.studies.results import StudyResult, judge
from sbvc.studies.variants import gains_at_equal_rate

#: What this project takes SUB's "about the same" to mean, in dB.
ABOUT_EQUAL = 0.2


def study(bench: Bench, *, qp: int = DEFAULT_QP) -> StudyResult:
    settings = {f"{signal} search": Options(search=signal) for signal in SEARCHES}
    gains = gains_at_equal_rate(bench, settings, qp)
    return gains.result(
        "PSNR gained at equal rate by searching in the base signal",
        ("+0.6", "about 0"),
        judge("Base vectors improve the base layer", gains.base, "dB", "+0.6 dB", above=0),
        judge("They gain as much as published", gains.base, "dB", "+0.6 dB", least=0.6),
        judge(
            "The full picture is about the same with either",
            gains.full,
            "dB",
            "about 0 dB",
            least=-ABOUT_EQUAL,
            most=ABOUT_EQUAL,
        ),
    )
