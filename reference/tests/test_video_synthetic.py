import hashlib

import numpy as np
import pytest

from clips import as_raw, clip
from sbvc.video.picture import CHROMA_SHIFTS, check_picture


@pytest.mark.parametrize("chroma", CHROMA_SHIFTS)
@pytest.mark.parametrize("size", [(1, 1), (1, 40), (33, 17)])
def test_any_format(size, chroma):
    video = clip(*size, count=4, chroma=chroma)
    pictures = list(video.pictures)
    assert len(pictures) == 4
    for picture in pictures:
        check_picture(picture, video.format)


def test_the_samples_are_pinned():
    assert hashlib.md5(as_raw(clip(97, 61, 8))).hexdigest() == "f6e2c669212efe364300343081e92e23"


def test_a_clip_repeats_and_depends_on_its_seed():
    video = clip()
    assert as_raw(video) == as_raw(video) != as_raw(clip(seed=1))


def test_the_background_pans_by_fractions_of_a_sample():
    lumas = [picture[0] for picture in clip(176, 144, 17).pictures]

    def share_equal(time, y, x):
        return np.mean(lumas[time][:100, :100] == lumas[0][y : y + 100, x : x + 100])

    assert 0.5 < share_equal(16, 7, 21) < 0.99
    assert max(share_equal(1, y, x) for y in range(3) for x in range(3)) < 0.5
