"""Choosing the levels and contexts of the filterbank profile's bands."""

import math
from collections.abc import Sequence

import numpy as np

from sbvc.encoder.logarithms import log2
from sbvc.encoder.matching import Costs
from sbvc.syntax.band_levels import MAX_THRESHOLDS, CodedBand, classes_of, magnitudes_of
from sbvc.tools.arrays import Ints
from sbvc.tools.band_prediction import Activity, contexts_of, differences_of

#: The thresholds that are tried: 0, and from there in steps of about a half.
CANDIDATES = np.unique([(base << shift) >> 1 for base in (2, 3) for shift in range(12)]) - 1
#: About what a further context costs, and each class of magnitudes that it holds.
CONTEXT_BITS, CLASS_BITS = 8, 6
#: A level of 1 costs so many bits besides its mark, and each further step of a level so many.
SIGN_BITS, STEP_BITS = 1.5, 1.5
#: What a coded band costs besides its levels, which matters if it has no more than a few.
BAND_BITS, FEW_LEVELS = 10, 32


def _count_bits(counts: Ints) -> Ints:
    """n log2 n, in 1/16 bit."""
    bits: Ints = (16 * counts * log2(np.maximum(counts, 1.0))).astype(np.int64)
    return bits


def choose_thresholds(activity: Ints, magnitudes: Ints) -> tuple[int, ...]:
    """The thresholds whose contexts leave the least entropy, by dynamic programming."""
    classes, buckets = classes_of(magnitudes), np.searchsorted(CANDIDATES, activity)
    width = int(classes.max()) + 1
    counts = np.bincount((buckets * width + classes).ravel(), None, (buckets.max() + 1) * width)
    below = np.pad(counts.reshape(-1, width).cumsum(axis=0), ((1, 0), (0, 0)))
    between = np.maximum(below - below[:, None], 0)  # by first bucket and end
    costs = _count_bits(between.sum(axis=2)) - _count_bits(between).sum(axis=2)
    costs += 16 * (CONTEXT_BITS + CLASS_BITS * np.count_nonzero(between, axis=2))
    costs[np.tril_indices(len(costs))] = 1 << 56
    # The least cost of all buckets before each end, and where the contexts after the first begin.
    least = costs[0]
    starts: list[tuple[int, ...]] = [() for _ in costs]
    for _ in range(MAX_THRESHOLDS):
        further = least[:, None] + costs
        is_better, best = further.min(axis=0) < least, further.argmin(axis=0)
        starts = [
            (*starts[first], first) if better else own
            for own, first, better in zip(starts, best.tolist(), is_better, strict=True)
        ]
        least = np.minimum(least, further.min(axis=0))
    return tuple(int(CANDIDATES[first - 1]) for first in starts[-1])


def _thinned(sizes: Costs, magnitudes: Ints, contexts: Ints, worth: float) -> Ints:
    """Drop each level whose bits, in its context, are worth more than the error it removes."""
    totals = np.bincount(contexts.ravel())
    for _ in range(2):
        marked = np.bincount(contexts[magnitudes > 0], minlength=len(totals))
        bits = log2((totals - marked + 0.5) / (marked + 0.5)) + SIGN_BITS
        magnitudes = magnitudes * (2 * sizes - 1 > worth * bits[contexts])
    return magnitudes


def _is_worth_coding(sizes: Costs, magnitudes: Ints, worth: float) -> bool:
    """Whether the few levels of a nearly empty band also pay for what any coded band costs."""
    kept = sizes[magnitudes > 0]
    if not 0 < len(kept) <= FEW_LEVELS:
        return True
    each = float(log2(np.array(sizes.size / len(kept)))) + 1 + SIGN_BITS
    return math.fsum(2 * kept - 1) > worth * (BAND_BITS + each * len(kept))


def quantise_bands(
    bands: Sequence[Ints], steps: Sequence[int], worths: Sequence[float], is_intra: bool
) -> tuple[CodedBand, ...]:
    """The bands of a plane. `worths` is the squared error, in steps, that a bit is worth."""
    activity = Activity()
    coded: list[CodedBand] = []
    for band, step, worth in zip(bands, steps, worths, strict=True):
        activity.move_to((len(band), band.shape[1]))
        sizes, is_predicted = magnitudes_of(band) / step, is_intra and not coded
        rounding = 0.5 if is_predicted else max(0.5 - worth * STEP_BITS / 2, 0)
        magnitudes = (sizes + rounding).astype(np.int64)
        thresholds: tuple[int, ...] = ()
        if magnitudes.any() and not is_predicted:
            around = activity.around()
            thresholds = choose_thresholds(around, magnitudes)
            if worth:
                magnitudes = _thinned(sizes, magnitudes, contexts_of(around, thresholds), worth)
                magnitudes *= _is_worth_coding(sizes, magnitudes, worth)
                thresholds = choose_thresholds(around, magnitudes) if thresholds else ()
        levels = (np.sign(band) * magnitudes).astype(np.int32)
        coded.append(CodedBand(differences_of(levels) if is_predicted else levels, thresholds))
        if levels.any():
            activity.add(magnitudes_of(coded[-1].levels))
    return tuple(coded)
