"""Parameter sets and slice headers. Fields have H.264's names, with "_minus1" and such undone."""

from dataclasses import dataclass
from enum import IntEnum

MAIN_PROFILE = 77


class SliceType(IntEnum):
    """slice_type modulo 5 (table 7-6)."""

    P = 0
    B = 1
    I = 2  # noqa: E741


@dataclass(frozen=True)
class Vui:
    """What the decoder uses of vui_parameters (E.1.1). None stands for "not sent"."""

    sample_aspect: tuple[int, int] | None = None
    video_full_range_flag: bool | None = None
    chroma_sample_loc_type: int | None = None
    #: (num_units_in_tick, time_scale); a frame lasts two ticks.
    timing: tuple[int, int] | None = None
    max_num_reorder_frames: int | None = None
    max_dec_frame_buffering: int | None = None


@dataclass(frozen=True)
class Sps:
    """A sequence parameter set (7.3.2.1.1) of progressive 8-bit 4:2:0 frames."""

    #: The coded size in macroblocks.
    columns: int
    rows: int
    profile_idc: int = MAIN_PROFILE
    #: constraint_set0_flag, in the top bit, to reserved_zero_2bits.
    constraint_flags: int = 0
    level_idc: int = 30
    seq_parameter_set_id: int = 0
    log2_max_frame_num: int = 4
    pic_order_cnt_type: int = 0
    log2_max_pic_order_cnt_lsb: int = 8
    delta_pic_order_always_zero_flag: bool = False
    offset_for_non_ref_pic: int = 0
    offset_for_top_to_bottom_field: int = 0
    offset_for_ref_frame: tuple[int, ...] = ()
    max_num_ref_frames: int = 1
    gaps_in_frame_num_value_allowed_flag: bool = False
    direct_8x8_inference_flag: bool = True
    #: The left, right, top and bottom offsets, in pairs of luma samples.
    frame_crop: tuple[int, int, int, int] = (0, 0, 0, 0)
    vui: Vui | None = None
    #: False only allows field pictures; a slice of one is refused.
    frame_mbs_only_flag: bool = True

    @property
    def width(self) -> int:
        """After cropping."""
        return 16 * self.columns - 2 * sum(self.frame_crop[:2])

    @property
    def height(self) -> int:
        """After cropping."""
        return 16 * self.rows - 2 * sum(self.frame_crop[2:])


@dataclass(frozen=True)
class Pps:
    """A picture parameter set (7.3.2.2) with one slice group."""

    pic_parameter_set_id: int = 0
    seq_parameter_set_id: int = 0
    entropy_coding_mode_flag: bool = True
    bottom_field_pic_order_in_frame_present_flag: bool = False
    num_ref_idx_default_active: tuple[int, int] = (1, 1)
    weighted_pred_flag: bool = False
    weighted_bipred_idc: int = 0
    pic_init_qp: int = 26
    chroma_qp_index_offset: int = 0
    deblocking_filter_control_present_flag: bool = False
    constrained_intra_pred_flag: bool = False
    redundant_pic_cnt_present_flag: bool = False


#: (modification_of_pic_nums_idc, the ue(v) after it, as sent). The closing 3 is left out.
Modification = tuple[int, int]
#: (memory_management_control_operation, the ue(v)s after it, as sent). The closing 0 is left out.
Operation = tuple[int, ...]
#: The (weight, offset) of Y, Cb and Cr.
Weights = tuple[tuple[int, int], ...]


@dataclass(frozen=True)
class WeightTable:
    """pred_weight_table (7.3.3.2), with the defaults filled in."""

    #: Of Y, Cb and Cr.
    log2_denominators: tuple[int, int, int]
    #: By list and reference index.
    weights: tuple[tuple[Weights, ...], ...]


@dataclass(frozen=True)
class SliceHeader:
    """A slice header (7.3.3), with its NAL unit's header and the parameter sets in force."""

    sps: Sps
    pps: Pps
    slice_type: SliceType
    is_idr: bool = False
    nal_ref_idc: int = 1
    first_mb_in_slice: int = 0
    frame_num: int = 0
    idr_pic_id: int = 0
    pic_order_cnt_lsb: int = 0
    delta_pic_order_cnt_bottom: int = 0
    delta_pic_order_cnt: tuple[int, int] = (0, 0)
    redundant_pic_cnt: int = 0
    direct_spatial_mv_pred_flag: bool = True
    #: Of lists 0 and 1; 0 for a list that the slice does not have.
    num_ref_idx_active: tuple[int, int] = (0, 0)
    modifications: tuple[tuple[Modification, ...], ...] = ((), ())
    weight_table: WeightTable | None = None
    no_output_of_prior_pics_flag: bool = False
    long_term_reference_flag: bool = False
    #: None for the sliding window.
    operations: tuple[Operation, ...] | None = None
    cabac_init_idc: int = 0
    #: SliceQPY.
    qp: int = 26
    disable_deblocking_filter_idc: int = 0
    slice_alpha_c0_offset_div2: int = 0
    slice_beta_offset_div2: int = 0

    @property
    def resets_memory(self) -> bool:
        """Whether it holds memory management operation 5."""
        return (5,) in (self.operations or ())
