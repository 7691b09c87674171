"""Picture types and coding order: closed GOPs, with pyramids of B pictures."""

from collections.abc import Iterable, Iterator

from sbvc.encoder.order import Task
from sbvc.tools.picture_order import PictureType, Slot
from sbvc.video.picture import Picture


def pyramid(past: int, future: int, stride: int, level: int = 1) -> Iterator[Slot]:
    """The B pictures between two others. The references among them are multiples of `stride`."""
    if future - past > 1:
        middle = past + ((future - past) // (2 * stride) * stride or 1)
        yield Slot(middle, PictureType.B, past, future, level)
        yield from pyramid(past, middle, stride, level + 1)
        yield from pyramid(middle, future, stride, level + 1)


def is_reference(slot: Slot, spacing: int = 1) -> bool:
    """Whether others depend on the picture, in a layer that has every `spacing`th one."""
    return slot.type != PictureType.B or slot.future - slot.past > 2 * spacing


def stride_of(bframes: int) -> int:
    """With an odd number of B pictures, the even pictures depend on no odd one."""
    return 1 + bframes % 2


def coding_order(pictures: Iterable[Picture], gop: int, bframes: int) -> Iterator[Task]:
    """The types are the same whatever the layers. `past` of an I picture is its own number."""
    waiting: dict[int, Picture] = {}

    def groups() -> Iterator[Task]:
        while waiting:
            past, last = min(waiting) - 1, max(waiting)
            stride = stride_of(bframes)
            number = past + ((last - past) // stride * stride or 1)
            anchor = Slot(number, PictureType.P, past, number)
            if number % gop == 0:
                anchor = Slot(number, PictureType.I, number, number)
            for slot in (anchor, *pyramid(past, number, stride)):
                yield Task(slot, waiting.pop(slot.number))

    for number, picture in enumerate(pictures):
        waiting[number] = picture
        if number % gop % (bframes + 1) == 0 or number % gop == gop - 1:
            yield from groups()
    yield from groups()
