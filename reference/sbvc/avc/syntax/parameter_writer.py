"""Writing parameter sets."""

from sbvc.avc.bits.writer import RbspWriter
from sbvc.avc.syntax.elements import Pps, Sps, Vui
from sbvc.marks import implements

_EXTENDED_SAR = 255
_UNSPECIFIED_FORMAT = 5
#: log2_max_mv_length: vectors stay within 2048 samples.
_VECTOR_BITS = 13


@implements("H.264 E.1.1")
def _write_vui(out: RbspWriter, vui: Vui) -> None:
    if out.flag(vui.sample_aspect):
        out.unsigned(_EXTENDED_SAR, 8)
        for term in vui.sample_aspect or ():
            out.unsigned(term, 16)
    out.flag(False)  # overscan_info_present_flag
    if out.flag(vui.video_full_range_flag is not None):
        out.unsigned(_UNSPECIFIED_FORMAT, 3)
        out.flag(vui.video_full_range_flag)
        out.flag(False)  # colour_description_present_flag
    if out.flag(vui.chroma_sample_loc_type is not None):
        out.ue(*[vui.chroma_sample_loc_type or 0] * 2)
    if out.flag(vui.timing):
        for term in vui.timing or ():
            out.unsigned(term, 32)
        out.flag(True)  # fixed_frame_rate_flag
    out.unsigned(0, 3)  # No HRD parameters of either kind, and no pic_struct.
    if out.flag(vui.max_dec_frame_buffering is not None):
        out.flag(True)  # motion_vectors_over_pic_boundaries_flag
        out.ue(0, 0, _VECTOR_BITS, _VECTOR_BITS)
        out.ue(vui.max_num_reorder_frames or 0, vui.max_dec_frame_buffering or 0)


@implements("H.264 7.3.2.1.1")
def sps_rbsp(sps: Sps) -> bytes:
    """Of the Baseline, Main or Extended profile."""
    out = RbspWriter()
    for byte in (sps.profile_idc, sps.constraint_flags, sps.level_idc):
        out.unsigned(byte, 8)
    out.ue(sps.seq_parameter_set_id, sps.log2_max_frame_num - 4, sps.pic_order_cnt_type)
    if sps.pic_order_cnt_type == 0:
        out.ue(sps.log2_max_pic_order_cnt_lsb - 4)
    elif sps.pic_order_cnt_type == 1:
        out.flag(sps.delta_pic_order_always_zero_flag)
        out.se(sps.offset_for_non_ref_pic, sps.offset_for_top_to_bottom_field)
        out.ue(len(sps.offset_for_ref_frame))
        out.se(*sps.offset_for_ref_frame)
    out.ue(sps.max_num_ref_frames)
    out.flag(sps.gaps_in_frame_num_value_allowed_flag)
    out.ue(sps.columns - 1, sps.rows - 1)
    if not out.flag(sps.frame_mbs_only_flag):
        out.flag(False)  # mb_adaptive_frame_field_flag
    out.flag(sps.direct_8x8_inference_flag)
    if out.flag(any(sps.frame_crop)):
        out.ue(*sps.frame_crop)
    out.flag(sps.vui)
    if sps.vui is not None:
        _write_vui(out, sps.vui)
    return out.with_trailing_bits()


@implements("H.264 7.3.2.2")
def pps_rbsp(pps: Pps) -> bytes:
    out = RbspWriter()
    out.ue(pps.pic_parameter_set_id, pps.seq_parameter_set_id)
    out.flag(pps.entropy_coding_mode_flag)
    out.flag(pps.bottom_field_pic_order_in_frame_present_flag)
    out.ue(0)  # num_slice_groups_minus1
    out.ue(*(count - 1 for count in pps.num_ref_idx_default_active))
    out.flag(pps.weighted_pred_flag)
    out.unsigned(pps.weighted_bipred_idc, 2)
    out.se(pps.pic_init_qp - 26, 0, pps.chroma_qp_index_offset)
    out.flag(pps.deblocking_filter_control_present_flag)
    out.flag(pps.constrained_intra_pred_flag)
    out.flag(pps.redundant_pic_cnt_present_flag)
    return out.with_trailing_bits()
