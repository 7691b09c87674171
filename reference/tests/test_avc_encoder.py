"""The avc profile's encoder: what it reconstructs is what ffmpeg and our decoder give."""

import hashlib
import io
from itertools import product

import numpy as np
import pytest

import sbvc
from clips import as_raw, clip
from sbvc import InputError, Options, SbvcWarning, UnsupportedError, Video, VideoFormat
from sbvc.avc.encoder.encode import encode
from sbvc.avc.encoder.layer import LayerCoder
from sbvc.avc.encoder.order import coding_order
from sbvc.avc.encoder.parameters import sequence_parameters
from sbvc.avc.encoder.quantiser import Quantiser, step_size
from sbvc.avc.encoder.rates import UNIT, Rates
from sbvc.avc.encoder.residual import transformed
from sbvc.avc.syntax import bins
from sbvc.avc.syntax.elements import Pps, SliceHeader, SliceType, Sps
from sbvc.avc.tools.inter_layer import MEAN_INDEX, UP_INDEX
from sbvc.avc.tools.macroblocks import MbType, SubType
from sbvc.tools.arrays import enlarge


def coded(video, **options):
    stream, shown = io.BytesIO(), []
    report = encode(video, stream, Options(profile="avc", **options), on_picture=shown.append)
    assert report.size == stream.tell()
    return stream.getvalue(), Video(video.format, shown), report


@pytest.fixture
def kept(monkeypatch):
    """The pictures of both layers, as the encoder keeps them."""
    pictures, keep = [], LayerCoder.keep
    monkeypatch.setattr(LayerCoder, "keep", lambda *both: pictures.append(both[1]) or keep(*both))
    return pictures


def restless(count, width=64, height=48):
    """Textures and ramps whose parts move apart in blocks of several sizes, or are replaced."""
    rng, pictures = np.random.default_rng(0), []
    y, x = np.indices((height, width))

    def patchwork():
        waves = [128 + 60 * np.sin((a * x + b * y) / 3) for a, b in rng.uniform(-2, 2, (6, 2))]
        ramps = [x + 2 * y, 40 + 0 * x, 200 - 2 * x, 60 + 40 * (x & 2), 60 + 40 * (y & 2)]
        return np.choose(by_blocks(16, 32, 11), [*waves, *ramps]).astype(np.uint8)

    def by_blocks(down, across, limit):
        return enlarge(rng.integers(limit, size=(height, width)), down, across)[:height, :width]

    luma = patchwork()
    for number in range(count):
        shape = [(4, 4), (8, 4), (4, 8), (8, 16), (16, 8)][number % 5]
        dy, dx = ((by_blocks(*shape, 3) - 1) * (by_blocks(16, 16, 3) == 0) for _ in "yx")
        moved = luma[(y + dy) % height, (x + dx) % width]
        luma = np.where(by_blocks(16, 32, 7) == 0, patchwork(), moved)
        flicker = (9 * by_blocks(16, 16, 2)).astype(np.uint8)
        pictures.append((luma, (luma // 2 + flicker)[::2, ::2], 255 - luma[1::2, ::2]))
    return Video(VideoFormat(width, height), pictures)


@pytest.mark.parametrize(
    ("size", "count", "options"),
    [
        ((42, 22), 10, {"layers": "single", "gop": 8, "md5": True}),
        ((18, 34), 8, {"layers": "single", "gop": 7, "bframes": 2, "qp": 0, "preset": "best"}),
        ((2, 2), 20, {"layers": "single", "bframes": 0, "refs": 16, "qp": 51}),
        ((16, 16), 33, {"gop": 40, "bframes": 15, "refs": 1}),
        ((45, 35), 10, {"gop": 8, "md5": True}),
        ((1, 1), 4, {"bframes": 0, "warp": 0}),
        ((34, 18), 13, {"layers": "simulcast", "bframes": 5, "qp_i": 20, "qp_b": 22}),
    ],
)
def test_decoders_give_what_the_encoder_saw(size, count, options, kept, ffmpeg, tmp_path):
    stream, shown, _ = coded(clip(*size, count), **options)
    assert len(shown.pictures) == count
    assert as_raw(sbvc.decode(io.BytesIO(stream))) == as_raw(shown)
    base = {each.slot.number: each.picture for each in reversed(kept)}
    step = 1 if options.get("layers") == "single" else 2
    expected = b"".join(plane.tobytes() for n in range(0, count, step) for plane in base[n])
    assert as_raw(sbvc.decode(io.BytesIO(stream), "base")) == expected
    (tmp_path / "a.sbvc").write_bytes(stream)
    output = "-fps_mode", "passthrough", "-f", "rawvideo", "-"
    assert ffmpeg("-i", tmp_path / "a.sbvc", *output).stdout == expected


def test_every_mode_is_used(kept):
    coded(restless(21), layers="single", qp=22)
    stripes = np.tile(np.arange(32, dtype=np.uint8) ** 2 // 2, (32, 1))
    coded(Video(VideoFormat(32, 32), [(stripes, *[stripes[::2, ::2]] * 2)]), layers="single")

    def used(name, where=lambda syntax: ..., types="IPB"):
        pictures = [each.syntax for each in kept if each.slot.type.name in types]
        return {n for each in pictures for n in getattr(each, name)[where(each)].ravel().tolist()}

    both = {MbType.I_4X4, MbType.I_16X16, *range(MbType.INTER_16X16, len(MbType))}
    assert used("mb_type", types="P") == {*both, MbType.P_SKIP}
    assert used("mb_type", types="B") == {*both, MbType.B_SKIP, MbType.B_DIRECT}
    assert used("sub_type") == set(SubType)
    assert used("intra_4x4_mode") == set(range(9))
    assert used("intra_16x16_mode", lambda each: each.mb_type == MbType.I_16X16) == set(range(4))
    assert used("intra_chroma_mode") == set(range(4))
    assert used("ref_idx", types="P") == {-1, 0, 1, 2}
    lists = {
        pair for each in kept for pair in map(tuple, each.syntax.ref_idx.reshape(2, -1).T >= 0)
    }
    assert lists == set(product((False, True), repeat=2))
    vectors = np.concatenate([each.decoded.motion.vectors.reshape(-1, 2) for each in kept])
    assert len(np.unique(vectors % 4, axis=0)) == 16


def test_the_enhancement_predicts_from_the_base(kept):
    coded(restless(9), qp=22)
    with_base = [each for each in kept if each.sent.sps.rows == 3 and each.slot.number % 2 == 0]
    assert with_base[0].syntax.mb_type.max() == MbType.INTER_16X16
    for kind in "PB":
        pictures = [each.syntax for each in with_base if each.slot.type.name == kind]
        assert {UP_INDEX, MEAN_INDEX} <= {n for each in pictures for n in each.ref_idx.ravel()}
        assert not any(each.mvd[:, ::2, ::2][each.ref_idx == UP_INDEX].any() for each in pictures)


def test_the_search_finds_fast_motion(kept):
    texture = np.random.default_rng(1).integers(256, size=(40, 70), dtype=np.uint8)
    texture = enlarge(texture, 3, 3)
    views = texture[:96, 22:182], texture[7:103, :160]
    pictures = [(view, view[::2, ::2], view[::2, ::2]) for view in views]
    coded(Video(VideoFormat(160, 96), pictures), layers="single")
    assert (kept[1].decoded.motion.vectors[0, :20, 8:] == (-4 * 22, 4 * 7)).all()


def test_noise_at_the_finest_quantiser_is_sent_as_it_is(kept):
    rng = np.random.default_rng(2)
    planes = tuple(rng.integers(256, size=(n, n), dtype=np.uint8) for n in (32, 16, 16))
    video = Video(VideoFormat(32, 32), [planes])
    stream, _, _ = coded(video, layers="single", qp=0)
    assert (kept[0].syntax.mb_type == MbType.I_PCM).all()
    assert as_raw(sbvc.decode(io.BytesIO(stream))) == as_raw(video)


def test_the_quantiser_knows_the_cost_of_its_levels():
    """Against the real bins, and the error in an orthonormal transform."""
    rates = Rates(SliceHeader(Sps(1, 1), Pps(), SliceType.P), 0)
    error = np.random.default_rng(3).laplace(0, 6, (200, 16)).astype(int)
    blocks = Quantiser(bins.LUMA, 24, 12.0, rates)(transformed(error))
    bits = rates.of(bins.residual_block(bins.LUMA, 0, each) for each in blocks.levels.astype(int))
    basis = transformed(np.eye(16))
    left = error @ (basis / np.linalg.norm(basis, axis=0)) - step_size(24) * blocks.levels
    assert np.allclose(blocks.cost, bits + UNIT * (left**2).sum(axis=1) / 12, rtol=0.06)
    assert 0 < blocks.is_coded.sum() < 200


@pytest.mark.parametrize(
    ("gop", "bframes", "expected"),
    [
        (8, 3, "I0 P4 B2 B1 B3 P6 B5 P7 I8 P9"),
        (24, 5, "I0 P6 B2 B1 B4 B3 B5 P8 B7 P9"),
        (5, 2, "I0 P3 B1 B2 P4 I5 P8 B6 B7 P9"),
    ],
)
def test_coding_order(gop, bframes, expected):
    slots = (task.slot for task in coding_order([()] * 10, gop, bframes))
    assert " ".join(f"{slot.type.name}{slot.number}" for slot in slots) == expected


def test_both_layers_have_the_given_quantisers(kept):
    coded(clip(16, 16, 5), qp_i=20, qp=21, qp_b=22)
    assert {(e.slot.type.name, e.sent.qp) for e in kept} == {("I", 20), ("P", 21), ("B", 22)}


@pytest.mark.parametrize(
    ("size", "rate", "bitrate", "level"),
    [
        ((176, 144), 30, 100_000, 11),
        ((352, 288), 30, 1_000_000, 20),
        ((720, 576), 25, 1_000_000, 30),
        ((1920, 1080), 30, 30_000_000, 41),
        ((16, 2048), 1, 1000, 31),
    ],
)
def test_levels(size, rate, bitrate, level):
    sps, _ = sequence_parameters(VideoFormat(*size, (rate, 1)), 1, 3, 3, bitrate)
    assert sps.level_idc == level


def test_ffmpeg_reads_the_format_of_the_base_layer(ffmpeg, tmp_path):
    fields = {"frame_rate": (30000, 1001), "aspect": (10, 11), "colour_range": "limited"}
    (tmp_path / "a.264").write_bytes(coded(clip(36, 20, 5, chroma="420mpeg2", **fields))[0])
    header = ffmpeg("-i", tmp_path / "a.264", "-f", "yuv4mpegpipe", "-").stdout.split(b"\n")[0]
    tags = b"W18 H10 F15000:1001 A10:11 C420mpeg2 XCOLORRANGE=LIMITED"
    assert set(tags.split()) <= set(header.split())


@pytest.mark.filterwarnings("error")
def test_a_bit_rate_is_met():
    _, _, report = coded(clip(48, 32, 16), bitrate=40_000, gop=8)
    assert report.bitrate == pytest.approx(40_000, rel=0.03)


def test_a_bit_rate_that_cannot_be_met_is_reported():
    with pytest.warns(SbvcWarning, match="100 bit/s cannot be met"):
        coded(clip(16, 16, 2), bitrate=100)


def test_the_stream_is_the_same_everywhere(data_regression):
    stream, _, report = coded(clip(48, 32, 6))
    digest = hashlib.md5(stream).hexdigest()
    data_regression.check({"md5": digest, "bits": [each.bits for each in report.pictures]})


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"qp": 52}, "qp must be a whole number from 0 to 51"),
        ({"qp_b": -1}, "qp_b must be"),
        ({"refs": 17}, "from 1 to 16"),
        ({"gop": 9}, "even gop"),
        ({"bframes": 2}, "odd number of B pictures"),
        ({"layers": "three"}, "unknown layers"),
        ({"warp": 3.055}, "multiple of 0.01"),
        ({"warp": float("nan")}, "multiple of 0.01"),
        ({"warp": 1, "layers": "single"}, "takes no warp"),
        ({"bitrate": 1000, "qp_i": 3}, "either qp-i or a bit rate"),
        ({"bitrate": 1000, "buffer": 1}, "does not take the option buffer"),
        ({"roi": np.ones((2, 2))}, "does not take the option roi"),
        ({"base_share": "natural"}, "does not take the option base-share"),
        ({"rate_control": "tmn8"}, "does not take the option rate-control"),
        ({"profile": "single", "layers": "single"}, "only the avc profile takes layers"),
        ({"profile": "subband", "warp": 0}, "only the avc profile takes warp"),
    ],
)
def test_options_that_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        Options(**{"profile": "avc", **options})


def test_videos_that_are_refused():
    with pytest.raises(UnsupportedError, match="only 4:2:0, not 422"):
        coded(clip(chroma="422"))
    with pytest.raises(InputError, match="odd size 17x16"):
        coded(clip(17, 16), layers="single")
    with pytest.raises(InputError, match="no pictures"):
        coded(clip(count=0))
    with pytest.raises(UnsupportedError, match="no level of H"):
        coded(Video(VideoFormat(8192, 4320), []), refs=16)
