"""Overlapped motion compensation on and off: SUB 6.1, which gives the reason but no figure."""

from sbvc.encoder.option_values import DEFAULT_QP
from sbvc.encoder.options import Options
from sbvc.studies.bench import Bench
from sbvc.studies.results import StudyResult, judge
from sbvc.studies.variants import gains_at_equal_rate


def study(bench: Bench, *, preset: str = "paper", qp: int = DEFAULT_QP) -> StudyResult:
    on, off = Options(preset=preset), Options(preset=preset, overlap=False)
    gains = gains_at_equal_rate(bench, {"overlap": on, "no overlap": off}, qp)
    return gains.result(
        "PSNR gained at equal rate by overlap",
        ("", "no figure"),
        judge("Overlap improves the full picture", gains.full, "dB", above=0),
    )
