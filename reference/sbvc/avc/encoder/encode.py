"""Encoding a video in the avc profile."""

import warnings
from collections.abc import Callable
from typing import BinaryIO

from sbvc.avc.encoder.layers import Layers
from sbvc.avc.encoder.order import coding_order
from sbvc.avc.encoder.output import Output
from sbvc.avc.encoder.steering import Steering
from sbvc.encoder.encode import checked_pictures
from sbvc.encoder.option_values import DEFAULT_GOP
from sbvc.encoder.options import Options
from sbvc.encoder.report import Report
from sbvc.errors import SbvcWarning
from sbvc.syntax.extract import RATE_TOLERANCE
from sbvc.video.picture import Picture, Video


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
    if rate:
        Steering(video.format, options, rate).run(tasks, layers, out)
    else:
        for task in tasks:
            layered = layers.code(task, layers.scale)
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
