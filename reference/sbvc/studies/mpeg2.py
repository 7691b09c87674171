"""ffmpeg's MPEG-2, the anchor that compression and speed are measured against."""

import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from sbvc.errors import SbvcError, UnsupportedError
from sbvc.studies.ffmpeg import run_ffmpeg
from sbvc.video.interlace import interlace
from sbvc.video.io import read_video, write_video
from sbvc.video.picture import Video, VideoFormat
from sbvc.video.quality import compare

#: The quantisers of the tuned anchor.
QUANTISERS = (3, 5, 9, 15)
LEAST_QUANTISER, GREATEST_QUANTISER = 2, 31
#: Where speed is measured, a decoder runs so often and counts with its fastest run.
TIMINGS = 3

_TUNING = (
    *("-g", "24", "-bf", "5", "-sc_threshold", "1000000000"),
    *("-mbd", "rd", "-trellis", "1", "-cmp", "satd", "-subcmp", "satd"),
    *("-dia_size", "4", "-last_pred", "2", "-mpv_flags", "+mv0", "-intra_vlc", "1"),
)
# MPEG-2 knows few frame rates, and ffmpeg repeats or drops pictures to reach one. So every clip
# is presented to it at this rate, which changes nothing else in the stream.
_RATE = 25


@dataclass(frozen=True)
class Mpeg2Result:
    """Sizes are in bytes, and times in seconds of processor time without ffmpeg's start-up."""

    size: int
    psnr_y: float
    encode_seconds: float
    decode_seconds: float


def check_format(format: VideoFormat) -> None:
    """Raise UnsupportedError for video that ffmpeg's MPEG-2 cannot code as it is."""
    if format.chroma == "444":
        raise UnsupportedError(
            "ffmpeg's MPEG-2 cannot code 4:4:4: convert the clip with ffmpeg's -pix_fmt yuv420p"
        )


def interlaced_tools(field_order: str) -> Sequence[str]:
    """Field prediction, DCT and scan, with anchors as far apart in time as at field rate."""
    parity = "tff" if field_order == "top-first" else "bff"
    tools = "-flags", "+ildct+ilme", "-alternate_scan", "1"
    return "-vf", f"setfield={parity}", *tools, "-g", "12", "-bf", "2"


def tuned_mpeg2(
    video: Video,
    quantiser: int,
    tools: Sequence[str] = (),
    original: Video | None = None,
    timings: int = 1,
) -> Mpeg2Result:
    """Code and decode a clip with tuned MPEG-2, and ffmpeg's options `tools`, at a fixed quantiser.

    If the clip was de-interlaced from `original`, the decode is re-interlaced and held to that.
    """
    check_format(video.format)
    video = _with_chroma(video)
    size = f"{video.format.width}x{video.format.height}"
    pix_fmt = "yuv422p" if video.format.chroma == "422" else "yuv420p"
    raw = ("-f", "rawvideo", "-pix_fmt", pix_fmt)
    with tempfile.TemporaryDirectory(prefix="sbvc-") as name:
        folder = Path(name)
        write_video(folder / "in.yuv", video)
        encode_seconds = run_ffmpeg(
            folder,
            *(*raw, "-video_size", size, "-framerate", str(_RATE), "-i", "in.yuv"),
            *("-threads", "1", "-c:v", "mpeg2video", *_TUNING, "-q:v", str(quantiser)),
            *(*tools, "-f", "mpeg2video", "out.m2v"),
        )
        decode = ("-threads", "1", "-f", "mpegvideo", "-i", "out.m2v")
        decode_seconds = min(run_ffmpeg(folder, *decode, "-f", "null", "-") for _ in range(timings))
        run_ffmpeg(
            folder, *decode, "-vf", f"setpts=N/{_RATE}/TB", "-r", str(_RATE), *raw, "out.yuv"
        )
        source, decoded = (
            read_video(folder / file, size=size, pix_fmt=pix_fmt) for file in ("in.yuv", "out.yuv")
        )
        if original is not None:
            source = _with_chroma(original)
            decoded = Video(source.format, interlace(decoded.pictures, source.format.field_order))
        comparison = compare(source, decoded)
        coded_size = (folder / "out.m2v").stat().st_size
    given, returned = comparison.counts
    if given != returned:
        raise SbvcError(f"ffmpeg was given {given} pictures and returned {returned}")
    return Mpeg2Result(coded_size, comparison.psnr["Y"], encode_seconds, decode_seconds)


def mpeg2_near(open_video: Callable[[], Video], size: float) -> Mpeg2Result:
    """The coding whose size in bytes is nearest, by bisection over the quantisers.

    ffmpeg's own rate control misses by a factor of up to four on clips of a second or two.
    """
    low, high, results = LEAST_QUANTISER, GREATEST_QUANTISER, []
    while low <= high:
        quantiser = (low + high) // 2
        results.append(tuned_mpeg2(open_video(), quantiser, timings=TIMINGS))
        low, high = (quantiser + 1, high) if results[-1].size > size else (low, quantiser - 1)
    return min(results, key=lambda result: abs(result.size - size))


def _with_chroma(video: Video) -> Video:
    """Give mono video grey chroma: ffmpeg's own conversion would rescale the luma."""
    if video.format.chroma != "mono":
        return video
    format = replace(video.format, chroma="420jpeg")
    grey = np.full(format.plane_shapes[1], 128, np.uint8)
    return Video(format, ((picture[0], grey, grey) for picture in video.pictures))
