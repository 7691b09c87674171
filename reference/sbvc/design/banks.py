"""From a low-pass to the bank that a stream carries, and what that bank does to signals."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from sbvc.design.least_squares import Floats
from sbvc.design.theory.partner import partner
from sbvc.encoder.filter_bank_file import carried
from sbvc.marks import implements
from sbvc.tools.arrays import Ints
from sbvc.tools.filter_bank import FilterBank, analyse, synthesise
from sbvc.tools.transform import BASIS

#: The tap that stands for 1.
ONE = 16384
#: The side of the samples that give one block in each band.
TILE = 16
DCT = BASIS / 2**12.5


def in_full(half: Sequence[int]) -> list[int]:
    """All taps of a filter that is given from the centre outwards."""
    return [*half[:0:-1], *half]


def _rounded(taps: Sequence[Fraction], total: int) -> tuple[int, ...]:
    """In 1/ONE from the centre outwards. The centre tap makes the sum `total`."""
    outer = [round(ONE * tap) for tap in taps[len(taps) // 2 + 1 :]]
    return total - 2 * sum(outer), *np.trim_zeros(outer, "b")


@implements("J.2")
def bank_for(low: Sequence[Fraction]) -> FilterBank:
    """A low-pass of gain 1 in the stream's precision, with the partner of that rounded filter."""
    rounded = _rounded(low, ONE)
    high = partner([Fraction(tap, ONE) for tap in in_full(rounded)])
    return carried(FilterBank(rounded, _rounded(high, 0)))


def round_trip_error(bank: FilterBank) -> int:
    """The largest error, in grey levels, of the codec's own arithmetic on binary noise."""
    noise = 255 * (np.random.PCG64(0).random_raw(1 << 13).view(np.uint8).reshape(256, 256) & 1)
    return int(np.abs(synthesise(analyse(noise, bank), bank) - noise.astype(int)).max())


def magnitudes(half: Sequence[int], frequencies: Floats) -> Floats:
    """|H| of a bank's filter, at frequencies in units of pi."""
    distances = np.arange(1 - len(half), len(half))
    response: Floats = np.cos(np.pi * np.outer(frequencies, distances)) @ in_full(half)
    return np.abs(response) / ONE


def tiles(plane: Ints | Floats, margin: int) -> Floats:
    """(side, tiles, side): each tile with a margin, mirrored at the plane's edges as in (10-1)."""
    side = TILE + 2 * margin
    windows = sliding_window_view(np.pad(plane, margin, "reflect"), (side, side))[::TILE, ::TILE]
    return np.ascontiguousarray(windows.reshape(-1, side, side).swapaxes(0, 1), np.float32)


def band_coefficients(tiled: Floats, bank: FilterBank) -> Floats:
    """(16, tiles, 16): analysis and DCT without rounding, laid out as the weighting matrices.

    Both steps are linear, so one matrix does them along each axis.
    """
    side = len(tiled)
    lines = np.zeros((2, 8, side))
    for high, taps in enumerate(bank.analysis_taps):
        first = (side - TILE) // 2 + high - len(taps) // 2
        places = first + 2 * np.arange(8)[:, None] + np.arange(len(taps))
        np.put_along_axis(lines[high], places, taps / ONE, axis=1)
    lines[1, 1::2] *= -1
    matrix = (DCT @ lines).reshape(TILE, side).astype(np.float32)
    columns_done = (matrix @ tiled.reshape(side, -1)).reshape(-1, side)
    coefficients: Floats = (columns_done @ matrix.T).reshape(TILE, -1, TILE)
    return coefficients
