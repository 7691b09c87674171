"""The order in which pictures are coded, and what each is predicted from."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Generic, TypeVar

from sbvc.marks import implements

MAX_B_PICTURES = 63
MAX_REFERENCES = 50

Frame = TypeVar("Frame")


class PictureType(IntEnum):
    """Table 5-2. The values of I, P and B are their numbers of prediction directions."""

    I = 0  # noqa: E741
    P = 1
    B = 2
    SKIPPED = 3


@dataclass(frozen=True)
class Slot:
    """A picture's place in its sequence. Numbers count in display order.

    A B picture is predicted from the pictures `past` and `future`. For an anchor, which is any
    other picture, `past` is the anchor before it and `future` its own number.
    """

    number: int
    type: PictureType
    past: int
    future: int
    level: int = 0

    @property
    def b_count(self) -> int:
        """The number of B pictures between an anchor and the one before."""
        return self.future - self.past - 1


@implements("3.4")
def b_slots(past: int, future: int, hierarchical: bool, level: int = 1) -> list[Slot]:
    """The B pictures between two anchors, in coding order."""
    if not hierarchical:
        return [Slot(n, PictureType.B, past, future, level) for n in range(past + 1, future)]
    if future - past < 2:
        return []
    middle = (past + future) >> 1
    return [
        Slot(middle, PictureType.B, past, future, level),
        *b_slots(past, middle, hierarchical, level + 1),
        *b_slots(middle, future, hierarchical, level + 1),
    ]


class ReferenceMemory(Generic[Frame]):
    """The reconstructed pictures that later ones may be predicted from."""

    def __init__(self, size: int, hierarchical: bool) -> None:
        self._size = size
        self._hierarchical = hierarchical
        #: The I and P pictures since the last I picture, newest first.
        self._ring: list[Frame] = []
        #: What the B pictures of the current group may use, by number.
        self._group: dict[int, Frame] = {}

    @implements("11.2")
    def references(self, slot: Slot) -> list[Frame]:
        """The reference list of a picture."""
        if slot.type == PictureType.B:
            return [self._group[slot.past], self._group[slot.future]]
        return [] if slot.type == PictureType.I else self._ring

    def nearest_before(self, slot: Slot) -> Frame:
        """What takes the place of a picture that is not there."""
        return self._group[slot.past] if slot.type == PictureType.B else self._ring[0]

    @implements("11.2")
    def store(self, slot: Slot, frame: Frame) -> None:
        """Keep an I, P or B picture, and let go of those that nothing can use any more."""
        if slot.type == PictureType.B:
            self._group = {n: kept for n, kept in self._group.items() if n >= slot.past}
            if self._hierarchical:
                self._group[slot.number] = frame
            return
        self._group = {slot.past: self._ring[0]} if self._ring and slot.b_count else {}
        self._group[slot.number] = frame
        self._ring = [frame, *self.references(slot)][: self._size]
