"""What one change of the encoder's options is worth at equal rate, from three codings."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from sbvc.encoder.options import Options
from sbvc.studies import curves as rd
from sbvc.studies.bench import Bench
from sbvc.studies.coders import sbvc_coder
from sbvc.studies.results import Claim, StudyResult, clip_table, decibels
from sbvc.tools.quantiser import MAX_QP

METHOD = (
    "Subband, {preset} preset, half the rate in the base layer. The operating point is chosen by "
    "quantiser: '{variant}' is coded at {qp}, and '{kept}' on either side of it, to be read at the "
    "same rate in each layer. {interpolation} The base layer is measured against the low band of "
    "the source."
)


@dataclass(frozen=True)
class Gains:
    """By clip, the dB that the first of two settings gains over the second in each layer."""

    method: str
    curves: rd.Curves
    base: dict[str, float]
    full: dict[str, float]

    def result(self, title: str, published: tuple[str, str], *claims: Claim) -> StudyResult:
        layers = {"base layer": self.base, "full picture": self.full}
        columns = {decibels(name, "+.2f"): gains for name, gains in layers.items()}
        return StudyResult(
            self.method,
            [
                clip_table("gain", title, columns, ("published", *published)),
                rd.points_table(self.curves),
            ],
            [rd.plot(self.curves), rd.plot(self.curves, rd.base)],
            claims,
            rd.missed_shares(self.curves),
        )


def gains_at_equal_rate(bench: Bench, settings: Mapping[str, Options], qp: int) -> Gains:
    """Compare two named settings at the rate that the second has at `qp`."""
    (kept, options), (variant, changed) = settings.items()
    changed = replace(changed, qp=qp)
    bench, coder, step = bench.progressive(), sbvc_coder(options), max(qp // 4, 1)
    around = max(qp - step, 1), min(qp + step, MAX_QP)
    curves = rd.measure(bench, {kept: (coder, around), variant: (sbvc_coder(changed), [qp])})
    rd.extend(bench, curves, kept, coder, variant, (1, MAX_QP), (rd.base, rd.full))

    def gains(layer: rd.Layer) -> dict[str, float]:
        return {
            name: rd.psnr_at(layer(by_coder[kept]), rate) - psnr
            for name, by_coder in curves.items()
            for rate, psnr in layer(by_coder[variant])
        }

    method = METHOD.format(
        preset=options.preset, variant=variant, kept=kept, qp=qp, interpolation=rd.INTERPOLATION
    )
    return Gains(method, curves, gains(rd.base), gains(rd.full))
