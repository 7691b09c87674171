"""The presets: which tools the encoder uses, and the constants of its decisions."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Preset:
    """Tuned on bus, foreman and carphone. Multipliers are per bit."""

    bframes: int
    #: The quantisers of I, P and B pictures, as multiples of the one that the user gives.
    qp_factors: tuple[float, float, float]
    #: Absolute prediction error, in whole samples of the searched plane, per unit of qp.
    motion_multiplier: float
    #: Squared error in the full picture per unit of qp squared, for intra and other blocks.
    level_multipliers: tuple[float, float]
    #: Whether levels are chosen by a trellis search, or by a dead zone and dropping blocks.
    trellis: bool


PRESETS = {
    "paper": Preset(
        bframes=5,
        qp_factors=(1.25, 1.0, 1.8),
        motion_multiplier=0.15,
        level_multipliers=(0.25, 0.3),
        trellis=False,
    ),
}
