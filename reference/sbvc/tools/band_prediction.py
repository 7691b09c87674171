"""What earlier levels foretell of a band: its contexts and, in the lowest band, its levels."""

import numpy as np

from sbvc.marks import implements
from sbvc.tools.arrays import Ints, extend_edges, median, wavefronts

#: A magnitude counts as no more than this.
MAX_ACTIVITY = 15


class Activity:
    """The magnitudes of a plane's bands so far, summed at the size of the latest band."""

    def __init__(self) -> None:
        self._sums = np.zeros((1, 1), np.int32)

    @implements("6.12")
    def move_to(self, shape: tuple[int, int]) -> None:
        """Go on to the next band."""
        for axis, (old, new) in enumerate(zip(self._sums.shape, shape, strict=True)):
            if old != new:
                self._sums = self._sums.take(np.arange(new) * old // new, axis=axis)

    @implements("6.12")
    def around(self) -> Ints:
        """(6-10): for each sample, the sums at it and around it, weighted 1 2 1 both ways."""
        ringed = extend_edges(self._sums, (1, 1), (1, 1))
        rows = ringed[:-2] + 2 * ringed[1:-1] + ringed[2:]
        weighted: Ints = rows[:, :-2] + 2 * rows[:, 1:-1] + rows[:, 2:]
        return weighted

    @implements("6.12")
    def add(self, magnitudes: Ints) -> None:
        """(6-12): earlier bands fade by a quarter."""
        counted = np.minimum(magnitudes, MAX_ACTIVITY).astype(np.int32)
        self._sums = self._sums - (self._sums >> 2) + 4 * counted


@implements("6.12")
def contexts_of(activity: Ints, thresholds: tuple[int, ...]) -> Ints:
    """How many of the thresholds each sample's activity exceeds."""
    contexts: Ints = np.searchsorted(sorted(thresholds), activity)
    return contexts


@implements("13.5")
def _predicted(left: Ints, above: Ints, corner: Ints) -> Ints:
    """(13-6)."""
    return median(left, above, left + above - corner)


def differences_of(levels: Ints) -> Ints:
    """What `from_differences` makes these levels from."""
    bordered = np.pad(levels, ((1, 0), (1, 0)))
    differences: Ints = levels - _predicted(
        bordered[1:, :-1], bordered[:-1, 1:], bordered[:-1, :-1]
    )
    return differences


@implements("13.5")
def from_differences(differences: Ints) -> Ints:
    """The levels of the lowest band of an I picture."""
    levels = np.pad(differences, ((1, 0), (1, 0)))
    for y, x in wavefronts(*differences.shape, 1):
        levels[y + 1, x + 1] += _predicted(levels[y + 1, x], levels[y, x + 1], levels[y, x])
    return levels[1:, 1:]
