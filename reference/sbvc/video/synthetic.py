"""A synthetic clip: a panning texture with striped discs and chequered boxes moving over it.

All arithmetic is integer and all randomness comes from a hash, so the samples are the same on
every platform. Positions are in sixteenths of a luma sample.
"""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sbvc.errors import InputError
from sbvc.video.picture import Picture, Video, VideoFormat

Integers = NDArray[np.int32]

_SAMPLE = 16
#: The background's (vertical, horizontal) motion per picture.
_PAN = (7, 21)
#: The texture's octaves: log2 of the lattice spacing in sixteenths, and the amplitude.
_LUMA_OCTAVES = ((10, 60), (8, 30), (6, 18), (5, 10))
_CHROMA_OCTAVES = ((10, 36), (7, 8))
_LATTICE_SIDE = 256
_OBJECTS = 6


@dataclass(frozen=True)
class _Object:
    """Pairs are (vertical, horizontal)."""

    start: tuple[int, int]
    velocity: tuple[int, int]
    radius: int
    is_disc: bool
    colour: tuple[int, ...]


@dataclass(frozen=True)
class _Clip:
    """Draws the pictures anew each time that it is iterated."""

    format: VideoFormat
    count: int
    seed: int

    def __iter__(self) -> Iterator[Picture]:
        shape = (len(self.format.plane_shapes), _LATTICE_SIDE, _LATTICE_SIDE)
        lattices = _random_bytes(self.seed, "texture", shape) - 128
        objects = _objects(self.format, self.seed)
        for time in range(self.count):
            yield tuple(
                _draw(self.format, plane, lattice, objects, time)
                for plane, lattice in enumerate(lattices)
            )


def synthetic_video(format: VideoFormat, count: int, seed: int = 0) -> Video:
    """`count` pictures of any format. They can be iterated more than once."""
    if count < 0:
        raise InputError(f"a clip cannot have {count} pictures")
    return Video(format, _Clip(format, count, seed))


def _random_bytes(seed: int, purpose: str, shape: tuple[int, ...]) -> Integers:
    data = hashlib.shake_256(f"{purpose} {seed}".encode()).digest(int(np.prod(shape)))
    return np.frombuffer(data, np.uint8).reshape(shape).astype(np.int32)


def _objects(format: VideoFormat, seed: int) -> list[_Object]:
    height, width = format.height * _SAMPLE, format.width * _SAMPLE
    draws = _random_bytes(seed, "objects", (_OBJECTS, 8)).tolist()
    return [
        _Object(
            start=(height * y >> 8, width * x >> 8),
            velocity=((down - 128) // 3, (right - 128) // 2),
            radius=min(height, width) * (256 + size) >> 12,
            is_disc=index % 2 == 0,
            colour=tuple(64 + value // 2 for value in colour),
        )
        for index, (y, x, down, right, size, *colour) in enumerate(draws)
    ]


def _draw(
    format: VideoFormat, plane: int, lattice: Integers, objects: list[_Object], time: int
) -> NDArray[np.uint8]:
    ys, xs = (
        np.arange(side, dtype=np.int64) * _SAMPLE << shift
        for side, shift in zip(format.plane_shapes[plane], format.plane_shifts[plane], strict=True)
    )
    samples = np.full((ys.size, xs.size), 128, np.int32)
    for spacing, amplitude in _CHROMA_OCTAVES if plane else _LUMA_OCTAVES:
        texture = _interpolate(lattice, ys + _PAN[0] * time, spacing).T
        texture = _interpolate(texture, xs + _PAN[1] * time, spacing).T
        samples += texture * amplitude >> 7
    for item in objects:
        centre_y = _bounce(item.start[0] + item.velocity[0] * time, format.height * _SAMPLE)
        centre_x = _bounce(item.start[1] + item.velocity[1] * time, format.width * _SAMPLE)
        _paint(samples, item, plane, ys - centre_y, xs - centre_x)
    return np.clip(samples, 0, 255).astype(np.uint8)


def _interpolate(lattice: Integers, positions: NDArray[np.int64], spacing: int) -> Integers:
    """The rows of a periodic lattice, interpolated linearly at `positions`."""
    index = positions >> spacing
    weight = (positions & ((1 << spacing) - 1)).astype(np.int32)[:, None]
    before, after = lattice[index % _LATTICE_SIDE], lattice[(index + 1) % _LATTICE_SIDE]
    rows: Integers = before + ((after - before) * weight >> spacing)
    return rows


def _bounce(position: int, extent: int) -> int:
    """Fold a position into 0..extent, as if it were reflected at both ends."""
    return extent - abs(position % (2 * extent) - extent)


def _paint(
    samples: Integers, item: _Object, plane: int, ys: NDArray[np.int64], xs: NDArray[np.int64]
) -> None:
    """Draw an object; `ys` and `xs` are the positions of the samples relative to its centre."""
    rows, columns = (slice(*np.searchsorted(p, (-item.radius, item.radius))) for p in (ys, xs))
    y, x = ys[rows, None], xs[None, columns]
    if item.is_disc:
        inside = y * y + x * x < item.radius**2
        pattern = abs((x + y) % 192 - 96) - 48
    else:
        inside = np.ones((y.size, x.size), np.bool_)
        pattern = 80 * ((x ^ y) >> 7 & 1) - 40
    colour = item.colour[plane] + (0 if plane else pattern)
    samples[rows, columns] = np.where(inside, colour, samples[rows, columns])
