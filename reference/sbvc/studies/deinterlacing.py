"""The de-interlacer against line averaging, on progressive clips interlaced for the test."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import islice, tee
from statistics import fmean

from sbvc.errors import InputError
from sbvc.video.deinterlace import deinterlace
from sbvc.video.interlace import FIRST_ROWS, average_lines, interlace
from sbvc.video.picture import Video, VideoFormat
from sbvc.video.quality import psnr, squared_error

FRAMES = 49
_ORDER = "top-first"


@dataclass(frozen=True)
class ClipGain:
    """PSNR in dB over all lines of the luma pictures, from the squared error of the whole clip."""

    name: str
    #: The progressive pictures compared, which is the number of fields.
    pictures: int
    psnr_y: float
    line_averaging_psnr_y: float
    #: In dB; None where either method makes no error.
    gain: float | None


@dataclass(frozen=True)
class DeinterlacingResult:
    clips: list[ClipGain]
    #: Over the clips that have a gain; None if there are none.
    mean_gain: float | None


def deinterlacing_study(
    clips: Mapping[str, Video],
    *,
    frames: int = FRAMES,
    on_picture: Callable[[], None] | None = None,
) -> DeinterlacingResult:
    """Keep one field of each of the first `frames` pictures, and restore the other both ways.

    The top field comes first, and an odd last picture is left out. `on_picture` is called for
    each picture compared.
    """
    if not clips or frames < 2:
        raise InputError("the study needs at least one clip and two pictures")
    for name, video in clips.items():
        if video.format.field_order in FIRST_ROWS:
            raise InputError(
                f"{name}: it is interlaced, so its missing lines are unknown: "
                "give a progressive clip, which the study interlaces itself"
            )
    results = [_measure(name, video, frames, on_picture) for name, video in clips.items()]
    gains = [result.gain for result in results if result.gain is not None]
    return DeinterlacingResult(results, fmean(gains) if gains else None)


def _measure(
    name: str, video: Video, frames: int, on_picture: Callable[[], None] | None
) -> ClipGain:
    format = VideoFormat(video.format.width, video.format.height, chroma="mono", field_order=_ORDER)
    originals, source = tee((picture[0].copy(),) for picture in islice(video.pictures, frames))
    first, second = tee(interlace(source, _ORDER))
    restored = zip(
        deinterlace(first, format), average_lines(second, _ORDER), originals, strict=False
    )
    count = our_error = plain_error = 0
    for (ours,), (plain,), (original,) in restored:
        count += 1
        our_error += squared_error(ours, original)
        plain_error += squared_error(plain, original)
        if on_picture is not None:
            on_picture()
    if count == 0:
        raise InputError(f"{name}: two pictures are needed to make an interlaced one")
    samples = count * format.width * format.height
    our_psnr, plain_psnr = psnr(our_error, samples), psnr(plain_error, samples)
    gain = our_psnr - plain_psnr if our_error and plain_error else None
    return ClipGain(name, count, our_psnr, plain_psnr, gain)
