"""Pictures and their format."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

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
FIELD_ORDERS = ("progressive", "top-first", "bottom-first", "unknown")
COLOUR_RANGES = ("unknown", "limited", "full")

# The limits of clause 12.
MAX_SIDE = 16384
MAX_LUMA_SAMPLES = 8192 * 4352
MAX_RATIO_TERM = 2**32 - 1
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
