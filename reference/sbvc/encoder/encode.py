"""Encoding a video to a stream."""

from collections.abc import Callable
from typing import BinaryIO

from sbvc.decoder.output import DisplayQueue
from sbvc.encoder.ledger import warn_of
from sbvc.encoder.options import Options
from sbvc.encoder.order import checked_pictures, coding_order, with_lookahead
from sbvc.encoder.pipeline import pipeline_for
from sbvc.encoder.report import Report
from sbvc.encoder.setup import set_up
from sbvc.video.deinterlace import deinterlace
from sbvc.video.interlace import fields_of
from sbvc.video.picture import Picture, Video


def encode(
    video: Video,
    output: BinaryIO,
    options: Options | None = None,
    *,
    on_picture: Callable[[Picture], None] | None = None,
) -> Report:
    """As `sbvc.encode`, for the profiles that write packets."""
    options = options or Options()
    setup = set_up(video.format, options)
    sequence, pictures = setup.sequence, checked_pictures(video)
    if sequence.codes_fields:
        pictures = fields_of(pictures, video.format.field_order)
    elif sequence.field_rate:
        pictures = deinterlace(pictures, video.format)
    pipeline, queue = pipeline_for(setup, options, output), DisplayQueue(sequence, "full")
    tasks = coding_order(pictures, setup.gop, setup.bframes, sequence.hierarchical)
    for ahead, is_ending in with_lookahead(tasks, pipeline.steering.lookahead):
        reconstruction = pipeline.code(ahead, is_ending)
        if on_picture is not None:
            for picture in queue.push(ahead[0].slot.number, reconstruction):
                on_picture(picture)
    report = pipeline.finish()
    warn_of(pipeline.misses(report))
    return report
