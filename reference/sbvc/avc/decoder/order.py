"""Picture order counts (H.264 8.2.1)."""

from sbvc.avc.syntax.elements import SliceHeader
from sbvc.marks import implements


class OrderCounter:
    """Counts the frames of a stream, which it is shown in decoding order."""

    def __init__(self) -> None:
        #: prevPicOrderCntMsb and prevPicOrderCntLsb.
        self._msb = self._lsb = 0
        #: prevFrameNumOffset and prevFrameNum.
        self._offset = self._frame_num = 0

    @implements("H.264 8.2.1")
    def count(self, header: SliceHeader) -> int:
        """PicOrderCnt of a frame while it is decoded. After operation 5 it becomes 0."""
        if header.is_idr:
            self._msb = self._lsb = self._offset = self._frame_num = 0
        if header.frame_num < self._frame_num:
            self._offset += 1 << header.sps.log2_max_frame_num
        self._frame_num = header.frame_num
        top, bottom = (self._type_0, self._type_1, self._type_2)[header.sps.pic_order_cnt_type](
            header
        )
        if header.resets_memory:
            self._msb = self._offset = self._frame_num = 0
            self._lsb = top - min(top, bottom)
        return min(top, bottom)

    @implements("H.264 8.2.1.1")
    def _type_0(self, header: SliceHeader) -> tuple[int, int]:
        period = 1 << header.sps.log2_max_pic_order_cnt_lsb
        msb, lsb = self._msb, header.pic_order_cnt_lsb
        if self._lsb - lsb >= period // 2:
            msb += period
        elif lsb - self._lsb > period // 2:
            msb -= period
        if header.nal_ref_idc:
            self._msb, self._lsb = msb, lsb
        return msb + lsb, msb + lsb + header.delta_pic_order_cnt_bottom

    @implements("H.264 8.2.1.2")
    def _type_1(self, header: SliceHeader) -> tuple[int, int]:
        sps, cycle = header.sps, header.sps.offset_for_ref_frame
        frames = self._offset + header.frame_num - (header.nal_ref_idc == 0)
        expected = 0 if header.nal_ref_idc else sps.offset_for_non_ref_pic
        if cycle and frames > 0:
            cycles, place = divmod(frames - 1, len(cycle))
            expected += cycles * sum(cycle) + sum(cycle[: place + 1])
        top = expected + header.delta_pic_order_cnt[0]
        return top, top + sps.offset_for_top_to_bottom_field + header.delta_pic_order_cnt[1]

    @implements("H.264 8.2.1.3")
    def _type_2(self, header: SliceHeader) -> tuple[int, int]:
        count = 2 * (self._offset + header.frame_num) - (header.nal_ref_idc == 0)
        return count, count
