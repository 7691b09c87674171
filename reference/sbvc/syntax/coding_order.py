"""Which picture of a sequence is due next, told from the picture numbers modulo 256."""

from collections import deque
from collections.abc import Iterator

from sbvc.marks import implements
from sbvc.syntax.elements import PictureHeader, SequenceHeader
from sbvc.tools.picture_order import MAX_B_PICTURES, PictureType, Slot, b_slots

#: A longer gap in the numbers cannot be told from a step back, and is taken for one.
MAX_GAP = 127


class CodingOrder:
    """Gives the pictures of one sequence their slots. The first slot is I picture 0."""

    def __init__(self, sequence: SequenceHeader) -> None:
        self._sequence = sequence
        #: The picture_number of slot 0.
        self._origin = 0
        #: The B pictures that are still to come before the next anchor.
        self._awaited: deque[Slot] = deque()
        #: The slot number of the latest anchor.
        self.anchor = -1

    @property
    def has_begun(self) -> bool:
        return self.anchor >= 0

    @property
    def due(self) -> int:
        """The next B picture that the stream owes, or else the first picture after the anchor."""
        return next((s.number for s in self._awaited if not self.is_dropped(s)), self.anchor + 1)

    @implements("3.6")
    def is_dropped(self, slot: Slot) -> bool:
        return slot.level > self._sequence.top_level

    def code_of(self, number: int) -> int:
        """The picture_number of a slot."""
        return (self._origin + number) % 256

    def distance_to(self, code: int) -> int:
        """How far a picture_number lies ahead of the anchor; negative for its B pictures."""
        return (code - self.code_of(self.anchor) + MAX_B_PICTURES) % 256 - MAX_B_PICTURES

    def gap_before(self, header: PictureHeader) -> int:
        """How many pictures are missing between the latest anchor and the group of this one."""
        return (header.number - header.b_count - 1 - self.code_of(self.anchor)) % 256

    def find_b(self, code: int) -> Slot | None:
        """The awaited B picture with this picture_number."""
        owed = (slot for slot in self._awaited if not self.is_dropped(slot))
        return next((slot for slot in owed if self.code_of(slot.number) == code), None)

    def next_b(self) -> Slot | None:
        return self._awaited[0] if self._awaited else None

    def take_b(self) -> Slot:
        return self._awaited.popleft()

    def begin_with(self, header: PictureHeader) -> None:
        """Make this I picture slot 0, whatever its number."""
        self._origin, self.anchor = header.number, -1 - header.b_count

    def renumber(self, header: PictureHeader, gap: int) -> None:
        """Count on from here as if `gap` pictures were missing before this anchor."""
        self._origin += self.gap_before(header) - gap

    @implements("3.4")
    def enter(self, kind: PictureType, b_count: int = 0) -> Slot:
        """Take the next anchor, and await the B pictures before it."""
        past, self.anchor = self.anchor, self.anchor + b_count + 1
        self._awaited.extend(b_slots(past, self.anchor, self._sequence.hierarchical))
        return Slot(self.anchor, kind, past, self.anchor)

    def lose(self, count: int, last: PictureType) -> Iterator[Slot]:
        """Slots for pictures of which nothing has come. The last of them was an anchor."""
        for left in reversed(range(count)):
            kind = PictureType.SKIPPED if left else last
            yield self.enter(kind if self.has_begun else PictureType.I)

    def infer(self, code: int, is_intra: bool) -> Slot:
        """The slot of a picture whose header is not at hand, as in an enhancement layer alone.

        Only its number and type are of use: what it is predicted from cannot be known.
        """
        if not self.has_begun:
            self.begin_with(PictureHeader(code, PictureType.I))
        distance = self.distance_to(code) if self.has_begun else 1
        number = self.anchor + distance
        if distance <= 0:
            return Slot(number, PictureType.B, number - 1, self.anchor, 1)
        self.anchor = number
        return Slot(number, PictureType.I if is_intra else PictureType.P, number - 1, number)
