"""z-transforms of finite causal sequences, and matrices of them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import NDArray

Number: TypeAlias = Fraction | int
#: A vector or matrix of `Poly`, on which NumPy's `@`, `+` and `*` work.
Polys: TypeAlias = NDArray[np.object_]


@dataclass(frozen=True, init=False)
class Poly:
    """X(z) = Σ taps[m] · z^-m, without zeros at the end of `taps`. It is false if it is 0."""

    taps: tuple[Fraction, ...]

    def __init__(self, taps: Iterable[Number] = ()) -> None:
        exact = [Fraction(tap) for tap in taps]
        while exact and not exact[-1]:
            exact.pop()
        object.__setattr__(self, "taps", tuple(exact))

    def __bool__(self) -> bool:
        return bool(self.taps)

    def __add__(self, other: "Poly") -> "Poly":
        return Poly(polynomial.polyadd(self._series, other._series))

    def __neg__(self) -> "Poly":
        return -1 * self

    def __sub__(self, other: "Poly") -> "Poly":
        return self + -other

    def __mul__(self, other: "Poly | Number") -> "Poly":
        return Poly(polynomial.polymul(self._series, _as_poly(other)._series))

    __rmul__ = __mul__

    def __divmod__(self, other: "Poly") -> tuple["Poly", "Poly"]:
        quotient, remainder = polynomial.polydiv(self._series, other._series)
        return Poly(quotient), Poly(remainder)

    @property
    def _series(self) -> Any:
        return np.array(self.taps or [Fraction(0)], object)

    def tap(self, m: int) -> Fraction:
        """x(m), for any m."""
        return self.taps[m] if 0 <= m < len(self.taps) else Fraction(0)

    def alternated(self) -> "Poly":
        """X(-z)."""
        return Poly((-1) ** m * tap for m, tap in enumerate(self.taps))

    def decimated(self, factor: int, phase: int = 0) -> "Poly":
        """The sequence x(phase + factor · m)."""
        return Poly(self.taps[phase::factor])

    def expanded(self, factor: int) -> "Poly":
        """X(z^factor): factor − 1 zeros follow each sample."""
        zeros = [Fraction(0)] * (factor - 1)
        return Poly(value for tap in self.taps for value in (tap, *zeros))


def _as_poly(value: Poly | Number) -> Poly:
    return value if isinstance(value, Poly) else Poly([value])


def delay(samples: int) -> Poly:
    """z^-samples."""
    return Poly([0] * samples + [1])


def total(terms: Iterable[Poly]) -> Poly:
    return sum(terms, Poly())


def vector(entries: Iterable[Poly | Number]) -> Polys:
    return np.array([_as_poly(entry) for entry in entries], object)


def matrix(rows: Iterable[Iterable[Poly | Number]]) -> Polys:
    return np.array([vector(row) for row in rows])


def diagonal(entries: Sequence[Poly | Number]) -> Polys:
    return matrix(
        [entry if row == column else 0 for column in range(len(entries))]
        for row, entry in enumerate(entries)
    )


def scaled(gain: Number, rows: Iterable[Iterable[Poly | Number]]) -> Polys:
    """The matrix of these rows, times a number."""
    return matrix((gain * entry for entry in row) for row in rows)


def product(factors: Sequence[Polys]) -> Polys:
    """The matrix product, from left to right."""
    first, *others = factors
    for factor in others:
        first = first @ factor
    return first
