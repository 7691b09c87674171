"""The outcome of SUB 5.2's search as tables, figures 5.5 and 5.6, and claims."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sbvc.design.banks import ONE, in_full, magnitudes
from sbvc.design.filters import UNIT
from sbvc.design.least_squares import Floats
from sbvc.errors import InputError
from sbvc.studies.bdrate import bd_rate
from sbvc.studies.results import (
    Cell,
    Claim,
    Column,
    Plot,
    StudyResult,
    Table,
    decibels,
    judge,
    mean,
    percent,
)
from sbvc.tools.filter_bank import FILTER_BANKS, FilterBank

PUBLISHED, SIF = FILTER_BANKS["optimised"], FILTER_BANKS["mpeg-sif"]
_SHOWN = 5
_TAPS = Column("low-pass", f"1/{UNIT}")
_METHOD = (
    "Each admissible low-pass gets its partner, and an estimate of the bits that intra coding of "
    "a picture's luma and its prediction error takes at QP 10, 20, 30 and 40. The best by that "
    "estimate, a sample of the others and the two published banks are then coded as I pictures "
    "with run-level codes, and so are the neighbours of the best until none has a lower mean "
    "rate. Rate and PSNR are against the MPEG-SIF bank "
    "at the same QP, and the BD-rate at the same PSNR."
)


@dataclass(frozen=True)
class Ranking:
    """`estimates` are bits per sample, from the least up. `checks` are spread evenly over them.

    `coded` holds (clips, quantisers, 2): the real coder's bits per sample, and its PSNR.
    """

    clips: Sequence[str]
    admissible: int
    estimates: Mapping[FilterBank, float]
    coded: Mapping[FilterBank, Floats]
    checks: Sequence[FilterBank]

    @cached_property
    def order(self) -> list[FilterBank]:
        """The coded banks by their mean rate."""
        return sorted(self.coded, key=self._rate)

    @property
    def winner(self) -> FilterBank:
        return next(bank for bank in self.order if bank in self.estimates)

    def result(self) -> StudyResult:
        columns = (
            *(Column("bank"), _TAPS, Column("coded rank"), Column("estimated rank")),
            *(Column("rate", "bit/sample", ".4f"), percent("rate")),
            *(decibels("PSNR", "+.2f"), percent("BD-rate")),
        )
        shown = dict.fromkeys([*self.order[:_SHOWN], PUBLISHED, SIF])
        everything = [(n, _taps(b), r) for n, (b, r) in enumerate(self.estimates.items(), 1)]
        estimated = Column("rank"), _TAPS, Column("rate", "bit/sample", ".4f")
        tables = [
            Table("best", "The best banks and the published ones", columns, self._rows(shown)),
            Table("coded", "Every coded bank", columns, self._rows(self.order), details=True),
            Table("estimated", "Every bank", estimated, everything, details=True),
        ]
        rank = self._estimated_ranks[PUBLISHED]
        pairs = np.array([(self.estimates[bank], self._rate(bank)) for bank in self.checks])
        correlation = float(np.corrcoef(*pairs.argsort(axis=0).argsort(axis=0).T).min())
        better = sum(self._rate(bank) < self._rate(SIF) for bank in self.checks)
        notes = [
            f"{self.admissible} low-passes are admissible (published: 1715), and a stream can "
            f"carry the partners of {len(self.estimates)}.",
            f"The published filter ranks {rank} of those by the estimate; "
            f"{len(self.coded)} banks were coded.",
            f"Of the sample of {len(self.checks)}, {better} need less than MPEG-SIF (published: "
            "over 85 %).",
            f"Over that sample, estimate and coder have a rank correlation of {correlation:.3f}.",
        ]
        figures = {
            "admissible": self.admissible,
            "ranked": len(self.estimates),
            "published_rank": rank,
            "rank_correlation": correlation,
        }
        plots = [self._distribution(), self._responses()]
        return StudyResult(_METHOD, tables, plots, self._claims(), notes, figures)

    @cached_property
    def _estimated_ranks(self) -> dict[FilterBank, int]:
        return {bank: rank for rank, bank in enumerate(self.estimates, 1)}

    @cached_property
    def _names(self) -> dict[FilterBank, str]:
        return {self.winner: "designed", PUBLISHED: "published", SIF: "MPEG-SIF"}

    def _rate(self, bank: FilterBank) -> float:
        return float(self.coded[bank][..., 0].mean())

    def _against_sif(self, bank: FilterBank) -> Iterable[dict[str, float]]:
        """By clip: the extra rate in per cent, the extra PSNR, and the BD-rate."""
        figures = []
        for own, sif in zip(self.coded[bank], self.coded[SIF], strict=True):
            (rate, psnr), (sif_rate, sif_psnr) = own.mean(0).tolist(), sif.mean(0).tolist()
            try:
                at_equal_psnr = bd_rate(sif.tolist(), own.tolist())
            except InputError:
                at_equal_psnr = math.nan
            figures.append((100 * (rate / sif_rate - 1), psnr - sif_psnr, at_equal_psnr))
        return (dict(zip(self.clips, each, strict=True)) for each in zip(*figures, strict=True))

    def _rows(self, banks: Iterable[FilterBank]) -> list[Sequence[Cell]]:
        return [
            (
                *(self._names.get(bank, ""), _taps(bank), self.order.index(bank) + 1),
                *(self._estimated_ranks.get(bank, "outside"), self._rate(bank)),
                *(mean(each.values()) for each in self._against_sif(bank)),
            )
            for bank in banks
        ]

    def _claims(self) -> list[Claim]:
        rates, psnrs, _ = self._against_sif(PUBLISHED)
        return [
            judge("The published bank saves as much rate", rates, "%", "-18.1 %", most=-15),
            judge("The published bank gains as much PSNR", psnrs, "dB", "+0.8 dB", least=0.6),
        ]

    def _distribution(self) -> Plot:
        def shares(rates: Iterable[float]) -> list[tuple[float, float]]:
            listed = sorted(rates)
            return [(rate, 100 * (n + 0.5) / len(listed)) for n, rate in enumerate(listed)]

        def upright(rate: float) -> list[tuple[float, float]]:
            return [(rate, 0), (rate, 100)]

        panels = {
            "Estimated": {
                "all banks": shares(self.estimates.values()),
                "published": upright(self.estimates[PUBLISHED]),
            },
            "Coded": {
                "a sample of all banks": shares(map(self._rate, self.checks)),
                **{name: upright(self._rate(bank)) for bank, name in self._names.items()},
            },
        }
        title = "The admissible banks by their rate (SUB figure 5.5)"
        return Plot("rates", title, "rate (bit/sample)", "banks that need less (%)", panels)

    def _responses(self) -> Plot:
        frequencies = np.linspace(0, 1, 129)

        def curve(taps: Sequence[int]) -> list[tuple[float, float]]:
            return list(zip(frequencies, magnitudes(taps, frequencies), strict=True))

        panels = {
            "Low-pass": {name: curve(bank.low) for bank, name in self._names.items()},
            "High-pass": {name: curve(bank.high) for bank, name in self._names.items()},
        }
        title = "The analysis filters (SUB figure 5.6)"
        return Plot("responses", title, "frequency (pi)", "magnitude", panels)


def _taps(bank: FilterBank) -> str:
    return f"({' '.join(str(tap * UNIT // ONE) for tap in in_full(bank.low))})"
