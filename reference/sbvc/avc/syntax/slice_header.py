"""Reading a slice header (H.264 7.3.3)."""

from sbvc.avc.bits.reader import BitReader
from sbvc.avc.syntax.elements import (
    Modification,
    Operation,
    Pps,
    SliceHeader,
    SliceType,
    Sps,
    Weights,
    WeightTable,
)
from sbvc.avc.syntax.parameter_sets import Fields, ParameterSets, refuse
from sbvc.marks import implements

MAX_LIST_LENGTH = 32
#: Two for each reference field, and operations 4, 5 and 6.
_MAX_OPERATIONS = 67
#: Table 7-9: what follows each memory_management_control_operation.
_OPERANDS = {
    1: ("difference_of_pic_nums_minus1",),
    2: ("long_term_pic_num",),
    3: ("difference_of_pic_nums_minus1", "long_term_frame_idx"),
    4: ("max_long_term_frame_idx_plus1",),
    5: (),
    6: ("long_term_frame_idx",),
}


@implements("H.264 7.3.3")
def read_slice_header(
    reader: BitReader, sets: ParameterSets, nal_ref_idc: int, is_idr: bool
) -> SliceHeader:
    reader.clause = "7.4.3"
    first_mb = reader.ue("first_mb_in_slice")
    number = reader.ue("slice_type", 9) % 5
    refuse(number > SliceType.I, "switching slices (SP and SI)")
    slice_type = SliceType(number)
    if is_idr and (slice_type != SliceType.I or nal_ref_idc == 0):
        raise reader.error("an IDR picture must be a reference picture of I slices")
    sps, pps = _activate(reader, sets)
    reader.within("first_mb_in_slice", first_mb, 0, sps.rows * sps.columns - 1, start=0)
    fields = _read_picture_identity(reader, sps, pps, is_idr)
    if pps.redundant_pic_cnt_present_flag:
        fields["redundant_pic_cnt"] = reader.ue("redundant_pic_cnt", 127)
    if slice_type != SliceType.I:
        fields |= _read_lists(reader, sps, pps, slice_type)
    if nal_ref_idc:
        fields |= _read_marking(reader, is_idr)
    if pps.entropy_coding_mode_flag and slice_type != SliceType.I:
        fields["cabac_init_idc"] = reader.ue("cabac_init_idc", 2)
    qp = pps.pic_init_qp + reader.se("slice_qp_delta", -pps.pic_init_qp, 51 - pps.pic_init_qp)
    if pps.deblocking_filter_control_present_flag:
        idc = reader.ue("disable_deblocking_filter_idc", 2)
        fields["disable_deblocking_filter_idc"] = idc
        if idc != 1:
            for name in ("slice_alpha_c0_offset_div2", "slice_beta_offset_div2"):
                fields[name] = reader.se(name, -6, 6)
    return SliceHeader(sps, pps, slice_type, is_idr, nal_ref_idc, first_mb, qp=qp, **fields)


@implements("H.264 7.4.1.2.1")
def _activate(reader: BitReader, sets: ParameterSets) -> tuple[Sps, Pps]:
    number = reader.ue("pic_parameter_set_id", 255)
    if (pps := sets.pps.get(number)) is None:
        raise reader.error(f"picture parameter set {number} has not been sent", "7.4.1.2.1")
    number = pps.seq_parameter_set_id
    if (sps := sets.sps.get(number)) is None:
        raise reader.error(f"sequence parameter set {number} has not been sent", "7.4.1.2.1")
    return sps, pps


