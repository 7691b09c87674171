"""FlexR (RATE 6). The source gives six design points; the equations are our reading."""

import math

import numpy as np

from sbvc.encoder.aims import GREATEST_SCALE, limited
from sbvc.encoder.control.interface import BufferState, Floats, PictureAnalysis
from sbvc.encoder.control.pacing import (
    GREATEST_CHANGE,
    LEAST_TARGET,
    Paced,
    Progress,
    bits_to_spend,
    is_worth_changing,
    with_levels,
    within,
)
from sbvc.encoder.control.tmn8 import best_quantiser
from sbvc.marks import implements

#: The excess is paid off in twice the buffer's seconds, held between these.
PAYOFF = 0.3, 1.2
#: How far a picture's bits follow its complexity, and the seconds that the mean complexity spans.
FOLLOWING, MEMORY = 0.75, 0.5
#: The bits per sample at which the weights of an evenly active picture are all equal.
FLAT_RATE = 16
#: The last picture counts as this part of the present one, in a correction and in a row's K.
TRUST, PERSISTENCE = 0.5, 0.25


@implements("H.4")
def weights_for(activities: Floats, bits_per_sample: float) -> Floats:
    """Point 3 (H-7): alpha from the rate, and from how evenly activity lies in the picture."""
    mean = math.fsum(activities) / len(activities)
    evenness = mean * mean * len(activities) / math.fsum(activities * activities)
    flat = min(evenness * bits_per_sample / FLAT_RATE, 1)
    return flat * mean + (1 - flat) * activities


def _bounds(buffer: BufferState) -> tuple[float, float]:
    """The bits with which a picture neither leaves the channel idle nor fills the buffer."""
    least = buffer.drain - max(buffer.excess + buffer.size / 4, 0)
    most = max(buffer.room - min(buffer.size, 2 * buffer.drain) / 20, 1)
    return min(max(least, LEAST_TARGET * buffer.drain), most), most


def _row_sums(values: Floats, rows: int) -> Floats:
    return np.array([math.fsum(row) for row in values.reshape(rows, -1)])


def _level_for(complexity: float, bits: float) -> float:
    """(H-8): the level at which macroblocks of this complexity take `bits`."""
    return best_quantiser(1, 1, 1, 1, complexity, bits)


class FlexR(Paced):
    """TMN8's model, solved for the whole picture, and watched row by row."""

    skip_level = 1.0

    def __init__(self) -> None:
        #: The K of each row in the last P picture, and the mean complexity of those before.
        self._k: Floats | None = None
        self._complexity: float | None = None

    @implements("H.4")
    def predicted_quantisers(self, picture: PictureAnalysis) -> Floats:
        rows, usual = picture.shape[0], picture.usual_quantiser
        activities = np.sqrt(picture.energies + 0.01)  # point 2
        weights = weights_for(
            activities, picture.buffer.drain / (picture.samples * activities.size)
        )
        # Point 4: the best quantisers are one level for the whole picture, times this shape.
        shape = np.sqrt(activities / weights)
        relative = activities / (shape * picture.spread)
        loads = picture.samples * _row_sums(relative * relative, rows)
        if self._k is None:  # the first P picture has only its own trial to go by
            tried = _row_sums(picture.level_bits(usual * picture.spread), rows)
            expected, reach = (tried + 1) * usual * usual, GREATEST_SCALE
        else:
            expected, reach = self._k * loads, GREATEST_CHANGE
        target = self._target(picture, math.fsum(expected) / (usual * usual) + picture.side_bits)
        quantisers, shown = _code_rows(picture, shape.reshape(rows, -1), expected, target, reach)
        self._k = (shown + PERSISTENCE * expected + 1) / ((1 + PERSISTENCE) * loads)
        return quantisers

    @implements("H.4")
    def _target(self, picture: PictureAnalysis, complexity: float) -> float:
        """Point 1 (H-6): from the present rate, the picture's complexity and the buffer."""
        buffer, mean = picture.buffer, self._complexity or complexity
        self._complexity = mean + (complexity - mean) * min(buffer.period / MEMORY, 1)
        seconds = min(max(2 * buffer.size / max(buffer.rate, 1), PAYOFF[0]), PAYOFF[1])
        bits = bits_to_spend(buffer, seconds) * (
            1 + FOLLOWING * (complexity / self._complexity - 1)
        )
        least, most = _bounds(buffer)
        return with_levels(min(max(bits, least), most), picture)


@implements("H.4")
def _code_rows(
    picture: PictureAnalysis, shape: Floats, expected: Floats, target: float, reach: float
) -> tuple[Floats, Floats]:
    """The quantisers, and the complexity that each row showed in place of the `expected` one."""
    progress, shown, level = Progress(picture), np.zeros(len(shape)), picture.usual_quantiser
    (least, most), prior = _bounds(picture.buffer), TRUST * math.fsum(expected)
    for row, factors in enumerate(shape.tolist()):
        # Point 5 (H-9): the rows of the last picture, corrected by those of this one so far.
        ahead = math.fsum(expected[row:])
        ahead *= (math.fsum(shown) + prior) / (math.fsum(expected[:row]) + prior)
        wanted = _level_for(math.fsum(shown) + ahead, target - picture.side_bits)
        wanted = within(wanted, picture.usual_quantiser, reach)
        # Point 6: depart from that only where the buffer would leave its bounds.
        fixed = progress.bits + picture.side_bits * (1 - row / len(shape))
        wanted = max(min(wanted, _level_for(ahead, least - fixed)), _level_for(ahead, most - fixed))
        if row == 0:
            level = limited(wanted)
        elif is_worth_changing(level, wanted):
            level = within(wanted, level, GREATEST_CHANGE)
        shown[row] = (
            math.fsum(progress.code_at(level * each)[0] for each in factors) * level * level
        )
    return np.array(progress.quantisers), shown
