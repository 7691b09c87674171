"""The state of a walk within one sequence."""

from collections.abc import Iterator
from dataclasses import dataclass

from sbvc.bits.packets import Kind
from sbvc.syntax.coding_order import MAX_GAP, CodingOrder
from sbvc.syntax.elements import PictureHeader, SequenceHeader
from sbvc.syntax.events import CodedPicture
from sbvc.tools.picture_order import PictureType


@dataclass
class OpenSequence:
    """How far a sequence has come."""

    header: SequenceHeader
    payload: bytes
    order: CodingOrder
    #: The picture whose companion packets may still come.
    current: CodedPicture | None = None
    after_header: bool = True
    #: Whether anything has been wrong with it; its first picture may then be lost.
    is_flawed: bool = False

    @property
    def awaits_enhancement(self) -> bool:
        picture = self.current
        return (
            picture is not None
            and self.header.has_enhancement
            and picture.slot.type != PictureType.SKIPPED
            and [each.kind for each in picture.packets if each.kind != Kind.BUFFER] == [Kind.BASE]
        )

    def release(self) -> Iterator[CodedPicture]:
        """Give up the current picture as it is, and the dropped ones that are next in order."""
        picture, self.current = self.current, None
        if picture is not None:
            yield picture
        while (slot := self.order.next_b()) and self.order.is_dropped(slot):
            yield CodedPicture(self.order.take_b())


def can_come(sequence: OpenSequence, header: PictureHeader) -> bool:
    """Whether a picture is due now or later, and not one that is doubled or late."""
    order = sequence.order
    if header.type == PictureType.B:
        return order.find_b(header.number) is not None
    may_begin = not order.has_begun or (sequence.after_header and header.type == PictureType.I)
    return may_begin or order.gap_before(header) <= MAX_GAP
