"""Linear systems in fractions, for which NumPy's floating-point solvers do not serve."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np


def solve(rows: Sequence[Sequence[Fraction]], right: Sequence[Fraction]) -> list[Fraction] | None:
    """A solution of rows · x = right with every free unknown at 0, or None if there is none."""
    system = np.array(
        [[*map(Fraction, row), Fraction(value)] for row, value in zip(rows, right, strict=True)]
    )
    solution = [Fraction(0)] * (system.shape[1] - 1)
    pivots: list[int] = []
    for column in range(len(solution)):
        done = len(pivots)
        candidates = done + np.flatnonzero(system[done:, column])
        if len(candidates):
            pivot = system[candidates[0]] / system[candidates[0], column]
            system[candidates[0]] = system[done]
            system[:, column:] -= np.outer(system[:, column], pivot[column:])
            system[done] = pivot
            pivots.append(column)
    if any(system[len(pivots) :, -1]):
        return None
    for row, column in enumerate(pivots):
        solution[column] = system[row, -1]
    return solution