def _read_picture_identity(reader: BitReader, sps: Sps, pps: Pps, is_idr: bool) -> Fields:
    fields: Fields = {"frame_num": reader.u("frame_num", sps.log2_max_frame_num)}
    if not sps.frame_mbs_only_flag:
        refuse(reader.flag("field_pic_flag"), "interlaced coding (field pictures)")
    if is_idr:
        reader.within("frame_num of an IDR picture", fields["frame_num"], 0, 0)
        fields["idr_pic_id"] = reader.ue("idr_pic_id", 65535)
    has_bottom = pps.bottom_field_pic_order_in_frame_present_flag
    if sps.pic_order_cnt_type == 0:
        fields["pic_order_cnt_lsb"] = reader.u("pic_order_cnt_lsb", sps.log2_max_pic_order_cnt_lsb)
        if has_bottom:
            fields["delta_pic_order_cnt_bottom"] = reader.se("delta_pic_order_cnt_bottom")
    elif sps.pic_order_cnt_type == 1 and not sps.delta_pic_order_always_zero_flag:
        name = "delta_pic_order_cnt"
        fields[name] = reader.se(name), reader.se(name) if has_bottom else 0
    return fields


def _read_lists(reader: BitReader, sps: Sps, pps: Pps, slice_type: SliceType) -> Fields:
    fields: Fields = {}
    is_b = slice_type == SliceType.B
    if is_b:
        fields["direct_spatial_mv_pred_flag"] = reader.flag("direct_spatial_mv_pred_flag")
    lengths = [pps.num_ref_idx_default_active[0], pps.num_ref_idx_default_active[1] * is_b]
    if reader.flag("num_ref_idx_active_override_flag"):
        for which in range(1 + is_b):
            name = f"num_ref_idx_l{which}_active_minus1"
            lengths[which] = reader.ue(name, MAX_LIST_LENGTH - 1) + 1
    fields["num_ref_idx_active"] = tuple(lengths)
    fields["modifications"] = tuple(
        _read_modifications(reader, sps, which, length) for which, length in enumerate(lengths)
    )
    if pps.weighted_bipred_idc == 1 if is_b else pps.weighted_pred_flag:
        fields["weight_table"] = _read_weight_table(reader, lengths)
    return fields


@implements("H.264 7.3.3.1")
def _read_modifications(
    reader: BitReader, sps: Sps, which: int, length: int
) -> tuple[Modification, ...]:
    modifications: list[Modification] = []
    if length and reader.flag(f"ref_pic_list_modification_flag_l{which}"):
        while (idc := reader.ue("modification_of_pic_nums_idc", 3)) != 3:
            if len(modifications) == length:
                raise reader.error("a list has more modifications than entries", "7.4.3.1")
            name = "long_term_pic_num" if idc == 2 else "abs_diff_pic_num_minus1"
            modifications.append((idc, reader.ue(name, (1 << sps.log2_max_frame_num) - 1)))
    return tuple(modifications)


@implements("H.264 7.3.3.2")
def _read_weight_table(reader: BitReader, lengths: list[int]) -> WeightTable:
    luma, chroma = (reader.ue(f"{kind}_log2_weight_denom", 7) for kind in ("luma", "chroma"))

    def read(kind: str, which: int, planes: int, log2_denominator: int) -> Weights:
        if not reader.flag(f"{kind}_weight_l{which}_flag"):
            return ((1 << log2_denominator, 0),) * planes
        weight, offset = f"{kind}_weight_l{which}", f"{kind}_offset_l{which}"
        return tuple(
            (reader.se(weight, -128, 127), reader.se(offset, -128, 127)) for _ in range(planes)
        )

    weights = tuple(
        tuple(
            read("luma", which, 1, luma) + read("chroma", which, 2, chroma) for _ in range(length)
        )
        for which, length in enumerate(lengths)
    )
    return WeightTable((luma, chroma, chroma), weights)


@implements("H.264 7.3.3.3")
def _read_marking(reader: BitReader, is_idr: bool) -> Fields:
    if is_idr:
        names = "no_output_of_prior_pics_flag", "long_term_reference_flag"
        return {name: reader.flag(name) for name in names}
    if not reader.flag("adaptive_ref_pic_marking_mode_flag"):
        return {}
    operations: list[Operation] = []
    while operation := reader.ue("memory_management_control_operation", 6):
        if len(operations) == _MAX_OPERATIONS:
            raise reader.error("there are too many memory management operations", "7.4.3.3")
        operations.append((operation, *(reader.ue(name) for name in _OPERANDS[operation])))
    return {"operations": tuple(operations)}
