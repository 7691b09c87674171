"""The separable four-band filter bank of the subband profile."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sbvc.marks import implements
from sbvc.tools.arrays import Ints, clip, filter_columns, round_shift
from sbvc.tools.samples import PICTURE, SUBBAND

MAX_TAPS = 8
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


@implements("10.1", "SUB-2.2", "SUB-2.3")
def _filter_vertically(plane: Ints, taps: tuple[Ints, Ints], shift: int) -> Ints:
    """Filter with one set of taps at even rows and the other at odd rows (10-1)."""
    height, reach = len(plane), len(taps[0]) // 2
    extended = np.empty((height + 2 * reach, plane.shape[1]), np.int32)
    extended[:reach] = plane[reach:0:-1]
    extended[reach : reach + height] = plane
    extended[reach + height :] = plane[-2 : -2 - reach : -1]
    filtered = np.empty(plane.shape, np.int32)
    for parity in (0, 1):
        sums = filter_columns(extended[parity:], taps[parity], height // 2, step=2)
        filtered[parity::2] = round_shift(sums, shift)
    return filtered


@implements("10.4")
def _demirror(interleaved: Ints) -> None:
    """Negate every second sample of the high bands along each high-passed axis, in place."""
    interleaved[3::4] *= -1
    interleaved[:, 3::4] *= -1


@implements("10.2", "SUB-2.4")
def analyse(plane: Ints, bank: FilterBank) -> tuple[Ints, ...]:
    """Split a plane of picture samples into its four bands, each half as high and wide."""
    rows_done = _filter_vertically(plane.T, bank.analysis_taps, 9).T
    interleaved = SUBBAND.clip(_filter_vertically(rows_done, bank.analysis_taps, 17))
    _demirror(interleaved)
    return tuple(np.ascontiguousarray(interleaved[y::2, x::2]) for y, x in BANDS)


@implements("10.5")
def upsample(low: Ints, bank: FilterBank) -> Ints:
    """The picture that a low band makes with nothing in the high bands."""
    nothing = np.zeros_like(low)
    return synthesise((low, nothing, nothing, nothing), bank)


@implements("10.3")
def synthesise(bands: tuple[Ints, ...], bank: FilterBank) -> Ints:
    """The plane of picture samples that four bands make."""
    height, width = bands[0].shape
    interleaved = np.empty((2 * height, 2 * width), SUBBAND.storage)
    for (y, x), band in zip(BANDS, bands, strict=True):
        interleaved[y::2, x::2] = band
    _demirror(interleaved)
    columns_done = _filter_vertically(interleaved, bank.synthesis_taps, 11)
    columns_done = clip(-INTERMEDIATE_LIMIT, INTERMEDIATE_LIMIT, columns_done)
    samples = PICTURE.clip(_filter_vertically(columns_done.T, bank.synthesis_taps, 19))
    return np.ascontiguousarray(samples.T)
