"""A layer's reference pictures, and the slice headers that keep the decoder's in step."""

from collections import deque
from dataclasses import dataclass, replace

from sbvc.avc.decoder.reconstruct import Reconstruction
from sbvc.avc.encoder.order import is_reference
from sbvc.avc.syntax.elements import Modification, Pps, SliceHeader, SliceType, Sps
from sbvc.avc.tools.interpolation import Interpolator
from sbvc.avc.tools.references import Reference
from sbvc.marks import implements
from sbvc.tools.picture_order import PictureType, Slot

#: No B picture gains from more pictures than this in a list.
_B_REFERENCES = 2


@dataclass(frozen=True)
class Stored:
    """`reference.key` counts the reference pictures since the IDR picture."""

    number: int
    picture: Interpolator
    reference: Reference

    def distance(self, slot: Slot) -> int:
        return abs(self.number - slot.number)


class Memory:
    """A sliding window. The layer has every `spacing`th picture, and P pictures use `refs`."""

    def __init__(self, sps: Sps, pps: Pps, spacing: int, refs: int) -> None:
        self._sps, self._pps, self._spacing, self._refs = sps, pps, spacing, refs
        self._stored: deque[Stored] = deque(maxlen=sps.max_num_ref_frames)
        self._start = self._count = self._sequences = 0

    def order_count(self, slot: Slot) -> int:
        return 0 if slot.type == PictureType.I else 2 * (slot.number - self._start) // self._spacing

    def lists(self, slot: Slot) -> list[list[Stored]]:
        """Those that the picture has, each from the nearest picture on."""
        nearest = sorted(self._stored, key=lambda each: each.distance(slot))
        past = [each for each in nearest if each.number < slot.number]
        future = [each for each in nearest if each.number > slot.number]
        count = self._refs if slot.type == PictureType.P else min(self._refs, _B_REFERENCES)
        return [past[:count], future[:1]][: slot.type]

    @implements("H.264 8.2.4.3")
    def _modifications(self, wanted: list[Stored]) -> tuple[Modification, ...]:
        """The fewest that turn a P slice's initial list, the latest first, into the wanted one."""
        keys = [each.reference.key for each in wanted]
        initial = [each.reference.key for each in reversed(self._stored)]
        moved: list[int] = []
        while (moved + [key for key in initial if key not in moved])[: len(keys)] != keys:
            moved.append(keys[len(moved)])
        steps = zip([self._count, *moved], moved, strict=False)
        return tuple((int(key > before), abs(key - before) - 1) for before, key in steps)

    def header(self, slot: Slot, qp: int) -> SliceHeader:
        """Of a plain H.264 slice."""
        sps = self._sps
        header = SliceHeader(sps, self._pps, SliceType[slot.type.name], qp=qp)
        if slot.type == PictureType.I:
            return replace(header, is_idr=True, nal_ref_idc=3, idr_pic_id=self._sequences % 2)
        lists = self.lists(slot)
        is_p = slot.type == PictureType.P
        return replace(
            header,
            nal_ref_idc=is_reference(slot, self._spacing) + is_p,
            frame_num=self._count % (1 << sps.log2_max_frame_num),
            pic_order_cnt_lsb=self.order_count(slot) % (1 << sps.log2_max_pic_order_cnt_lsb),
            num_ref_idx_active=(len(lists[0]), 0 if is_p else len(lists[1])),
            modifications=(self._modifications(lists[0]) if is_p else (), ()),
        )

    def keep(self, slot: Slot, decoded: Reconstruction) -> None:
        if slot.type == PictureType.I:
            self._stored.clear()
            self._start, self._count, self._sequences = slot.number, 0, self._sequences + 1
        if is_reference(slot, self._spacing):
            picture = Interpolator(decoded.planes)
            entry = Reference(picture, self._count, self.order_count(slot), motion=decoded.motion)
            self._stored.append(Stored(slot.number, picture, entry))
            self._count += 1
