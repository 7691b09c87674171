"""Writing syntax elements into a payload, a whole group at a time."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sbvc.bits.huffman import HuffmanCode


class BitWriter:
    """Collects bits; `len` is their number."""

    def __init__(self) -> None:
        self._parts: list[NDArray[np.uint8]] = []

    def __len__(self) -> int:
        return sum(map(len, self._parts))

    def unsigned(self, value: int, width: int) -> None:
        """u(width)."""
        if not 0 <= value < 1 << width:
            raise ValueError(f"{value} does not fit into {width} bits")
        self._parts.append(np.array([value >> i & 1 for i in reversed(range(width))], np.uint8))

    def exp_golomb(self, value: int) -> None:
        """ue."""
        self.unsigned(value + 1, 2 * (value + 1).bit_length() - 1)

    def flags(self, values: ArrayLike) -> None:
        """One u(1) for each value."""
        self._parts.append(np.asarray(values, np.uint8))

    def fields(self, values: NDArray[np.int64], widths: NDArray[np.int64]) -> None:
        """One u(width) for each value."""
        ends = np.repeat(np.cumsum(widths), widths)
        shifts = ends - np.arange(1, len(ends) + 1)
        self.flags(np.repeat(values, widths) >> shifts & 1)

    def unary(self, values: NDArray[np.int64]) -> None:
        """One un for each value."""
        self.flags(np.bincount(np.cumsum(values + 1) - 1))

    def symbols(self, code: HuffmanCode, symbols: NDArray[np.int64]) -> None:
        self.fields(code.codewords[symbols], code.widths[symbols])

    def extend(self, other: "BitWriter") -> None:
        self._parts += other._parts

    def bits(self) -> NDArray[np.uint8]:
        return np.concatenate([np.zeros(0, np.uint8), *self._parts])

    def payload(self) -> bytes:
        """The bits so far, filled with zeros to a whole byte."""
        return np.packbits(self.bits()).tobytes()
