"""N bands in the z-domain, with any decimation factors.

X(z · e^(−j2πk/M)) has complex taps. They stay exact as the coefficients of 1, w, w², … for a root
of unity w = e^(j2π/order), reduced by w's minimal polynomial so that each value has one form.
Such a value is a vector of `Poly`; for order 4 it holds the real and the imaginary part.
"""

import math
from fractions import Fraction
from functools import cache

from sbvc.design.theory.direct import Bank
from sbvc.design.theory.polynomials import Poly, Polys, delay, total, vector
from sbvc.marks import implements


@cache
def _cyclotomic(order: int) -> Poly:
    """The minimal polynomial of w: what its lower divisors' polynomials leave of w^order − 1."""
    rest = delay(order) - delay(0)
    for divisor in range(1, order):
        if order % divisor == 0:
            rest, _ = divmod(rest, _cyclotomic(divisor))
    return rest


def modulated(x: Poly, shift: Fraction, order: int) -> Polys:
    """X(z · e^(−j2π · shift)), where shift is a multiple of 1/order."""
    minimal = _cyclotomic(order)
    powers = [divmod(delay(power), minimal)[1] for power in range(order)]
    turns = [powers[int(m * shift * order) % order] for m in range(len(x.taps))]
    return vector(
        Poly(tap * turn.tap(part) for tap, turn in zip(x.taps, turns, strict=True))
        for part in range(len(minimal.taps) - 1)
    )


@implements("I.5", "BANK-2.35")
def resampled(x: Poly, factor: int) -> Poly:
    """x after decimation and upsampling. All but the rational part of the sum cancels."""
    copies = [modulated(x, Fraction(k, factor), factor) for k in range(factor)]
    return Fraction(1, factor) * total(copy[0] for copy in copies)


def signal_term(bank: Bank) -> Poly:
    """The factor of S(z) in the output."""
    return total(Fraction(1, factor) * h * g for h, g, factor in bank.bands)


def alias_terms(bank: Bank) -> dict[Fraction, Polys]:
    """For each shift k/Mn, the factor of S(z · e^(−j2πk/Mn)), summed over the bands that have it.

    The order of w is the least common multiple of the decimation factors.
    """
    order = math.lcm(*bank.factors)
    terms: dict[Fraction, Polys] = {}
    for h, g, factor in bank.bands:
        for shift in (Fraction(k, factor) for k in range(1, factor)):
            term = modulated(h, shift, order) * vector([Fraction(1, factor) * g])
            terms[shift] = terms[shift] + term if shift in terms else term
    return terms


@implements("I.5", "BANK-2.36")
def output_parts(bank: Bank, s: Poly) -> tuple[Poly, Poly]:
    """The signal and the aliasing, which add up to the output."""
    aliasing = total(
        Fraction(1, factor) * g * modulated(h * s, Fraction(k, factor), factor)[0]
        for h, g, factor in bank.bands
        for k in range(1, factor)
    )
    return signal_term(bank) * s, aliasing


@implements("I.5", "BANK-2.37")
def cancels_aliasing(bank: Bank) -> bool:
    """Whether each alias term is 0 by itself (erratum BANK 3)."""
    return not any(part for term in alias_terms(bank).values() for part in term)


@implements("I.5", "BANK-2.38")
def signal_is_delayed(bank: Bank, length: int) -> bool:
    return signal_term(bank) == delay(length - 1)
