"""Encoding a video to a stream."""

import warnings
from collections.abc import Callable, Iterator
from typing import BinaryIO

import numpy as np

from sbvc.decoder.output import DisplayQueue
from sbvc.encoder.coder import Coder, rehearse
from sbvc.encoder.options import Options
from sbvc.encoder.order import coding_order, with_lookahead
from sbvc.encoder.output import StreamOutput
from sbvc.encoder.rate import RateControl
from sbvc.encoder.report import Report
from sbvc.encoder.setup import set_up
from sbvc.encoder.split import Splitter
from sbvc.errors import SbvcWarning
from sbvc.video.deinterlace import deinterlace
from sbvc.video.picture import Picture, Video, check_picture

#: Rate control and the SNR split each look this far ahead: two GOPs, if memory allows.
LOOKAHEAD_PICTURES = 48
LOOKAHEAD_SAMPLES = 160_000_000

RATE_TOLERANCE = 0.03
SHARE_TOLERANCE = 0.03


def _checked(video: Video) -> Iterator[Picture]:
    """Copies of the pictures, since they are held while the caller may reuse its arrays."""
    for picture in video.pictures:
        check_picture(picture, video.format)
        yield tuple(np.array(plane) for plane in picture)


def _warn_of_misses(report: Report, options: Options, is_layered: bool) -> None:
    if options.bitrate and abs(report.bitrate / options.bitrate - 1) > RATE_TOLERANCE:
        message = (
            f"{options.bitrate} bit/s cannot be met on this clip; "
            f"the nearest reached is {report.bitrate:.0f} bit/s"
        )
        warnings.warn(message, SbvcWarning, stacklevel=3)
    share = options.base_share if is_layered else None
    if share and abs(report.base_share - share) > SHARE_TOLERANCE:
        message = (
            f"a base share of {share:g} cannot be met on this clip at this rate; "
            f"the nearest is {report.base_share:.2f}"
        )
        warnings.warn(message, SbvcWarning, stacklevel=3)


def encode(
    video: Video,
    output: BinaryIO,
    options: Options | None = None,
    *,
    on_picture: Callable[[Picture], None] | None = None,
) -> Report:
    """Encode `video` into a binary file.

    `on_picture` is given each picture as a decoder will output it, in display order. A bit rate
    or base share that cannot be met gives an SbvcWarning.
    """
    options = options or Options()
    setup = set_up(video.format, options)
    sequence, pictures = setup.sequence, _checked(video)
    if sequence.field_rate:
        pictures = deinterlace(pictures, video.format)
    samples = sum(height * width for height, width in video.format.plane_shapes)
    lookahead = min(LOOKAHEAD_PICTURES, LOOKAHEAD_SAMPLES // samples)
    rate = RateControl(setup.targets, samples)
    coder = Coder(setup, rate, options.md5)
    splitter = Splitter(setup, options.split == "uniform", lookahead)
    out, queue = StreamOutput(output, sequence), DisplayQueue(video.format, sequence.field_rate)

    tasks = coding_order(pictures, setup.gop, setup.bframes, sequence.hierarchical)
    windows = with_lookahead(tasks, lookahead if rate.looks_ahead else 0)
    for count, (ahead, is_ending) in enumerate(windows):
        for _ in range(rate.rehearsals if count == 0 else 0):
            rehearse(Coder(setup, rate, options.md5), rate, ahead, is_ending)
        task, slots = ahead[0], [each.slot for each in ahead]
        coded = coder.code(task, rate.aims(slots, is_ending, count, splitter.spent))
        out.measure(task, coded.reconstruction)
        out.write(splitter.push(coded.draft))
        if on_picture is not None:
            for picture in queue.push(task.slot.number, coded.reconstruction):
                on_picture(picture)
    out.write(splitter.flush())
    report = out.finish()
    _warn_of_misses(report, options, sequence.has_enhancement)
    return report
