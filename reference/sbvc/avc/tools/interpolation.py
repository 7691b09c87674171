"""Fetching blocks from a reference picture at fractional positions (H.264 8.4.2.2)."""

from functools import cached_property

import numpy as np

from sbvc.marks import implements
from sbvc.tools.arrays import Ints, Planes, clip, gather_blocks, round_shift

#: Planes are extended by this much. A block of up to 16x16 that lies further out has the same
#: samples as one on the rim of the margin.
MARGIN = 24

# Table 8-12 and its equations. Each quarter position is the rounded mean of two samples of
# figure 8-4, given here as (y, x) in half samples from G. Rows are yFrac, columns xFrac.
_HALF_GRID = {"G": (0, 0), "b": (0, 1), "H": (0, 2), "h": (1, 0), "j": (1, 1), "m": (1, 2)}
_HALF_GRID |= {"M": (2, 0), "s": (2, 1)}
_PAIRS = (
    ("GG", "Gb", "bb", "bH"),
    ("Gh", "bh", "bj", "bm"),
    ("hh", "hj", "jj", "jm"),
    ("hM", "hs", "js", "ms"),
)
_PAIR_Y, _PAIR_X = np.array(
    [[_HALF_GRID[name] for name in pair] for row in _PAIRS for pair in row]
).T


class Interpolator:
    """The planes Y, Cb, Cr of a picture, from which blocks are predicted.

    n blocks of one `shape`, (height, width) in luma samples, start at the luma positions `y`
    and `x`. `vectors` is (n, 2): x and y in quarter luma samples.
    """

    def __init__(self, planes: Planes) -> None:
        self.planes = planes

    @cached_property
    @implements("H.264 8.4.2.2.1")
    def half_samples(self) -> Ints:
        """(4, height + 2 * MARGIN, width + 2 * MARGIN): the samples G, b, h and j."""
        full = np.pad(self.planes[0], (MARGIN + 2, MARGIN + 3), mode="edge").astype(np.int16)
        b1 = _six_taps(full.T).T
        h1 = _six_taps(full[:, 2:-3])
        j1 = _six_taps(b1.astype(np.int32))
        samples = (
            full[2:-3, 2:-3],
            round_shift(b1[2:-3], 5),
            round_shift(h1, 5),
            round_shift(j1, 10),
        )
        return np.stack([clip(0, 255, each).astype(np.uint8) for each in samples])

    @cached_property
    def _chroma(self) -> Ints:
        return np.stack([np.pad(plane, MARGIN, mode="edge") for plane in self.planes[1:]])

    @implements("H.264 8.4.2.2.1")
    def luma(self, y: Ints, x: Ints, vectors: Ints, shape: tuple[int, int] = (4, 4)) -> Ints:
        """(n, height, width), as int16."""
        planes = self.half_samples
        _, height, width = planes.shape
        dx, dy = vectors[..., 0], vectors[..., 1]
        start = _start(planes, y + (dy >> 2), x + (dx >> 2))
        phase = 2 * (_PAIR_Y & 1) + (_PAIR_X & 1)
        offsets = (phase * height + (_PAIR_Y >> 1)) * width + (_PAIR_X >> 1)
        fraction = 4 * (dy & 3) + (dx & 3)
        first, second = (gather_blocks(planes, start + each[fraction], *shape) for each in offsets)
        return round_shift(first.astype(np.int16) + second, 1)

    @implements("H.264 8.4.2.2.2")
    def chroma(self, y: Ints, x: Ints, vectors: Ints, shape: tuple[int, int] = (4, 4)) -> Ints:
        """(2, n, height / 2, width / 2), as int16."""
        planes = self._chroma
        dx, dy = vectors[..., 0], vectors[..., 1]
        start = _start(planes, (y >> 1) + (dy >> 3), (x >> 1) + (dx >> 3))
        starts = np.stack([start, start + planes[0].size])
        around = gather_blocks(planes, starts, shape[0] // 2 + 1, shape[1] // 2 + 1)
        # With the blocks' own axes first, the arithmetic runs along the long axis.
        around = np.moveaxis(around, (-2, -1), (0, 1)).astype(np.int16, order="C")
        x_frac, y_frac = (dx & 7).astype(np.int16), (dy & 7).astype(np.int16)
        across = (8 - x_frac) * around[:, :-1] + x_frac * around[:, 1:]
        samples = round_shift((8 - y_frac) * across[:-1] + y_frac * across[1:], 6)
        return np.moveaxis(samples, (0, 1), (-2, -1))


def _six_taps(s: Ints) -> Ints:
    """The filter (1, -5, 20, 20, -5, 1) down the first axis."""
    sums: Ints = s[:-5] + s[5:] - 5 * (s[1:-4] + s[4:-1]) + 20 * (s[2:-3] + s[3:-2])
    return sums


def _start(planes: Ints, y: Ints, x: Ints) -> Ints:
    """The flat index of (y, x) in the first of extended planes, with room for 17x17 samples."""
    _, height, width = planes.shape
    start: Ints = clip(0, height - 17, y + MARGIN) * width + clip(0, width - 17, x + MARGIN)
    return start
