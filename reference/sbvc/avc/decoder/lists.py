"""The construction of a slice's reference lists (H.264 8.2.4)."""

from dataclasses import replace

from sbvc.avc.decoder.memory import Frame, ReferenceMemory
from sbvc.avc.syntax.elements import SliceHeader, SliceType
from sbvc.avc.tools.references import Reference, ReferenceLists
from sbvc.errors import StreamError
from sbvc.marks import implements


@implements("H.264 8.2.4")
def reference_lists(memory: ReferenceMemory, poc: int, header: SliceHeader) -> ReferenceLists:
    """Lists 0 and 1, each as long as the header says."""

    def entry(frame: Frame | None) -> Reference | None:
        if frame is None or frame.reference is None:
            return None
        is_long_term = frame in memory.long_term.values()
        return replace(frame.reference, is_long_term=True) if is_long_term else frame.reference

    lists = []
    for which, initial in enumerate(_initial_lists(memory, poc, header)):
        length = header.num_ref_idx_active[which]
        frames: list[Frame | None] = [*initial, *[None] * length][:length]
        for index, frame in enumerate(_named_frames(memory, header, which)):
            frames[index:] = [frame, *(each for each in frames[index:] if each is not frame)]
        lists.append([entry(frame) for frame in (frames + [None] * length)[:length]])
    return lists


@implements("H.264 8.2.4.2.1", "H.264 8.2.4.2.3")
def _initial_lists(memory: ReferenceMemory, poc: int, header: SliceHeader) -> list[list[Frame]]:
    long_term = [memory.long_term[index] for index in sorted(memory.long_term)]
    if header.slice_type != SliceType.B:
        return [sorted(memory.short_term, key=lambda each: -each.pic_num(header)) + long_term, []]
    counts = {each: each.poc for each in memory.short_term if each.poc is not None}
    by_distance = sorted(counts, key=lambda each: abs(counts[each] - poc))
    before = [each for each in by_distance if counts[each] <= poc]
    after = [each for each in by_distance if counts[each] > poc]
    list0, list1 = before + after + long_term, after + before + long_term
    if list1 == list0:
        list1[:2] = reversed(list1[:2])
    return [list0, list1]


@implements("H.264 8.2.4.3")
def _named_frames(memory: ReferenceMemory, header: SliceHeader, which: int) -> list[Frame]:
    """The frames that a list's modifications put first."""
    frames, frame_num = [], header.frame_num
    for idc, value in header.modifications[which]:
        if idc == 2:
            frame, name = memory.long_term.get(value), f"long-term frame {value}"
        else:
            frame_num += value + 1 if idc else -value - 1
            frame_num %= 1 << header.sps.log2_max_frame_num
            frame = next((each for each in memory.short_term if each.frame_num == frame_num), None)
            name = f"the frame with frame_num {frame_num}"
        if frame is None:
            raise StreamError("H.264 7.4.3.1", f"list {which} names {name}, which is not held")
        frames.append(frame)
    return frames
