"""Making a smaller stream out of a stream, without reconstructing a picture."""

import io
import shutil
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from numbers import Integral
from typing import BinaryIO

import numpy as np

from sbvc.bits.packets import Kind, Stream, repack
from sbvc.errors import InputError, SbvcWarning
from sbvc.syntax.elements import ALL_LEVELS, SequenceHeader
from sbvc.syntax.events import CodedPicture, SequenceEnd, SequenceStart, strictly
from sbvc.syntax.sequence_header import sequence_packet
from sbvc.syntax.stream import require_base
from sbvc.syntax.truncation import DEPTHS, Truncation
from sbvc.syntax.walk import Walk
from sbvc.tools.arrays import Ints

EXTRACTABLE = ("base", "enhancement")
RATE_TOLERANCE = 0.03
#: A cut that misses its rate by more than half the tolerance is tried again, so often in all.
TRIES = 4


def extract(
    stream: Stream,
    output: BinaryIO,
    *,
    layer: str | None = None,
    drop_b: bool = False,
    temporal_level: int | None = None,
    bitrate: int | None = None,
) -> None:
    """Write part of a stream.

    `layer` keeps only the "base" or the "enhancement" layer. `temporal_level` drops the B
    pictures above that level, which then decode as repeats; `drop_b` is level 0. `bitrate` cuts
    enhancement bit planes until the stream has that many bit/s; a rate that cannot be met gives
    an SbvcWarning. A temporal level or a bit rate removes the buffer packets.
    """
    if layer not in (None, *EXTRACTABLE):
        raise InputError(f"unknown layer {layer!r}; choose from {', '.join(EXTRACTABLE)}")
    if layer is None and not drop_b and temporal_level is None and bitrate is None:
        raise InputError("say what to extract: a layer, a temporal level, or a bit rate")
    level = _top_level(drop_b, temporal_level)
    if bitrate is None:
        keep_buffer = not drop_b and temporal_level is None
        for header, event in _kept(stream, "header", layer, level, keep_buffer):
            output.write(_copy(header, event))
    elif layer is not None:
        raise InputError("a bit rate applies to both layers together; extract to it first")
    elif bitrate <= 0:
        raise InputError(f"the bit rate must be above 0, not {bitrate}")
    else:
        with _rewindable(stream) as file:
            _extract_to_rate(file, output, level, bitrate)


def _top_level(drop_b: bool, level: int | None) -> int:
    if level is None:
        return 0 if drop_b else ALL_LEVELS
    if not (isinstance(level, Integral) and 0 <= level <= ALL_LEVELS):
        raise InputError(
            f"the temporal level must be a whole number from 0 to {ALL_LEVELS}, not {level!r}"
        )
    if drop_b and level:
        raise InputError(f"dropping the B pictures leaves temporal level 0, not {level}")
    return int(level)


Kept = SequenceStart | CodedPicture | SequenceEnd


def _kept(
    stream: Stream, depth: str, layer: str | None, level: int, keep_buffer: bool = False
) -> Iterator[tuple[SequenceHeader, Kept]]:
    """Each event without the packets that go, and the sequence header that says so."""
    for event in strictly(Walk(stream, depth)):
        if isinstance(event, SequenceStart):
            require_base(event.header)
            if layer == "enhancement" and not event.header.has_enhancement:
                raise InputError("the stream holds no enhancement layer")
            header = replace(
                event.header,
                has_base=layer != "enhancement",
                has_enhancement=layer != "base" and event.header.has_enhancement,
                top_level=min(level, event.header.top_level),
            )
        if not isinstance(event, CodedPicture):
            yield header, event
        elif event.slot.level > header.top_level:
            yield header, CodedPicture(event.slot)
        else:
            packets = tuple(
                packet
                for packet in event.packets
                if layer in (None, packet.layer) and (keep_buffer or packet.kind != Kind.BUFFER)
            )
            yield header, replace(event, packets=packets)


def _copy(header: SequenceHeader, event: Kept) -> bytes:
    if isinstance(event, SequenceStart):
        return sequence_packet(header)
    return repack(event.packets if isinstance(event, CodedPicture) else (event.packet,))


@contextmanager
def _rewindable(stream: Stream) -> Iterator[BinaryIO]:
    if isinstance(stream, bytes):
        yield io.BytesIO(stream)
    elif stream.seekable() and stream.tell() == 0:
        yield stream
    else:
        with tempfile.TemporaryFile() as spool:
            shutil.copyfileobj(stream, spool)
            yield spool


def _sizes(
    file: BinaryIO, level: int
) -> Iterator[tuple[SequenceHeader, Kept, Truncation | None, Ints]]:
    """Each event, how to cut it if it can be cut, and about its bytes at each depth."""
    file.seek(0)
    for header, event in _kept(file, "all", None, level):
        if isinstance(event, CodedPicture) and event.syntax and event.syntax.enhancement:
            truncation = Truncation(header, event)
            yield header, event, truncation, truncation.sizes
        else:
            yield header, event, None, np.full(DEPTHS, len(_copy(header, event)))


def _cut(file: BinaryIO, level: int, totals: Ints, aim: float) -> Iterator[bytes]:
    """Cut all pictures equally deep, correcting the depth by what is really written.

    `totals` is about the size of the stream at each depth, and `aim` the size that is wanted.
    """
    to_come, written = totals.copy(), 0
    for header, event, truncation, sizes in _sizes(file, level):
        depth = min(int(np.count_nonzero(written + to_come > aim)), DEPTHS - 1)
        data = truncation.packets(depth) if truncation else _copy(header, event)
        yield data
        written += len(data)
        to_come -= sizes


def _write_nearest_cut(
    file: BinaryIO, output: BinaryIO, level: int, totals: Ints, budget: float
) -> int:
    """Return the size written. Only short streams, with little to even out, need more tries."""
    with ExitStack() as stack:
        tried: list[tuple[int, BinaryIO]] = []
        aim = budget
        for _ in range(TRIES):
            spool = stack.enter_context(tempfile.TemporaryFile())
            spool.writelines(_cut(file, level, totals, aim))
            tried.append((size := spool.tell(), spool))
            is_spent = size > budget and aim <= totals[-1]
            if abs(size / budget - 1) <= RATE_TOLERANCE / 2 or is_spent:
                break
            aim += budget - size
        size, nearest = min(tried, key=lambda each: abs(each[0] - budget))
        nearest.seek(0)
        shutil.copyfileobj(nearest, output)
    return size


def _extract_to_rate(file: BinaryIO, output: BinaryIO, level: int, bitrate: int) -> None:
    totals, seconds, size = np.zeros(DEPTHS, np.int64), 0.0, 0
    for header, event, _, sizes in _sizes(file, level):
        totals += sizes
        size += len(_copy(header, event))
        if isinstance(event, SequenceEnd):
            seconds += event.picture_count / header.coded_rate
    budget = bitrate * seconds / 8
    if size <= budget:
        reason = "the stream has less"
        file.seek(0)
        for header, event in _kept(file, "header", None, level):
            output.write(_copy(header, event))
    else:
        reason = "the base layer alone needs more" if totals[-1] > budget else "no cut is so near"
        size = _write_nearest_cut(file, output, level, totals, budget)
    if abs(size / budget - 1) > RATE_TOLERANCE:
        message = (
            f"{bitrate} bit/s cannot be met, as {reason}; "
            f"the nearest is {8 * size / seconds:.0f} bit/s"
        )
        warnings.warn(message, SbvcWarning, stacklevel=3)
