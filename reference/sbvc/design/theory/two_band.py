"""Two bands in the z-domain. BANK numbers them 0 and 1, as here; SUB numbers them 1 and 2."""

from collections.abc import Sequence
from fractions import Fraction

from sbvc.design.theory.direct import Bank
from sbvc.design.theory.polynomials import Number, Poly, delay, matrix, total, vector
from sbvc.errors import InputError
from sbvc.marks import implements

HALF = Fraction(1, 2)


@implements("I.2", "SUB-5.2")
def with_alias(x: Poly) -> Poly:
    """The transform of (1 + (−1)^m) · x(m)."""
    return x + x.alternated()


@implements("I.2", "BANK-2.4")
def resampled(x: Poly) -> Poly:
    """x after decimation and upsampling by 2."""
    return HALF * with_alias(x)


@implements("I.2", "BANK-2.5", "SUB-5.3")
def output(bank: Bank, s: Poly) -> Poly:
    return HALF * total(g * (h * s + h.alternated() * s.alternated()) for h, g, _ in bank.bands)


def signal_term(bank: Bank) -> Poly:
    """The factor of S(z) in the output."""
    return HALF * total(g * h for h, g, _ in bank.bands)


def alias_term(bank: Bank) -> Poly:
    """The factor of S(−z) in the output."""
    return HALF * total(g * h.alternated() for h, g, _ in bank.bands)


@implements("I.2", "BANK-2.6", "SUB-5.4")
def output_parts(bank: Bank, s: Poly) -> tuple[Poly, Poly]:
    """The signal and the aliasing, which add up to the output."""
    return signal_term(bank) * s, alias_term(bank) * s.alternated()


@implements("I.2", "BANK-2.7")
def cancels_aliasing(bank: Bank) -> bool:
    return not alias_term(bank)


@implements("I.2", "BANK-2.8")
def synthesis_low(h1: Poly, a: Number) -> Poly:
    return a * h1.alternated()


@implements("I.2", "BANK-2.9")
def synthesis_high(h0: Poly, a: Number) -> Poly:
    return -a * h0.alternated()


def alias_free_bank(h: Sequence[Poly], a: Number) -> Bank:
    return Bank(h, (synthesis_low(h[1], a), synthesis_high(h[0], a)))


@implements("I.2", "BANK-2.11")
def signal_is_delayed(bank: Bank, length: int) -> bool:
    return signal_term(bank) == delay(length - 1)


def determinant(h: Sequence[Poly]) -> Poly:
    """D(z) of SUB (5.7)."""
    return h[0] * h[1].alternated() - h[0].alternated() * h[1]


@implements("I.2", "BANK-2.12")
def analysis_is_invertible(h: Sequence[Poly], a: Number, length: int) -> bool:
    """Whether `alias_free_bank(h, a)` reconstructs perfectly."""
    return a * HALF * determinant(h) == delay(length - 1)


def product_filter(h: Sequence[Poly]) -> Poly:
    """F(z), whose taps are f."""
    return h[0] * h[1].alternated()


@implements("I.2", "SUB-5.10")
def product_meets(h: Sequence[Poly], c: Number, length: int) -> bool:
    """Whether the odd taps of f are 0, but for c/2 at length − 1."""
    f = product_filter(h)
    indices = range(max(length, len(f.taps)))
    return all(f.tap(m) * (1 - (-1) ** m) == c * (m == length - 1) for m in indices)


@implements("I.2", "BANK-2.13")
def scaled_product_meets(h: Sequence[Poly], a: Number, length: int) -> bool:
    """The same condition in BANK's form, in which a stands for 2/c."""
    return product_meets((a * HALF * h[0], h[1]), 1, length)


@implements("I.2", "SUB-5.6")
def solves_system(bank: Bank, length: int) -> bool:
    modulation = matrix([bank.h, [h.alternated() for h in bank.h]])
    return list(modulation @ vector(bank.g)) == [2 * delay(length - 1), Poly()]


@implements("I.2", "SUB-5.7")
def rational_synthesis(h: Sequence[Poly], length: int) -> tuple[tuple[Poly, Poly], Poly]:
    """The numerators of both synthesis filters, signed as in erratum SUB 2, and their divisor."""
    right = 2 * delay(length - 1)
    return (right * h[1].alternated(), -right * h[0].alternated()), determinant(h)


@implements("I.2", "SUB-5.8")
def finite_bank(h: Sequence[Poly], length: int) -> Bank:
    """The perfectly reconstructing bank, where its synthesis filters are finite."""
    c = determinant(h).tap(length - 1)
    if not c or determinant(h) != c * delay(length - 1):
        raise InputError(f"the determinant of the filters is not a delay of {length - 1} samples")
    return alias_free_bank(h, 2 / c)


@implements("I.2", "SUB-5.9")
def synthesis_taps(h: Sequence[Poly], c: Fraction) -> tuple[Poly, Poly]:
    """g1 and g2 as printed: causal, and without the gain that clause 10 gives the high band."""
    return (
        Poly((-1) ** m * 2 / c * tap for m, tap in enumerate(h[1].taps)),
        Poly(-((-1) ** m) * 2 / c * tap for m, tap in enumerate(h[0].taps)),
    )
