"""A bank of N bands in direct form: filter, decimate, upsample, filter, add."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from sbvc.design.theory.polynomials import Poly, delay, total
from sbvc.marks import implements


@dataclass(frozen=True)
class Bank:
    """For each band n: the analysis filter Hn, the synthesis filter Gn and the decimation Mn."""

    h: Sequence[Poly]
    g: Sequence[Poly]
    factors: Sequence[int] = (2, 2)

    @property
    def bands(self) -> list[tuple[Poly, Poly, int]]:
        return list(zip(self.h, self.g, self.factors, strict=True))


def analyse(bank: Bank, s: Poly) -> list[Poly]:
    return [(h * s).decimated(factor) for h, _, factor in bank.bands]


def synthesise(bank: Bank, subbands: Sequence[Poly]) -> Poly:
    pairs = zip(bank.bands, subbands, strict=True)
    return total(g * subband.expanded(factor) for (_, g, factor), subband in pairs)


@implements("I.1", "BANK-2.3", "BANK-2.34", "SUB-5.1")
def round_trip(bank: Bank, s: Poly) -> Poly:
    """The output when synthesis gets the subbands just as analysis made them."""
    return synthesise(bank, analyse(bank, s))


@implements("I.1", "BANK-2.10", "SUB-5.5")
def perfect_output(s: Poly, length: int) -> Poly:
    """What a perfectly reconstructing bank with filters of `length` taps makes of s."""
    return delay(length - 1) * s


@implements("I.1", "BANK-2.33")
def is_critically_sampled(factors: Sequence[int]) -> bool:
    return sum(Fraction(1, factor) for factor in factors) == 1


@implements("I.1", "BANK-2.14", "BANK-2.15")
def symmetry(taps: Poly, length: int) -> int:
    """1 if x(m) = x(length − 1 − m), −1 if the sign turns (erratum BANK 1), and otherwise 0."""
    indices = range(max(length, len(taps.taps)))
    for sign in (1, -1):
        if all(taps.tap(m) == sign * taps.tap(length - 1 - m) for m in indices):
            return sign
    return 0
