"""The exact lattice of two or four bands that the integer lattice of `tools.lattice` realises.

Nothing is rounded here, neither the samples nor the coefficient `Stage.back`. A stage is a matrix
on a block of samples in the order of time. It commutes with the reversal of the block, which
gives linear phase, and has the determinant ±1, which gives perfect reconstruction.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from sbvc.design.theory.direct import Bank
from sbvc.design.theory.lattice import inverse_of_product
from sbvc.design.theory.polynomials import Polys, delay, diagonal, product, scaled
from sbvc.design.theory.polyphase import bank_of
from sbvc.errors import InputError
from sbvc.marks import implements
from sbvc.tools.lattice import ONE, Lattice, Stage

#: A matrix and its inverse, which is delayed where it would not be causal.
Invertible = tuple[Polys, Polys]

#: By the number of bands: the means and differences that end the analysis, and their inverse.
_BUTTERFLIES = {
    2: (scaled(Fraction(1, 2), [[1, 1], [2, -2]]), scaled(Fraction(1, 2), [[2, 1], [2, -1]])),
    4: (
        scaled(Fraction(1, 4), [[1, 1, 1, 1], [4, 0, 0, -4], [2, -2, -2, 2], [0, 4, -4, 0]]),
        scaled(Fraction(1, 2), [[2, 1, 1, 0], [2, 0, -1, 1], [2, 0, -1, -1], [2, -1, 1, 0]]),
    ),
}


class Figure(NamedTuple):
    """The parameters of BANK's figure 2.8, and the gain by which its analysis filters differ."""

    k: tuple[Fraction, ...]
    d: Fraction
    gain: Fraction


def _cross(stage: Stage) -> tuple[Fraction, Fraction]:
    """What the three lifting steps take of a sample itself, and of its mirror image."""
    c = Fraction(stage.cross, ONE)
    return (1 + c**2) / (1 - c**2), 2 * c / (1 - c**2)


def _stage_steps(stage: Stage, bands: int) -> list[Invertible]:
    identity = np.eye(bands, dtype=object)
    reversal = identity[::-1]
    own, mirrored = (np.array(each) for each in _cross(stage))
    steps = [(own * identity + mirrored * reversal, own * identity - mirrored * reversal)]
    differences = identity - reversal
    for shear, pair in zip(stage.shears, (0, 1, 0), strict=False):
        change = np.outer(differences[pair], differences[1 - pair]) * np.array(Fraction(shear, ONE))
        steps.append((identity + change, identity - change))
    if stage.reverses:
        steps.append((reversal, reversal))
    return [(scaled(1, step), scaled(1, inverse)) for step, inverse in steps]


def _half_block_back(bands: int) -> Invertible:
    """The second half of the previous block, then the first half of this one."""
    half = bands // 2
    shift = np.roll(diagonal([1] * half + [delay(bands)] * half), half, axis=0)
    return shift, shift


@implements("I.8")
def exact_bank(lattice: Lattice) -> Bank:
    """The causal filters, from the lowest band to the highest, of L = bands · stages taps.

    Sample j of an integer band is the output of its filter at bands · j + (L + bands)/2 − 1.
    """
    bands = lattice.bands
    newest_last = diagonal([1] * bands)[::-1]
    steps = [(newest_last, newest_last), *_stage_steps(lattice.stages[0], bands)]
    for stage in lattice.stages[1:]:
        steps += [_half_block_back(bands), *_stage_steps(stage, bands)]
    matrices, inverses = zip(_BUTTERFLIES[bands], *reversed(steps), strict=True)
    return bank_of(product(matrices), inverse_of_product(inverses))


@implements("I.8")
def figure_of(lattice: Lattice) -> Figure:
    """The lattice of BANK that a two-band lattice stands for."""
    if lattice.bands != 2:
        raise InputError(f"BANK's figure 2.8 has 2 bands, not {lattice.bands}")
    k, gain = [], Fraction(1, 2)
    for number, stage in enumerate(lattice.stages, start=1):
        own, mirrored = _cross(stage)
        # The step to the next stage swaps the two samples, unless a reversal undoes that.
        if number < len(lattice.stages) and not stage.reverses:
            own, mirrored = mirrored, own
        if not own:
            raise InputError(f"stage {number} only passes its samples on, so its k is infinite")
        k.append(mirrored / own)
        gain *= own
    return Figure(tuple(k), Fraction(2 if lattice.stages[-1].reverses else -2), gain)
