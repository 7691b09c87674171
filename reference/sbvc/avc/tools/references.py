"""The entries of reference lists, and the motion of a decoded picture."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from sbvc.tools.arrays import Ints

#: The key, and the reference index, of a list that a block does not use.
UNUSED = -1


class Source(Protocol):
    """Whatever predicts blocks as an Interpolator does."""

    def luma(self, y: Ints, x: Ints, vectors: Ints, shape: tuple[int, int] = ...) -> Ints: ...

    def chroma(self, y: Ints, x: Ints, vectors: Ints, shape: tuple[int, int] = ...) -> Ints: ...


@dataclass(frozen=True)
class Motion:
    """The derived motion of each 4x4 block, by list."""

    #: (2, 4R, 4C): refIdxLX, or UNUSED.
    ref_idx: Ints
    #: (2, 4R, 4C, 2): mvLX as (x, y); zero where the list is not used.
    vectors: Ints
    #: (2, 4R, 4C): the key of the entry that ref_idx names, or UNUSED.
    keys: Ints


@dataclass(frozen=True)
class Reference:
    """An entry of a reference list."""

    source: Source
    #: Equal for entries that are the same picture. Decoded frames count from 0, which leaves
    #: the numbers below UNUSED to entries of other kinds.
    key: int
    poc: int = 0
    is_long_term: bool = False
    #: For direct prediction. None counts as a picture of intra macroblocks.
    motion: Motion | None = None


#: None is "no reference picture", which no block may use.
ReferenceList = Sequence[Reference | None]
#: Lists 0 and 1 of a slice.
ReferenceLists = Sequence[ReferenceList]


def no_motion(rows: int, columns: int) -> Motion:
    """The motion of so many intra macroblocks."""
    unused = np.full((2, 4 * rows, 4 * columns), UNUSED, np.int32)
    return Motion(unused, np.zeros((*unused.shape, 2), np.int32), unused.copy())
