"""SUB's appendix A: where the zero goes that brings filters of odd length to an even length L.

The taps are unknowns here, so that an equality holds for all filters of a length. A *pattern*
is a matrix (L, unknowns) that lays a filter's unknowns out as its taps. A row of the system is a
matrix whose entry [i, j] is the factor of unknown i of h1 times unknown j of h2.
"""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from sbvc.design.theory.polynomials import Poly, delay
from sbvc.errors import InputError
from sbvc.marks import implements

Factors = NDArray[np.int64]
Patterns = tuple[Factors, Factors]


def _symmetric(before: int, taps: int, after: int) -> Factors:
    """The pattern of a symmetric filter between zeros; its unknowns run from the outer tap in."""
    half = np.eye(taps // 2 + 1, dtype=np.int64)
    return np.pad(np.vstack([half, half[-2::-1]]), ((before, after), (0, 0)))


@implements("I.7", "SUB-A.1")
def rows(patterns: Patterns) -> dict[int, Factors]:
    """f(l) for each odd l. It must be c/2 at L − 1 and otherwise 0 (erratum SUB 2)."""
    h1, h2 = patterns
    i, j = np.indices((len(h1), len(h2)))
    return {at: h1.T @ ((i + j == at) * (-1) ** j) @ h2 for at in range(1, 2 * len(h1) - 2, 2)}


@implements("I.7", "SUB-A.2")
def same_end(length: int, *, at_start: bool = True) -> Patterns:
    pattern = _symmetric(int(at_start), length - 1, int(not at_start))
    return pattern, pattern


@implements("I.7", "SUB-A.3")
def contradictions(patterns: Patterns) -> list[int]:
    """The l whose row must be 0, yet equals the centre row up to its sign: any forces c = 0."""
    others = rows(patterns)
    centre = others.pop(len(patterns[0]) - 1)
    return [at for at, row in others.items() if (row == centre).all() or (row == -centre).all()]


def opposite_ends(length: int) -> Patterns:
    return _symmetric(1, length - 1, 0), _symmetric(0, length - 1, 1)


@implements("I.7", "SUB-A.4")
def inner_rows(length: int) -> tuple[Factors, Factors]:
    """The rows L + 1 and L − 1 with the zeros at opposite ends."""
    system = rows(opposite_ends(length))
    return system[length + 1], system[length - 1]


@implements("I.7", "SUB-A.5")
def outer_rows(length: int) -> tuple[Factors, Factors]:
    """The rows 2L − 3 and 1 with the zeros at opposite ends: the product of the outer taps."""
    system = rows(opposite_ends(length))
    return system[2 * length - 3], system[1]


@implements("I.7", "SUB-A.6")
def shortened(length: int) -> Patterns:
    """Zeros at opposite ends, and the outer taps of h1 at 0, which satisfies the outer rows."""
    h1, h2 = opposite_ends(length)
    return h1[:, 1:], h2


@implements("I.7", "SUB-5.11")
def padded(h1: Sequence[Fraction], h2: Sequence[Fraction]) -> tuple[Poly, Poly]:
    """Filters of L − 3 and L − 1 taps, placed as the causal filters of length L."""
    if len(h1) % 2 == 0 or len(h2) != len(h1) + 2:
        raise InputError(f"filters of {len(h1)} and {len(h2)} taps are not of 2n − 1 and 2n + 1")
    return delay(2) * Poly(h1), Poly(h2)


@implements("I.7", "SUB-A.7")
def unpadded(h: Sequence[Poly], length: int) -> tuple[list[Fraction], list[Fraction]]:
    """The L − 3 taps of h1 and the L − 1 taps of h2."""
    return [h[0].tap(m) for m in range(2, length - 1)], [h[1].tap(m) for m in range(length - 1)]
