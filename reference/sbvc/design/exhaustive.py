"""The exhaustive Lagrangian search over vectors and times: LTM 2.1, 2.2 and (3.13)."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from sbvc.design.rates import CORNER, Rates
from sbvc.design.surfaces import MACROBLOCK, REACH, SIDE, Surfaces
from sbvc.encoder.motion_model import MotionModel
from sbvc.errors import InputError
from sbvc.marks import implements
from sbvc.syntax.codebooks import StateRule
from sbvc.tools.arrays import Ints, wavefronts
from sbvc.tools.motion_prediction import ParameterField
from sbvc.video.quality import psnr

MULTIPLIER = 150
#: It keeps every cost within 32 bits.
MAX_MULTIPLIER = 10**6


def _spiral() -> Ints:
    """[y, x]: the order in which a spiral from that place visits the window.

    Each ring starts below its top right corner and runs clockwise.
    """
    y, x = np.mgrid[1 - SIDE : SIDE, 1 - SIDE : SIDE]
    ring = np.maximum(np.abs(y), np.abs(x))
    along = np.select(
        [y == -ring, x == -ring, y == ring], [7 * ring + x, 5 * ring - y, 3 * ring - x], ring + y
    )
    return sliding_window_view(4 * ring * (ring - 1) + along, (SIDE, SIDE))[::-1, ::-1]


_SPIRAL = _spiral()


@dataclass(frozen=True)
class Match:
    """One picture's (rows, columns, 3) parameters, and the history they were predicted from."""

    parameters: Ints
    history: Ints
    error: int
    #: Of y, x and the time; a single sum with joint books.
    bits: Ints


@dataclass(frozen=True)
class Measure:
    """Means for 16x16 samples: the sum of squared errors, and the bits as in Match."""

    error: float
    bits: tuple[float, ...]
    psnr: float

    @classmethod
    @implements("A.12", "LTM-2.6")
    def of(cls, matches: list[Match], size: int) -> "Measure":
        samples = size * size * sum(match.parameters.size // 3 for match in matches)
        error, count = sum(match.error for match in matches), samples / MACROBLOCK**2
        bits = np.sum([match.bits for match in matches], axis=0) / count
        return cls(error / count, tuple(bits.tolist()), psnr(error, samples))

    @property
    def rate(self) -> float:
        return sum(self.bits)

    @implements("A.12", "LTM-1.2")
    def cost(self, multiplier: float) -> float:
        return self.error + multiplier * self.rate


def check_multiplier(multiplier: object) -> None:
    if not (isinstance(multiplier, int) and 0 <= multiplier <= MAX_MULTIPLIER):
        raise InputError(f"lambda must be a whole number from 0 to {MAX_MULTIPLIER}")


def states_of(rule: StateRule, predicted: Ints, times: Ints, cells: Ints) -> Ints:
    """The states of some blocks, given their raster positions and the times of the picture."""
    if rule == StateRule.PREVIOUS:
        return np.where(cells > 0, times.flat[cells - 1], 0)
    return predicted[:, 2] if rule else np.zeros_like(cells)


@implements("A.12", "LTM-2.3")
def _cheapest(costs: Ints, predicted: Ints) -> tuple[Ints, Ints, Ints]:
    """Indices of time, y and x. A tie goes to the newest picture, then to the spiral's first."""
    least = costs.min(axis=(2, 3))
    times = least.argmin(axis=1)
    is_least = costs[np.arange(len(costs)), times] == least.min(axis=1)[:, None, None]
    y, x = np.minimum(np.maximum(predicted[:, :2] + REACH, 0), SIDE - 1).T
    order = np.where(is_least, _SPIRAL[y, x], 4 * SIDE * SIDE)
    return times, *np.divmod(order.reshape(len(costs), -1).argmin(axis=1), SIDE)


@implements("A.12", "LTM-2.2", "LTM-2.4", "LTM-3.13")
def search(pictures: Iterable[Ints], model: MotionModel, multiplier: int) -> Iterator[Match]:
    """The parameters of least cost for each picture's error surfaces."""
    rates, rule = Rates(model), model.scheme.rule
    history = None
    for surfaces in pictures:
        height, width = surfaces.shape[:2]
        if history is None:
            history = np.zeros((2, height, width, 3), np.int64)
        field = ParameterField(1, (height, width), model.prediction, history)
        parameters, spent = field.parameters[0, :, :, 0, 0], []
        # With this rule a row's first block waits for the last of the row above: raster order.
        skew = max(width, 2) if rule == StateRule.PREVIOUS else 2
        for rows, columns in wavefronts(height, width, skew):
            predicted = field.predict(rows, columns)[0]
            states = states_of(rule, predicted, parameters[..., 2], rows * width + columns)
            parts = rates.parts(predicted, states)
            costs = surfaces[rows, columns]
            costs += multiplier * sum(parts[1:-1], parts[0])
            if len(parts) > 1:
                costs += multiplier * parts[-1]
            time, y, x = _cheapest(costs, predicted)
            chosen = np.array([y, x, time]).T + CORNER
            field.store(rows, columns, chosen[None, :, None, None])
            spent.append([_total(part, time, y, x) for part in parts])
        y, x, time = np.moveaxis(parameters - CORNER, 2, 0)
        errors = surfaces[(*np.indices((height, width)), time, y, x)]
        yield Match(parameters.copy(), history, int(errors.sum(dtype=np.int64)), np.sum(spent, 0))
        history = field.history


def _total(part: Ints, *indices: Ints) -> int:
    """The sum of each block's bits at its indices. An axis of one entry serves for all."""
    own = (index if side > 1 else 0 for index, side in zip(indices, part.shape[1:], strict=True))
    return int(part[(np.arange(len(part)), *own)].sum())


def measure(surfaces: Surfaces, name: str, model: MotionModel, multiplier: int) -> Measure:
    return Measure.of(list(search(surfaces.of(name), model, multiplier)), surfaces.size)
