"""Reading sequence and picture parameter sets (H.264 7.3.2)."""

from dataclasses import dataclass, field
from typing import Any

from sbvc.avc.bits.reader import BitReader
from sbvc.avc.syntax.elements import Pps, Sps
from sbvc.avc.syntax.vui import MAX_DPB_FRAMES, read_vui
from sbvc.errors import UnsupportedError
from sbvc.marks import implements
from sbvc.video.picture import MAX_LUMA_SAMPLES, MAX_SIDE

#: MaxDpbMbs of the highest level (table A-1).
MAX_DPB_MACROBLOCKS = 696_320

_PLAIN_PROFILES = (66, 77, 88)
_HIGH_PROFILES = (44, 83, 86, 100, 110, 118, 122, 128, 134, 135, 138, 139, 244)
_CHROMA_FORMATS = ("monochrome video (4:0:0)", "", "4:2:2 chroma", "4:4:4 chroma")

#: Fields of a dataclass, gathered as they are read.
Fields = dict[str, Any]


@dataclass
class ParameterSets:
    """The latest set of each id."""

    sps: dict[int, Sps] = field(default_factory=dict)
    pps: dict[int, Pps] = field(default_factory=dict)

    def add(self, each: Sps | Pps) -> None:
        if isinstance(each, Sps):
            self.sps[each.seq_parameter_set_id] = each
        else:
            self.pps[each.pic_parameter_set_id] = each


def refuse(is_used: object, feature: str) -> None:
    if is_used:
        raise UnsupportedError(
            f"this H.264 stream uses {feature}; sbvc decodes the Main profile's progressive tools"
        )


@implements("H.264 7.3.2.1.1")
def read_sps(reader: BitReader) -> Sps:
    reader.clause = "7.4.2.1.1"
    profile = reader.u("profile_idc", 8)
    refuse(profile not in _PLAIN_PROFILES + _HIGH_PROFILES, f"the unknown profile {profile}")
    fields: Fields = {"profile_idc": profile}
    fields["constraint_flags"] = reader.u("constraint_set_flags", 8)
    fields["level_idc"] = reader.u("level_idc", 8)
    fields["seq_parameter_set_id"] = reader.ue("seq_parameter_set_id", 31)
    if profile in _HIGH_PROFILES:
        _refuse_high_tools(reader)
    fields["log2_max_frame_num"] = reader.ue("log2_max_frame_num_minus4", 12) + 4
    fields |= _read_order_count(reader)
    fields["max_num_ref_frames"] = reader.ue("max_num_ref_frames", MAX_DPB_FRAMES)
    gaps = reader.flag("gaps_in_frame_num_value_allowed_flag")
    fields |= _read_geometry(reader, fields["max_num_ref_frames"])
    vui = read_vui(reader) if reader.flag("vui_parameters_present_flag") else None
    reader.trailing_bits()
    return Sps(**fields, gaps_in_frame_num_value_allowed_flag=gaps, vui=vui)


def _refuse_high_tools(reader: BitReader) -> None:
    chroma_format = reader.ue("chroma_format_idc", 3)
    if chroma_format == 3:
        reader.flag("separate_colour_plane_flag")
    depth = 8 + max(reader.ue(f"bit_depth_{plane}_minus8", 6) for plane in ("luma", "chroma"))
    refuse(reader.flag("qpprime_y_zero_transform_bypass_flag"), "lossless coding")
    refuse(chroma_format != 1, _CHROMA_FORMATS[chroma_format])
    refuse(depth > 8, f"a bit depth of {depth}")
    refuse(reader.flag("seq_scaling_matrix_present_flag"), "scaling matrices")


def _read_order_count(reader: BitReader) -> Fields:
    kind = reader.ue("pic_order_cnt_type", 2)
    fields: Fields = {"pic_order_cnt_type": kind}
    if kind == 0:
        fields["log2_max_pic_order_cnt_lsb"] = (
            reader.ue("log2_max_pic_order_cnt_lsb_minus4", 12) + 4
        )
    elif kind == 1:
        fields["delta_pic_order_always_zero_flag"] = reader.flag("delta_pic_order_always_zero_flag")
        for name in ("offset_for_non_ref_pic", "offset_for_top_to_bottom_field"):
            fields[name] = reader.se(name)
        cycle = range(reader.ue("num_ref_frames_in_pic_order_cnt_cycle", 255))
        fields["offset_for_ref_frame"] = tuple(reader.se("offset_for_ref_frame") for _ in cycle)
    return fields


