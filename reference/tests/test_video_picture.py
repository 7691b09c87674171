import numpy as np
import pytest

from sbvc.errors import InputError
from sbvc.video.picture import VideoFormat, check_picture

Y, C = np.zeros((3, 5), np.uint8), np.zeros((2, 3), np.uint8)


@pytest.mark.parametrize("size", [(1, 1), (7680, 4320), (8192, 4352), (16384, 1)])
def test_sizes_up_to_the_limits_are_accepted(size):
    assert VideoFormat(*size).plane_shapes[0] == size[::-1]


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"width": 0}, "from 1"),
        ({"width": 2.0}, "whole number"),
        ({"height": True}, "whole number"),
        ({"width": 16385}, "limit"),
        ({"width": 8192, "height": 4353}, "limit"),
        ({"frame_rate": (25, 0)}, "frame rate"),
        ({"frame_rate": 25}, "pair"),
        ({"frame_rate": (2**32, 1)}, "frame rate"),
        ({"aspect": (-1, 1)}, "aspect"),
        ({"chroma": "420"}, "420jpeg"),
        ({"field_order": "t"}, "top-first"),
        ({"colour_range": "tv"}, "limited"),
        ({"tags": b"X" * 1024}, "1023"),
        ({"tags": b"Xa\nFRAME"}, "control"),
        ({"tags": "Xa"}, "bytes"),
    ],
)
def test_a_bad_format_is_refused(fields, message):
    with pytest.raises(InputError, match=message):
        VideoFormat(**{"width": 4, "height": 4, **fields})


def test_chroma_rounds_up():
    check_picture((Y, C, C), VideoFormat(5, 3))


@pytest.mark.parametrize(
    ("picture", "message"),
    [
        (Y, "tuple of planes"),
        ((Y,), "3 planes, not 1"),
        ((Y.astype(float), C, C), "plane Y must be a uint8 array, not float64"),
        ((Y, C.tolist(), C), "plane Cb .* not list"),
        ((Y, C, C.T), r"plane Cr has shape \(3, 2\)"),
    ],
)
def test_a_bad_picture_is_refused(picture, message):
    with pytest.raises(InputError, match=message):
        check_picture(picture, VideoFormat(5, 3))
