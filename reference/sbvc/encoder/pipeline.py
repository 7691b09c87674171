"""The way of each picture through rate control, coding, the SNR split and into the stream."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from typing import BinaryIO

from sbvc.encoder.buffer import Buffer
from sbvc.encoder.channel import check_channel
from sbvc.encoder.coder import Coded, Coder
from sbvc.encoder.control.catalogue import CONTROLLERS
from sbvc.encoder.guard import Guard
from sbvc.encoder.ledger import missed_rate
from sbvc.encoder.low_delay import LowDelay
from sbvc.encoder.option_values import (
    buffer_of,
    is_low_delay,
    share_of,
)
from sbvc.encoder.options import Options
from sbvc.encoder.order import Task, lookahead_of, samples_of
from sbvc.encoder.output import StreamOutput
from sbvc.encoder.report import Report
from sbvc.encoder.setup import Setup
from sbvc.encoder.split import Splitter
from sbvc.encoder.steering import Planning, Proposal, Steering
from sbvc.syntax.buffer import picture_period
from sbvc.syntax.extract import RATE_TOLERANCE
from sbvc.tools.picture_order import PictureType
from sbvc.video.picture import Picture

#: With a buffer, the mean rate is held more closely than without.
BUFFERED_RATE_TOLERANCE = 0.02
SHARE_TOLERANCE = 0.03


class Pipeline(ABC):
    """`buffer` is None without a bit rate or a channel."""

    rate_tolerance = RATE_TOLERANCE

    def __init__(
        self, setup: Setup, options: Options, output: BinaryIO, buffer: Buffer | None
    ) -> None:
        samples, lookahead = samples_of(setup.sequence.format), lookahead_of(setup.sequence.format)
        self._share = share_of(options) if setup.sequence.has_enhancement else None
        self._buffer = buffer
        self._coder = Coder(setup, options.md5)
        self._splitter = Splitter(setup, options.split == "uniform", lookahead)
        self._out = StreamOutput(output, setup.sequence, buffer)
        self.steering: Steering
        if buffer and is_low_delay(options):
            control = options.rate_control
            controller = CONTROLLERS[control]() if isinstance(control, str) else control
            self.steering = LowDelay(setup, samples, buffer, lookahead, controller)
        else:
            self.steering = Planning(setup, samples, buffer, lookahead, options.md5)

    def code(self, ahead: list[Task], is_ending: bool) -> Picture:
        """Code `ahead[0]`, and give it as a decoder will."""
        proposal = self.steering.propose(self._coder, ahead, is_ending, self._splitter.spent)
        return self._carry_out(ahead[0], proposal).reconstruction

    @abstractmethod
    def _carry_out(self, task: Task, proposal: Proposal | None) -> Coded:
        """Give the picture that is shown for the task."""

    def _keep(self, proposal: Proposal, coded: Coded) -> None:
        self._coder.keep(coded)
        self.steering.learn(proposal, coded.draft)

    def finish(self) -> Report:
        return self._out.finish()

    def misses(self, report: Report) -> Iterator[str]:
        if self._buffer is not None:
            rate = self._buffer.mean_rate(len(report.pictures))
            yield from missed_rate(report, rate, self.rate_tolerance)
        yield from self._buffer_misses()
        if self._share and abs(report.base_share - self._share) > SHARE_TOLERANCE:
            yield (
                f"a base share of {self._share:g} cannot be met on this clip at this rate; "
                f"the nearest is {report.base_share:.2f}"
            )

    def _buffer_misses(self) -> Iterable[str]:
        return ()


class Unbuffered(Pipeline):
    """Each picture is coded as proposed, and may wait for the SNR split to see later ones."""

    def _carry_out(self, task: Task, proposal: Proposal | None) -> Coded:
        assert proposal is not None  # Only low delay skips pictures, and it has a buffer.
        coded = self._coder.finish(task, proposal.prepared, proposal.layers)
        self._keep(proposal, coded)
        self._out.measure(task, coded.reconstruction)
        for draft, packets in self._splitter.push(coded.draft):
            self._out.write(draft.slot, draft.qp, packets)
        return coded

    def finish(self) -> Report:
        for draft, packets in self._splitter.flush():
            self._out.write(draft.slot, draft.qp, packets)
        return super().finish()


class Buffered(Pipeline):
    """Each picture is fitted to the declared buffer, or skipped, and written at once."""

    rate_tolerance = BUFFERED_RATE_TOLERANCE

    def __init__(self, setup: Setup, options: Options, output: BinaryIO, buffer: Buffer) -> None:
        super().__init__(setup, options, output, buffer)
        self._guard = Guard(buffer, self._coder, self._splitter)
        #: What a skipped picture repeats. The first is never skipped.
        self._anchor: Coded

    def _carry_out(self, task: Task, proposal: Proposal | None) -> Coded:
        fitted = self._guard.fit(task, proposal)
        if fitted.proposal and fitted.coded:
            self._keep(fitted.proposal, fitted.coded)
            shown, slot = fitted.coded, fitted.coded.draft.slot
            if slot.type != PictureType.B:
                self._anchor = shown
        else:
            shown, slot = self._anchor, replace(task.slot, type=PictureType.SKIPPED)
        self._out.measure(task, shown.reconstruction)
        self._out.write(slot, shown.draft.qp, fitted.packets)
        return shown

    def _buffer_misses(self) -> Iterable[str]:
        return self._guard.misses()


def _buffer(setup: Setup, options: Options) -> Buffer | None:
    if options.channel is not None:
        channel = check_channel(options.channel)
    elif options.bitrate is not None:
        channel = ((Fraction(0), options.bitrate),)
    else:
        return None
    return Buffer(channel, picture_period(setup.sequence), buffer_of(options))


def pipeline_for(setup: Setup, options: Options, output: BinaryIO) -> Pipeline:
    buffer = _buffer(setup, options)
    if buffer and buffer.seconds:
        return Buffered(setup, options, output, buffer)
    return Unbuffered(setup, options, output, buffer)
