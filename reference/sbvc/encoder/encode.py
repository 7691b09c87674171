"""Encoding a video to a stream."""

import warnings
from collections.abc import Callable, Iterator
from typing import BinaryIO

import numpy as np

from sbvc.decoder.output import DisplayQueue
from sbvc.encoder.coder import Coder, rehearse
from sbvc.encoder.draft import Draft, Packets
from sbvc.encoder.options import DEFAULT_QP, Options
from sbvc.encoder.order import coding_order, with_lookahead
from sbvc.encoder.presets import PRESETS
from sbvc.encoder.rate import RateControl
from sbvc.encoder.report import PictureReport, Report
from sbvc.encoder.split import Splitter
from sbvc.errors import InputError, SbvcWarning
from sbvc.syntax.elements import SequenceHeader
from sbvc.syntax.picture import end_packet
from sbvc.tools.filter_bank import FILTER_BANKS
from sbvc.video.picture import Picture, Video, VideoFormat, check_picture
from sbvc.video.quality import psnr, squared_error

#: Rate control and the SNR split each look this far ahead: two GOPs, if memory allows.
LOOKAHEAD_PICTURES = 48
LOOKAHEAD_SAMPLES = 160_000_000

RATE_TOLERANCE = 0.03
SHARE_TOLERANCE = 0.03


class _Output:
    """Writes pictures to the stream, and keeps the figures for the report."""

    def __init__(self, file: BinaryIO, video: VideoFormat) -> None:
        self._file = file
        self._video = video
        self._pictures: list[PictureReport] = []
        self._total_error = 0
        #: The squared luma error of the pictures that are coded but not yet written.
        self.errors: dict[int, int] = {}

    def write(self, released: Iterator[tuple[Draft, Packets]]) -> None:
        for draft, packets in released:
            self._file.write(packets.base + packets.enhancement)
            error = self.errors.pop(draft.slot.number)
            self._total_error += error
            self._pictures.append(
                PictureReport(
                    number=draft.slot.number,
                    type=draft.slot.type.name,
                    bits=8 * (len(packets.base) + len(packets.enhancement)),
                    base_bits=8 * len(packets.base),
                    qp=float(draft.base.qp.mean()),
                    psnr_y=psnr(error, self._video.width * self._video.height),
                    skipped=False,
                )
            )

    def finish(self) -> Report:
        count = len(self._pictures)
        if count == 0:
            raise InputError("the video has no pictures")
        end = end_packet(count - 1)
        self._file.write(end)
        bits = 8 * len(end) + sum(picture.bits for picture in self._pictures)
        base_bits = 8 * len(end) + sum(picture.base_bits for picture in self._pictures)
        return Report(
            size=bits // 8,
            bitrate=bits * self._video.pictures_per_second / count,
            base_share=base_bits / bits,
            psnr_y=psnr(self._total_error, count * self._video.width * self._video.height),
            pictures=sorted(self._pictures, key=lambda picture: picture.number),
        )


def _checked(video: Video) -> Iterator[Picture]:
    """Copies of the pictures, since they are held while the caller may reuse its arrays."""
    for picture in video.pictures:
        check_picture(picture, video.format)
        yield tuple(np.array(plane) for plane in picture)


def _warn_of_misses(report: Report, options: Options) -> None:
    if options.bitrate and abs(report.bitrate / options.bitrate - 1) > RATE_TOLERANCE:
        message = (
            f"{options.bitrate} bit/s cannot be met on this clip; "
            f"the nearest reached is {report.bitrate:.0f} bit/s"
        )
        warnings.warn(message, SbvcWarning, stacklevel=3)
    if options.base_share and abs(report.base_share - options.base_share) > SHARE_TOLERANCE:
        message = (
            f"a base share of {options.base_share:g} cannot be met on this clip at this rate; "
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
    preset = PRESETS[options.preset]
    bframes = preset.bframes if options.bframes is None else options.bframes
    sequence = SequenceHeader(
        video.format,
        options.profile,
        filter_bank=FILTER_BANKS[options.filter_bank],
        matrices=None if options.matrices is None else np.array(options.matrices, np.int32),
    )
    samples = sum(height * width for height, width in video.format.plane_shapes)
    lookahead = min(LOOKAHEAD_PICTURES, LOOKAHEAD_SAMPLES // samples)
    rate = None
    if options.bitrate:
        rate = RateControl(options.bitrate / video.format.pictures_per_second, samples)

    coder = Coder(sequence, preset, options.md5)
    splitter = Splitter(options.base_share, options.gop, bframes, lookahead)
    out, queue = _Output(output, video.format), DisplayQueue(video.format)
    tasks = coding_order(_checked(video), options.gop, bframes, sequence.hierarchical)
    for ahead, is_ending in with_lookahead(tasks, lookahead if rate else 0):
        task = ahead[0]
        if rate is None:
            coded = coder.code(task, options.qp or DEFAULT_QP)
        else:
            if task.slot.number == 0:
                rehearse(Coder(sequence, preset, options.md5), rate, ahead, is_ending)
            slots = [each.slot for each in ahead]
            coded = coder.code(
                task, rate.plan(slots, is_ending, splitter.bits + splitter.held_bits)
            )
            rate.record(task.slot.type, coded.draft.bits, coded.scale)
        out.errors[task.slot.number] = squared_error(task.picture[0], coded.reconstruction[0])
        out.write(splitter.push(coded.draft))
        if on_picture is not None:
            for picture in queue.push(task.slot.number, coded.reconstruction):
                on_picture(picture)
    out.write(splitter.flush())
    report = out.finish()
    _warn_of_misses(report, options)
    return report
