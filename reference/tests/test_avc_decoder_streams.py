"""How the H.264 decoder takes its input: refusals, damage, traces, streaming and hooks."""

import io
import os
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from h264_streams import by_sbvc, random_picture, written, x264
from sbvc.avc.bits import units
from sbvc.avc.bits.units import read_units
from sbvc.avc.bits.writer import RbspWriter, nal_unit
from sbvc.avc.decoder.decode import decode_events, decode_pictures
from sbvc.avc.decoder.layer import DecodedPicture, LayerDecoder
from sbvc.avc.syntax.elements import Pps, SliceHeader, SliceType, Sps
from sbvc.avc.syntax.parameter_writer import pps_rbsp, sps_rbsp
from sbvc.avc.syntax.picture import blank_picture
from sbvc.avc.syntax.slice_writer import header_bytes, slice_rbsps
from sbvc.avc.syntax.stream import LayerParser
from sbvc.avc.syntax.vui import video_format
from sbvc.avc.tools.interpolation import Interpolator
from sbvc.avc.tools.macroblocks import MbType
from sbvc.avc.tools.references import Reference
from sbvc.errors import StreamError, UnsupportedError

IDR = SliceHeader(Sps(2, 2, pic_order_cnt_type=2), Pps(), SliceType.I, is_idr=True)
SETS = nal_unit(3, 7, sps_rbsp(IDR.sps)) + nal_unit(3, 8, pps_rbsp(IDR.pps))


def predicted(frame_num):
    fields = {"is_idr": False, "frame_num": frame_num, "num_ref_idx_active": (1, 0)}
    return replace(IDR, slice_type=SliceType.P, **fields)


def split(stream):
    return [b"\0\0\1" + unit.data for unit in read_units(stream)]


@pytest.fixture(scope="module")
def plain():
    """The two parameter sets, then five pictures of two slices each."""
    rng = np.random.default_rng(0)
    plan = IDR, *map(predicted, range(1, 5))
    return split(written([random_picture(rng, each, (0, 2)) for each in plan]))


def outcome(stream):
    events = list(decode_events(stream))
    errors = [each for each in events if isinstance(each, StreamError)]
    return errors, [each for each in events if isinstance(each, DecodedPicture)]


def codes(*numbers):
    writer = RbspWriter()
    writer.ue(*numbers)
    return writer.with_trailing_bits()


@pytest.mark.parametrize(
    ("parameters", "options", "feature"),
    [
        ("interlaced=1", (), "MBAFF"),
        ("", ("-profile:v", "high"), "8x8 transform"),
        ("8x8dct=0:cqm=jvt", ("-profile:v", "high"), "scaling matrices"),
        ("", ("-profile:v", "high", "-pix_fmt", "gray"), "monochrome"),
        ("", ("-profile:v", "high422", "-pix_fmt", "yuv422p"), "4:2:2"),
        ("", ("-profile:v", "high444", "-pix_fmt", "yuv444p"), "4:4:4"),
        ("", ("-profile:v", "high10", "-pix_fmt", "yuv420p10le"), "bit depth of 10"),
        ("qp=0", ("-profile:v", "high444"), "lossless"),
    ],
)
def test_tools_beyond_main_are_named(ffmpeg, parameters, options, feature):
    with pytest.raises(UnsupportedError, match=feature):
        by_sbvc(x264(ffmpeg, parameters, *options, count=1))


@pytest.mark.parametrize(
    ("unit", "feature"),
    [
        (nal_unit(1, 2, b"\x80"), "data partitioning"),
        (nal_unit(1, 1, codes(0, 3)), "SP and SI"),
        (nal_unit(1, 8, codes(0, 0, 0, 0, 1)), "slice groups"),
    ],
)
def test_tools_of_the_extended_profile_are_named(unit, feature):
    with pytest.raises(UnsupportedError, match=feature):
        by_sbvc(SETS + unit)


def test_field_pictures_are_named(ffmpeg):
    sets = split(x264(ffmpeg, "fake-interlaced=1", count=1))[:2]
    with pytest.raises(UnsupportedError, match="field pictures"):
        by_sbvc(b"".join(sets) + nal_unit(1, 1, b"\xff" * 4))


@pytest.mark.parametrize(
    ("sps", "words"),
    [
        (Sps(1025, 1), "beyond the limit"),
        (Sps(1000, 1000), "beyond the limit"),
        (Sps(512, 272, max_num_ref_frames=6), "6 reference frames"),
        (Sps(1, 1, frame_crop=(4, 4, 0, 0)), "frame_crop_right_offset is 4"),
    ],
)
def test_limits_are_checked_in_the_parameter_set(sps, words):
    with pytest.raises(StreamError, match=words):
        by_sbvc(nal_unit(3, 7, sps_rbsp(sps)))


def test_an_endless_unit_is_passed_over(monkeypatch):
    monkeypatch.setattr(units, "MAX_UNIT_BYTES", 1000)
    error, unit = read_units(b"\0\0\1" + b"x" * 200_000 + b"\0\0\1y")
    assert (error.bit, unit.offset, unit.data) == (24, 200_006, b"y")


@pytest.mark.parametrize("stream", [b"", b"YUV4MPEG2", SETS])
def test_a_stream_without_pictures_is_an_error(stream):
    with pytest.raises(StreamError):
        by_sbvc(stream)


