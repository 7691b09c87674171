"""What scalability costs the H.264 coder (AVC table 2 and figure 3), and x264 beside it."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from sbvc.avc.tools.resampling import decimate
from sbvc.dispatch import decode
from sbvc.encoder.avc_options import DEFAULT_BFRAMES
from sbvc.encoder.option_values import DEFAULT_GOP
from sbvc.encoder.options import Options
from sbvc.studies import curves as rd
from sbvc.studies.bench import Bench, Clip
from sbvc.studies.coders import Point, encoded
from sbvc.studies.ffmpeg import find_ffmpeg
from sbvc.studies.results import (
    CLIP,
    Cell,
    Column,
    Plot,
    StudyResult,
    Table,
    clip_table,
    decibels,
    judge,
    kilobits,
    mean,
    percent,
)
from sbvc.studies.x264 import code_x264, ffmpeg_decodes
from sbvc.video.picture import Video
from sbvc.video.quality import compare

SETTINGS = ("single", "scalable", "simulcast")
#: AVC's QP of P pictures is 21, on a draft's scale that lay 12 below H.264's (erratum AVC 4).
TABLE_QP = 33


@dataclass(frozen=True)
class _Coding:
    point: Point
    #: Whether ffmpeg gives our base pictures from the whole file.
    agrees: bool
    #: Pictures per second of processor time.
    encoding: float
    decoding: float


def _code(clip: Clip, options: Options) -> _Coding:
    assert options.qp is not None
    start = time.thread_time()
    stream, report = encoded(clip, options)
    middle = time.thread_time()
    psnr_y = compare(clip.video, decode(stream)).psnr["Y"]
    seconds = middle - start, time.thread_time() - middle
    speeds = [len(clip.pictures) / max(each, 1e-6) for each in seconds]
    point = Point(options.qp, len(stream), 8 * len(stream) / clip.seconds, psnr_y)
    base = decode(stream, "base")
    pictures = list(base.pictures)
    if options.layers != "single":
        source = (decimate(each, base.format.plane_shapes) for each in clip.pictures[::2])
        quality = compare(Video(base.format, source), Video(base.format, pictures)).psnr["Y"]
        point = replace(point, base_share=report.base_share, base_psnr_y=quality)
    samples = b"".join(plane.tobytes() for picture in pictures for plane in picture)
    return _Coding(point, ffmpeg_decodes(stream) == samples, *speeds)


def study(
    bench: Bench, *, preset: str = "paper", quantisers: Sequence[int] = (25, 29, TABLE_QP, 37)
) -> StudyResult:
    """Table 2 is at the quantiser nearest to AVC's."""
    rd.require_four(quantisers)
    find_ffmpeg()
    bench, qps = bench.progressive(), sorted(set(quantisers))
    codings = bench.run(
        {
            (name, layers, qp): partial(
                _code, clip, Options(profile="avc", preset=preset, layers=layers, qp=qp)
            )
            for name, clip in bench.clips.items()
            for layers in SETTINGS
            for qp in qps
        }
    )
    anchor = partial(code_x264, gop=DEFAULT_GOP, bframes=DEFAULT_BFRAMES)
    curves = rd.measure(bench, {"x264": (lambda clip, qp: partial(anchor, clip, qp), qps)})
    for (name, layers, _), coding in codings.items():
        curves[name].setdefault(layers, []).append(coding.point)
    scalable, simulcast = (rd.bd_rates(curves, "single", each) for each in SETTINGS[1:])
    saving, behind = (
        rd.bd_rates(curves, "simulcast", "scalable"),
        rd.bd_rates(curves, "x264", "single"),
    )
    shares = {n: 100 * mean(p.base_share for p in each["scalable"]) for n, each in curves.items()}
    differing = {n: sum(not c.agrees for key, c in codings.items() if key[0] == n) for n in curves}
    columns = {
        percent("scalable over single"): scalable,
        percent("simulcast over single"): simulcast,
        percent("base share", ".1f"): shares,
        percent("single over x264"): behind,
    }
    row = qps.index(min(qps, key=lambda qp: abs(qp - TABLE_QP)))
    return StudyResult(
        f"The avc profile with the {preset} preset, and equal quantisers in both layers. Every "
        "byte counts. The base layer is measured against its own input. x264 is libx264 -preset "
        "medium -tune psnr -qp, the same GOP and number of B pictures, and no adaptive types. "
        + rd.INTERPOLATION,
        [
            _table_2(curves, row),
            clip_table("bd-rate", "BD-rates", columns),
            _speeds(codings),
            rd.points_table(curves),
        ],
        [_figure_3(curves), rd.plot(curves)],
        [
            judge("Scalability costs little", scalable, "%", "-1 to +15 %", most=15),
            judge("The scalable coder beats simulcast", saving, "%", "mostly", most=0),
            judge("The base layer's share", shares, "%", "15 to 22 %", least=15, most=22),
            judge("The single layer is near x264", behind, "%", most=20),
            judge("ffmpeg decodes our base layer", differing, "differing streams", most=0),
        ],
    )


def _table_2(curves: rd.Curves, index: int) -> Table:
    rows: list[Sequence[Cell]] = []
    for name, by_coder in curves.items():
        single, scalable, simulcast = (by_coder[each][index] for each in SETTINGS)
        whole = scalable.bitrate / 1e3
        rows += [
            (name, "base layer", scalable.base_psnr_y, whole * scalable.base_share),
            (name, "enhancement layer", scalable.psnr_y, whole * (1 - scalable.base_share)),
            (name, "whole scalable coder", scalable.psnr_y, whole),
            (name, "simulcast", simulcast.psnr_y, simulcast.bitrate / 1e3),
            (name, "single layer", single.psnr_y, single.bitrate / 1e3),
        ]
    columns = CLIP, Column("coder"), decibels("luma PSNR"), kilobits("rate")
    return Table("table-2", f"As in AVC table 2, at QP {single.quantiser}", columns, rows)


def _speeds(codings: Mapping[tuple[str, str, int], _Coding]) -> Table:
    rows = [
        (name, qp, each.point.bitrate / 1e3, each.encoding, each.decoding)
        for (name, layers, qp), each in codings.items()
        if layers == "scalable"
    ]
    speeds = (Column(name, "pictures/s", ".1f") for name in ("encoding", "decoding"))
    return Table(
        "speed",
        "Speed of the scalable coder",
        (CLIP, Column("QP"), kilobits("rate"), *speeds),
        rows,
    )


def _figure_3(curves: rd.Curves) -> Plot:
    """Each rate over that of the single layer at the same PSNR, where its curve reaches."""
    panels = {
        name: {
            label: [
                (
                    point.psnr_y,
                    100 * point.bitrate / rd.rate_at(rd.full(each["single"]), point.psnr_y),
                )
                for point in each[label]
            ]
            for label in SETTINGS
        }
        for name, each in curves.items()
    }
    return Plot(
        "figure-3", "As in AVC figure 3", "luma PSNR (dB)", "rate (% of a single layer)", panels
    )
