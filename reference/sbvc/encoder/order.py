"""Giving each input picture its type, and bringing the pictures into coding order."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from sbvc.tools.picture_order import PictureType, Slot, b_slots
from sbvc.video.picture import Picture, Video, VideoFormat, check_picture

#: Rate control and the SNR split each look this far ahead: two GOPs, if memory allows.
LOOKAHEAD_PICTURES = 48
LOOKAHEAD_SAMPLES = 160_000_000


@dataclass(frozen=True)
class Task:
    """An input picture and its place."""

    slot: Slot
    picture: Picture

    @property
    def is_b(self) -> bool:
        return self.slot.type == PictureType.B


def checked_pictures(video: Video) -> Iterator[Picture]:
    """Copies of the pictures, since they are held while the caller may reuse its arrays."""
    for picture in video.pictures:
        check_picture(picture, video.format)
        yield tuple(np.array(plane) for plane in picture)


def coding_order(
    pictures: Iterable[Picture], gop: int, bframes: int, hierarchical: bool
) -> Iterator[Task]:
    """Groups of pictures as in SUB figure 7.3. The last picture is never a B picture."""
    waiting: dict[int, Picture] = {}

    def group() -> Iterator[Task]:
        past, number = min(waiting) - 1, max(waiting)
        anchor = Slot(number, PictureType.P if number % gop else PictureType.I, past, number)
        for slot in (anchor, *b_slots(past, number, hierarchical)):
            yield Task(slot, waiting.pop(slot.number))

    for number, picture in enumerate(pictures):
        waiting[number] = picture
        if number % gop % (bframes + 1) == 0:
            yield from group()
    if waiting:
        yield from group()


def in_whole_gops(slots: Sequence[Slot]) -> int:
    """How many of the coming pictures lie before the last I picture; all if none does."""
    starts = [n for n, slot in enumerate(slots) if slot.type == PictureType.I]
    return max(starts, default=0) or len(slots)


def samples_of(video: VideoFormat) -> int:
    """In all planes of a picture."""
    return sum(height * width for height, width in video.plane_shapes)


def lookahead_of(video: VideoFormat) -> int:
    return min(LOOKAHEAD_PICTURES, LOOKAHEAD_SAMPLES // samples_of(video))


def with_lookahead(tasks: Iterator[Task], count: int) -> Iterator[tuple[list[Task], bool]]:
    """For each task, a list of it and up to `count` after it, and whether those are the last."""
    window: deque[Task] = deque()
    for task in tasks:
        if len(window) > count:
            yield list(window), False
            window.popleft()
        window.append(task)
    while window:
        yield list(window), True
        window.popleft()
