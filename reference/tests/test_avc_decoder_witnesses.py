"""The H.264 decoder against the conformance streams' MD5s, and against ffmpeg.

With SBVC_FULL=1 in the environment, all conformance streams are decoded, and each libx264 setting
is tried with every preset on a real clip as well.
"""

import hashlib
import os
from dataclasses import replace

import numpy as np
import pytest

from h264_streams import by_ffmpeg, by_sbvc, random_picture, written, x264
from sbvc.avc.bits.writer import nal_unit
from sbvc.avc.decoder.decode import decode_pictures
from sbvc.avc.syntax.elements import Pps, SliceHeader, SliceType, Sps, Vui, WeightTable
from sbvc.avc.syntax.stream import CodedPicture, walk
from sbvc.avc.syntax.vui import video_format
from sbvc.avc.tools.macroblocks import MbType
from sbvc.video.picture import VideoFormat

IS_FULL = os.environ.get("SBVC_FULL") == "1"
QUICK_FILES = ("BASQP1_Sony_C.jsv", "MR1_BT_A.h264", "SVA_Base_B.264", "SVA_CL1_E.264")
PRESETS = ["ultrafast", "superfast", "veryfast", "faster", "fast", "medium", "slow", "slower"]
PRESETS += ["veryslow", "placebo"]
FADE = {"filters": "fade=in:0:12"}
SETTINGS = {
    "cavlc": ("cabac=0:partitions=all:qp=18", {}),
    "pyramid": ("bframes=5:b-adapt=0:b-pyramid=normal:ref=4:cabac-idc=1", {"count": 14}),
    "strict pyramid": ("bframes=3:b-adapt=0:b-pyramid=strict:cabac-idc=2:partitions=all", {}),
    "temporal direct": ("bframes=3:b-adapt=0:direct=temporal:weightb=0", {}),
    "fade": ("weightp=2:bframes=1", FADE),
    "fade in cavlc": ("weightp=2:cabac=0:direct=temporal", FADE),
    "slices": ("slice-max-mbs=7:deblock=3,-2:chroma-qp-offset=5", {}),
    "constrained intra": ("constrained-intra=1:intra-refresh=1:keyint=4", {}),
    "open gop": ("open-gop=1:keyint=4:min-keyint=2:bframes=2:b-adapt=0", {}),
    "cropped": ("crop-rect=2,4,6,0", {"size": "70:38"}),
    "one macroblock": ("", {"size": "2:2"}),
    "coarse": ("qp=51", {}),
    "frames that could be fields": ("fake-interlaced=1", {"size": "48:40"}),
    "buffer model": ("nal-hrd=cbr:bitrate=200:vbv-maxrate=200:vbv-bufsize=50:aud=1", {}),
}


@pytest.fixture
def agrees(ffmpeg, tmp_path):
    def check(stream):
        ours, theirs = by_sbvc(stream), by_ffmpeg(ffmpeg, tmp_path, stream)
        assert len(ours) == len(theirs) > 0
        assert hashlib.md5(ours).digest() == hashlib.md5(theirs).digest()

    return check


def test_conformance_streams(shared):
    rows = [line.split() for line in (shared / "h264/expected.tsv").read_text().splitlines()[1:]]
    expected = {name: md5 for name, _, md5 in rows if IS_FULL or name in QUICK_FILES}
    streams = {name: (shared / "h264" / name).read_bytes() for name in expected}
    assert len(expected) >= len(QUICK_FILES)
    assert {
        name: hashlib.md5(by_sbvc(each)).hexdigest() for name, each in streams.items()
    } == expected


@pytest.mark.parametrize("preset", ["ultrafast", "medium", "placebo"])
def test_presets(ffmpeg, agrees, preset):
    agrees(x264(ffmpeg, "", "-preset", preset))


@pytest.mark.parametrize("name", SETTINGS)
def test_settings(ffmpeg, agrees, name):
    parameters, keywords = SETTINGS[name]
    agrees(x264(ffmpeg, parameters, **keywords))


def test_the_fade_provokes_weights(ffmpeg):
    stream = x264(ffmpeg, SETTINGS["fade"][0], **FADE)
    tables = [each.header.weight_table for each in walk(stream) if isinstance(each, CodedPicture)]
    assert any(t.weights[0][0][0] != (1 << t.log2_denominators[0], 0) for t in tables if t)


@pytest.mark.skipif(not IS_FULL, reason="slow; set SBVC_FULL=1")
def test_every_setting_with_every_preset(ffmpeg, agrees, shared):
    clip = shared / "clips/bus_352x288.y4m"
    for preset in PRESETS:
        for parameters, keywords in [("", {}), *SETTINGS.values()]:
            agrees(x264(ffmpeg, parameters, "-preset", preset, source=clip, **keywords))


@pytest.mark.parametrize("cabac", [0, 1])
def test_pcm_among_other_macroblocks(ffmpeg, agrees, cabac):
    parameters = f"qp=8:psy=0:subme=7:cabac={cabac}"
    noise = "geq='if(lt(X,24),255*random(0),p(X,Y))':'if(lt(X,12),255*random(0),p(X,Y))'"
    stream = x264(ffmpeg, parameters, size="48:32", count=4, filters=noise)
    types = np.array(
        [each.syntax.mb_type for each in walk(stream) if isinstance(each, CodedPicture)]
    )
    assert 0 < (types == MbType.I_PCM).mean() < 1
    agrees(stream)


