"""Block matching: the cost of candidate vectors, for all blocks of a picture at once."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from sbvc.syntax.macroblocks import difference_sizes
from sbvc.tools.arrays import Ints, extend_edges, to_blocks
from sbvc.tools.compensation import block_corners
from sbvc.tools.interpolation import InterpolatedPlane
from sbvc.tools.motion_prediction import VECTOR_BITS

Costs = NDArray[np.float64]
#: The error between blocks, over their last two axes.
Metric = Callable[[Ints, Ints], Ints]

#: Candidates are tried in batches of about this many samples, which stay in the cache.
BATCH_SAMPLES = 1 << 17
#: No search leaves this range, so that every difference of two vectors can be coded.
MAX_VECTOR = (1 << VECTOR_BITS >> 1) - 1

TIME_BITS = 3

_BUTTERFLY = np.array([[1, 1], [1, -1]])
_COMPONENT_BITS = 1 + 2 * difference_sizes(np.arange(1 << VECTOR_BITS))


def vector_bits(differences: Ints) -> Ints:
    """An estimate of the bits that (..., 2) differences take."""
    bits = _COMPONENT_BITS.take(np.abs(differences), mode="clip")
    total: Ints = bits[..., 0] + bits[..., 1]
    return total


def time_bits(differences: Ints) -> Ints:
    """An estimate of the bits that differences of the time take, beyond those of no difference."""
    bits: Ints = TIME_BITS * (differences != 0) + (_COMPONENT_BITS.take(np.abs(differences)) >> 1)
    return bits


def absolute_error(a: Ints, b: Ints) -> Ints:
    """The sum of absolute differences over the last two axes."""
    difference = np.subtract(a, b, dtype=np.int16)
    np.abs(difference, out=difference)
    total: Ints = difference.reshape(*difference.shape[:-2], -1).sum(axis=-1, dtype=np.int32)
    return total


@cache
def _hadamard(side: int) -> NDArray[np.float32]:
    """Transforms each eight of `side` samples."""
    order_8 = np.kron(np.kron(_BUTTERFLY, _BUTTERFLY), _BUTTERFLY)
    return np.kron(np.eye(side // 8), order_8).astype(np.float32)


def hadamard_error(a: Ints, b: Ints) -> Ints:
    """The sum of the differences' absolute 8x8 Hadamard coefficients, which foretells their bits.

    All products and sums are whole numbers below 2**24, so they are exact in any order.
    """
    difference = np.subtract(a, b, dtype=np.int16)
    *counts, height, width = difference.shape
    rows_done = difference.astype(np.float32).reshape(-1, width) @ _hadamard(width)
    spectrum = _hadamard(8) @ rows_done.reshape(-1, 8, width)
    sums = np.abs(spectrum, out=spectrum).reshape(-1, height * width) @ np.ones(
        height * width, np.float32
    )
    total: Ints = sums.astype(np.int32).reshape(counts) >> 3
    return total


def square(reach: int) -> Ints:
    """(count, 1, 1, 2): all offsets up to `reach` in both axes, the nearest first."""
    offsets = np.indices((2 * reach + 1, 2 * reach + 1)).reshape(2, -1).T - reach
    return offsets[np.argsort((offsets**2).sum(axis=1), kind="stable"), None, None]


def around(vectors: Ints) -> Ints:
    """(9, rows, columns, 2): each block's vector, then those of its eight neighbours."""
    rows, columns = vectors.shape[:2]
    ringed = extend_edges(vectors, (1, 1), (1, 1))
    return np.stack([ringed[y : y + rows, x : x + columns] for y, x in square(1)[:, 0, 0] + 1])


@dataclass(frozen=True)
class Matcher:
    """Matches `blocks`, (rows, columns, height, width), against a reference plane."""

    blocks: Ints
    reference: InterpolatedPlane
    metric: Metric = absolute_error

    @classmethod
    def of(cls, plane: Ints, reference: InterpolatedPlane, shape: tuple[int, int]) -> "Matcher":
        return cls(np.ascontiguousarray(to_blocks(plane, *shape), np.int16), reference)

    def fetch(self, vectors: Ints) -> Ints:
        """The blocks that (..., rows, columns, 2) vectors point to."""
        shape = self.blocks.shape[2], self.blocks.shape[3]
        return self.reference.fetch(block_corners(self.blocks.shape[:2], shape), vectors, shape)

    def best(self, candidates: Ints, penalty: Callable[[Ints], Costs]) -> Ints:
        """For each block, the first of the cheapest (count, rows, columns, 2) candidates."""
        candidates = np.broadcast_to(candidates, (len(candidates), *self.blocks.shape[:2], 2))
        candidates = np.clip(candidates, -MAX_VECTOR, MAX_VECTOR)
        batch = max(1, BATCH_SAMPLES // self.blocks.size)
        errors = [
            self.metric(self.blocks, self.fetch(candidates[first : first + batch]))
            for first in range(0, len(candidates), batch)
        ]
        winner = np.argmin(np.concatenate(errors) + penalty(candidates), axis=0)
        vectors: Ints = np.take_along_axis(candidates, winner[None, ..., None], axis=0)[0]
        return vectors
