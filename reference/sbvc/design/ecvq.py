"""Entropy-constrained vector quantisation: the iterative design of LTM 3.1."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from sbvc.design.least_squares import Floats
from sbvc.errors import InputError
from sbvc.marks import implements
from sbvc.tools.arrays import Ints

THRESHOLD = 0.005
MAX_ITERATIONS = 100
_COSTS_AT_ONCE = 1 << 21


@dataclass(frozen=True)
class Quantiser:
    """(count, dimension) codewords with ideal lengths, and its means per training vector."""

    codewords: Floats
    lengths: Floats
    distortion: float
    rate: float
    cost: float


def has_converged(before: float, now: float, threshold: float) -> bool:
    """The test of LTM 3.1. That of 3.3.1 has its sign reversed (erratum LTM 4)."""
    return before - now <= threshold * now


@implements("A.12", "LTM-3.2")
def entropy(counts: Ints) -> float:
    shares = counts[counts > 0] / counts.sum()
    return float(shares @ np.log2(1 / shares))


@implements("A.12", "LTM-3.1")
def assign(vectors: Floats, codewords: Floats, lengths: Floats, multiplier: float) -> Ints:
    """For each vector, the codeword of least cost. Its own energy is the same for all."""
    own = (codewords * codewords).sum(axis=1) + multiplier * lengths
    chunks = np.array_split(vectors, 1 + len(vectors) * len(codewords) // _COSTS_AT_ONCE)
    return np.concatenate([(own - 2 * chunk @ codewords.T).argmin(axis=1) for chunk in chunks])


def first_codewords(vectors: Floats, count: int) -> Floats:
    """Different training vectors, evenly spread in sorted order."""
    different = np.unique(vectors, axis=0)
    if len(different) < count:
        raise InputError(
            f"too little data: {count} codewords need as many different training vectors, "
            f"and there are {len(different)}"
        )
    return different[(2 * np.arange(count) + 1) * len(different) // (2 * count)]


def design(
    vectors: Floats, codewords: Floats, multiplier: float, threshold: float = THRESHOLD
) -> Iterator[Quantiser]:
    """The quantiser after each iteration. A codeword that no vector chooses is dropped."""
    lengths: Floats = np.full(len(codewords), math.log2(len(codewords)))
    centre, before = vectors.mean(axis=0), math.inf
    # About their mean, the products in `assign` lose no precision to an offset.
    vectors, codewords = vectors - centre, codewords - centre
    for _ in range(MAX_ITERATIONS):
        chosen = assign(vectors, codewords, lengths, multiplier)
        _, cells, counts = np.unique(chosen, return_inverse=True, return_counts=True)
        lengths = np.log2(len(vectors) / counts)
        codewords = np.stack([np.bincount(cells, axis) / counts for axis in vectors.T], axis=1)
        distortion = float(np.square(vectors - codewords[cells]).sum() / len(vectors))
        cost = distortion + multiplier * entropy(counts)
        yield Quantiser(codewords + centre, lengths, distortion, entropy(counts), cost)
        if has_converged(before, cost, threshold):
            return
        before = cost
