"""The controllers of MPEG-4's verification model, by picture and by macroblock (RATE 4.2)."""

import math
from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from sbvc.encoder.aims import GREATEST_SCALE, limited
from sbvc.encoder.control.interface import Floats, PictureAnalysis
from sbvc.encoder.control.pacing import (
    GREATEST_CHANGE,
    LEAST_TARGET,
    Paced,
    Progress,
    bits_to_spend,
    with_levels,
    within,
)
from sbvc.marks import implements

#: The most pictures that the model is fitted to.
WINDOW = 20
#: How much of a target comes from the bits of the picture before.
INERTIA = 0.05
#: Keeps a picture or macroblock without any error from dividing by zero.
LEAST_DIFFERENCE = 0.01


@dataclass(frozen=True)
class QuadraticModel:
    x1: float
    x2: float

    @implements("H.3", "RATE-3")
    def bits(self, difference: float, quantiser: float) -> float:
        """B = X1 S / Q + X2 S / Q^2."""
        return self.x1 * difference / quantiser + self.x2 * difference / (quantiser * quantiser)

    @implements("H.3")
    def quantiser(self, difference: float, bits: float) -> float:
        """The greater root of RATE-3; where there is none, that of its first term alone."""
        if bits <= 0:
            return GREATEST_SCALE
        linear = self.x1 * difference
        discriminant = linear * linear + 4 * self.x2 * difference * bits
        if discriminant < 0:
            return linear / bits
        return (linear + math.sqrt(discriminant)) / (2 * bits)


class Regression:
    """Least squares for RATE-3 in its linear form, B Q / S = X1 + X2 / Q."""

    def __init__(self, points: Iterable[tuple[float, float, float]] = ()) -> None:
        self._n = self._x = self._y = self._xx = self._xy = 0.0
        for point in points:
            self.add(*point)

    def add(self, difference: float, quantiser: float, bits: float, weight: float = 1) -> None:
        x, y = 1 / quantiser, bits * quantiser / difference
        self._n += weight
        self._x += weight * x
        self._y += weight * y
        self._xx += weight * x * x
        self._xy += weight * x * y

    def fade(self, factor: float) -> None:
        """Make all points so far count less."""
        sums = self._n, self._x, self._y, self._xx, self._xy
        self._n, self._x, self._y, self._xx, self._xy = (factor * each for each in sums)

    @implements("H.3")
    def model(self) -> QuadraticModel:
        """Of the first order if the quantisers hardly differ, or bits would rise with them."""
        spread = self._n * self._xx - self._x * self._x
        x2 = (
            (self._n * self._xy - self._x * self._y) / spread
            if spread > 1e-4 * self._x * self._x
            else 0
        )
        x2 = max(x2, 0)
        return QuadraticModel((self._y - x2 * self._x) / self._n, x2)


def picture_target(picture: PictureAnalysis, previous_bits: float) -> float:
    """The bits that are left, scaled towards a buffer that is half full at no excess."""
    buffer = picture.buffer
    target = (1 - INERTIA) * bits_to_spend(buffer, 1) + INERTIA * previous_bits
    size = max(buffer.size, 1)
    used = min(max(size / 2 + buffer.excess, 0), size)
    target *= (used + 2 * (size - used)) / (2 * used + (size - used))
    return with_levels(max(target, LEAST_TARGET * buffer.drain), picture)


class M4(Paced):
    """One quantiser for each picture, from a model of the pictures before."""

    def __init__(self) -> None:
        self._points: deque[tuple[float, float, float]] = deque(maxlen=WINDOW)
        self._model: QuadraticModel | None = None
        self._bits = 0

    @implements("H.3")
    def predicted_quantisers(self, picture: PictureAnalysis) -> Floats:
        bits = picture_target(picture, self._bits) - picture.side_bits
        difference = _mean_difference(picture)
        if self._model is None:
            model = _from_trial(picture, difference).model()
            return limited(model.quantiser(difference, bits)) * picture.spread
        wanted = self._model.quantiser(difference, bits)
        return within(wanted, self._points[-1][1], GREATEST_CHANGE) * picture.spread

    @implements("H.3")
    def learn(self, picture: PictureAnalysis, quantisers: Floats, bits: int) -> None:
        """Fit the window, which a change of scene shortens, and again without its outliers."""
        if picture.is_intra:
            self._bits = round(picture.buffer.drain)
            return
        difference, level = _mean_difference(picture), quantisers[0] / picture.spread[0]
        before = self._points[-1][0] if self._points else difference
        self._points.append((difference, level, max(bits - picture.side_bits, 1)))
        length = math.ceil(WINDOW * min(difference / before, before / difference))
        *earlier, latest = points = list(self._points)[-length:]
        model = Regression(points).model()
        errors = [model.bits(s, q) - b for s, q, b in points]
        variance = math.fsum(error * error for error in errors) / len(errors)
        kept = [point for point, e in zip(earlier, errors, strict=False) if e * e <= variance]
        self._model, self._bits = Regression([*kept, latest]).model(), bits


class M4MB(Paced):
    """Each macroblock gets its share of the bits that are left, and the model is fitted anew."""

    def __init__(self) -> None:
        self._regression: Regression | None = None
        self._bits = 0

    @implements("H.3")
    def predicted_quantisers(self, picture: PictureAnalysis) -> Floats:
        target, count = picture_target(picture, self._bits), len(picture.weights)
        differences = (picture.differences + LEAST_DIFFERENCE) * picture.weights
        sums_ahead = np.cumsum(differences[::-1])[::-1]
        progress = Progress(picture)
        if self._regression is None:
            self._regression = _from_trial(picture, sums_ahead[0])
        for done, (difference, sum_ahead) in enumerate(
            np.column_stack([differences, sums_ahead]).tolist()
        ):
            left = target - progress.bits - picture.side_bits * (count - done) / count
            share = left * difference / sum_ahead
            level_bits, _ = progress.code(self._regression.model().quantiser(difference, share))
            self._regression.fade(1 - 1 / (count + 1))
            self._regression.add(difference, progress.level, level_bits, difference)
        return np.array(progress.quantisers)

    def learn(self, picture: PictureAnalysis, quantisers: Floats, bits: int) -> None:
        self._bits = round(picture.buffer.drain) if picture.is_intra else bits


def _from_trial(picture: PictureAnalysis, difference: float) -> Regression:
    """Before the first P picture, all that is known is its bits at the usual quantiser."""
    level = picture.usual_quantiser
    return Regression(
        [(difference, level, math.fsum(picture.level_bits(level * picture.spread)) + 1)]
    )


def _mean_difference(picture: PictureAnalysis) -> float:
    return math.fsum(picture.differences) / len(picture.differences) + LEAST_DIFFERENCE
