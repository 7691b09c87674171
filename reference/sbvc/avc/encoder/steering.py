"""Meeting a bit rate: the rate control of the other profiles finds each picture's scale."""

import io
from collections.abc import Iterator
from fractions import Fraction

from sbvc.avc.encoder.layers import Layered, Layers
from sbvc.avc.encoder.output import Output
from sbvc.encoder.buffer import Buffer
from sbvc.encoder.options import Options
from sbvc.encoder.order import Task, lookahead_of, samples_of, with_lookahead
from sbvc.encoder.rate import RateControl, Spent, Targets
from sbvc.tools.picture_order import Slot
from sbvc.video.picture import VideoFormat


class Steering:
    """One scale serves both layers and all pictures in sight."""

    def __init__(self, video: VideoFormat, options: Options, bitrate: int) -> None:
        self._video, self._options = video, options
        samples = samples_of(video)
        channel = Buffer(((Fraction(0), bitrate),), 1 / Fraction(*video.frame_rate), None)
        self._control = RateControl(Targets(None, None, (1.0,), (1.0,), False), samples, channel)
        self._lookahead = lookahead_of(video)

    def run(self, tasks: Iterator[Task], layers: Layers, out: Output) -> None:
        for count, (ahead, is_ending) in enumerate(with_lookahead(tasks, self._lookahead)):
            if count == 0:
                self._rehearse(ahead, is_ending)
            self._code(ahead[0], [each.slot for each in ahead], is_ending, count, layers, out)

    def _rehearse(self, ahead: list[Task], is_ending: bool) -> None:
        """Code the first group on trial, so that the first I picture gets its due share."""
        layers = Layers(self._video, self._options)
        out = Output(io.BytesIO(), layers.header, self._options.md5, None)
        slots = [each.slot for each in ahead]
        for count, task in enumerate(ahead[: layers.bframes + 2]):
            self._code(task, slots[count:], is_ending, count, layers, out)
        self._control.forget()

    def _code(
        self,
        task: Task,
        ahead: list[Slot],
        is_ending: bool,
        count: int,
        layers: Layers,
        out: Output,
    ) -> None:
        def attempt(scale: float) -> tuple[Layered, int]:
            layered = layers.code(task, scale)
            return layered, out.expected_bits(layered)

        before = out.bits
        aims = self._control.aims(ahead, is_ending, count, Spent(before, 0))
        layered = aims.whole.settle(attempt)
        layers.keep(layered)
        out.write(task, layered)
        self._control.learn(task.slot, aims, Spent(out.bits - before, 0))
