"""Video usability information (H.264 annex E), and the video format that follows from it."""

from fractions import Fraction

from sbvc.avc.bits.reader import BitReader
from sbvc.avc.syntax.elements import Sps, Vui
from sbvc.marks import implements
from sbvc.video.picture import MAX_RATIO_TERM, VideoFormat

# fmt: off
#: Table E-1, by aspect_ratio_idc.
SAMPLE_ASPECTS = (
    (0, 0), (1, 1), (12, 11), (10, 11), (16, 11), (40, 33), (24, 11), (20, 11), (32, 11),
    (80, 33), (18, 11), (15, 11), (64, 33), (160, 99), (4, 3), (3, 2), (2, 1),
)
# fmt: on
EXTENDED_SAR = 255
#: The nearest Y4M name of each chroma_sample_loc_type (figure E-1).
SITINGS = ("420mpeg2", "420jpeg", "420paldv", "420jpeg", "420mpeg2", "420jpeg")
MAX_DPB_FRAMES = 16


@implements("H.264 E.1.1")
def read_vui(reader: BitReader) -> Vui:
    reader.clause = "E.2.1"
    aspect = _read_aspect(reader) if reader.flag("aspect_ratio_info_present_flag") else None
    if reader.flag("overscan_info_present_flag"):
        reader.flag("overscan_appropriate_flag")
    full_range = (
        _read_signal_type(reader) if reader.flag("video_signal_type_present_flag") else None
    )
    siting = timing = None
    if reader.flag("chroma_loc_info_present_flag"):
        siting = reader.ue("chroma_sample_loc_type_top_field", 5)
        reader.ue("chroma_sample_loc_type_bottom_field", 5)
    if reader.flag("timing_info_present_flag"):
        timing = reader.u("num_units_in_tick", 32), reader.u("time_scale", 32)
        reader.flag("fixed_frame_rate_flag")
    has_hrd = False
    for kind in ("nal", "vcl"):
        if reader.flag(f"{kind}_hrd_parameters_present_flag"):
            _read_hrd(reader)
            has_hrd = True
    if has_hrd:
        reader.flag("low_delay_hrd_flag")
    reader.flag("pic_struct_present_flag")
    depths = _read_restriction(reader) if reader.flag("bitstream_restriction_flag") else ()
    return Vui(aspect, full_range, siting, timing, *depths)


def _read_aspect(reader: BitReader) -> tuple[int, int] | None:
    idc = reader.u("aspect_ratio_idc", 8)
    if idc == EXTENDED_SAR:
        return reader.u("sar_width", 16), reader.u("sar_height", 16)
    return SAMPLE_ASPECTS[idc] if idc < len(SAMPLE_ASPECTS) else None


def _read_signal_type(reader: BitReader) -> bool:
    reader.u("video_format", 3)
    full_range = reader.flag("video_full_range_flag")
    if reader.flag("colour_description_present_flag"):
        for name in ("colour_primaries", "transfer_characteristics", "matrix_coefficients"):
            reader.u(name, 8)
    return full_range


@implements("H.264 E.1.2")
def _read_hrd(reader: BitReader) -> None:
    count = reader.ue("cpb_cnt_minus1", 31) + 1
    reader.u("bit_rate_scale", 4)
    reader.u("cpb_size_scale", 4)
    for _ in range(count):
        reader.ue("bit_rate_value_minus1")
        reader.ue("cpb_size_value_minus1")
        reader.flag("cbr_flag")
    for delay in ("initial_cpb_removal", "cpb_removal", "dpb_output"):
        reader.u(f"{delay}_delay_length_minus1", 5)
    reader.u("time_offset_length", 5)


def _read_restriction(reader: BitReader) -> tuple[int, int]:
    reader.flag("motion_vectors_over_pic_boundaries_flag")
    reader.ue("max_bytes_per_pic_denom")
    reader.ue("max_bits_per_mb_denom")
    reader.ue("log2_max_mv_length_horizontal")
    reader.ue("log2_max_mv_length_vertical")
    reorder = reader.ue("max_num_reorder_frames", MAX_DPB_FRAMES)
    return reorder, reader.ue("max_dec_frame_buffering", MAX_DPB_FRAMES)


@implements("H.264 E.2.1")
def video_format(sps: Sps) -> VideoFormat:
    """The format of the cropped pictures. A stream that gives no rate has 25 pictures a second."""
    vui = sps.vui or Vui()
    rate = Fraction(25)
    if vui.timing and all(vui.timing):
        rate = Fraction(vui.timing[1], 2 * vui.timing[0])
    scale = -(-max(rate.as_integer_ratio()) // MAX_RATIO_TERM)
    return VideoFormat(
        sps.width,
        sps.height,
        frame_rate=(-(-rate.numerator // scale), -(-rate.denominator // scale)),
        chroma=SITINGS[vui.chroma_sample_loc_type or 0],
        aspect=vui.sample_aspect if vui.sample_aspect and all(vui.sample_aspect) else (0, 0),
        colour_range={None: "unknown", False: "limited", True: "full"}[vui.video_full_range_flag],
    )
