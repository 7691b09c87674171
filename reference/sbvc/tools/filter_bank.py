"""The separable four-band filter bank of the subband profile."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from sbvc.marks import implements
from sbvc.tools.arrays import Ints, clip, filter_flat, round_shift
from sbvc.tools.samples import PICTURE, SUBBAND

MAX_TAPS = 8
#: How far the taps reach in the even or the odd samples of a line.
MARGIN = MAX_TAPS // 2
#: The sum of a filter's magnitudes may reach 2.0; this keeps every sum within 32 bits.
MAX_TAP_SUM = 32768
INTERMEDIATE_LIMIT = 16383

#: For each band, whether it is high-passed (vertically, horizontally).
BANDS = ((0, 0), (0, 1), (1, 0), (1, 1))


@dataclass(frozen=True)
class FilterBank:
    """The symmetric analysis filters h1 and h2 in 1/16384, from the centre tap outwards."""

    low: tuple[int, ...]
    high: tuple[int, ...]

    @cached_property
    def _impulse_responses(self) -> Ints:
        """(2, taps): h1 and h2 in full, centred on each other."""
        reach = max(len(self.low), len(self.high))
        halves = [taps + (0,) * (reach - len(taps)) for taps in (self.low, self.high)]
        return np.array([half[:0:-1] + half for half in halves], np.int32)

    @cached_property
    @implements("10.2")
    def analysis_taps(self) -> tuple[Ints, Ints]:
        """The taps for even (low) and odd (high) positions. Each high-pass has gain 2."""
        h1, h2 = self._impulse_responses
        return h1, 2 * h2

    @cached_property
    @implements("10.3", "SUB-5.9")
    def synthesis_taps(self) -> tuple[Ints, Ints]:
        """The taps for even and odd positions, over interleaved low and high samples."""
        h1, h2 = self._impulse_responses
        even = (np.arange(len(h1)) - len(h1) // 2) % 2 == 0
        g1 = np.where(even, 2 * h2, -2 * h2)
        g2 = np.where(even, h1, -h1)  # half of SUB's g2, which undoes the gain
        return np.where(even, g1, g2), np.where(even, g2, g1)


_OPTIMISED_LOW = (9088, 5056, -640, -768)
_MPEG_SIF_LOW = (8832, 5632, 0, -1856)

#: Table 10-1, in the order of the syntax element filter_bank.
FILTER_BANKS = {
    "optimised": FilterBank(_OPTIMISED_LOW, (9442, -4565, -1188, 469, 563)),
    "mpeg-sif": FilterBank(_MPEG_SIF_LOW, (9972, -4096, -1751, 0, 861)),
    "optimised-printed": FilterBank(_OPTIMISED_LOW, (9344, -4608, -1152, 512, 576)),
    "mpeg-sif-printed": FilterBank(_MPEG_SIF_LOW, (9984, -4096, -1728, 0, 832)),
}


@implements("10.1")
def _extended(phase: Ints, parity: int, axis: int) -> Ints:
    """The even or odd samples of lines along `axis`, with MARGIN mirrored ones at both ends.

    The first sample of a line is even and the last odd, and neither is repeated.
    """
    height, width = phase.shape
    shape = (height, width + 2 * MARGIN) if axis else (height + 2 * MARGIN, width)
    extended = np.empty(shape, np.int32)
    along = extended.swapaxes(0, axis)
    inside = along[MARGIN:-MARGIN]
    inside[:] = phase.swapaxes(0, axis)
    along[MARGIN - 1 :: -1] = inside[1 - parity : 1 - parity + MARGIN]
    along[-MARGIN:] = inside[-1 - parity : -1 - parity - MARGIN : -1]
    return extended


@implements("10.1", "SUB-2.2", "SUB-2.3")
def _filter(phases: Sequence[Ints], taps: tuple[Ints, Ints], shift: int, axis: int) -> list[Ints]:
    """(10-1) along `axis`. The samples at even and at odd places come and go as two planes."""
    lines = [_extended(phase, parity, axis).ravel() for parity, phase in enumerate(phases)]
    height, width = phases[0].shape
    pitch = width + 2 * MARGIN * axis
    stride, count = 1 if axis else pitch, pitch * (height - 1) + width
    filtered = []
    for parity, own in enumerate(taps):
        # Zeros at the ends are left out. The first tap used meets place n of the extended line.
        idle = own.nonzero()[0][:1].sum()
        n, used = 2 * MARGIN + parity - len(own) // 2 + idle, own[idle : len(own) - idle]
        sums = filter_flat(lines[n & 1][stride * (n >> 1) :], used[::2], stride, count)
        sums += filter_flat(lines[~n & 1][stride * (n + 1 >> 1) :], used[1::2], stride, count)
        rounded = round_shift(sums, shift, out=sums)
        filtered.append(np.ndarray((height, width), np.int32, rounded, 0, (4 * pitch, 4)))
    return filtered


@lru_cache(maxsize=16)
@implements("10.4")
def _signs(shape: tuple[int, ...], band: int) -> Ints:
    """(10-4): every second sample is negated along each high-passed axis."""
    (y, x), (v, u) = np.indices(shape, np.int16, sparse=True), BANDS[band]
    signs: Ints = 1 - 2 * ((v & y ^ u & x) & 1)
    return signs


@implements("10.4")
def _demirrored(bands: Sequence[Ints]) -> tuple[Ints, ...]:
    return bands[0], *(bands[band] * _signs(bands[band].shape, band) for band in (1, 2, 3))


@implements("10.2", "SUB-2.4")
def analyse(plane: Ints, bank: FilterBank) -> tuple[Ints, ...]:
    """Split a plane of picture samples into its four bands, each half as high and wide."""
    taps = bank.analysis_taps
    rows_done = [
        _filter((rows[:, ::2], rows[:, 1::2]), taps, 9, 1) for rows in (plane[::2], plane[1::2])
    ]
    left, right = (_filter(phases, taps, 17, 0) for phases in zip(*rows_done, strict=True))
    return _demirrored([SUBBAND.clip(each) for each in (left[0], right[0], left[1], right[1])])


@implements("10.5")
def upsample(low: Ints, bank: FilterBank) -> Ints:
    """The picture that a low band makes with nothing in the high bands."""
    nothing = np.zeros_like(low)
    return synthesise((low, nothing, nothing, nothing), bank)


@implements("10.3")
def synthesise(bands: tuple[Ints, ...], bank: FilterBank) -> Ints:
    """The plane of picture samples that four bands make."""
    taps, mixed = bank.synthesis_taps, _demirrored(bands)
    columns_done = [_filter(phases, taps, 11, 0) for phases in (mixed[::2], mixed[1::2])]
    plane = np.empty(np.multiply(bands[0].shape, 2), PICTURE.storage)
    for y, phases in enumerate(zip(*columns_done, strict=True)):
        limited = [clip(-INTERMEDIATE_LIMIT, INTERMEDIATE_LIMIT, each) for each in phases]
        plane[y::2, ::2], plane[y::2, 1::2] = map(PICTURE.clip, _filter(limited, taps, 19, 1))
    return plane
