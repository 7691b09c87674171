"""The jobs that most studies share: one coding of one clip, which gives a point of a curve."""

import io
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from sbvc.dispatch import decode, encode
from sbvc.encoder.filter_bank_file import bank_of
from sbvc.encoder.options import Options
from sbvc.encoder.report import Report
from sbvc.studies import mpeg2
from sbvc.studies.bench import Clip
from sbvc.tools.arrays import round_shift
from sbvc.tools.filter_bank import FilterBank, analyse
from sbvc.tools.samples import PICTURE, SUBBAND
from sbvc.video.picture import Picture
from sbvc.video.quality import compare


@dataclass(frozen=True)
class Point:
    """Every byte of one coding, and its luma PSNR. The base layer's is against the low band."""

    quantiser: int
    size: int
    bitrate: float
    psnr_y: float
    base_share: float = math.nan
    base_psnr_y: float = math.nan


#: Gives the job that codes a clip at a quantiser. It refuses a bad quantiser at once.
Coder = Callable[[Clip, int], Callable[[], Point]]


def usual_quantisers(options: Options) -> Sequence[int]:
    """Four quantisers that span about the same PSNRs as those of tuned MPEG-2."""
    if options.profile == "avc":
        return 24, 28, 32, 36
    if options.preset == "best":
        return 5, 8, 14, 24
    return (3, 6, 10, 18) if options.profile == "subband" else (4, 7, 12, 20)


def sbvc_coder(options: Options, *, decodes: bool = False) -> Coder:
    """The full picture is measured on the encoder's reconstruction, unless it `decodes`."""
    return lambda clip, qp: partial(_code, clip, replace(options, qp=qp, bitrate=None), decodes)


def mpeg2_coder(clip: Clip, quantiser: int) -> Callable[[], Point]:
    return partial(code_mpeg2, clip, quantiser)


def encoded(clip: Clip, options: Options) -> tuple[bytes, Report]:
    output = io.BytesIO()
    report = encode(clip.video, output, options)
    return output.getvalue(), report


def code_mpeg2(
    clip: Clip, quantiser: int, tools: Sequence[str] = (), original: Clip | None = None
) -> Point:
    result = mpeg2.tuned_mpeg2(clip.video, quantiser, tools, original.video if original else None)
    return Point(quantiser, result.size, 8 * result.size / clip.seconds, result.psnr_y)


def low_band(clip: Clip, filter_bank: str | FilterBank = "optimised") -> Clip:
    """The base signal: the low band of each picture, rounded and clipped."""
    format, bank = clip.format.halved(), bank_of(filter_bank)

    def halved(picture: Picture) -> Picture:
        planes = []
        for plane, (height, width) in zip(picture, format.plane_shapes, strict=True):
            # As in the encoder, the edges are repeated up to whole macroblocks.
            whole = np.pad(plane, [(0, -side % 32) for side in plane.shape], "edge")
            low = analyse(whole, bank)[0][:height, :width]
            planes.append(PICTURE.clip(round_shift(low, SUBBAND.fraction_bits)))
        return tuple(planes)

    return Clip(format, [halved(picture) for picture in clip.pictures])


def _code(clip: Clip, options: Options, decodes: bool) -> Point:
    assert options.qp is not None
    stream, report = encoded(clip, options)
    psnr_y = compare(clip.video, decode(stream)).psnr["Y"] if decodes else report.psnr_y
    point = Point(options.qp, len(stream), 8 * len(stream) / clip.seconds, psnr_y)
    if options.profile in ("single", "filterbank", "avc") or clip.is_interlaced:
        return point
    base = compare(low_band(clip, bank_of(options.filter_bank)).video, decode(stream, "base"))
    return replace(point, base_share=report.base_share, base_psnr_y=base.psnr["Y"])
