"""A channel whose rate changes over time."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from operator import itemgetter
from typing import TypeGuard

import numpy as np

from sbvc.encoder.channel_file import channel_rows
from sbvc.errors import InputError
from sbvc.syntax.buffer import MAX_DECLARED
from sbvc.video.files import FileName, input_name
from sbvc.video.text import read_at_most

#: Pairs of seconds and bit/s. Each rate holds from its time to the next; the first also holds
#: from the start, and the last to the end. A rate of 0 is an outage.
Channel = Sequence[tuple[float, float]]
#: A channel that has been checked, with exact times and whole rates.
Steps = tuple[tuple[Fraction, int], ...]

MAX_CHANNEL_BYTES = 8 << 20


def check_channel(channel: object) -> Steps:
    """The steps of a channel, or InputError. A time of 0.1 means exactly 1/10."""
    if not _is_sequence(channel):
        raise InputError(
            f"channel must be a list of (seconds, bit/s) pairs, not {type(channel).__name__}"
        )
    try:
        return _steps({f"entry {index}": pair for index, pair in enumerate(channel)})
    except InputError as error:
        raise InputError(f"channel: {error}") from None


def read_channel(name: FileName) -> list[tuple[float, int]]:
    """Read a CSV file of times and rates."""
    data = read_at_most(name, MAX_CHANNEL_BYTES, "a table of times and rates")
    try:
        steps = _steps({f"line {number}": pair for number, pair in channel_rows(data).items()})
    except InputError as error:
        raise InputError(f"{input_name(name)}: {error}") from None
    return [(float(time), rate) for time, rate in steps]


def rate_during(steps: Sequence[tuple[Fraction, int]], start: Fraction, end: Fraction) -> int:
    """The mean rate from `start` to `end`, rounded; for an instant, the rate from then on."""
    first = max(bisect_right(steps, start, key=itemgetter(0)) - 1, 0)
    last = bisect_right(steps, end, key=itemgetter(0))
    rate = steps[first][1]
    bits, since = Fraction(0), start
    for time, following in steps[first + 1 : last]:
        bits += rate * (time - since)
        since, rate = time, following
    return round((bits + rate * (end - since)) / (end - start)) if end > start else rate


def _steps(pairs: dict[str, object]) -> Steps:
    """Check pairs, which are keyed by what messages call them."""
    steps: list[tuple[Fraction, int]] = []
    for place, pair in pairs.items():
        if not _is_sequence(pair) or len(pair) != 2:
            raise InputError(f"{place} is not a pair of seconds and bit/s")
        time, rate = _exact(pair[0], f"{place}: the time"), _exact(pair[1], f"{place}: the rate")
        if time < 0:
            raise InputError(f"{place}: the time is negative")
        if steps and time <= steps[-1][0]:
            raise InputError(
                f"{place}: times must rise, but {pair[0]} s follows {float(steps[-1][0])} s"
            )
        if not (rate == 0 or 1 <= rate <= MAX_DECLARED):
            raise InputError(
                f"{place}: the rate must be 0, or from 1 to {MAX_DECLARED} bit/s, not {pair[1]}"
            )
        steps.append((time, round(rate)))
    if not any(rate for _, rate in steps):
        raise InputError("every rate is 0" if steps else "there are no times and rates")
    return tuple(steps)


def _is_sequence(value: object) -> TypeGuard[Sequence[object]]:
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    return isinstance(value, Sequence) and not isinstance(value, str | bytes | bytearray)


def _exact(value: object, what: str) -> Fraction:
    if isinstance(value, bool | np.timedelta64) or not isinstance(value, Real | Decimal):
        raise InputError(f"{what} must be a number, not {type(value).__name__}")
    with suppress(OverflowError, ValueError):
        if math.isfinite(value):
            return Fraction(str(value))
    raise InputError(f"{what} is not a finite number")
