"""The weighting matrices.

A set of matrices is intra then non-intra. In the subband profile it has shape (2, 16, 16), with
the four bands as quarters, as SUB prints them; in the others (2, 8, 8).
"""

import numpy as np

from sbvc.marks import implements
from sbvc.tools.arrays import Ints, enlarge, to_blocks
from sbvc.tools.quantiser import to_scan

#: SUB table 6.3.
_SUBBAND_INTRA = """
     5  5  8  8  9  9 10 10   24 24 23 23 25 26 27 24
     5  6  8  9 10 10 10 10   24 23 22 22 24 25 26 30
     8  8  8  9 11 10 11 11   26 25 24 24 26 28 28 33
     8  8  9 10 11 11 11 11   26 25 24 24 26 27 27 32
     9  9 11 11 12 12 11 12   28 26 26 25 26 28 27 34
     9  9 10 11 12 11 11 11   27 25 24 25 25 28 26 35
     9 10 10 10 11 11 11 11   26 24 23 24 25 28 26 48
     9  9 10 10 11 11 11 12   26 25 24 25 29 40 39 48
    22 22 25 25 26 25 25 26   58 55 53 55 58 68 56 96
    21 21 23 23 24 24 23 24   55 52 49 50 54 62 53 96
    20 20 22 22 22 22 22 24   53 49 50 53 56 72 57 96
    21 20 21 21 22 22 22 25   54 51 53 62 79 96 96 96
    20 19 19 20 21 22 23 27   55 54 59 75 96 96 96 96
    23 23 24 24 25 26 27 40   62 64 73 96 96 96 96 96
    20 19 20 20 21 22 25 35   59 63 70 96 96 96 96 96
    18 23 24 24 25 28 33 48   73 80 96 96 96 96 96 96
"""

#: SUB table 6.4.
_SUBBAND_NON_INTRA = """
     8  8  8  8  9  9  8  8   20 20 19 19 20 20 20 25
     8  8  8  8  9  9  8  8   20 19 19 18 19 19 20 24
     8  8  9  9  9  9  9  8   21 20 20 20 21 21 22 28
     9  8  9  9  9  9  9  9   22 20 20 20 20 21 22 33
     9  9  9  9  9 10  9  9   22 21 21 20 21 22 23 47
     9  9  9  9  9  9  9  9   22 21 21 20 20 22 23 48
     8  8  9  9  9  9  9  8   22 20 20 20 21 22 23 48
     8  8  9  9  9  9  9  8   22 20 20 20 21 24 27 48
    20 20 22 22 22 22 22 22   52 50 49 49 50 55 57 96
    19 19 20 21 21 20 20 20   50 47 45 44 47 50 56 96
    18 18 20 20 20 20 19 19   48 44 43 43 44 53 55 96
    18 18 19 19 19 19 19 19   47 44 44 45 45 60 85 96
    18 18 18 19 20 20 19 20   49 45 44 45 47 56 71 96
    20 20 22 22 23 23 22 22   53 49 49 49 52 61 89 96
    19 19 20 21 21 21 21 21   51 48 47 48 50 53 63 96
    22 23 23 24 24 24 22 24   58 53 53 54 56 58 70 96
"""

SUBBAND_MATRICES = np.array((_SUBBAND_INTRA + _SUBBAND_NON_INTRA).split(), np.int32).reshape(
    2, 16, 16
)


#: SUB table 6.1, and table 6.2 as in erratum SUB 6.
_MPEG2 = """
     8 16 19 22 26 27 29 34
    16 16 22 24 27 29 34 37
    19 22 26 27 29 34 34 38
    22 22 26 27 29 34 37 40
    22 26 27 29 32 35 40 48
    26 27 29 32 35 40 48 58
    26 27 29 34 38 46 56 69
    27 29 35 38 46 56 69 83

    16 17 18 19 20 21 22 23
    17 18 19 20 21 22 23 24
    18 19 20 21 22 23 24 25
    19 20 21 22 23 24 26 27
    20 21 22 23 25 26 27 28
    21 22 23 24 26 27 28 30
    22 23 24 26 27 28 30 31
    23 24 25 27 28 30 31 33
"""
MPEG2_MATRICES = np.array(_MPEG2.split(), np.int32).reshape(2, 8, 8)

#: Matrices that spread the error of the picture evenly over its spectrum.
FLAT_MATRICES = np.full((2, 8, 8), 16, np.int32)
FLAT_SUBBAND_MATRICES = np.stack([enlarge(np.array([[8, 16], [16, 32]], np.int32), 8, 8)] * 2)


@implements("7.5")
def by_band(matrices: Ints) -> Ints:
    """A set of matrices as (bands, 2, 64), in scan order."""
    return np.stack([to_scan(to_blocks(each, 8, 8)).reshape(-1, 64) for each in matrices], axis=1)
