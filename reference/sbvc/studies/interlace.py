"""Interlaced coding against progressive coding at field rate: SUB table 3.1."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from sbvc.encoder.option_values import DEFAULT_GOP
from sbvc.encoder.options import Options
from sbvc.encoder.presets import PRESETS
from sbvc.errors import InputError
from sbvc.studies import curves as rd
from sbvc.studies import mpeg2
from sbvc.studies.bench import Bench, Clip, deinterlaced
from sbvc.studies.coders import Point, code_mpeg2, sbvc_coder
from sbvc.studies.results import (
    CLIP,
    Cell,
    Column,
    StudyResult,
    Table,
    decibels,
    judge,
    kilobits,
)
from sbvc.tools.quantiser import MAX_QP
from sbvc.video.interlace import interlace

METHOD = (
    "Progressive clips are interlaced first. One arm codes the interlaced frames, MPEG-2 with "
    "its interlaced tools; the other de-interlaces, codes at field rate and "
    "re-interlaces. Anchors are equally far apart in time. Two quantisers of the second arm give a "
    "low and a high rate, for SUB's 3 and 6 Mbit/s, and the first arm is read at those rates. "
    f"{rd.INTERPOLATION} sbvc is the subband profile with the {{preset}} preset."
)

#: What progressive coding gains in table 3.1 at 6 and at 3 Mbit/s, on Bus and Basketball.
_PUBLISHED = {"high": "-0.40 to -0.58", "low": "+0.25 to +0.32"}
#: For each coder, the quantisers of the interlaced arm and of the progressive one.
_MPEG2_QUANTISERS = (4, 6, 9, 14, 22), (6, 12)
_SBVC_QUANTISERS = (7, 12, 22), (7, 14)


def study(bench: Bench, *, preset: str = "paper") -> StudyResult:
    progressive = Options(preset=preset)
    bframes = (PRESETS[preset].bframes - 1) // 2
    as_frames = replace(progressive, deinterlace=False, gop=DEFAULT_GOP // 2, bframes=bframes)
    bench.require_mpeg2()
    bench = replace(bench, clips={name: _interlaced(name, c) for name, c in bench.clips.items()})
    at_field_rate = bench.run({id(c): partial(deinterlaced, c) for c in bench.clips.values()})

    def mpeg2_fields(clip: Clip, quantiser: int) -> Callable[[], Point]:
        return partial(code_mpeg2, at_field_rate[id(clip)], quantiser, original=clip)

    coders = {
        "MPEG-2 interlaced": (_mpeg2_frames, _MPEG2_QUANTISERS[0]),
        "MPEG-2 progressive": (mpeg2_fields, _MPEG2_QUANTISERS[1]),
        "sbvc interlaced": (sbvc_coder(as_frames), _SBVC_QUANTISERS[0]),
        "sbvc progressive": (sbvc_coder(progressive), _SBVC_QUANTISERS[1]),
    }
    curves = rd.measure(bench, coders)
    limits = {"MPEG-2": (mpeg2.LEAST_QUANTISER, mpeg2.GREATEST_QUANTISER), "sbvc": (1, MAX_QP)}

    rows: list[tuple[Cell, ...]] = []
    gains: dict[tuple[str, str], dict[str, float]] = {}
    for coder, limit in limits.items():
        frames, fields = f"{coder} interlaced", f"{coder} progressive"
        rd.extend(bench, curves, frames, coders[frames][0], fields, limit)
        for name, by_coder in curves.items():
            for level, point in zip(_PUBLISHED, by_coder[fields], strict=True):
                psnr = rd.psnr_at(rd.full(by_coder[frames]), point.bitrate)
                gain = gains.setdefault((coder, level), {})[name] = point.psnr_y - psnr
                figures = point.bitrate / 1e3, psnr, point.psnr_y, gain
                rows.append((name, coder, *figures, _PUBLISHED[level] * (coder == "MPEG-2")))

    psnrs = decibels("interlaced"), decibels("re-interlaced"), decibels("gain", "+.2f")
    columns = (CLIP, Column("coder"), kilobits("rate"), *psnrs, decibels("published"))
    claims = []
    for coder in limits:
        for level, least, outcome in (("low", 0, "is no worse"), ("high", -0.6, "loses little")):
            statement = f"With {coder} at the {level} rate, progressive coding {outcome}"
            published = f"{_PUBLISHED[level]} dB" if coder == "MPEG-2" else ""
            claims.append(judge(statement, gains[coder, level], "dB", published, least=least))
    return StudyResult(
        METHOD.format(preset=preset),
        [
            Table("psnr", "Table 3.1: luma PSNR at equal rate", columns, rows),
            rd.points_table(curves),
        ],
        [rd.plot(curves)],
        claims,
    )


def _interlaced(name: str, clip: Clip) -> Clip:
    if clip.is_interlaced:
        return clip
    if len(clip.pictures) < 2:
        raise InputError(f"{name}: interlacing a progressive clip needs at least two pictures")
    pictures, seconds = clip.format.frame_rate
    format = replace(clip.format, frame_rate=(pictures, 2 * seconds), field_order="top-first")
    return Clip(format, list(interlace(clip.pictures, format.field_order)))


def _mpeg2_frames(clip: Clip, quantiser: int) -> Callable[[], Point]:
    return partial(code_mpeg2, clip, quantiser, mpeg2.interlaced_tools(clip.format.field_order))
