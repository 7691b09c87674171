"""Separable banks in two dimensions: responses in floating point, band edges in fractions."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import ArrayLike, NDArray

from sbvc.design.theory.polynomials import Poly
from sbvc.marks import implements

Response = NDArray[np.complex128]


@implements("I.6", "BANK-2.39")
def response(taps: ArrayLike, fx: ArrayLike, fy: ArrayLike) -> Response:
    """H(zx, zy) on the unit circles. taps is (y, x); the frequencies are broadcast."""
    x, y = np.broadcast_arrays(_unit_delay(fx), _unit_delay(fy))
    return np.asarray(polynomial.polyval2d(y, x, np.asarray(taps, float)), complex)


def _unit_delay(f: ArrayLike) -> Response:
    """1/z at z = e^(j2πf)."""
    return np.asarray(np.exp(-2j * np.pi * np.asarray(f, float)))


@implements("I.6", "BANK-2.40", "BANK-2.41")
def normalised(frequency: Fraction, sampling_frequency: Fraction) -> Fraction:
    """A frequency along either axis, in cycles per sample."""
    return frequency / sampling_frequency


@implements("I.6", "BANK-2.43", "BANK-2.44")
def separable_response(horizontal: Poly, vertical: Poly, fx: ArrayLike, fy: ArrayLike) -> Response:
    """The response of an analysis or synthesis filter that is made of one for each axis."""
    along_x = polynomial.polyval(_unit_delay(fx), np.array(horizontal.taps or [0], float))
    along_y = polynomial.polyval(_unit_delay(fy), np.array(vertical.taps or [0], float))
    return np.asarray(along_x * along_y, complex)


@dataclass(frozen=True)
class Extent:
    """A band along one axis: its decimation factor and its centre frequency."""

    factor: int
    centre: Fraction

    @property
    @implements("I.6", "BANK-2.45", "BANK-2.46")
    def bandwidth(self) -> Fraction:
        return Fraction(1, 2) / self.factor

    @property
    def edges(self) -> tuple[Fraction, Fraction]:
        return self.centre - self.bandwidth / 2, self.centre + self.bandwidth / 2

    @implements("I.6", "BANK-2.47", "BANK-2.48")
    def covers(self, frequency: Fraction) -> bool:
        lower, upper = self.edges
        return lower <= frequency < upper


@dataclass(frozen=True)
class Band:
    x: Extent
    y: Extent

    @property
    @implements("I.6", "BANK-2.42")
    def factor(self) -> int:
        return self.x.factor * self.y.factor

    def covers(self, fx: Fraction, fy: Fraction) -> bool:
        return self.x.covers(fx) and self.y.covers(fy)