@pytest.mark.parametrize(("kept", "requirement"), [(0, "H.264 7.4.3"), (-3, "H.264 7.2")])
def test_a_damaged_picture_is_placed_and_repeats_the_one_before(plain, kept, requirement):
    start = len(b"".join(plain[:7]))
    errors, pictures = outcome(b"".join([*plain[:7], plain[7][:kept], *plain[8:]]))
    assert [(each.requirement, each.picture) for each in errors] == [(requirement, 2)]
    assert errors[0].bit == 8 * (start + len(plain[7][:kept]))
    assert [each.is_concealed for each in pictures] == [False, False, True, False, False]
    assert np.array_equal(pictures[2].planes[0], pictures[1].planes[0])


def test_a_lost_picture_is_noticed(plain):
    (error,), pictures = outcome(b"".join(plain[:6] + plain[8:]))
    assert "lost" in error.problem
    assert [each.is_concealed for each in pictures] == [False] * 4


def test_a_missing_reference_is_noticed(plain):
    with pytest.raises(StreamError, match="picture that is missing"):
        by_sbvc(b"".join(plain[:2] + plain[4:]))


def test_an_intra_mode_cannot_reach_outside_the_picture():
    picture = blank_picture((IDR,))
    picture.intra_4x4_mode[0, 2] = 0
    with pytest.raises(StreamError, match="not available"):
        by_sbvc(written([picture]))


def test_slices_may_come_in_any_order(plain):
    swapped = [plain[index ^ (index > 1)] for index in range(len(plain))]
    assert by_sbvc(b"".join(swapped)) == by_sbvc(b"".join(plain))


@pytest.mark.parametrize("cabac", [0, 1])
def test_mutations_give_only_our_own_errors(ffmpeg, cabac):
    parameters = f"cabac={cabac}:slices=2:b-adapt=0:partitions=all:direct=auto:crf=30"
    stream = x264(ffmpeg, parameters, size="32:32", count=6, filters="fade=in:0:6")
    parts = [each for each in split(stream) if each[3] != 6]
    rng, requirements = np.random.default_rng(cabac), set()
    for _ in range(1500 if os.environ.get("SBVC_FULL") == "1" else 60):
        damaged = [bytearray(each) for each in parts]
        for _ in range(rng.integers(1, 4)):
            unit = damaged[rng.integers(len(damaged))]
            reach = min(len(unit), rng.choice([10, 1000]))
            unit[rng.integers(3, reach)] ^= rng.choice([1 << rng.integers(8), rng.integers(256)])
        try:
            errors, pictures = outcome(b"".join(damaged))
        except UnsupportedError:
            continue
        assert all(each.bit is not None for each in errors)
        assert all(
            video_format(p.header.sps).plane_shapes[0] == p.planes[0].shape for p in pictures
        )
        requirements |= {each.requirement for each in errors}
    assert len(requirements) > 5


class Trickle(io.BytesIO):
    def read1(self, size):
        return super().read1(2)


def test_a_picture_comes_out_as_soon_as_it_has_come_in(plain):
    file = Trickle(b"".join(plain))
    ahead = [
        file.tell() - len(b"".join(plain[: 4 + 2 * each.number])) for each in decode_pictures(file)
    ]
    assert len(ahead) == 5
    assert max(ahead) <= 4


@pytest.mark.parametrize("cabac", [0, 1])
def test_a_trace_accounts_for_the_bits_of_the_file(ffmpeg, cabac):
    stream, traces = x264(ffmpeg, f"cabac={cabac}:b-adapt=0", size="32:32", count=5), {}
    list(decode_events(stream, lambda unit: traces.setdefault(unit, [])))
    names = {each.name for trace in traces.values() for each in trace}
    assert {
        "time_scale",
        "mb_type",
        "mvd_l0",
        "coeff_sign_flag" if cabac else "run_before",
    } <= names
    assert any(b"\0\0\3" in unit.data for unit in traces)
    bits = "".join(f"{byte:08b}" for byte in stream)
    for unit, trace in traces.items():
        gaps = [b.bit - a.bit - a.width for a, b in pairwise(trace)]
        # Only escapes, and the nine bits that start the arithmetic decoder, are in no element.
        assert set(gaps) <= {0, 8, 9, 16}, unit
        flags = [each for each in trace if each.descriptor == "u(1)"]
        assert all(bits[each.bit] == str(each.value) for each in flags)


def test_hooks_let_an_i_slice_be_predicted_from_elsewhere():
    def as_p(header):
        return replace(header, slice_type=SliceType.P, num_ref_idx_active=(1, 0))

    skipped = blank_picture((as_p(IDR),))
    skipped.mb_type[:] = MbType.P_SKIP
    data = slice_rbsps(skipped)[0][len(header_bytes(as_p(IDR))) :]
    (unit,) = read_units(nal_unit(0, 24, b"?" + header_bytes(IDR) + data))
    parser = LayerParser()
    parser.sets.add(IDR.sps)
    parser.sets.add(IDR.pps)
    (coded,) = parser.take_slice(unit, unit.reader(start=1), 1, True, as_p)
    rng = np.random.default_rng(0)
    planes = tuple(rng.integers(256, size=(side, side), dtype=np.uint8) for side in (32, 16, 16))
    lists = [Reference(Interpolator(planes), key=-2)], []
    (picture,) = LayerDecoder().decode(coded, lambda header, build: lists)
    assert all(map(np.array_equal, picture.planes, planes))
