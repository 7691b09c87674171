"""Canonical Huffman codes, given by their codeword lengths."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from sbvc.marks import implements

MAX_LENGTH = 15


@dataclass(frozen=True)
class HuffmanCode:
    """A complete prefix code. `name` identifies the table in a trace, as in "run.3"."""

    name: str
    lengths: tuple[int, ...]

    @property
    def is_complete(self) -> bool:
        """Whether every string of bits starts with exactly one codeword."""
        return sum(1 << MAX_LENGTH >> length for length in self.lengths) == 1 << MAX_LENGTH

    @cached_property
    def widths(self) -> NDArray[np.int64]:
        return np.array(self.lengths, np.int64)

    @cached_property
    @implements("6.3")
    def symbol_at(self) -> NDArray[np.uint8]:
        """The symbol that each value of the next MAX_LENGTH bits starts with."""
        order = np.argsort(self.widths, kind="stable")
        return np.repeat(order.astype(np.uint8), 1 << MAX_LENGTH >> self.widths[order])

    @cached_property
    def width_at(self) -> NDArray[np.uint8]:
        """The length of that symbol's codeword."""
        return self.widths.astype(np.uint8)[self.symbol_at]

    def bits_until(self, least: int) -> int:
        """A little more than the bits to expect up to and with a symbol of at least `least`."""
        mean_length, chances = self._implied_statistics
        return mean_length // chances[least] + 2

    @cached_property
    def _implied_statistics(self) -> tuple[int, list[int]]:
        """In units of 2**-MAX_LENGTH: the mean length, and the chance of each symbol or above."""
        odds = 1 << MAX_LENGTH >> self.widths
        return int(odds @ self.widths), odds[::-1].cumsum()[::-1].tolist()

    @cached_property
    def codewords(self) -> NDArray[np.int64]:
        _, first = np.unique(self.symbol_at, return_index=True)
        return first >> (MAX_LENGTH - self.widths)
