"""Motion-compensated de-interlacing (SUB 3.2).

Each field is first filled from its own lines. The picture before it, already de-interlaced, and
the filled field after it are moved onto it, and correct the missing lines through a filter that
depends on each sample's class. SUB names the classes; the tests and filters are this project's.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import IntEnum
from functools import reduce
from itertools import chain, pairwise

import numpy as np
from numpy.typing import NDArray

from sbvc.video.field_motion import Reference, Vectors, pyramid, search, search_both
from sbvc.video.interlace import Plane, fill_lines, line_pairs, split_fields
from sbvc.video.picture import Picture, VideoFormat

Samples = NDArray[np.int16]


class Kind(IntEnum):
    """The class of a missing sample."""

    #: Reliable motion: both neighbours show the same, with next to no error.
    EXACT = 0
    #: Reliable motion: they differ by less than they would change the sample.
    RELIABLE = 1
    #: Unreliable motion: they differ by more, so only their fine detail is used.
    DOUBTFUL = 2
    #: Unreliable motion: neither resembles the field's own lines.
    UNRELIABLE = 3
    #: Background that has just come into view, which only the future shows.
    UNCOVERED = 4
    #: Background about to be hidden, which only the past shows.
    COVERED = 5


#: For the past, then the future: the weights in 32nds of its difference from the filled field on
#: the missing line, one line above and below, and two lines above and below.
_FILTERS = {
    Kind.EXACT: (16, 0, 0, 16, 0, 0),
    Kind.RELIABLE: (18, -4, 0, 13, 0, -1),
    Kind.DOUBTFUL: (13, -1, -3, 11, 0, -3),
    Kind.UNRELIABLE: (0, 0, 0, 0, 0, 0),
    Kind.UNCOVERED: (0, 0, 0, 22, -7, -3),
    Kind.COVERED: (20, -3, -5, 0, 0, 0),
}
_WEIGHTS = np.array([_FILTERS[kind] for kind in Kind], np.int16).T
#: The interpolation within a field, as `fill_lines` takes it.
_FILL_TAPS = (39, -9, 2)
#: Samples are classified by sums over this many missing lines and columns.
_WINDOW = (3, 7)
#: The part of such a sum that is put down to noise: one level for each of two lines.
_NOISE = 2 * _WINDOW[0] * _WINDOW[1]


@dataclass(frozen=True)
class _Field:
    """A field with its missing lines filled, ready to be searched and moved."""

    first_row: int
    planes: list[Reference]
    levels: list[Reference]


def deinterlace(pictures: Iterable[Picture], format: VideoFormat) -> Iterator[Picture]:
    """Two progressive pictures for each interlaced one, in field order.

    Each keeps the lines of its own field, so `weave` gives the input back exactly.
    """
    fields = (
        _prepare(tuple(fill_lines(plane, row, _FILL_TAPS) for plane in picture), row)
        for picture, row in split_fields(pictures, format.field_order)
    )
    past, motion = None, np.zeros((0, 0, 2), np.int32)
    for field, future in pairwise(chain(fields, [None])):
        assert field is not None
        picture, motion = _complete(field, past, future, motion, format)
        past = _prepare(picture, field.first_row)
        yield tuple(plane.copy() for plane in picture)


def classify(filled: Samples, past: Samples, future: Samples, rows: NDArray[np.intp]) -> Plane:
    """The Kind of each sample in the missing `rows`.

    `past` and `future` are the differences of the moved neighbours from the `filled` field.
    """
    past_error = _window_sums(line_pairs(np.abs(past), rows, 1))
    future_error = _window_sums(line_pairs(np.abs(future), rows, 1))
    disagreement = _window_sums(2 * np.abs(past[rows] - future[rows]))
    correction = _window_sums(np.abs(past[rows] + future[rows]))
    detail = _window_sums(np.abs(2 * filled[rows] - line_pairs(filled, rows, 2)))
    # Neighbours that agree with each other are allowed more error, unless it is a flash.
    agree = disagreement < correction
    tolerance = np.where(agree, 2 * detail + 4 * _NOISE, detail)
    tests = {  # The first that holds decides.
        Kind.UNRELIABLE: np.minimum(past_error, future_error) > tolerance,
        Kind.EXACT: disagreement <= correction >> 3,
        Kind.RELIABLE: agree,
        Kind.UNCOVERED: past_error > 2 * future_error + _NOISE,
        Kind.COVERED: future_error > 2 * past_error + _NOISE,
    }
    return np.select(list(tests.values()), list(tests), Kind.DOUBTFUL).astype(np.uint8)


def _prepare(picture: Picture, first_row: int) -> _Field:
    planes = [Reference(plane) for plane in picture]
    return _Field(first_row, planes, pyramid(planes[0]))


def _complete(
    field: _Field, past: _Field | None, future: _Field | None, guess: Vectors, format: VideoFormat
) -> tuple[Picture, Vectors]:
    """The finished picture and its motion. At an end of the clip, one neighbour serves as both."""
    if past and future:
        back, ahead = search_both(field.levels, past.levels, future.levels, field.first_row, guess)
        end = None
    else:
        end = Kind.COVERED if past else Kind.UNCOVERED
        past = future = past or future or field
        back = ahead = search(field.levels, past.levels, field.first_row)
    planes = zip(field.planes, past.planes, future.planes, format.plane_shifts, strict=True)
    picture = tuple(
        _correct(
            own.plane,
            before.compensate(back, shifts),
            after.compensate(ahead, shifts),
            field.first_row,
            end,
        )
        for own, before, after, shifts in planes
    )
    return picture, ahead


def _correct(plane: Plane, before: Plane, after: Plane, first_row: int, end: Kind | None) -> Plane:
    """Filter the missing lines. `end` is the class of usable samples at an end of the clip."""
    if len(plane) == 1:
        return plane
    rows = np.arange(1 - first_row, len(plane), 2)
    filled = plane.astype(np.int16)
    past, future = before - filled, after - filled
    kinds = classify(filled, past, future, rows)
    if end is not None:
        kinds[kinds != Kind.UNRELIABLE] = end
    inputs = [
        lines
        for side in (past, future)
        for lines in (side[rows], line_pairs(side, rows, 1), line_pairs(side, rows, 2))
    ]
    total = sum(tap.take(kinds) * lines for tap, lines in zip(_WEIGHTS, inputs, strict=True))
    corrected = plane.copy()
    corrected[rows] = np.clip(filled[rows] + ((total + 16) >> 5), 0, 255)
    return corrected


def _window_sums(values: Samples) -> Samples:
    """The sum over the window around each value. Values are at most 510, so 16 bits suffice."""
    height, width = values.shape
    padded = np.pad(values, [(side // 2, side // 2) for side in _WINDOW], mode="edge")
    columns = reduce(np.add, (padded[y : y + height] for y in range(_WINDOW[0])))
    sums: Samples = reduce(np.add, (columns[:, x : x + width] for x in range(_WINDOW[1])))
    return sums
