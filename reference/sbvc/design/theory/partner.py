"""The high-pass that makes a perfectly reconstructing bank with a given low-pass."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from sbvc.design.theory.linear import solve
from sbvc.errors import InputError
from sbvc.marks import implements


@implements("I.7", "SUB-A.1")
def partner(low: Sequence[Fraction]) -> tuple[Fraction, ...]:
    """All taps of SUB's h2 for all taps of a symmetric h1 of any odd length n.

    h2 is symmetric and has n + 2 taps, where n does not count zeros at the ends of h1; its own
    outer taps may be 0. It sums to 0. Its gain at half the sampling rate, taken about the centre
    tap, is 1 over the sum of h1, which makes c = ±1 in (5.10).
    """
    h1 = _checked(low)
    reach = len(h1) // 2 + 1
    distances = np.abs(np.arange(-reach, reach + 1))
    # The unknowns are the taps of h2 from its centre outwards; each stands at one or two places.
    places = [(distances == distance).astype(int) for distance in range(reach + 1)]
    f = [np.convolve(np.array(h1), (each * (-1) ** distances).astype(object)) for each in places]
    rows = [[column[at] for column in f] for at in range(1, 2 * reach, 2)]
    rows.append([Fraction(int(each.sum())) for each in places])
    half = solve(rows, [Fraction(0)] * (reach - 1) + [Fraction(1, 2), Fraction(0)])
    if half is None:
        raise InputError(
            "the low-pass has no partner: H(z) and H(-z) share a zero, so a frequency is lost "
            "together with its alias and the system of equations is singular"
        )
    return (*half[:0:-1], *half)


def _checked(low: Sequence[Fraction]) -> list[Fraction]:
    """The taps without the zeros at their ends, if appendix A applies to them."""
    taps = [Fraction(tap) for tap in low]
    if len(taps) % 2 == 0:
        raise InputError(f"the low-pass has {len(taps)} taps, but needs an odd number")
    for index, (tap, mirrored) in enumerate(zip(taps, reversed(taps), strict=True)):
        if tap != mirrored:
            raise InputError(
                f"the low-pass is not symmetric: tap {index + 1} is {tap}, "
                f"but tap {len(taps) - index} is {mirrored}"
            )
    if sum(taps) == 0:
        raise InputError("the taps sum to 0, so the filter is no low-pass")
    zeros = next(index for index, tap in enumerate(taps) if tap)
    return taps[zeros : len(taps) - zeros]
