"""The presets: which tools the encoder uses, and the constants of its decisions."""

from dataclasses import dataclass, replace

from sbvc.tools.interpolation import Interpolation
from sbvc.tools.picture_order import PictureType, Slot


@dataclass(frozen=True)
class Preset:
    """Tuned on bus, foreman and carphone. Multipliers are per bit."""

    #: Whether this project's own tools are on (annex A.9).
    own_tools: bool
    bframes: int
    #: The quantisers of I and P pictures and of B pictures by temporal level, as multiples of
    #: the one that the user gives; and the same for a base layer under a second loop.
    qp_factors: tuple[float, ...]
    second_loop_factors: tuple[float, ...]
    #: Prediction error, in whole samples of a full-size plane, per unit of qp.
    motion_multiplier: float
    #: Squared error in the picture per unit of qp squared, for intra and other blocks.
    level_multipliers: tuple[float, float]
    low_band_filter: Interpolation
    picture_filter: Interpolation
    trellis: bool
    hadamard: bool
    #: How much error counts in blocks that lie wholly outside the picture.
    padding_weight: float

    def without_b_pictures(self) -> "Preset":
        """Every error is then passed on, the I picture's longest, and there is time to spare."""
        return replace(self, hadamard=True, qp_factors=(0.8, 1.0))

    def for_filterbank(self) -> "Preset":
        """BANK leaves the predictor's filter and the choice of levels open (annex A.14)."""
        return replace(
            self.without_b_pictures(),
            motion_multiplier=0.3,
            level_multipliers=(0.12, 0.15),
            picture_filter=Interpolation.SHARP,
            padding_weight=1.0,
        )


def kind_of(slot: Slot) -> int:
    """0 for I pictures, 1 for P pictures, and from 2 for B pictures by temporal level."""
    return 0 if slot.type == PictureType.I else 1 + slot.level


def factor_of(factors: tuple[float, ...], slot: Slot) -> float:
    return factors[min(kind_of(slot), len(factors) - 1)]


PRESETS = {
    "paper": Preset(
        own_tools=False,
        bframes=5,
        qp_factors=(1.25, 1.0, 1.8),
        second_loop_factors=(),
        motion_multiplier=0.3,
        level_multipliers=(0.25, 0.3),
        low_band_filter=Interpolation.EIGHT_TAP,
        picture_filter=Interpolation.BILINEAR,
        trellis=False,
        hadamard=False,
        padding_weight=1.0,
    ),
    "best": Preset(
        own_tools=True,
        bframes=11,
        qp_factors=(0.8, 1.0, 1.4, 1.7, 2.0),
        second_loop_factors=(0.9, 1.2, 1.8, 2.4, 3.6, 4.8),
        motion_multiplier=0.25,
        level_multipliers=(0.12, 0.15),
        low_band_filter=Interpolation.SHARP,
        picture_filter=Interpolation.SHARP,
        trellis=True,
        hadamard=True,
        padding_weight=0.125,
    ),
}
