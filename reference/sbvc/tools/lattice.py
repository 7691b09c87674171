"""Linear-phase lattices of two and four bands, in integer lifting steps (BANK 2.1).

A step adds to some samples a rounded function of others, so subtracting it undoes it exactly.
Arrays are int32 and wrap, which keeps that true for any coefficients. Filtering runs down axis 0.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sbvc.marks import implements
from sbvc.tools.arrays import Ints, round_shift

#: Coefficients count in 1/1024.
COEFFICIENT_BITS = 10
ONE = 1 << COEFFICIENT_BITS
CROSS_BITS, SHEAR_BITS, MAX_STAGES = 10, 12, 8


@dataclass(frozen=True)
class Stage:
    """`cross` mixes each sample of a block with its mirror image, as BANK (2.23) does.

    With four bands, three `shears` then mix the differences of the outer and the inner pair.
    """

    cross: int
    reverses: bool = False
    shears: tuple[int, ...] = ()

    @property
    @implements("13.2")
    def back(self) -> int:
        """(13-1): the middle one of three lifting steps, which makes their product symmetric."""
        return _divided(2 * self.cross * ONE * ONE, ONE * ONE - self.cross * self.cross)

    @property
    @implements("13.2")
    def border(self) -> int:
        """(13-2): the stage's gain for a constant signal, less 1."""
        return _divided(2 * self.cross * ONE, ONE - self.cross)


@dataclass(frozen=True)
class Lattice:
    """Its filters have `bands` times as many taps as it has stages."""

    bands: int
    stages: tuple[Stage, ...]


class _Step(NamedTuple):
    """`raised` gains, and `lowered` loses, `coefficient` times (`source` - `less`)."""

    coefficient: int
    raised: Ints
    source: Ints
    lowered: Ints | None = None
    less: Ints | None = None


def _divided(dividend: int, divisor: int) -> int:
    return (dividend + divisor // 2) // divisor


@implements("13.2")
def _steps(samples: Ints, bands: int, stage: Stage, is_shifted: bool) -> tuple[Ints, list[_Step]]:
    """A stage's (blocks, bands, columns), and its steps in the order of analysis, as views."""
    half = bands // 2
    inside = samples[half:-half] if is_shifted else samples
    blocks = inside.reshape(-1, bands, samples.shape[1])
    steps = []
    if is_shifted and len(inside):
        steps += [
            _Step(stage.border, samples[:half], inside[0]),
            _Step(stage.border, samples[-half:], inside[-1]),
        ]
    first, mirrored = blocks[:, :half], blocks[:, ::-1][:, :half]
    steps += [
        _Step(stage.cross, first, mirrored),
        _Step(stage.back, mirrored, first),
        _Step(stage.cross, first, mirrored),
    ]
    for shear, pair in zip(stage.shears, (0, 1, 0), strict=False):
        other = 1 - pair
        steps.append(
            _Step(shear, first[:, pair], first[:, other], mirrored[:, pair], mirrored[:, other])
        )
    return blocks, steps


@implements("13.2")
def _lift(step: _Step, gain: np.ufunc, lose: np.ufunc) -> None:
    """(13-3). Analysis gains by adding, and synthesis by subtracting."""
    coefficient, raised, source, lowered, less = step
    if coefficient:
        change = round_shift(
            coefficient * (source if less is None else source - less), COEFFICIENT_BITS
        )
        gain(raised, change, out=raised)
        if lowered is not None:
            lose(lowered, change, out=lowered)


def _shifted_stages(lattice: Lattice) -> list[tuple[Stage, bool]]:
    """The blocks of every second stage, counting back from the last, lie half a block on."""
    count = len(lattice.stages)
    return [(stage, (count - index) % 2 == 0) for index, stage in enumerate(lattice.stages)]


def _butterfly(a: Ints, b: Ints) -> tuple[Ints, Ints]:
    """The mean and the difference: BANK (2.25) but for the gains."""
    difference = a - b
    return b + (difference >> 1), difference


@implements("13.3")
def _inverse_butterfly(mean: Ints, difference: Ints) -> tuple[Ints, Ints]:
    """(13-4)."""
    b = mean - (difference >> 1)
    return b + difference, b


def analyse_columns(plane: Ints, lattice: Lattice) -> list[Ints]:
    """The bands, from low to high, of a plane whose height is a multiple of their number."""
    samples, count = np.array(plane, np.int32, order="C"), lattice.bands
    for stage, is_shifted in _shifted_stages(lattice):
        blocks, steps = _steps(samples, count, stage, is_shifted)
        for step in steps:
            _lift(step, np.add, np.subtract)
        if stage.reverses:
            blocks[:] = blocks[:, ::-1].copy()
    outer, outer_difference = _butterfly(samples[::count], samples[count - 1 :: count])
    if count == 2:
        return [outer, outer_difference]
    inner, inner_difference = _butterfly(samples[1::4], samples[2::4])
    low, second = _butterfly(outer, inner)
    return [low, outer_difference, second, inner_difference]


@implements("13.3")
def synthesise_columns(bands: list[Ints], lattice: Lattice) -> Ints:
    """The exact inverse of `analyse_columns`."""
    outer, count = bands[0], lattice.bands
    samples = np.empty((count * len(outer), outer.shape[1]), np.int32)
    if count == 4:
        outer, inner = _inverse_butterfly(outer, bands[2])
        samples[1::4], samples[2::4] = _inverse_butterfly(inner, bands[3])
    samples[::count], samples[count - 1 :: count] = _inverse_butterfly(outer, bands[1])
    for stage, is_shifted in reversed(_shifted_stages(lattice)):
        blocks, steps = _steps(samples, count, stage, is_shifted)
        if stage.reverses:
            blocks[:] = blocks[:, ::-1].copy()
        for step in reversed(steps):
            _lift(step, np.subtract, np.add)
    return samples
