"""The reference frames, and how pictures mark them (H.264 8.2.5)."""

from dataclasses import dataclass, replace

from sbvc.avc.syntax.elements import Operation, SliceHeader
from sbvc.avc.tools.references import Reference
from sbvc.errors import StreamError
from sbvc.marks import implements


@dataclass(frozen=True, eq=False)
class Frame:
    """A reference frame. One that stands in a gap of frame_num may lack samples and count."""

    frame_num: int
    poc: int | None
    reference: Reference | None

    @implements("H.264 8.2.4.1")
    def pic_num(self, header: SliceHeader) -> int:
        """PicNum, as the picture with this header sees it."""
        wraps = self.frame_num > header.frame_num
        return self.frame_num - (wraps << header.sps.log2_max_frame_num)


class ReferenceMemory:
    def __init__(self) -> None:
        self.short_term: list[Frame] = []
        #: By LongTermFrameIdx, which in frames is LongTermPicNum too.
        self.long_term: dict[int, Frame] = {}
        #: MaxLongTermFrameIdx + 1.
        self._long_term_limit = 0
        self._problem = ""

    def clear(self) -> None:
        self.short_term, self.long_term, self._long_term_limit = [], {}, 0

    def find(self, header: SliceHeader, pic_num: int) -> Frame | None:
        """The short-term frame with this PicNum."""
        return next((each for each in self.short_term if each.pic_num(header) == pic_num), None)

    @implements("H.264 8.2.5.1")
    def mark(self, header: SliceHeader, frame: Frame) -> None:
        """Store a decoded reference frame. A violation is raised once the rest has been done."""
        self._problem = ""
        operations = header.operations or ()
        if header.is_idr:
            self.clear()
            operations = ((4, 1), (6, 0)) if header.long_term_reference_flag else ()
        elif header.operations is None:
            self._slide(header)
        if header.resets_memory:
            frame = Frame(0, 0, frame.reference and replace(frame.reference, poc=0))
        for operation in operations:
            self._apply(header, operation, frame)
        if frame not in self.long_term.values():
            self.short_term.append(frame)
        while self._room(header) < 0:
            self._problem = "there are more reference frames than max_num_ref_frames"
            if self.short_term:
                del self.short_term[0]
            else:
                self.long_term.popitem()
        if self._problem:
            raise StreamError("H.264 7.4.3.3", self._problem)

    def _room(self, header: SliceHeader) -> int:
        return max(header.sps.max_num_ref_frames, 1) - len(self.short_term) - len(self.long_term)

    @implements("H.264 8.2.5.3")
    def _slide(self, header: SliceHeader) -> None:
        if self._room(header) == 0 and self.short_term:
            self.short_term.remove(min(self.short_term, key=lambda each: each.pic_num(header)))

    @implements("H.264 8.2.5.4")
    def _apply(self, header: SliceHeader, operation: Operation, current: Frame) -> None:
        match operation:
            case (1, difference):
                self._take_short_term(header, difference)
            case (2, number):
                if self.long_term.pop(number, None) is None:
                    self._problem = f"long-term frame {number} is to be dropped, but is not held"
            case (3, difference, index):
                if frame := self._take_short_term(header, difference):
                    self._keep_long(index, frame)
            case (4, limit):
                self._long_term_limit = limit
                self.long_term = {i: each for i, each in self.long_term.items() if i < limit}
            case (5,):
                self.clear()
            case (6, index):
                self._keep_long(index, current)

    def _take_short_term(self, header: SliceHeader, difference_minus1: int) -> Frame | None:
        pic_num = header.frame_num - difference_minus1 - 1
        if frame := self.find(header, pic_num):
            self.short_term.remove(frame)
        else:
            self._problem = f"short-term frame {pic_num} is to be marked, but is not held"
        return frame

    def _keep_long(self, index: int, frame: Frame) -> None:
        if index >= self._long_term_limit:
            self._problem = f"long_term_frame_idx {index} is above MaxLongTermFrameIdx"
        self.long_term[index] = frame
