"""The second low-band loop, which is this project's own.

The low band of the compensated full picture is free of aliasing, and so usually the better
prediction. The base layer tells between which bounds each true coefficient lies.
"""

import numpy as np

from sbvc.marks import implements
from sbvc.tools.arrays import Ints, Mask

#: How far a true coefficient is taken to lie from the base layer's, in 1/16 of its step:
#: where that one is zero, and where it is not.
ZERO_REACH = 16
LEVEL_REACH = 3


@implements("11.8")
def confine(predicted: Ints, known: Ints, steps: Ints, blends: Mask) -> Ints:
    """Hold (blocks, 8, 8) coefficients to the intervals around the base layer's `known` ones.

    Coefficients are in quarters, and the base layer's `steps` in 1/16. Blocks that `blends`
    marks take the mean with `known` as well.
    """
    reach = (np.where(known == 0, ZERO_REACH, LEVEL_REACH) * steps) >> 6
    excess = np.maximum(np.minimum(predicted - known, reach), -reach)
    confined: Ints = known + np.sign(excess) * (np.abs(excess) >> blends[:, None, None])
    return confined
