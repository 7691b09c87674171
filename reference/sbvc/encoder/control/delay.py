"""The delay that a controller causes by waiting for the whole picture's statistics (RATE 5)."""

from dataclasses import dataclass
from fractions import Fraction

from sbvc.marks import implements

#: The stages of a hybrid encoder: motion estimation, prediction, DCT, quantiser, entropy coder.
STAGES = 5


@dataclass(frozen=True)
class Pipeline:
    """A real-time encoder whose `stages` each work on one macroblock at a time.

    It codes one picture in `left_out` + 1 of a source with `reference_period` seconds between them.
    """

    macroblocks: int
    reference_period: Fraction
    left_out: int = 0
    stages: int = STAGES

    @property
    @implements("H.5", "RATE-5")
    def stage_time(self) -> Fraction:
        """t_BLOCKMB."""
        return (self.left_out + 1) * self.reference_period / (self.macroblocks - 1 + self.stages)

    @property
    @implements("H.5", "RATE-4")
    def coding_time(self) -> Fraction:
        """t_COD."""
        return (self.macroblocks - 1 + self.stages) * self.stage_time

    @property
    @implements("H.5", "RATE-6")
    def buffered_coding_time(self) -> Fraction:
        """t_CODF."""
        return (2 * (self.macroblocks - 1) + self.stages) * self.stage_time

    @property
    @implements("H.5", "RATE-7")
    def added_delay(self) -> Fraction:
        """t_V."""
        return (self.macroblocks - 1) * self.stage_time
