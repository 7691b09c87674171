"""Speed and memory on one core, beside ffmpeg's MPEG-2 on the same clip."""

import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from sbvc.dispatch import decode, encode
from sbvc.encoder.options import Options
from sbvc.errors import InputError, SbvcError, SbvcWarning
from sbvc.studies.mpeg2 import TIMINGS, mpeg2_near
from sbvc.studies.results import Column, StudyResult, Table, decibels, kilobits
from sbvc.video.io import read_video, write_video
from sbvc.video.picture import Video, VideoFormat
from sbvc.video.synthetic import synthetic_video

FRAMES = 49
_CIF = VideoFormat(352, 288, (30, 1))
_CIF_BITRATE = 1_500_000
#: ffmpeg reports its time in milliseconds.
_SHORTEST_TIME = 0.001
_COLUMNS = (
    *(Column("coder"), kilobits("rate"), decibels("luma PSNR")),
    *(Column(name, "pictures/s", ".1f") for name in ("encode", "decode")),
)


@dataclass(frozen=True)
class Speed:
    """One coder's figures. Speeds are pictures per second of processor time."""

    bitrate: float
    psnr_y: float
    encode: float
    decode: float


def speed_study(
    video: Video | None = None,
    options: Options | None = None,
    *,
    frames: int = FRAMES,
    on_picture: Callable[[], None] | None = None,
) -> StudyResult:
    """Time both coders on the first `frames` pictures of a clip, or of a synthetic one.

    Unless `options` sets a quantiser or a rate, the rate is 1.5 Mbit/s at 352x288, scaled with the
    area. Processor time counts all threads and no waiting, so it is what one free core would take.
    Each decoder counts with the fastest of TIMINGS runs.
    `on_picture` is called for each picture that sbvc encodes or decodes.
    """
    if frames < 1:
        raise InputError("the study needs at least one picture")
    video = video or synthetic_video(_CIF, frames)
    format, options = video.format, options or Options()
    targets = options.qp, options.qp_i, options.qp_b, options.bitrate, options.channel
    if all(each is None for each in targets):
        area = format.width * format.height / (_CIF.width * _CIF.height)
        options = replace(options, bitrate=max(10_000, round(_CIF_BITRATE * area)))
    with tempfile.TemporaryDirectory(prefix="sbvc-") as folder:
        # The clip streams from a file, so that it does not count as the codec's memory.
        clip = Path(folder, "clip.y4m")
        count = write_video(clip, Video(format, islice(video.pictures, frames)))
        ours = _time_sbvc(clip, count, options, on_picture or (lambda: None))
        peak_memory = _peak_memory()
        anchor = _time_mpeg2(clip, count, ours.bitrate, format)
    return _result(format, count, ours, anchor, peak_memory)


def _result(
    format: VideoFormat, count: int, ours: Speed, anchor: Speed | None, peak_memory: int | None
) -> StudyResult:
    """`anchor` is None where ffmpeg is absent or cannot code the clip."""
    rows = [
        (coder, each.bitrate / 1e3, each.psnr_y, each.encode, each.decode)
        for coder, each in (("sbvc", ours), ("tuned MPEG-2", anchor))
        if each is not None
    ]
    ratio = None if anchor is None else anchor.decode / ours.decode
    notes = [] if ratio is None else [f"decoding takes {ratio:.1f} times as long as ffmpeg's"]
    if peak_memory is not None:
        notes.append(f"peak memory of sbvc: {peak_memory / 1e6:.0f} MB")
    figures = {
        "width": format.width,
        "height": format.height,
        "pictures": count,
        "sbvc": ours,
        "mpeg2": anchor,
        "decode_time_ratio": ratio,
        "peak_memory": peak_memory,
    }
    method = f"{format.width}x{format.height}, {count} picture{'s' * (count > 1)}, one core"
    table = Table("coders", "By processor time", _COLUMNS, rows)
    return StudyResult(method, [table], [], [], notes, figures)


def _time_sbvc(clip: Path, count: int, options: Options, on_picture: Callable[[], None]) -> Speed:
    with tempfile.TemporaryFile(dir=clip.parent) as stream:
        start = time.process_time()
        report = encode(read_video(clip), stream, options, on_picture=lambda _: on_picture())
        encoding, decodings = time.process_time() - start, []
        for _ in range(TIMINGS):
            stream.seek(0)
            start = time.process_time()
            for _ in decode(stream).pictures:
                on_picture()
            decodings.append(time.process_time() - start)
    return Speed(
        report.bitrate,
        report.psnr_y,
        _per_second(count, encoding),
        _per_second(count, min(decodings)),
    )


def _time_mpeg2(clip: Path, count: int, bitrate: float, format: VideoFormat) -> Speed | None:
    seconds = count / format.pictures_per_second
    try:
        result = mpeg2_near(lambda: read_video(clip), bitrate * seconds / 8)
    except SbvcError as error:
        warnings.warn(f"MPEG-2 is left out: {error}", SbvcWarning, stacklevel=3)
        return None
    return Speed(
        8 * result.size / seconds,
        result.psnr_y,
        _per_second(count, result.encode_seconds),
        _per_second(count, result.decode_seconds),
    )


def _per_second(count: int, seconds: float) -> float:
    return count / max(seconds, _SHORTEST_TIME)


def _peak_memory() -> int | None:
    """The most that this process has held, in bytes."""
    if sys.platform == "win32":
        return None
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit
