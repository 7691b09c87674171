"""What the encoder promises, on small synthetic clips."""

import numpy as np
import pytest

import sbvc
from clips import clip
from sbvc.video.picture import CHROMA_SHIFTS
from streams import as_bytes, decoded, encoded

GOP_CLIP = clip(96, 64, 25)


def check_round_trip(video, count, **options):
    coded = encoded(video, **options)
    result = sbvc.decode(coded.stream)
    assert result.format == video.format
    assert as_bytes(result.pictures) == coded.pictures
    assert (len(coded.pictures), coded.report.size) == (count, len(coded.stream))
    return coded


@pytest.mark.parametrize(
    ("chroma", "size"),
    [*zip(CHROMA_SHIFTS, [(1, 1), (33, 31), (2, 65), (35, 3), (17, 34), (1, 2)], strict=True)],
)
def test_any_format_decodes_to_the_reconstruction(chroma, size):
    video = clip(*size, 3, chroma=chroma)
    coded = check_round_trip(video, 3, qp=4, md5=True)
    source, found = (
        np.frombuffer(b"".join(each), np.uint8)
        for each in (as_bytes(video.pictures), coded.pictures)
    )
    assert np.abs(source.astype(int) - found).mean() < 3
    halved = sum(height * width for height, width in video.format.halved().plane_shapes)
    for layer in ("base", "base-refined"):
        assert [len(picture) for picture in decoded(coded.stream, layer)] == [halved] * 3


@pytest.mark.parametrize(
    ("gop", "bframes", "types"),
    [
        (24, 5, "I"),
        (24, 5, "IP"),
        (24, 5, "IBBBBBPBP"),
        (1, 5, "III"),
        (3, 0, "IPPIP"),
        (3, 63, "IBBIBP"),
        (5, 2, "IBBPBIBBP"),
    ],
)
def test_any_gop_and_length_decodes_to_the_reconstruction(gop, bframes, types):
    video = clip(24, 16, len(types), chroma="mono")
    report = check_round_trip(video, len(types), gop=gop, bframes=bframes).report
    assert "".join(picture.type for picture in report.pictures) == types


@pytest.mark.parametrize(
    "options",
    [
        {"qp": 1, "matrices": np.ones((2, 16, 16), int)},
        {"qp": 255, "matrices": np.full((2, 16, 16), 255)},
        {"qp": 2, "filter_bank": "mpeg-sif"},
        {"filter_bank": "optimised-printed"},
    ],
)
def test_binary_noise_decodes_to_the_reconstruction_at_extreme_settings(options):
    planes = 255 * np.random.default_rng(1).integers(0, 2, (3, 1, 32, 32), np.uint8)
    check_round_trip(
        sbvc.Video(sbvc.VideoFormat(32, 32, chroma="mono"), map(tuple, planes)), 3, **options
    )


def test_natural_has_no_drift():
    video = clip(48, 32, 5)
    natural, split = (
        encoded(video, qp=4, bframes=1, base_share=share) for share in ("natural", 0.4)
    )
    assert decoded(natural.stream, "base") == decoded(natural.stream, "base-refined")
    assert decoded(split.stream, "base") != decoded(split.stream, "base-refined")
    assert split.pictures == natural.pictures


def test_the_split_keeps_i_whole_grades_p_and_meets_the_share():
    natural, split = (encoded(GOP_CLIP, qp=4, base_share=share) for share in ("natural", 0.5))
    kept = [
        split.report.pictures[number].base_bits / natural.report.pictures[number].base_bits
        for number in (0, 24, 6, 12, 18)
    ]
    assert kept[:2] == [1, 1]
    assert kept[2:] == pytest.approx([0.8, 0.7, 0.6], abs=0.04)
    (sequence,) = sbvc.info(split.stream).sequences
    assert sequence.base_size / sequence.size == split.report.base_share
    assert split.report.base_share == pytest.approx(0.5, abs=0.03)
    assert split.warnings == []


@pytest.mark.parametrize("share", [0.05, 0.99])
def test_a_share_out_of_reach_gives_the_nearest_and_a_warning(share):
    coded = encoded(clip(48, 32, 4), qp=4, base_share=share)
    (warning,) = coded.warnings
    assert f"the nearest is {coded.report.base_share:.2f}" in warning
    assert abs(coded.report.base_share - share) > 0.03


@pytest.mark.parametrize(("bitrate", "bframes"), [(40_000, 2), (200_000, 0)])
def test_the_bit_rate_is_met_over_a_gop(bitrate, bframes):
    coded = encoded(
        clip(64, 48, 12), bitrate=bitrate, gop=12, bframes=bframes, base_share="natural"
    )
    assert 8 * len(coded.stream) * 25 / 12 == pytest.approx(bitrate, rel=0.03)
    assert coded.warnings == []


@pytest.mark.parametrize("bitrate", [100, 10**9])
def test_a_bit_rate_out_of_reach_gives_a_warning(bitrate):
    coded = check_round_trip(clip(16, 16, 2), 2, bitrate=bitrate, base_share="natural")
    assert ["cannot be met" in warning for warning in coded.warnings] == [True]


def test_the_bytes_repeat_even_if_the_caller_reuses_its_arrays():
    video = clip(40, 24, 4, chroma="mono")

    def in_one_buffer():
        buffer = np.zeros((24, 40), np.uint8, order="F")
        for (plane,) in video.pictures:
            buffer[:] = plane
            yield (buffer,)

    again = sbvc.Video(video.format, in_one_buffer())
    assert encoded(again, bitrate=50_000).stream == encoded(video, bitrate=50_000).stream
