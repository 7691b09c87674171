"""SUB 5.2: the admissible filter banks, ranked by an estimate and then by the real coder."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from sbvc.design.filters import Tolerances, admissible, estimate, neighbours, sampled_tiles
from sbvc.design.least_squares import Floats
from sbvc.design.signals import QUANTISERS, Pairs, signals
from sbvc.encoder.options import Options
from sbvc.encoder.presets import PRESETS
from sbvc.errors import InputError
from sbvc.studies.bench import Bench, Clip
from sbvc.studies.coders import encoded
from sbvc.studies.filter_ranking import PUBLISHED, SIF, Ranking
from sbvc.studies.results import StudyResult
from sbvc.tools.arrays import Ints
from sbvc.tools.filter_bank import FilterBank
from sbvc.tools.samples import PICTURE
from sbvc.video.picture import Picture, VideoFormat

#: So many banks from all over the estimated ranking are coded too, to check the estimate.
CHECKS = 24
_BATCH = 128


def design_filters(
    bench: Bench, pairs: Pairs, matrices: Ints, finalists: int
) -> tuple[FilterBank, StudyResult]:
    """The admissible bank of the least coded rate, and the report."""
    clips = [[plane for pair in listed for plane in signals(*pair)] for listed in pairs.values()]
    filters, tiled = admissible(Tolerances()), sampled_tiles([p for each in clips for p in each])
    batches = bench.run(
        {
            first: partial(estimate, filters[first : first + _BATCH], tiled, matrices[0])
            for first in range(0, len(filters), _BATCH)
        }
    )
    estimates = {bank: rate for batch in batches.values() for bank, rate in batch.items()}
    if not min(estimates.values()):
        raise InputError("the pictures are too flat to tell filters apart: give a natural clip")
    ranked = sorted(estimates, key=estimates.__getitem__)
    checks = [ranked[(2 * n + 1) * len(ranked) // (2 * CHECKS)] for n in range(CHECKS)]
    estimates = {bank: estimates[bank] for bank in ranked}
    coded: dict[FilterBank, Floats] = {}
    chosen = [*ranked[:finalists], *checks, PUBLISHED, SIF]
    while chosen:
        coded |= bench.run({bank: partial(_code, clips, bank, matrices) for bank in chosen})
        ranking = Ranking(list(pairs), len(filters), estimates, coded, checks)
        chosen = [bank for bank in neighbours(ranking.winner, ranked) if bank not in coded]
    return ranking.winner, ranking.result()


def _code(clips: Sequence[Sequence[Ints]], bank: FilterBank, matrices: Ints) -> Floats:
    """As `Ranking.coded`. A prediction error is coded as a picture about mid-grey, and clipped."""
    points = np.empty((len(clips), len(QUANTISERS), 2))
    for number, planes in enumerate(clips):
        height, width = planes[0].shape
        pictures: list[Picture] = [(PICTURE.clip(plane + PICTURE.grey),) for plane in planes]
        clip = Clip(VideoFormat(width, height, chroma="mono"), pictures)
        for index, qp in enumerate(QUANTISERS):
            options = Options(
                qp=round(qp / PRESETS["paper"].qp_factors[0]),
                gop=1,
                base_share="natural",
                coding="run-level",
                filter_bank=bank,
                matrices=matrices,
            )
            report = encoded(clip, options)[1]
            points[number, index] = 8 * report.size / np.size(planes), report.psnr_y
    return points
