"""PSNR, and the comparison of two videos."""

import math
from dataclasses import dataclass, fields
from itertools import zip_longest

import numpy as np
from numpy.typing import NDArray

from sbvc.errors import InputError, SbvcError
from sbvc.video.picture import PLANE_NAMES, Picture, Video, VideoFormat, check_picture


class MismatchError(SbvcError):
    """Two videos have planes of different sizes, so their samples cannot be compared."""


@dataclass(frozen=True)
class Difference:
    """One sample that differs. `x` and `y` count samples of that plane."""

    picture: int
    plane: str
    x: int
    y: int
    a: int
    b: int


@dataclass(frozen=True)
class Comparison:
    """How two videos differ over the pictures that both have."""

    #: The number of pictures in each video.
    counts: tuple[int, int]
    #: In dB by plane name, from the mean squared error of the whole clip; inf where equal.
    psnr: dict[str, float]
    first_difference: Difference | None
    #: The fields of VideoFormat that differ, such as "frame_rate".
    format_differences: tuple[str, ...]

    @property
    def identical(self) -> bool:
        """Whether the pictures are the same in number and in every sample."""
        return self.first_difference is None and self.counts[0] == self.counts[1]


def squared_error(a: NDArray[np.uint8], b: NDArray[np.uint8]) -> int:
    """The exact sum of squared differences of two planes."""
    difference = a.astype(np.int32) - b
    return int((difference * difference).sum(dtype=np.int64))


def psnr(total_squared_error: int, samples: int) -> float:
    """The PSNR in dB of 8-bit samples; inf where there is no error."""
    if total_squared_error == 0:
        return math.inf
    return 10 * math.log10(255**2 * samples / total_squared_error)


def compare(a: Video, b: Video) -> Comparison:
    """Compare two videos picture by picture, reading both to their ends."""
    shapes = a.format.plane_shapes
    if a.format.plane_shifts != b.format.plane_shifts or shapes != b.format.plane_shapes:
        raise MismatchError(
            f"the formats differ: the first video is {_describe(a.format)}, "
            f"the second {_describe(b.format)}"
        )
    errors = np.zeros(len(shapes), np.int64)
    count_a = count_b = 0
    first = None
    for number, (picture_a, picture_b) in enumerate(zip_longest(a.pictures, b.pictures)):
        count_a += picture_a is not None
        count_b += picture_b is not None
        if picture_a is not None and picture_b is not None:
            check_picture(picture_a, a.format)
            check_picture(picture_b, b.format)
            errors += list(map(squared_error, picture_a, picture_b))
            if first is None and errors.any():
                first = _first_difference(number, picture_a, picture_b)
    common = min(count_a, count_b)
    if common == 0:
        raise InputError("a video has no pictures: were they an iterator that was already read?")
    return Comparison(
        counts=(count_a, count_b),
        psnr={
            name: psnr(int(error), common * height * width)
            for name, error, (height, width) in zip(PLANE_NAMES, errors, shapes, strict=False)
        },
        first_difference=first,
        format_differences=tuple(
            field.name
            for field in fields(VideoFormat)
            if getattr(a.format, field.name) != getattr(b.format, field.name)
        ),
    )


def _describe(format: VideoFormat) -> str:
    return f"{format.width}x{format.height} {format.chroma}"


def _first_difference(number: int, a: Picture, b: Picture) -> Difference | None:
    for name, plane_a, plane_b in zip(PLANE_NAMES, a, b, strict=False):
        differs = plane_a != plane_b
        if differs.any():
            y, x = divmod(int(differs.argmax()), differs.shape[1])
            return Difference(number, name, x, y, int(plane_a[y, x]), int(plane_b[y, x]))
    return None