@implements("H.264 A.3.1")
def _read_geometry(reader: BitReader, references: int) -> Fields:
    columns = reader.ue("pic_width_in_mbs_minus1") + 1
    map_units = reader.ue("pic_height_in_map_units_minus1") + 1
    frames_only = reader.flag("frame_mbs_only_flag")
    if not frames_only:
        refuse(reader.flag("mb_adaptive_frame_field_flag"), "interlaced coding (MBAFF)")
    unit = 1 if frames_only else 2
    rows = unit * map_units
    size = f"{16 * columns}x{16 * rows}"
    if 16 * max(rows, columns) > MAX_SIDE or 256 * rows * columns > MAX_LUMA_SAMPLES:
        limit = f"{MAX_SIDE} a side and {MAX_LUMA_SAMPLES} luma samples"
        raise reader.error(f"the size {size} is beyond the limit of {limit}", "A.3.1")
    if references * rows * columns > MAX_DPB_MACROBLOCKS:
        raise reader.error(f"no level allows {references} reference frames of {size}", "A.3.1")
    inference = reader.flag("direct_8x8_inference_flag")
    left = right = top = bottom = 0
    if reader.flag("frame_cropping_flag"):
        left = reader.ue("frame_crop_left_offset", 8 * columns - 1)
        right = reader.ue("frame_crop_right_offset", 8 * columns - 1 - left)
        top = reader.ue("frame_crop_top_offset", 8 * map_units - 1)
        bottom = reader.ue("frame_crop_bottom_offset", 8 * map_units - 1 - top)
    return {
        "columns": columns,
        "rows": rows,
        "frame_mbs_only_flag": frames_only,
        "direct_8x8_inference_flag": inference,
        "frame_crop": (left, right, unit * top, unit * bottom),
    }


@implements("H.264 7.3.2.2")
def read_pps(reader: BitReader) -> Pps:
    reader.clause = "7.4.2.2"
    fields: Fields = {}
    fields["pic_parameter_set_id"] = reader.ue("pic_parameter_set_id", 255)
    fields["seq_parameter_set_id"] = reader.ue("seq_parameter_set_id", 31)
    for name in ("entropy_coding_mode_flag", "bottom_field_pic_order_in_frame_present_flag"):
        fields[name] = reader.flag(name)
    refuse(reader.ue("num_slice_groups_minus1", 7), "slice groups")
    fields["num_ref_idx_default_active"] = tuple(
        reader.ue(f"num_ref_idx_l{which}_default_active_minus1", 31) + 1 for which in (0, 1)
    )
    fields["weighted_pred_flag"] = reader.flag("weighted_pred_flag")
    idc = reader.u("weighted_bipred_idc", 2)
    fields["weighted_bipred_idc"] = reader.within("weighted_bipred_idc", idc, 0, 2)
    fields["pic_init_qp"] = reader.se("pic_init_qp_minus26", -26, 25) + 26
    reader.se("pic_init_qs_minus26", -26, 25)
    offset = reader.se("chroma_qp_index_offset", -12, 12)
    for name in ("deblocking_filter_control_present", "constrained_intra_pred"):
        fields[f"{name}_flag"] = reader.flag(f"{name}_flag")
    fields["redundant_pic_cnt_present_flag"] = reader.flag("redundant_pic_cnt_present_flag")
    if reader.more_rbsp_data():
        refuse(reader.flag("transform_8x8_mode_flag"), "the 8x8 transform")
        refuse(reader.flag("pic_scaling_matrix_present_flag"), "scaling matrices")
        second = reader.se("second_chroma_qp_index_offset", -12, 12)
        refuse(second != offset, "separate quantiser offsets for Cb and Cr")
    reader.trailing_bits()
    return Pps(**fields, chroma_qp_index_offset=offset)
