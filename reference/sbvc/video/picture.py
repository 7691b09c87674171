"""Pictures and their format."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from sbvc.errors import InputError

#: The planes Y, Cb, Cr (Y alone for "mono"), each of shape (height, width).
Picture = tuple[NDArray[np.uint8], ...]

#: Chroma formats by their Y4M names, with the (vertical, horizontal) shift of the chroma planes.
CHROMA_SHIFTS: dict[str, tuple[int, int] | None] = {
    "420jpeg": (1, 1),
    "420mpeg2": (1, 1),
    "420paldv": (1, 1),
    "422": (0, 1),
    "444": (0, 0),
    "mono": None,
}
PLANE_NAMES = ("Y", "Cb", "Cr")
FIELD_ORDERS = ("progressive", "top-first", "bottom-first", "unknown")
COLOUR_RANGES = ("unknown", "limited", "full")

# The limits of clause 12.
MAX_SIDE = 16384
MAX_LUMA_SAMPLES = 8192 * 4352
MAX_RATIO_TERM = 2**31 - 1
MAX_TAG_BYTES = 1023


@dataclass(frozen=True)
class VideoFormat:
    """Everything that a Y4M header says. Ratios are kept as written, not reduced."""

    width: int
    height: int
    frame_rate: tuple[int, int] = (25, 1)
    chroma: str = "420jpeg"
    aspect: tuple[int, int] = (0, 0)
    field_order: str = "progressive"
    colour_range: str = "unknown"
    #: The header's other tags, separated by spaces: any bytes but control characters.
    tags: bytes = b""

    def __post_init__(self) -> None:
        _check_size(self.width, self.height)
        _check_ratio("frame rate", self.frame_rate, least=1)
        _check_ratio("aspect ratio", self.aspect, least=0)
        _check_name("chroma format", self.chroma, tuple(CHROMA_SHIFTS))
        _check_name("field order", self.field_order, FIELD_ORDERS)
        _check_name("colour range", self.colour_range, COLOUR_RANGES)
        _check_tags(self.tags)

    @property
    def plane_shifts(self) -> tuple[tuple[int, int], ...]:
        """The (vertical, horizontal) subsampling shift of each plane."""
        chroma = CHROMA_SHIFTS[self.chroma]
        return ((0, 0),) if chroma is None else ((0, 0), chroma, chroma)

    @property
    def plane_shapes(self) -> tuple[tuple[int, int], ...]:
        """The (height, width) of each plane; chroma rounds up."""
        return tuple((-(-self.height >> y), -(-self.width >> x)) for y, x in self.plane_shifts)

    @property
    def pictures_per_second(self) -> float:
        return self.frame_rate[0] / self.frame_rate[1]

    def halved(self) -> "VideoFormat":
        """The format of a half-size base layer."""
        return replace(self, width=(self.width + 1) // 2, height=(self.height + 1) // 2)


@dataclass(frozen=True)
class Video:
    """A format and its pictures in display order. `pictures` may be a one-shot iterator."""

    format: VideoFormat
    pictures: Iterable[Picture]


def check_picture(picture: Picture, format: VideoFormat) -> None:
    """Raise InputError unless `picture` has the planes that `format` describes."""
    shapes = format.plane_shapes
    if not isinstance(picture, tuple | list):
        raise InputError(
            f"a picture is a tuple of planes, not {type(picture).__name__}: "
            "pass (y, cb, cr), or (y,) for mono"
        )
    if len(picture) != len(shapes):
        raise InputError(f"a {format.chroma} picture has {len(shapes)} planes, not {len(picture)}")
    for name, plane, shape in zip(PLANE_NAMES, picture, shapes, strict=False):
        if not isinstance(plane, np.ndarray) or plane.dtype != np.uint8:
            found = plane.dtype if isinstance(plane, np.ndarray) else type(plane).__name__
            raise InputError(
                f"plane {name} must be a uint8 array, not {found}: "
                "round it, clip it to 0..255 and convert it"
            )
        if plane.shape != shape:
            raise InputError(
                f"plane {name} has shape {plane.shape}, but {format.width}x{format.height} "
                f"{format.chroma} needs (height, width) = {shape}"
            )


def has_control_characters(text: bytes) -> bool:
    return any(byte < 0x20 or byte == 0x7F for byte in text)


def _is_whole(value: object) -> bool:
    return isinstance(value, int | np.integer) and not isinstance(value, bool)


def _check_size(width: int, height: int) -> None:
    if not (_is_whole(width) and _is_whole(height)) or min(width, height) < 1:
        raise InputError(f"size {width!r}x{height!r}: each side must be a whole number from 1")
    if max(width, height) > MAX_SIDE or int(width) * int(height) > MAX_LUMA_SAMPLES:
        raise InputError(
            f"size {width}x{height} is beyond the limit of {MAX_SIDE} a side and "
            f"{MAX_LUMA_SAMPLES} luma samples: scale or crop the video"
        )


def _check_ratio(name: str, ratio: tuple[int, int], least: int) -> None:
    is_pair = isinstance(ratio, tuple) and len(ratio) == 2
    if not is_pair or not all(_is_whole(n) and least <= n <= MAX_RATIO_TERM for n in ratio):
        raise InputError(
            f"{name} {ratio!r} must be a pair of whole numbers from {least} to {MAX_RATIO_TERM}"
        )


def _check_name(name: str, value: str, known: tuple[str, ...]) -> None:
    if value not in known:
        raise InputError(f"unknown {name} {value!r}: choose from {', '.join(known)}")


def _check_tags(tags: bytes) -> None:
    if not isinstance(tags, bytes) or len(tags) > MAX_TAG_BYTES or has_control_characters(tags):
        raise InputError(f"tags must be at most {MAX_TAG_BYTES} bytes, without control characters")
