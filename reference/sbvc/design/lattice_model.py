"""A quick estimate of the equivalent system's rate, for many lattices at once, from spectra."""

from collections.abc import Mapping

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from sbvc.design.equivalent_system import EquivalentSystem
from sbvc.encoder.band_plan import BandPlan
from sbvc.tools.band_split import paths_of
from sbvc.tools.lattice import ONE

Reals = NDArray[np.float64]

_TILE, _POINTS, _CLASSES = 32, 128, 12
#: Each frequency's share of the circle: all but the ends also stand for their negatives.
_SHARES = np.r_[1, np.full(_POINTS // 2 - 1, 2), 1] / _POINTS
#: The means and differences that end a lattice, from the lowest band.
_BUTTERFLIES = {
    2: np.array([[1, 1], [2, -2]]) / 2,
    4: np.array([[1, 1, 1, 1], [4, 0, 0, -4], [2, -2, -2, 2], [0, 4, -4, 0]]) / 4,
}


def _stage_matrices(stages: Reals, bands: int) -> Reals:
    """(..., bands, bands) from (..., values): reverses, cross, and any shears."""
    same = np.eye(bands)
    mirror = same[::-1]
    reverses, cross, *shears = np.moveaxis(stages, -1, 0)[..., None, None]
    gain = (ONE + cross) / (ONE - cross)
    matrices: Reals = gain * (same + mirror) / 2 + (same - mirror) / (2 * gain)
    for shear, pair in zip(shears, (0, 1, 0), strict=False):
        matrices = (same + shear / ONE * np.outer(*(same - mirror)[[pair, 1 - pair]])) @ matrices
    return np.where(reverses > 0, mirror, same) @ matrices


def filters_of(lattices: Reals, bands: int) -> Reals:
    """Analysis and synthesis (2, lattices, bands, taps) of (lattices, stages, values)."""
    stages, last = _stage_matrices(lattices, bands), _BUTTERFLIES[bands]
    stages = np.stack([stages, np.linalg.inv(stages).swapaxes(-1, -2)])
    filters: Reals = np.stack([last, np.linalg.inv(last).T])[:, None] @ stages[:, :, -1]
    for index in reversed(range(lattices.shape[1] - 1)):
        wider = np.pad(filters, [(0, 0)] * 3 + [(bands // 2, bands // 2)])
        blocks = wider.reshape(2, len(lattices), -1, bands)
        filters = (blocks @ stages[:, :, index]).reshape(wider.shape)
    return filters


class SpectralModel:
    """The source as a mixture of Gaussian ones: its tiles, in classes of like energy."""

    def __init__(self, system: EquivalentSystem, plan: BandPlan) -> None:
        window = np.outer(*[np.sin(np.pi * (np.arange(_TILE) + 0.5) / _TILE)] * 2)
        parts, weights = [], []
        for signal in system.source:
            tiles = sliding_window_view(signal.samples, window.shape)[::_TILE, ::_TILE]
            parts.append(tiles.reshape(-1, _TILE, _TILE))
            weights += [signal.weight / len(parts[-1])] * len(parts[-1])
        tiles = np.concatenate(parts)
        tiles = (tiles - tiles.mean(axis=(1, 2), keepdims=True)) * window / np.linalg.norm(window)
        order = np.argsort(np.square(tiles).sum(axis=(1, 2)))
        classes = np.array_split(order, min(_CLASSES, len(order)))
        self._weights = np.array([np.take(weights, each).sum() for each in classes])
        self._spectra = np.stack([_spectrum(tiles[each]) for each in classes])
        self._paths = list(paths_of(plan.split))
        self._steps = np.multiply(plan.steps or [1] * len(self._paths), system.qp)

    def rates(self, lattices: Mapping[int, Reals]) -> Reals:
        """`lattices` holds (candidates, stages, values) by the number of bands."""
        powers = {
            bands: np.abs(np.fft.fft(filters_of(each, bands), _POINTS)) ** 2
            for bands, each in lattices.items()
        }
        routes: dict[tuple[tuple[int, int], ...], int] = {}
        rows, columns = (
            [
                routes.setdefault(tuple((turn[0], turn[axis]) for turn in path), len(routes))
                for path in self._paths
            ]
            for axis in (1, 2)
        )
        responses, shares = zip(*(_along(route, powers) for route in routes), strict=True)
        stacked = np.stack(responses, axis=1)
        across = np.tensordot(stacked, self._spectra, (2, 2)).swapaxes(1, 2)
        variances = (across @ stacked.swapaxes(1, 2)[:, None])[..., columns, rows]
        bits = np.log2(1 + 12 * variances / self._steps**2) / 2
        rates: Reals = bits @ np.take(shares, rows) ** 2 @ self._weights
        return rates


def _spectrum(tiles: Reals) -> Reals:
    """The mean power at each pair of frequencies from 0 to pi, times its share."""
    power = sum(np.abs(np.fft.rfft2(tile, (_POINTS, _POINTS))) ** 2 for tile in tiles)
    power, rows = np.divide(power, len(tiles)), np.arange(len(_SHARES))
    folded: Reals = (power[rows] + power[-rows]) / 2 * np.outer(_SHARES, _SHARES)
    return folded


def _along(route: tuple[tuple[int, int], ...], powers: Mapping[int, Reals]) -> tuple[Reals, float]:
    """A cascade's power response times its synthesis energy, and its share of the samples."""
    both, decimation = np.ones((2, 1, 1)), 1
    for bands, index in route:
        both = both * powers[bands][:, :, index, np.arange(len(_SHARES)) * decimation % _POINTS]
        decimation *= bands
    return both[0] * (both[1] @ _SHARES)[:, None], 1 / decimation
