"""Seeded random numbers that are the same on every platform and in every NumPy version."""

import hashlib
import math
from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from sbvc.tools.arrays import Ints, Mask

Item = TypeVar("Item")
Shape = tuple[int, ...]


class Draws:
    """Each draw hashes the seed with the number of draws before it."""

    def __init__(self, seed: int | str) -> None:
        self._seed = seed
        self._count = 0

    def integers(self, low: int, high: int, shape: Shape) -> Ints:
        """From `low` to `high`, both included."""
        self._count += 1
        data = hashlib.shake_128(f"{self._seed} {self._count}".encode()).digest(
            4 * math.prod(shape)
        )
        words = np.frombuffer(data, "<u4").astype(np.int64).reshape(shape)
        return low + words % (high - low + 1)

    def integer(self, low: int, high: int) -> int:
        return int(self.integers(low, high, (1,))[0])

    def choice(self, items: Sequence[Item]) -> Item:
        return items[self.integer(0, len(items) - 1)]

    def chance(self, probability: float, shape: Shape) -> Mask:
        return self.integers(0, 65535, shape) < int(65536 * probability)

    def signed(self, largest: int, shape: Shape) -> Ints:
        """Non-zero values up to `largest` in magnitude, with all bit lengths about as likely."""
        shifts = self.integers(0, largest.bit_length() - 1, shape)
        magnitudes = np.maximum(self.integers(1, largest, shape) >> shifts, 1)
        return np.where(self.chance(0.5, shape), -magnitudes, magnitudes)
