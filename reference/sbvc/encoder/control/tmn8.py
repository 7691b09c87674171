"""The controller of H.263's test model TMN8 (RATE 4.2)."""

import math

import numpy as np

from sbvc.encoder.aims import GREATEST_SCALE
from sbvc.encoder.control.interface import BufferState, Floats, PictureAnalysis
from sbvc.encoder.control.pacing import LEAST_TARGET, Paced, Progress, bits_to_spend, with_levels
from sbvc.marks import implements

#: The model's first parameters, and the greatest K that a macroblock can show: pi * log2(e).
FIRST_K, FIRST_C, GREATEST_K = 0.5, 0.0, 4.532
#: The buffer is steered to this part of a period's bits.
LOW_WATER = 0.1


@implements("H.2", "RATE-1")
def model_bits(samples: float, k: float, c: float, deviation: float, quantiser: float) -> float:
    """B = A (K sigma^2 / Q^2 + C)."""
    return samples * (k * deviation * deviation / (quantiser * quantiser) + c)


@implements("H.2", "RATE-2")
def model_distortion(weights: Floats, quantisers: Floats) -> float:
    """D = 1/N sum of alpha^2 Q^2 / 12."""
    return math.fsum(weights * weights * quantisers * quantisers / 12) / len(weights)


@implements("H.2")
def best_quantiser(
    samples: float, k: float, deviation: float, weight: float, weighted_sum: float, bits: float
) -> float:
    """The quantiser of one macroblock where RATE-2 is least and RATE-1 spends `bits` on levels.

    `weighted_sum` is the sum of weight times deviation over all that share the bits.
    """
    if bits <= 0:
        return GREATEST_SCALE
    return math.sqrt(samples * k * deviation * weighted_sum / (weight * bits))


def picture_target(buffer: BufferState) -> float:
    """Pay off an excess in a second, and fill a buffer that is nearly empty at once."""
    low_water = LOW_WATER * buffer.drain
    if buffer.excess <= low_water:
        return min(buffer.drain + low_water - buffer.excess, buffer.room)
    return max(bits_to_spend(buffer, 1), LEAST_TARGET * buffer.drain)


class TMN8(Paced):
    """Each macroblock gets the best quantiser for those still to come, and updates the model."""

    def __init__(self) -> None:
        self._k, self._c = FIRST_K, FIRST_C

    @implements("H.2")
    def predicted_quantisers(self, picture: PictureAnalysis) -> Floats:
        samples, count = picture.samples, len(picture.deviations)
        target = with_levels(picture_target(picture.buffer), picture)
        deviations = picture.deviations + 0.01
        # At low rates the weights approach the deviations, which evens out the quantisers.
        blend = min(2 * target / (samples * count), 1)
        weights = (blend + (1 - blend) * deviations) * picture.weights
        sums_ahead = np.cumsum((weights * deviations)[::-1])[::-1]

        progress, first_k, first_c = Progress(picture), self._k, self._c
        mean_k, mean_c, shown = first_k, 0.0, 0
        macroblocks = np.column_stack([deviations, weights, sums_ahead, picture.spread]).tolist()
        for done, (deviation, weight, sum_ahead, spread) in enumerate(macroblocks, 1):
            left = target - progress.bits - samples * (count - done + 1) * self._c
            wanted = best_quantiser(samples, self._k, deviation, weight, sum_ahead, left)
            level_bits, other_bits = progress.code(wanted / spread)

            k = level_bits / model_bits(samples, 1, 0, deviation, progress.quantisers[-1])
            if 0 < k <= GREATEST_K:
                shown += 1
                mean_k += (k - mean_k) / shown
            mean_c += (other_bits / samples - mean_c) / done
            self._k = first_k + (mean_k - first_k) * done / count
            self._c = first_c + (mean_c - first_c) * done / count
        return np.array(progress.quantisers)
