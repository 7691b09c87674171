"""Compression: the BD-rate of sbvc against tuned MPEG-2."""

import io
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from statistics import fmean

from sbvc.decoder.decode import decode
from sbvc.encoder.encode import encode
from sbvc.encoder.options import Options
from sbvc.errors import InputError, UnsupportedError
from sbvc.studies import mpeg2
from sbvc.studies.bdrate import MIN_POINTS, bd_rate
from sbvc.studies.jobs import run_jobs
from sbvc.video.picture import Video
from sbvc.video.quality import compare

QUANTISERS = (3, 6, 10, 18)
FRAMES = 25


@dataclass(frozen=True)
class Point:
    """One coding of a clip: every byte of the file, and the luma PSNR of its decode."""

    quantiser: int
    size: int
    bitrate: float
    psnr_y: float


@dataclass(frozen=True)
class ClipResult:
    name: str
    pictures: int
    sbvc: list[Point]
    mpeg2: list[Point]
    #: In per cent; negative where sbvc needs fewer bits.
    bd_rate: float


@dataclass(frozen=True)
class CompressionResult:
    clips: list[ClipResult]
    mean_bd_rate: float


def compression_study(
    clips: Mapping[str, Video],
    options: Options | None = None,
    *,
    quantisers: Sequence[int] = QUANTISERS,
    frames: int = FRAMES,
    executor: Executor | None = None,
    on_point: Callable[[], None] | None = None,
) -> CompressionResult:
    """Code the first `frames` pictures of each named clip with both coders.

    Each point is one job for `executor`, and carries its pictures, so workers need no shared
    files. `on_point` is called as each result arrives.
    """
    if not clips or frames < 1:
        raise InputError("the study needs at least one clip and one picture")
    if len(set(quantisers)) < MIN_POINTS:
        raise InputError(f"a BD-rate needs at least {MIN_POINTS} different quantisers")
    settings = [replace(options or Options(), qp=qp, bitrate=None) for qp in quantisers]
    mpeg2.find_ffmpeg()
    loaded = {name: _load(name, video, frames) for name, video in clips.items()}
    jobs: list[Callable[[], tuple[int, float]]] = []
    for video, _ in loaded.values():
        jobs += [partial(_code_sbvc, video, setting) for setting in settings]
        jobs += [partial(_code_mpeg2, video, quantiser) for quantiser in mpeg2.QUANTISERS]
    outcomes = iter(run_jobs(jobs, executor, on_point))
    results = []
    for name, (video, count) in loaded.items():
        seconds = count / video.format.pictures_per_second
        ours = [_point(qp, *next(outcomes), seconds) for qp in quantisers]
        anchor = [_point(q, *next(outcomes), seconds) for q in mpeg2.QUANTISERS]
        results.append(ClipResult(name, count, ours, anchor, _bd_rate(name, anchor, ours)))
    return CompressionResult(results, fmean(result.bd_rate for result in results))


def _load(name: str, video: Video, frames: int) -> tuple[Video, int]:
    try:
        mpeg2.check_format(video.format)
    except UnsupportedError as error:
        raise UnsupportedError(f"{name}: {error}") from None
    pictures = list(islice(video.pictures, frames))
    if not pictures:
        raise InputError(f"{name}: there are no pictures")
    return Video(video.format, pictures), len(pictures)


def _code_sbvc(video: Video, options: Options) -> tuple[int, float]:
    output = io.BytesIO()
    encode(video, output, options)
    stream = output.getvalue()
    return len(stream), compare(video, decode(stream)).psnr["Y"]


def _code_mpeg2(video: Video, quantiser: int) -> tuple[int, float]:
    result = mpeg2.tuned_mpeg2(video, quantiser=quantiser)
    return result.size, result.psnr_y


def _point(quantiser: int, size: int, psnr_y: float, seconds: float) -> Point:
    return Point(quantiser, size, 8 * size / seconds, psnr_y)


def _bd_rate(name: str, anchor: list[Point], ours: list[Point]) -> float:
    try:
        return bd_rate([(p.size, p.psnr_y) for p in anchor], [(p.size, p.psnr_y) for p in ours])
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
