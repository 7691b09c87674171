"""Prediction of motion parameters from those of the neighbours (LTM 3.3).

A unit's parameters are a triple: the vector's y and x, and the time, which counts back through
the reference memory from 0.
"""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property, lru_cache

import numpy as np

from sbvc.marks import implements
from sbvc.tools.arrays import Ints, clip, median, round_shift

VECTOR_BITS = 12
#: The linear predictor's weights count in 1/64, for four neighbours in the picture and for
#: the 3x3 units around the same place in each of the two P pictures before.
WEIGHT_BITS = 6
SUPPORT = 4 + 2 * 9


class Predictor(IntEnum):
    MEDIAN3 = 0
    NONE = 1
    MEDIAN5 = 2
    LINEAR = 3


@dataclass(frozen=True)
class Prediction:
    """How a picture's parameters are predicted. The default is that of B pictures.

    `weights` is (3, SUPPORT). Times stay below `memory`. With `finite_state`, the time is
    predicted by the median of three whatever the predictor.
    """

    predictor: Predictor = Predictor.MEDIAN3
    weights: Ints | None = None
    memory: int = 1
    finite_state: bool = False


@implements("9.1")
def wrap(vectors: Ints) -> Ints:
    """Reduce to the range of a vector component (9-2)."""
    half = 1 << VECTOR_BITS >> 1
    wrapped: Ints = ((vectors + half) & (2 * half - 1)) - half
    return wrapped


@lru_cache(maxsize=16)
@implements("9.1")
def _neighbours(rows: int, columns: int) -> tuple[Ints, Ints]:
    """For each unit, the numbers of the quarters A to D, and of those that the median takes.

    They are the nearest of the units left, above, above left and above right, in a field that has
    a border above, to the left and to the right.
    """
    numbers = np.arange(4 * (rows + 1) * (columns + 2)).reshape(rows + 1, -1, 2, 2)
    a, b = numbers[1:, :-2, 0, 1], numbers[:-1, 1:-1, 1, 0]
    c, d = numbers[:-1, :-2, 1, 1], numbers[:-1, 2:, 1, 0]
    of_median = np.stack([a, b, d])
    of_median[:, 0] = a[0]
    return np.stack([a, b, c, d]), of_median


class ParameterField:
    """The parameters of a picture while they are derived, unit by unit.

    `parameters` is (directions, rows, columns, 2, 2, 3), with a triple for each quarter of a
    unit. `history` is (2, rows, columns, 3): the two P pictures before, the later one first.
    """

    def __init__(
        self,
        directions: int,
        shape: tuple[int, int],
        prediction: Prediction,
        history: Ints | None = None,
    ) -> None:
        rows, columns = shape
        # A border of zeros lies above, to the left and to the right.
        self._bordered = np.zeros((directions, rows + 1, columns + 2, 2, 2, 3), np.int64)
        self.parameters = self._bordered[:, 1:, 1:-1]
        self._of_support, self._of_median = _neighbours(rows, columns)
        self._prediction = prediction
        self._history = np.zeros((2, *shape, 3), np.int64) if history is None else history

    @property
    def history(self) -> Ints:
        """The history of the next P picture, if this is one."""
        return np.stack([self.parameters[0, :, :, 0, 0], self._history[0]])

    @implements("9.1")
    def predict(self, rows: Ints, columns: Ints) -> Ints:
        """(directions, units, 3): the predictions for these units."""
        prediction = self._prediction
        a, b, d = self._fetch(self._of_median[:, rows, columns])
        predicted = of_three = median(a, b, d)
        if prediction.predictor == Predictor.NONE:
            predicted = np.zeros_like(of_three)
        elif prediction.predictor == Predictor.MEDIAN5:
            g, t = self._history[:, None, rows, columns]
            predicted = np.sort([a, b, d, g, t], axis=0)[2]
        elif prediction.predictor == Predictor.LINEAR:
            predicted = self._linear(rows, columns)
        if prediction.finite_state:
            predicted[..., 2] = of_three[..., 2]
        return predicted

    @implements("9.1")
    def store(self, rows: Ints, columns: Ints, parameters: Ints) -> None:
        """Set these units to (directions, units, 2, 2, 3) sums of predictions and differences."""
        parameters = wrap(parameters)
        parameters[..., 2] = clip(0, self._prediction.memory - 1, parameters[..., 2])
        self.parameters[:, rows, columns] = parameters

    @implements("9.6")
    def support(self, rows: Ints, columns: Ints) -> Ints:
        """(SUPPORT, units, 3): the region of support of these units of a P picture."""
        here = self._fetch(self._of_support[:, rows, columns])[:, 0]
        down, across = np.indices((3, 3)).reshape(2, 9, 1)
        before = self._ringed_history[:, rows + down, columns + across]
        return np.concatenate([here, *before])

    @implements("9.6", "LTM-3.3")
    def _linear(self, rows: Ints, columns: Ints) -> Ints:
        sums = np.einsum("pk,kup->up", self._prediction.weights, self.support(rows, columns))  # type: ignore[arg-type]
        return round_shift(sums, WEIGHT_BITS)[None]

    def _fetch(self, quarters: Ints) -> Ints:
        """(neighbours, directions, units, 3), for the numbers of (neighbours, units) quarters."""
        by_quarter = self._bordered.reshape(len(self._bordered), -1, 3)
        return by_quarter.take(quarters, axis=1).swapaxes(0, 1)

    @cached_property
    def _ringed_history(self) -> Ints:
        return np.pad(self._history, ((0, 0), (1, 1), (1, 1), (0, 0)))
