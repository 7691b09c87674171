"""The de-interlacer against line averaging, on progressive clips interlaced for the test."""

from dataclasses import dataclass
from functools import partial
from itertools import tee
from statistics import fmean

from sbvc.errors import InputError
from sbvc.studies.bench import Bench, Clip
from sbvc.studies.results import CLIP, Cell, Column, StudyResult, Table, decibels
from sbvc.video.deinterlace import deinterlace
from sbvc.video.interlace import average_lines, interlace
from sbvc.video.picture import VideoFormat
from sbvc.video.quality import psnr, squared_error

METHOD = (
    "One field of each picture is kept, the top one first, and the other is restored by sbvc's "
    "de-interlacer and by line averaging. PSNR counts all lines. An odd last picture is left out."
)
_ORDER = "top-first"
_COLUMNS = (
    *(CLIP, Column("fields")),
    *(decibels("line averaging"), decibels("sbvc"), decibels("gain", "+.2f")),
)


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


def study(bench: Bench) -> StudyResult:
    for name, clip in bench.clips.items():
        if clip.is_interlaced:
            raise InputError(
                f"{name}: it is interlaced, so its missing lines are unknown: "
                "give a progressive clip, which the study interlaces itself"
            )
        if len(clip.pictures) < 2:
            raise InputError(f"{name}: two pictures are needed to make an interlaced one")
    jobs = {name: partial(_measure, name, clip) for name, clip in bench.clips.items()}
    clips = list(bench.run(jobs).values())
    gains = [each.gain for each in clips if each.gain is not None]
    mean_gain = fmean(gains) if gains else None
    rows = [(c.name, c.pictures, c.line_averaging_psnr_y, c.psnr_y, _cell(c.gain)) for c in clips]
    table = Table("gain", "Luma PSNR", _COLUMNS, [*rows, ("mean", "", "", "", _cell(mean_gain))])
    return StudyResult(METHOD, [table], [], [], figures={"clips": clips, "mean_gain": mean_gain})


def _cell(gain: float | None) -> Cell:
    return "-" if gain is None else gain


def _measure(name: str, clip: Clip) -> ClipGain:
    format = VideoFormat(clip.format.width, clip.format.height, chroma="mono", field_order=_ORDER)
    originals, source = tee(picture[:1] for picture in clip.pictures)
    first, second = tee(interlace(source, _ORDER))
    restored = zip(
        deinterlace(first, format), average_lines(second, _ORDER), originals, strict=False
    )
    count = our_error = plain_error = 0
    for (ours,), (plain,), (original,) in restored:
        count += 1
        our_error += squared_error(ours, original)
        plain_error += squared_error(plain, original)
    samples = count * format.width * format.height
    our_psnr, plain_psnr = psnr(our_error, samples), psnr(plain_error, samples)
    gain = our_psnr - plain_psnr if our_error and plain_error else None
    return ClipGain(name, count, our_psnr, plain_psnr, gain)
