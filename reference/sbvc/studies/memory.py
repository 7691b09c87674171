"""Prediction PSNR against the memory's size and the frame rate: LTM figures 2.3 to 2.5."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from sbvc.design.surfaces import MACROBLOCK, check_clip, error_surfaces
from sbvc.encoder.options import Options
from sbvc.errors import InputError
from sbvc.studies.bench import Bench
from sbvc.studies.prediction import MEMORY, METHOD, luma
from sbvc.studies.results import CLIP, Cell, Column, Plot, StudyResult, Table, decibels, judge
from sbvc.tools.arrays import Ints
from sbvc.video.quality import psnr

#: The dB gained over one picture at 10 pictures/s, by memory size (figure 2.5).
PUBLISHED = {10: 1.8, 50: 2.3}


def _psnrs(planes: list[Ints], memory: int, step: int, first: int) -> list[float]:
    """For each size of a memory that holds every `step`-th picture before the predicted one."""
    errors, samples = np.zeros(memory, np.int64), 0
    for start in range(first, first + step):
        for surfaces in error_surfaces(planes[start - memory * step :: step], memory, 16, memory):
            least = np.minimum.accumulate(surfaces.min(axis=(3, 4)), axis=2)
            errors += least.sum(axis=(0, 1))
            samples += least[..., 0].size * MACROBLOCK**2
    return [psnr(error, samples) for error in errors.tolist()]


def study(bench: Bench, *, refs: int = MEMORY, steps: Sequence[int] = (1, 2, 3)) -> StudyResult:
    Options(refs=refs)
    if min(steps, default=0) < 1:
        raise InputError("steps is a list of whole numbers from 1")
    clips, steps, first = luma(bench), sorted(set(steps)), refs * max(steps)
    for name, planes in clips.items():
        check_clip(name, planes, refs, MACROBLOCK, first)
    psnrs = bench.run(
        {(n, s): partial(_psnrs, clips[n], refs, s, first) for n in clips for s in steps}
    )
    rates = {(n, s): float(bench.clips[n].format.pictures_per_second / s) for n, s in psnrs}
    sizes = sorted({size for size in (1, 2, 5, 10, 20, refs) if size <= refs})

    def gains(step: int, size: int = refs) -> dict[str, float]:
        return {name: psnrs[name, step][size - 1] - psnrs[name, step][0] for name in clips}

    claims = [judge("The memory improves the prediction", gains(steps[0]), "dB", above=0)]
    claims += [
        judge(
            f"{size} pictures gain as published",
            gains(steps[0], size),
            "dB",
            f"+{gain} dB",
            least=gain,
        )
        for size, gain in PUBLISHED.items()
        if size <= refs
    ]
    if len(steps) > 1:
        more = {name: gain - gains(steps[0])[name] for name, gain in gains(steps[-1]).items()}
        claims.append(judge("The gain grows as the frame rate falls", more, "dB", "so", above=0))
    columns = (CLIP, Column("pictures/s", style=".2f"), *(decibels(f"M = {m}") for m in sizes))
    rows: list[Sequence[Cell]] = [
        (n, rates[n, s], *(each[m - 1] for m in sizes)) for (n, s), each in psnrs.items()
    ]
    by_size = {
        n: {f"{rates[n, s]:.3g} pictures/s": list(enumerate(psnrs[n, s], 1)) for s in steps}
        for n in clips
    }
    by_rate = {
        n: {f"M = {m}": [(rates[n, s], psnrs[n, s][m - 1]) for s in steps] for m in sizes}
        for n in clips
    }
    return StudyResult(
        f"{METHOD} Lambda is 0. The pictures after the first {first} are predicted at every rate. "
        "Gains are judged at the highest rate; the published ones are for 10 pictures/s.",
        [Table("psnr", "Prediction PSNR", columns, rows)],
        [
            Plot("size", "Memory size", "pictures in the memory", "PSNR (dB)", by_size),
            Plot("rate", "Frame rate", "pictures/s", "PSNR (dB)", by_rate),
        ],
        claims,
    )
