"""How near each band's entropy coder comes to the ideal one that BANK assumes."""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from sbvc.bits.writer import BitWriter
from sbvc.design.equivalent_system import ideal_bits
from sbvc.marks import implements
from sbvc.studies.results import Cell, Column, percent
from sbvc.syntax.band_levels import write_bands
from sbvc.syntax.events import CodedPicture, strictly
from sbvc.syntax.walk import Walk
from sbvc.tools.arrays import Ints

#: In per cent.
TOLERANCE = 3
#: One picture's band is nearly empty with an entropy of fewer bits than this.
NEARLY_EMPTY = 200
COLUMNS = (
    *(percent("all bands"), percent("worst band"), Column("its bits"), Column("bands")),
    *(Column(f"over {TOLERANCE} %"), percent("their bits", ".2f")),
    *(percent("worst pooled"), Column(f"pooled over {TOLERANCE} %")),
    *(Column("nearly empty", "bits more", "+.1f"), percent("worst other")),
)


@dataclass(frozen=True)
class BandAccount:
    """By picture, the bits that one band of one plane took, and the entropy of its levels.

    `pooled` is the entropy of all pictures' levels taken together, which is never less.
    """

    bits: list[int]
    entropies: list[float]
    pooled: float

    @property
    def excess(self) -> float:
        """In per cent, over the clip. NaN without entropy, where any bit is too many."""
        return _excess(sum(self.bits), sum(self.entropies))


@implements("K.5")
def accounts_of(stream: bytes) -> dict[tuple[int, int], BandAccount]:
    """By plane and band."""
    sizes: dict[tuple[int, int], list[int]] = defaultdict(list)
    levels: dict[tuple[int, int], list[Ints]] = defaultdict(list)
    for event in strictly(Walk(stream)):
        if isinstance(event, CodedPicture) and event.syntax and event.syntax.base:
            for plane, bands in enumerate(event.syntax.base.bands):
                for band, bits in enumerate(write_bands(BitWriter(), bands)):
                    sizes[plane, band].append(bits)
                    levels[plane, band].append(bands[band].levels)
    return {
        key: BandAccount(sizes[key], list(map(ideal_bits, each)), ideal_bits(np.array(each)))
        for key, each in levels.items()
    }


def worst_of(accounts: list[BandAccount]) -> BandAccount:
    return max(accounts, key=lambda each: each.excess if any(each.entropies) else -math.inf)


def summary(accounts: list[BandAccount]) -> list[Cell]:
    """The figures of COLUMNS. The last two are about the bands of single pictures."""
    bits = np.array([each.bits for each in accounts])
    entropies = np.array([each.entropies for each in accounts])
    over = np.array([each.excess > TOLERANCE for each in accounts])
    few, worst = entropies < NEARLY_EMPTY, worst_of(accounts)
    more = (bits - entropies)[few & (entropies > 0)]
    pooled = [_excess(sum(each.bits), each.pooled) for each in accounts if each.pooled]
    return [
        *(_excess(bits.sum(), entropies.sum()), worst.excess, sum(worst.bits)),
        *(int(entropies.any(axis=1).sum()), int(over.sum())),
        float(100 * bits[over].sum() / bits.sum()),
        *(max(pooled, default=math.nan), sum(each > TOLERANCE for each in pooled)),
        float(more.mean()) if len(more) else math.nan,
        max(map(_excess, bits[~few], entropies[~few]), default=math.nan),
    ]


def _excess(bits: float, entropy: float) -> float:
    return float(100 * bits / entropy - 100) if entropy else math.nan
