"""Filter banks run sample by sample on lists of fractions, and banks to run."""

import random
from fractions import Fraction

from sbvc.design.theory.direct import Bank
from sbvc.design.theory.polynomials import Poly


def noise(count, seed=0):
    draw = random.Random(seed)
    return [Fraction(draw.choice((-1, 1)) * draw.randint(1, 99), 101) for _ in range(count)]


def convolved(taps, samples):
    out = [0] * (len(taps) + len(samples))
    for i, tap in enumerate(taps):
        for j, sample in enumerate(samples):
            out[i + j] += tap * sample
    return out


def gated(samples, factor):
    return [0 if m % factor else sample for m, sample in enumerate(samples)]


def simulated(bank, samples):
    out = [0] * (len(samples) + max(len(h.taps) + len(g.taps) for h, g, _ in bank.bands))
    for h, g, factor in bank.bands:
        for m, value in enumerate(convolved(g.taps, gated(convolved(h.taps, samples), factor))):
            out[m] += value
    return Poly(out)


def reconstructs(bank, length):
    samples = noise(25)
    return simulated(bank, samples) == Poly([0] * (length - 1) + samples)


def random_bank(factors, length=6):
    filters = [Poly(noise(length, seed)) for seed in range(1, 2 * len(factors) + 1)]
    return Bank(filters[::2], filters[1::2], factors)


def scaled(divisor, *taps):
    return Poly(Fraction(tap, divisor) for tap in taps)


#: LeGall's 5/3 pair, placed as in SUB (5.11) with L = 6; c is 1.
LE_GALL = Bank(
    (scaled(4, 0, 0, 1, 2, 1), scaled(8, -1, -2, 6, -2, -1)),
    (scaled(4, -1, 2, 6, 2, -1), scaled(2, 0, 0, -1, 2, -1)),
)
