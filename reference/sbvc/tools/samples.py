"""The two kinds of sample that a prediction loop can run on."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from sbvc.marks import implements
from sbvc.tools.arrays import Ints, clip


@dataclass(frozen=True)
class SampleKind:
    """Precision and range of a loop's samples (table 2-1)."""

    fraction_bits: int
    low: int
    high: int
    storage: type[np.integer[Any]]
    #: A type that holds 128 times a sample.
    wide: type[np.integer[Any]]

    @property
    def grey(self) -> int:
        return 128 << self.fraction_bits

    @implements("2.3")
    def clip(self, values: Ints) -> Ints:
        return clip(self.low, self.high, values).astype(self.storage, copy=False)


PICTURE = SampleKind(0, 0, 255, np.uint8, np.int16)
SUBBAND = SampleKind(2, -8191, 8191, np.int16, np.int32)
