"""Logarithms that are the same on every platform, which NumPy's are not."""

import numpy as np

from sbvc.encoder.matching import Costs
from sbvc.tools.arrays import Ints


def log2(values: Costs) -> Costs:
    """By a series."""
    fraction, exponent = np.frexp(values)
    z = (fraction - 0.75) / (fraction + 0.75)
    series = z * (2.88539008 + z * z * (0.96179669 + z * z * 0.57707802))
    logarithm: Costs = exponent + series - 0.41503750
    return logarithm


def rough_log2(values: Ints) -> Costs:
    """Straight between the powers of two."""
    fraction, exponent = np.frexp(values)
    logarithm: Costs = exponent + 2 * fraction - 2
    return logarithm
