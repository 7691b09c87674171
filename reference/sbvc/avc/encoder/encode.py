"""Encoding a video in the avc profile."""

from collections.abc import Callable
from typing import BinaryIO

from sbvc.avc.encoder.layers import Layers
from sbvc.avc.encoder.order import coding_order
from sbvc.avc.encoder.output import Output
from sbvc.avc.encoder.steering import Steering
from sbvc.encoder.ledger import missed_rate, warn_of
from sbvc.encoder.option_values import DEFAULT_GOP
from sbvc.encoder.options import Options
from sbvc.encoder.order import checked_pictures
from sbvc.encoder.report import Report
from sbvc.video.picture import Picture, Video


def encode(
    video: Video,
    output: BinaryIO,
    options: Options,
    *,
    on_picture: Callable[[Picture], None] | None = None,
) -> Report:
    """As `sbvc.encode`."""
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
    if rate:
        warn_of(missed_rate(report, rate))
    return report
