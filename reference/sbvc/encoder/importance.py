"""How much an error in each subband coefficient adds to the squared error of the picture."""

import numpy as np

from sbvc.encoder.matching import Costs
from sbvc.tools.filter_bank import BANDS, FilterBank
from sbvc.tools.quantiser import SCAN
from sbvc.tools.transform import BASIS


def coefficient_importance(bank: FilterBank) -> Costs:
    """(4 bands, 64) in scan order, for errors in quarters: the energy of each basis picture."""
    even_taps, odd_taps = (taps.astype(np.int64) for taps in bank.synthesis_taps)
    margin = 2 * len(even_taps)
    energies = np.empty((2, 8))
    for high, frequency in np.ndindex(2, 8):
        interleaved = np.zeros(16 + 2 * margin, np.int64)
        interleaved[margin + high : margin + 16 : 2] = BASIS[frequency] * (
            1 - 2 * high
        ) ** np.arange(8)
        even, odd = (np.convolve(interleaved, taps, "same") for taps in (even_taps, odd_taps))
        energies[high, frequency] = int(even[::2] @ even[::2] + odd[1::2] @ odd[1::2]) / 2**53
    raster = np.stack([np.outer(energies[y], energies[x]).ravel() for y, x in BANDS])
    importance: Costs = raster[:, SCAN] / 16
    return importance