def test_high_profile_without_its_tools(ffmpeg, agrees):
    stream = x264(ffmpeg, "8x8dct=0")
    agrees(stream.replace(b"\0\0\1\x67\x4d", b"\0\0\1\x67\x58"))  # Extended
    start = stream.index(b"\0\0\1\x67") + 4
    end = stream.index(b"\0\0\0\1", start)
    rbsp = stream[start:end].replace(b"\0\0\3", b"\0\0")
    bits = f"{int.from_bytes(rbsp):0{8 * len(rbsp)}b}".rstrip("0")
    # After seq_parameter_set_id: 4:2:0, two depths of 8, no bypass and no matrices.
    bits = f"{100:08b}{0:08b}" + bits[16:25] + "0101100" + bits[25:]
    bits += "0" * (-len(bits) % 8)
    high = nal_unit(3, 7, int(bits, 2).to_bytes(len(bits) // 8))
    agrees(high + stream[end:])


def test_the_format_comes_from_the_vui(ffmpeg):
    options = "-r", "30000/1001", "-chroma_sample_location", "center"
    stream = x264(ffmpeg, "fullrange=on", *options, size="34:18", count=1, filters="setsar=16/11")
    (picture,) = decode_pictures(stream)
    expected = VideoFormat(34, 18, (30000, 1001), "420jpeg", (16, 11), colour_range="full")
    assert video_format(picture.header.sps) == expected


SPS = Sps(5, 4, max_num_ref_frames=4, vui=Vui(max_num_reorder_frames=2, max_dec_frame_buffering=6))
PPS = Pps(deblocking_filter_control_present_flag=True)


def headers(sps, pps, *later):
    """An IDR picture, then one for each (type, frame_num, order count, list lengths, fields)."""
    first = SliceHeader(sps, pps, SliceType.I, is_idr=True, qp=36)
    yield first
    for letter, frame_num, poc, lengths, fields in later:
        yield replace(
            first,
            slice_type=SliceType[letter.upper()],
            is_idr=False,
            nal_ref_idc=int(letter.isupper()),
            frame_num=frame_num,
            pic_order_cnt_lsb=poc,
            num_ref_idx_active=lengths,
            **fields,
        )


def random_weights(rng, header):
    def entry():
        return tuple((int(rng.integers(-8, 40)), int(rng.integers(-9, 9))) for _ in range(3))

    weights = tuple(tuple(entry() for _ in range(n)) for n in header.num_ref_idx_active)
    return replace(header, weight_table=WeightTable((5, 4, 4), weights))


@pytest.mark.parametrize("bipred_idc", [0, 1, 2])
@pytest.mark.parametrize("inference", [False, True])
@pytest.mark.parametrize("spatial", [False, True])
def test_b_tools_that_libx264_does_not_use(agrees, spatial, inference, bipred_idc):
    """Small B partitions, direct prediction by 4x4 blocks, explicit weights, long-term frames."""
    rng = np.random.default_rng(bipred_idc)
    b = {"direct_spatial_mv_pred_flag": spatial}
    plan = headers(
        replace(SPS, direct_8x8_inference_flag=inference),
        replace(PPS, weighted_bipred_idc=bipred_idc),
        ("I", 1, 2, (0, 0), {}),
        ("P", 2, 12, (2, 0), {"operations": ((4, 1), (3, 1, 0))}),
        ("B", 3, 6, (3, 2), b),
        ("b", 4, 4, (4, 3), b),
        ("b", 4, 10, (4, 4), b),
    )
    weigh = bipred_idc == 1
    plan = [random_weights(rng, h) if weigh and h.slice_type == SliceType.B else h for h in plan]
    agrees(written([random_picture(rng, each) for each in plan]))


PLANS = {
    "filter stops at slices": (
        SPS,
        [("P", n, 2 * n, (n, 0), {"disable_deblocking_filter_idc": 2}) for n in (1, 2)],
    ),
    "operation 5": (
        SPS,
        [
            ("P", 1, 4, (1, 0), {}),
            ("P", 2, 8, (2, 0), {"operations": ((5,),)}),
            ("P", 1, 10, (1, 0), {}),
            ("P", 2, 12, (2, 0), {}),
        ],
    ),
    "order count type 1": (
        replace(SPS, pic_order_cnt_type=1, offset_for_ref_frame=(4, 6), offset_for_non_ref_pic=-2),
        [
            each
            for n in range(1, 19)
            for each in (("P", n % 16, 0, (1, 0), {}), ("b", (n + 1) % 16, 0, (2, 2), {}))
        ],
    ),
    "gap in frame_num": (
        replace(SPS, gaps_in_frame_num_value_allowed_flag=True),
        [
            ("I", 1, 2, (0, 0), {}),
            ("P", 4, 4, (2, 0), {"modifications": (((0, 2), (0, 0)), ())}),
            ("P", 5, 6, (2, 0), {"modifications": (((0, 3), (1, 2)), ())}),
        ],
    ),
}


@pytest.mark.parametrize("name", PLANS)
def test_headers_that_libx264_does_not_write(agrees, name):
    sps, later = PLANS[name]
    rng = np.random.default_rng(0)
    agrees(written([random_picture(rng, each, (0, 7)) for each in headers(sps, PPS, *later)]))


def test_operation_5_restarts_the_order_counts_as_an_idr_picture_does(ffmpeg, tmp_path):
    """ffmpeg builds a B picture's lists otherwise after operation 5, so it gets the IDR picture."""
    before = [("P", 1, 4, (1, 0), {}), ("I", 2, 8, (0, 0), {"operations": ((5,),)})]
    after = [("P", 1, 4, (1, 0), {}), ("b", 2, 2, (2, 2), {})]
    rng = np.random.default_rng(0)
    pictures = [random_picture(rng, each) for each in headers(SPS, PPS, *before, *after)]
    ours = by_sbvc(written(pictures))
    pictures[2] = replace(pictures[2], slices=pictures[0].slices)
    assert ours == by_ffmpeg(ffmpeg, tmp_path, written(pictures))
