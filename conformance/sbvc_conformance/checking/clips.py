"""The clips that an encoder is checked on."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sbvc.video.picture import Picture, VideoFormat
from sbvc.video.synthetic import synthetic_video


def _moving(format: VideoFormat, count: int) -> list[Picture]:
    return list(synthetic_video(format, count).pictures)


def _still(format: VideoFormat, count: int) -> list[Picture]:
    return _moving(format, 1) * count


def _scene_cut(format: VideoFormat, count: int) -> list[Picture]:
    before = count // 2
    return [*_moving(format, before), *synthetic_video(format, count - before, seed=1).pictures]


def _noise(format: VideoFormat, count: int) -> list[Picture]:
    def plane(seed: str, height: int, width: int) -> NDArray[np.uint8]:
        data = hashlib.shake_256(seed.encode()).digest(height * width)
        return np.frombuffer(data, np.uint8).reshape(height, width)

    return [
        tuple(plane(f"{time} {n}", *shape) for n, shape in enumerate(format.plane_shapes))
        for time in range(count)
    ]


def _black_and_white(format: VideoFormat, count: int) -> list[Picture]:
    """Only 0 and 255, which change places in every other picture."""
    return [
        tuple(((plane > 128) ^ bool(time % 2)).astype(np.uint8) * np.uint8(255) for plane in each)
        for time, each in enumerate(_moving(format, count))
    ]


@dataclass(frozen=True)
class Clip:
    name: str
    purpose: str
    format: VideoFormat
    count: int
    draw: Callable[[VideoFormat, int], list[Picture]] = _moving


_SMALL = VideoFormat(64, 48)
CLIPS = (
    Clip("one-picture", "A single picture.", _SMALL, 1),
    Clip("motion", "Objects moving over a pan.", VideoFormat(176, 144), 10),
    Clip("long", "Enough pictures for drift to show, and for several GOPs.", _SMALL, 53),
    Clip("still", "A picture that never changes.", _SMALL, 8, _still),
    Clip("scene-cut", "A cut that nothing predicts.", _SMALL, 9, _scene_cut),
    Clip("noise", "White noise, which fills every band.", _SMALL, 4, _noise),
    Clip("saturated", "Black and white changing places, which clips.", _SMALL, 4, _black_and_white),
    Clip("odd-size", "Odd sides that need padding and cropping.", VideoFormat(67, 35), 7),
    Clip("smallest", "One sample.", VideoFormat(1, 1), 3),
    Clip("chroma-422", "4:2:2 chroma.", VideoFormat(64, 48, chroma="422"), 7),
    Clip("chroma-444", "4:4:4 chroma.", VideoFormat(64, 48, chroma="444"), 7),
    Clip("mono", "No chroma.", VideoFormat(64, 48, chroma="mono"), 7),
)
