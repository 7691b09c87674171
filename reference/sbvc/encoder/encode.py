"""Encoding a video to a stream."""

import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from typing import BinaryIO

import numpy as np

from sbvc.decoder.output import DisplayQueue
from sbvc.encoder.buffer import Buffer
from sbvc.encoder.channel import check_channel
from sbvc.encoder.coder import Coded, Coder
from sbvc.encoder.control.catalogue import CONTROLLERS
from sbvc.encoder.guard import Guard
from sbvc.encoder.low_delay import LowDelay
from sbvc.encoder.option_values import (
    buffer_of,
    is_low_delay,
    share_of,
)
from sbvc.encoder.options import Options
from sbvc.encoder.order import Task, coding_order, with_lookahead
from sbvc.encoder.output import StreamOutput
from sbvc.encoder.report import Report
from sbvc.encoder.setup import Setup, set_up
from sbvc.encoder.split import Splitter
from sbvc.encoder.steering import Planning, Steering
from sbvc.errors import SbvcWarning
from sbvc.syntax.buffer import picture_period
from sbvc.syntax.extract import RATE_TOLERANCE
from sbvc.tools.picture_order import PictureType
from sbvc.video.deinterlace import deinterlace
from sbvc.video.interlace import fields_of
from sbvc.video.picture import Picture, Video, check_picture

#: Rate control and the SNR split each look this far ahead: two GOPs, if memory allows.
LOOKAHEAD_PICTURES = 48
LOOKAHEAD_SAMPLES = 160_000_000

#: With a buffer, the mean rate is held more closely than without.
BUFFERED_RATE_TOLERANCE = 0.02
SHARE_TOLERANCE = 0.03


def checked_pictures(video: Video) -> Iterator[Picture]:
    """Copies of the pictures, since they are held while the caller may reuse its arrays."""
    for picture in video.pictures:
        check_picture(picture, video.format)
        yield tuple(np.array(plane) for plane in picture)


def _buffer(setup: Setup, options: Options) -> Buffer | None:
    if options.channel is not None:
        channel = check_channel(options.channel)
    elif options.bitrate is not None:
        channel = ((Fraction(0), options.bitrate),)
    else:
        return None
    return Buffer(channel, picture_period(setup.sequence), buffer_of(options))


class _Encoder:
    """Takes each picture through rate control, coding, the buffer and the SNR split."""

    def __init__(self, setup: Setup, options: Options, output: BinaryIO) -> None:
        samples = sum(height * width for height, width in setup.sequence.format.plane_shapes)
        lookahead = min(LOOKAHEAD_PICTURES, LOOKAHEAD_SAMPLES // samples)
        self._share = share_of(options) if setup.sequence.has_enhancement else None
        self._buffer = buffer = _buffer(setup, options)
        self._coder = Coder(setup, options.md5)
        self._splitter = Splitter(setup, options.split == "uniform", lookahead)
        self._out = StreamOutput(output, setup.sequence, buffer)
        self._guard = (
            Guard(buffer, self._coder, self._splitter) if buffer and buffer.seconds else None
        )
        self._latest: Coded
        self.steering: Steering
        if buffer and is_low_delay(options):
            control = options.rate_control
            controller = CONTROLLERS[control]() if isinstance(control, str) else control
            self.steering = LowDelay(setup, samples, buffer, lookahead, controller)
        else:
            self.steering = Planning(setup, samples, buffer, lookahead, options.md5)

    def code(self, ahead: list[Task], is_ending: bool) -> Picture:
        """Code `ahead[0]`, and give it as a decoder will."""
        task, out = ahead[0], self._out
        proposal = self.steering.propose(self._coder, ahead, is_ending, self._splitter.spent)
        if self._guard is not None:
            fitted = self._guard.fit(task, proposal)
            proposal, coded = fitted.proposal, fitted.coded
        else:
            assert proposal is not None
            coded = self._coder.finish(task, proposal.prepared, proposal.layers)
        if proposal and coded:
            self._coder.keep(coded)
            self.steering.learn(proposal, coded.draft)
            if coded.draft.slot.type != PictureType.B:
                self._latest = coded
        shown = coded or self._latest
        out.measure(task, shown.reconstruction)
        if self._guard is not None:
            slot = shown.draft.slot if coded else replace(task.slot, type=PictureType.SKIPPED)
            out.write(slot, shown.draft.qp, fitted.packets)
        else:
            for draft, packets in self._splitter.push(shown.draft):
                out.write(draft.slot, draft.qp, packets)
        return shown.reconstruction

    def finish(self) -> Report:
        for draft, packets in self._splitter.flush():
            self._out.write(draft.slot, draft.qp, packets)
        report = self._out.finish()
        for message in self._misses(report):
            warnings.warn(message, SbvcWarning, stacklevel=3)
        return report

    def _misses(self, report: Report) -> Iterator[str]:
        if self._buffer is not None:
            rate = self._buffer.mean_rate(len(report.pictures))
            tolerance = BUFFERED_RATE_TOLERANCE if self._guard else RATE_TOLERANCE
            if abs(report.bitrate - rate) > tolerance * rate:
                yield (
                    f"{rate} bit/s cannot be met on this clip; "
                    f"the nearest reached is {report.bitrate:.0f} bit/s"
                )
        if self._guard is not None:
            yield from self._guard.misses()
        if self._share and abs(report.base_share - self._share) > SHARE_TOLERANCE:
            yield (
                f"a base share of {self._share:g} cannot be met on this clip at this rate; "
                f"the nearest is {report.base_share:.2f}"
            )


def encode(
    video: Video,
    output: BinaryIO,
    options: Options | None = None,
    *,
    on_picture: Callable[[Picture], None] | None = None,
) -> Report:
    """Encode `video` into a binary file.

    `on_picture` is given each picture as a decoder will output it, in display order. A bit rate,
    buffer or base share that cannot be met gives an SbvcWarning.
    """
    options = options or Options()
    setup = set_up(video.format, options)
    sequence, pictures = setup.sequence, checked_pictures(video)
    if sequence.codes_fields:
        pictures = fields_of(pictures, video.format.field_order)
    elif sequence.field_rate:
        pictures = deinterlace(pictures, video.format)
    encoder, queue = (
        _Encoder(setup, options, output),
        DisplayQueue(sequence, "full"),
    )
    tasks = coding_order(pictures, setup.gop, setup.bframes, sequence.hierarchical)
    for ahead, is_ending in with_lookahead(tasks, encoder.steering.lookahead):
        reconstruction = encoder.code(ahead, is_ending)
        if on_picture is not None:
            for picture in queue.push(ahead[0].slot.number, reconstruction):
                on_picture(picture)
    return encoder.finish()
