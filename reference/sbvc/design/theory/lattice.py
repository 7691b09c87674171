"""BANK's linear-phase lattice of two bands (figure 2.8), and its inverse.

`k` holds k1, k3, … k(L−1), so the filters have L = 2 · len(k) taps.
"""

from collections.abc import Sequence
from fractions import Fraction

from sbvc.design.theory.direct import Bank
from sbvc.design.theory.polynomials import Polys, delay, diagonal, matrix, product, scaled
from sbvc.design.theory.polyphase import bank_of
from sbvc.errors import InputError
from sbvc.marks import implements


@implements("I.4", "BANK-2.23")
def cross_stage(k: Fraction) -> Polys:
    return matrix([[1, k], [k, 1]])


@implements("I.4", "BANK-2.24")
def delay_stage() -> Polys:
    return diagonal([1, delay(2)])


@implements("I.4", "BANK-2.25")
def final_stage(d: Fraction) -> Polys:
    return matrix([[1, 1], [d, -d]])


@implements("I.4", "BANK-2.26")
def analysis_lattice(k: Sequence[Fraction], d: Fraction) -> Polys:
    """The analysis polyphase matrix, with the stages of erratum BANK 2."""
    stages = [cross_stage(k[0])]
    for each in k[1:]:
        stages = [cross_stage(each), delay_stage(), *stages]
    return product([final_stage(d), *stages])


@implements("I.4", "BANK-2.27")
def delayed_inverse(analysis: Polys, length: int) -> Polys:
    """z^-(length − 2) times the inverse of any 2×2 polyphase matrix, by Cramer's rule."""
    (a, b), (c, d) = analysis
    determinant = a * d - b * c
    gain = determinant.tap(length - 2)
    if not gain or determinant != gain * delay(length - 2):
        raise InputError(f"the determinant of the matrix is not a delay of {length - 2} samples")
    return scaled(1 / gain, [[d, -b], [-c, a]])


@implements("I.4", "BANK-2.28")
def inverse_of_product(inverses: Sequence[Polys]) -> Polys:
    """The inverse of A · B · …, from the inverses of A, B, … in that order."""
    return product(inverses[::-1])


@implements("I.4", "BANK-2.29")
def synthesis_lattice(k: Sequence[Fraction], d: Fraction) -> Polys:
    """The synthesis polyphase matrix."""
    inverses = [inverse_cross_stage(k[0])]
    for each in k[1:]:
        inverses = [inverse_cross_stage(each), inverse_delay_stage(), *inverses]
    return inverse_of_product([inverse_final_stage(d), *inverses])


@implements("I.4", "BANK-2.30")
def inverse_cross_stage(k: Fraction) -> Polys:
    if abs(k) == 1:
        raise InputError(f"a lattice stage with the coefficient {k} has no inverse")
    return scaled(Fraction(1, 1 - k**2), [[1, -k], [-k, 1]])


@implements("I.4", "BANK-2.31")
def inverse_delay_stage() -> Polys:
    """The inverse of the delay stage, made causal by z^-2."""
    return diagonal([delay(2), 1])


@implements("I.4", "BANK-2.32")
def inverse_final_stage(d: Fraction) -> Polys:
    if not d:
        raise InputError("a final stage with the gain 0 has no inverse")
    return scaled(Fraction(1, 2 * d), [[d, 1], [d, -1]])


def lattice_bank(k: Sequence[Fraction], d: Fraction) -> Bank:
    """The direct form of the lattice."""
    return bank_of(analysis_lattice(k, d), synthesis_lattice(k, d))
