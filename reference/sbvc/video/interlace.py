"""Fields of interlaced pictures."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from sbvc.errors import InputError
from sbvc.marks import implements
from sbvc.video.picture import Picture

Plane = NDArray[np.uint8]

#: The first row of the field that comes first, for each interlaced field order.
FIRST_ROWS = {"top-first": 0, "bottom-first": 1}


@implements("11.12")
def weave(first: Picture, second: Picture, field_order: str) -> Picture:
    """Re-interlace: the earlier field from `first`, and the later one from `second`."""
    later = slice(1 - FIRST_ROWS[field_order], None, 2)
    woven = tuple(plane.copy() for plane in first)
    for plane, other in zip(woven, second, strict=True):
        plane[later] = other[later]
    return woven


def interlace(pictures: Iterable[Picture], field_order: str) -> Iterator[Picture]:
    """One interlaced picture for every two progressive ones, without a vertical filter.

    A last picture that has no partner is left out.
    """
    remaining = iter(pictures)
    for first, second in zip(remaining, remaining, strict=False):
        yield weave(first, second, field_order)


def split_fields(pictures: Iterable[Picture], field_order: str) -> Iterator[tuple[Picture, int]]:
    """Each picture twice, with the first row of its earlier and then of its later field."""
    if field_order not in FIRST_ROWS:
        raise InputError(f"only interlaced video has fields, but the field order is {field_order}")
    earlier = FIRST_ROWS[field_order]
    return ((picture, row) for picture in pictures for row in (earlier, 1 - earlier))


def fields_of(pictures: Iterable[Picture], field_order: str) -> Iterator[Picture]:
    """Each field as a picture of half the height. One that is a line short repeats the last."""
    for picture, row in split_fields(pictures, field_order):
        yield tuple(
            plane.take(np.arange(0, len(plane), 2) + row, axis=0, mode="clip") for plane in picture
        )


def average_lines(pictures: Iterable[Picture], field_order: str) -> Iterator[Picture]:
    """The simplest de-interlacing: a missing line is the mean of the lines above and below."""
    for picture, first_row in split_fields(pictures, field_order):
        yield tuple(fill_lines(plane, first_row, (32,)) for plane in picture)


def fill_lines(plane: Plane, first_row: int, taps: tuple[int, ...]) -> Plane:
    """A copy of `plane` in which one field is kept and the other is interpolated from it.

    `taps` are the weights in 64ths of the lines 1, 3, 5... above and below. A plane of one line
    stays as it is, since one of its fields is empty.
    """
    filled = plane.copy()
    if len(plane) > 1:
        missing = np.arange(1 - first_row, len(plane), 2)
        total = sum(tap * line_pairs(plane, missing, 2 * n + 1) for n, tap in enumerate(taps))
        filled[missing] = np.clip((total + 32) >> 6, 0, 255)
    return filled


def line_pairs(
    plane: NDArray[np.integer], rows: NDArray[np.integer], distance: int
) -> NDArray[np.int16]:
    """The sum of the lines `distance` above and below each of `rows`.

    Outside the plane, the nearest line of the same field stands in.
    """
    parity, last = (rows[0] + distance) % 2, len(plane) - 1
    above = np.maximum(rows - distance, parity)
    below = np.minimum(rows + distance, last - (last - parity) % 2)
    sums: NDArray[np.int16] = np.add(plane[above], plane[below], dtype=np.int16)
    return sums
