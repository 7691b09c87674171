"""Encoding a video in the avc profile."""

import warnings
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import BinaryIO

from sbvc.avc.encoder.layers import Layered, Layers
from sbvc.avc.encoder.order import coding_order
from sbvc.avc.encoder.output import Output
from sbvc.encoder.buffer import Buffer
from sbvc.encoder.encode import LOOKAHEAD_PICTURES, LOOKAHEAD_SAMPLES, checked_pictures
from sbvc.encoder.options import DEFAULT_GOP, Options
from sbvc.encoder.order import Task, with_lookahead
from sbvc.encoder.rate import RateControl, Spent, Targets
from sbvc.encoder.report import Report
from sbvc.errors import SbvcWarning
from sbvc.syntax.extract import RATE_TOLERANCE
from sbvc.video.picture import Picture, Video, VideoFormat


def _at_fixed_scale(layers: Layers, tasks: Iterator[Task]) -> Iterator[tuple[Task, Layered]]:
    for task in tasks:
        yield task, layers.code(task, layers.scale)


def _at_rate(
    layers: Layers, tasks: Iterator[Task], video: VideoFormat, bitrate: int, out: Output
) -> Iterator[tuple[Task, Layered]]:
    """The rate control of the other profiles finds one scale for all pictures in sight."""
    samples = sum(height * width for height, width in video.plane_shapes)
    channel = Buffer(((Fraction(0), bitrate),), 1 / Fraction(*video.frame_rate), None)
    control = RateControl(Targets(None, None, (1.0,), (1.0,), False), samples, channel)
    lookahead = min(LOOKAHEAD_PICTURES, LOOKAHEAD_SAMPLES // samples)
    for count, (ahead, is_ending) in enumerate(with_lookahead(tasks, lookahead)):
        task, before = ahead[0], out.bits
        aims = control.aims([each.slot for each in ahead], is_ending, count, Spent(before, 0))

        def attempt(scale: float, task: Task = task) -> tuple[Layered, int]:
            layered = layers.code(task, scale)
            return layered, sum(each.bits for each in layered.coded)

        yield task, aims.whole.settle(attempt)
        control.learn(task.slot, aims, Spent(out.bits - before, 0))


def encode(
    video: Video,
    output: BinaryIO,
    options: Options,
    *,
    on_picture: Callable[[Picture], None] | None = None,
) -> Report:
    """Encode `video` into a binary file.

    `on_picture` is given each picture as a decoder will output it, in display order. A bit rate
    that cannot be met gives an SbvcWarning.
    """
    layers, rate = Layers(video.format, options), options.bitrate
    out = Output(output, layers.header, options.md5, on_picture)
    tasks = coding_order(checked_pictures(video), options.gop or DEFAULT_GOP, layers.bframes)
    for task, layered in (
        _at_rate(layers, tasks, video.format, rate, out) if rate else _at_fixed_scale(layers, tasks)
    ):
        layers.keep(layered)
        out.write(task, layered)
    report = out.finish()
    if rate and abs(report.bitrate - rate) > RATE_TOLERANCE * rate:
        message = (
            f"{rate} bit/s cannot be met on this clip; "
            f"the nearest reached is {report.bitrate:.0f} bit/s"
        )
        warnings.warn(message, SbvcWarning, stacklevel=2)
    return report
