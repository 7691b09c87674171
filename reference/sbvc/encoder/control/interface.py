"""What a rate controller is, and what it is told."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

#: The quantisers at which bits are tabulated. Beyond 255, only the worth of a bit still grows.
LADDER = np.array(
    [
        *(1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 16, 19, 23, 27, 32),
        *(38, 45, 54, 64, 76, 91, 108, 128, 160, 200, 255, 400, 800, 2040),
    ]
)
_WHOLE = np.arange(LADDER[-1] + 1)
#: For each whole quantiser, the rung below it and how far it lies towards the next.
_RUNG = np.clip(np.searchsorted(LADDER, _WHOLE, side="right") - 1, 0, len(LADDER) - 2)
_PART = np.maximum(_WHOLE - LADDER[_RUNG], 0) / np.diff(LADDER)[_RUNG]
#: A trial with fewer bits than this says little about the scale of the table.
_FEW_BITS = 100


def spread_of(weights: Floats) -> Floats:
    """By RATE-2, the best quantisers go with 1 / sqrt(weight). Here the mean weight gets 1."""
    return np.sqrt(math.fsum(weights.ravel()) / weights.size / weights)


@dataclass(frozen=True)
class BufferState:
    """The buffer and the channel before picture number `picture`. Amounts are in bits."""

    picture: int
    #: In bit/s and in seconds.
    rate: int
    period: float
    size: int
    fullness: float
    #: The most that this picture can take.
    room: int
    #: What has been sent beyond the channel's bits so far; at 0 the mean rate is met.
    excess: float
    #: Counting this one, once the end of the clip is near; else None.
    pictures_left: int | None

    @property
    def drain(self) -> float:
        """The channel's bits in one picture period."""
        return self.rate * self.period


@dataclass(frozen=True)
class PictureAnalysis:
    """A picture after prediction. Arrays have an entry for each macroblock, in raster order."""

    buffer: BufferState
    is_intra: bool
    #: The rows and columns of macroblocks, and the samples in each.
    shape: tuple[int, int]
    samples: int
    #: Of the prediction error: its standard deviation, its mean absolute value, and the mean
    #: energy of its DCT coefficients, each over its matrix weight.
    deviations: Floats
    differences: Floats
    energies: Floats
    #: From the region of interest; the greatest is 1.
    weights: Floats
    #: That of the pictures before; for an I picture, one that suits the buffer.
    usual_quantiser: float
    #: The bits of all but the levels: packets, vectors and types.
    side_bits: float
    #: Codes the picture at some quantisers, and gives its bits. That takes longer than `bits`.
    written_bits: Callable[[ArrayLike], int] = field(repr=False)
    _table: Floats = field(repr=False)

    @property
    def spread(self) -> Floats:
        """What the weights make of a quantiser of 1 in each macroblock."""
        return spread_of(self.weights)

    def macroblock_bits(self, macroblock: int, quantiser: float) -> float:
        """The bits that coding one macroblock spends on its levels."""
        whole = min(round(quantiser), len(_WHOLE) - 1)
        finer, coarser = self._table[macroblock, _RUNG[whole] : _RUNG[whole] + 2].tolist()
        return float(finer + (coarser - finer) * _PART[whole])

    def level_bits(self, quantisers: ArrayLike) -> Floats:
        """The same for all macroblocks, at one quantiser or at one for each."""
        whole = np.minimum(np.rint(quantisers), len(_WHOLE) - 1).astype(int).ravel()
        every, rung = np.arange(len(self._table)), _RUNG[whole]
        finer, coarser = self._table[every, rung], self._table[every, rung + 1]
        bits: Floats = finer + (coarser - finer) * _PART[whole]
        return bits

    def bits(self, quantisers: ArrayLike) -> float:
        """The bits of the whole picture, by the same table."""
        return self.side_bits + math.fsum(self.level_bits(quantisers))


def calibrated(picture: PictureAnalysis, spent: int) -> PictureAnalysis:
    """Agreeing with a trial at the usual quantiser, whose levels took `spent` bits."""
    tabulated = math.fsum(picture.level_bits(picture.usual_quantiser * picture.spread))
    factor = (spent + _FEW_BITS) / (tabulated + _FEW_BITS)
    side_bits = picture.side_bits + spent - factor * tabulated
    return replace(picture, side_bits=side_bits, _table=factor * picture._table)


class RateController(ABC):
    """Subclass this and give an instance as `Options(rate_control=...)`, a new one for each clip.

    A picture that would overflow the buffer is coded more coarsely than was asked, or skipped.
    """

    def skips(self, buffer: BufferState) -> bool:
        """Whether to skip the coming P picture."""
        return False

    @abstractmethod
    def quantisers(self, picture: PictureAnalysis) -> ArrayLike:
        """One quantiser, or one for each macroblock.

        They are rounded and held to 1...255; what that takes off acts on the choice of levels.
        """

    def learn(self, picture: PictureAnalysis, quantisers: Floats, bits: int) -> None:  # noqa: B027
        """Be told the quantisers that the picture got in the end, and all the bits that it took."""
