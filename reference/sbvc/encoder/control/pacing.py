"""What the four controllers share: I pictures, the end of the clip, and changes of quantiser."""

import math
from abc import abstractmethod

from sbvc.encoder.aims import GREATEST_SCALE, LEAST_SCALE, limited
from sbvc.encoder.control.interface import BufferState, Floats, PictureAnalysis, RateController
from sbvc.marks import implements

#: No picture is planned beyond this part of its room, nor below this multiple of its side bits.
USABLE_ROOM, SIDE_FACTOR = 0.93, 1.5
#: A picture is scaled so often at most, until it is within this part of a period of its bounds.
TRIES, TOLERANCE = 3, 0.04
#: No target is below this part of a period's bits.
LEAST_TARGET = 0.25
#: The last pictures may be left to take between these parts of a period's bits each.
LANDING = 0.5, 1.5
#: The part of the whole stream by which they may miss the mean rate.
LANDING_SLACK = 0.004
#: A new quantiser costs about so many bits. Smaller changes are not worth them, and greater
#: ones are limited, as H.263 limits them.
CHANGE_BITS, LEAST_CHANGE, GREATEST_CHANGE = 8, 1.125, 1.25


def within(value: float, anchor: float, ratio: float) -> float:
    """`value`, held to `ratio` either side of `anchor`."""
    return limited(min(max(value, anchor / ratio), anchor * ratio))


def is_worth_changing(level: float, wanted: float) -> bool:
    return not 1 / LEAST_CHANGE < wanted / level < LEAST_CHANGE


def bits_to_spend(buffer: BufferState, seconds: float) -> float:
    """A period's bits, less what pays off the excess in `seconds` or by the end of the clip."""
    pictures = min(max(seconds / buffer.period, 1), buffer.pictures_left or math.inf)
    return buffer.drain - buffer.excess / pictures


class Progress:
    """Coding the macroblocks of a picture in turn, and counting the bits that they spend.

    A level is a quantiser before the region of interest spreads it.
    """

    def __init__(self, picture: PictureAnalysis) -> None:
        self._picture = picture
        self._spread = picture.spread.tolist()
        self._sent = 0
        self.level = picture.usual_quantiser
        self.quantisers: list[float] = []
        self.bits = 0.0

    def code(self, wanted: float) -> tuple[float, float]:
        """Code the next macroblock near the level `wanted`; give its level bits and other bits."""
        if is_worth_changing(self.level, wanted) or not self.quantisers:
            self.level = within(wanted, self.level, GREATEST_CHANGE)
        return self.code_at(self.level)

    def code_at(self, level: float) -> tuple[float, float]:
        index = len(self.quantisers)
        quantiser = level * self._spread[index]
        levels = self._picture.macroblock_bits(index, quantiser)
        others = self._picture.side_bits / len(self._spread)
        if levels and round(quantiser) != self._sent:
            others += CHANGE_BITS * bool(self._sent)
            self._sent = round(quantiser)
        self.quantisers.append(quantiser)
        self.bits += levels + others
        return levels, others


class Paced(RateController):
    """A controller of P pictures, made to meet the mean rate by the end of the clip."""

    #: A picture is skipped while the buffer is fuller than this part of its size.
    skip_level = 0.8

    @abstractmethod
    def predicted_quantisers(self, picture: PictureAnalysis) -> Floats:
        """The quantiser of each macroblock of a P picture."""

    def skips(self, buffer: BufferState) -> bool:
        is_full = buffer.fullness > max(self.skip_level * buffer.size, buffer.drain)
        return is_full or _landing(buffer)[1] < LEAST_TARGET * buffer.drain

    @implements("H.1")
    def quantisers(self, picture: PictureAnalysis) -> Floats:
        """Scale the model's quantisers where their bits would break the buffer or the mean rate."""
        if picture.is_intra:
            return picture.usual_quantiser * picture.spread
        quantisers, buffer = self.predicted_quantisers(picture), picture.buffer
        least, most = _landing(buffer)
        least = max(least, buffer.drain - buffer.excess - buffer.size / 2)
        for _ in range(TRIES):
            bits = picture.written_bits(quantisers)
            wanted = min(max(bits, least), most, USABLE_ROOM * buffer.room)
            if abs(wanted - bits) <= TOLERANCE * buffer.drain:
                break
            tabulated = wanted * picture.bits(quantisers) / bits
            quantisers = quantisers * _factor_for(picture, quantisers, tabulated)
        return quantisers


def with_levels(target: float, picture: PictureAnalysis) -> float:
    """A target that leaves bits for levels, where a change of scene needs many for the rest."""
    return min(max(target, SIDE_FACTOR * picture.side_bits), USABLE_ROOM * picture.buffer.room)


def _landing(buffer: BufferState) -> tuple[float, float]:
    """The least and most bits that let the pictures after this one still meet the mean rate."""
    if buffer.pictures_left is None:
        return 0, math.inf
    after = (buffer.pictures_left - 1) * buffer.drain
    owed = buffer.drain + after - buffer.excess
    slack = LANDING_SLACK * buffer.drain * (buffer.picture + buffer.pictures_left)
    most = max(owed - LANDING[0] * after, owed / buffer.pictures_left)
    return owed - LANDING[1] * after - slack, most + slack


def _factor_for(picture: PictureAnalysis, quantisers: Floats, bits: float) -> float:
    """What to multiply the quantisers by for the picture to take `bits`, by bisection."""
    low, high = LEAST_SCALE / picture.usual_quantiser, GREATEST_SCALE / picture.usual_quantiser
    for _ in range(12):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if picture.bits(middle * quantisers) > bits else (low, middle)
    return min(low, high, key=lambda factor: abs(picture.bits(factor * quantisers) - bits))
