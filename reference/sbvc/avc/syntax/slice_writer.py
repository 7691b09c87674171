"""Writing slices."""

from sbvc.avc.bits.cabac_encoder import encode_bins
from sbvc.avc.bits.contexts import initial_states
from sbvc.avc.bits.writer import RbspWriter, nal_unit
from sbvc.avc.syntax.elements import SliceHeader, SliceType, WeightTable
from sbvc.avc.syntax.macroblock_writer import MacroblockWriter, SliceData
from sbvc.avc.syntax.picture import PictureSyntax
from sbvc.marks import implements

_LIST_COUNTS = {SliceType.I: 0, SliceType.P: 1, SliceType.B: 2}
_END_OF_MODIFICATIONS = 3
#: RawMbBits / 32: the bins of a macroblock that need no bytes.
_FREE_BINS = 96


def _write_order(out: RbspWriter, header: SliceHeader) -> None:
    sps, has_bottom = header.sps, header.pps.bottom_field_pic_order_in_frame_present_flag
    if sps.pic_order_cnt_type == 0:
        out.unsigned(header.pic_order_cnt_lsb, sps.log2_max_pic_order_cnt_lsb)
        if has_bottom:
            out.se(header.delta_pic_order_cnt_bottom)
    elif sps.pic_order_cnt_type == 1 and not sps.delta_pic_order_always_zero_flag:
        out.se(*header.delta_pic_order_cnt[: 1 + has_bottom])


@implements("H.264 7.3.3.1")
def _write_lists(out: RbspWriter, header: SliceHeader) -> None:
    lists = _LIST_COUNTS[header.slice_type]
    active = header.num_ref_idx_active[:lists]
    if lists and out.flag(active != header.pps.num_ref_idx_default_active[:lists]):
        out.ue(*(count - 1 for count in active))
    for modifications in header.modifications[:lists]:
        if out.flag(modifications):
            out.ue(*(value for each in modifications for value in each), _END_OF_MODIFICATIONS)


@implements("H.264 7.3.3.2")
def _write_weights(out: RbspWriter, table: WeightTable) -> None:
    out.ue(*table.log2_denominators[:2])
    for entry in (entry for entries in table.weights for entry in entries):
        for pairs, shift in zip((entry[:1], entry[1:]), table.log2_denominators, strict=False):
            if out.flag(any(pair != (1 << shift, 0) for pair in pairs)):
                out.se(*(value for pair in pairs for value in pair))


@implements("H.264 7.3.3.3")
def _write_marking(out: RbspWriter, header: SliceHeader) -> None:
    if header.is_idr:
        out.flag(header.no_output_of_prior_pics_flag)
        out.flag(header.long_term_reference_flag)
    elif out.flag(header.operations is not None):
        out.ue(*(value for each in header.operations or () for value in each), 0)


@implements("H.264 7.3.3")
def header_bytes(header: SliceHeader) -> bytes:
    """The header of a CABAC slice, with the cabac_alignment_one_bits after it."""
    out, pps = RbspWriter(), header.pps
    out.ue(header.first_mb_in_slice, header.slice_type, pps.pic_parameter_set_id)
    out.unsigned(header.frame_num, header.sps.log2_max_frame_num)
    if header.is_idr:
        out.ue(header.idr_pic_id)
    _write_order(out, header)
    if pps.redundant_pic_cnt_present_flag:
        out.ue(header.redundant_pic_cnt)
    if header.slice_type == SliceType.B:
        out.flag(header.direct_spatial_mv_pred_flag)
    _write_lists(out, header)
    is_weighted = pps.weighted_pred_flag, pps.weighted_bipred_idc == 1, False
    if header.weight_table is not None and is_weighted[header.slice_type]:
        _write_weights(out, header.weight_table)
    if header.nal_ref_idc:
        _write_marking(out, header)
    if header.slice_type != SliceType.I:
        out.ue(header.cabac_init_idc)
    out.se(header.qp - pps.pic_init_qp)
    if pps.deblocking_filter_control_present_flag:
        out.ue(header.disable_deblocking_filter_idc)
        if header.disable_deblocking_filter_idc != 1:
            out.se(header.slice_alpha_c0_offset_div2, header.slice_beta_offset_div2)
    out.flags([1] * (-len(out) % 8))
    return out.payload()


def starting_states(header: SliceHeader) -> list[int]:
    is_intra = header.slice_type == SliceType.I
    return initial_states(None if is_intra else header.cabac_init_idc, header.qp)


@implements("H.264 7.3.2.8", "H.264 7.4.2.10")
def slice_rbsp(header: SliceHeader, data: SliceData) -> bytes:
    """With as many cabac_zero_words, each three bytes in the unit, as its bins ask for."""
    rbsp = header_bytes(header) + encode_bins(data.bins, starting_states(header), data.samples)
    least = -(3 * (_FREE_BINS * data.macroblocks - len(data.bins)) // 32)
    return rbsp + b"\0\0" * -((len(rbsp) - least) // 3)


def slice_rbsps(picture: PictureSyntax) -> list[bytes]:
    """Each slice of a picture, coded with CABAC."""
    writer = MacroblockWriter(picture)
    return [slice_rbsp(header, writer.slice_data(n)) for n, header in enumerate(picture.slices)]


def slice_unit(header: SliceHeader, rbsp: bytes) -> bytes:
    """A slice of plain H.264 as a NAL unit."""
    return nal_unit(header.nal_ref_idc, 5 if header.is_idr else 1, rbsp)
