"""The polyphase form of a uniform bank. BANK prints it for N = 2; here N is any number.

The entries of a polyphase matrix are functions of z^N, written out as polynomials in z.
"""

from collections.abc import Sequence

import numpy as np

from sbvc.design.theory.direct import Bank
from sbvc.design.theory.polynomials import Poly, Polys, delay, diagonal, matrix, total, vector
from sbvc.marks import implements


@implements("I.3", "BANK-2.16", "BANK-2.17")
def components(taps: Poly, count: int = 2) -> list[Poly]:
    """The Xk(z^count) of X(z) = Σ z^-k · Xk(z^count)."""
    return [taps.decimated(count, k).expanded(count) for k in range(count)]


@implements("I.3", "BANK-2.19")
def analysis_matrix(h: Sequence[Poly]) -> Polys:
    """A row for each band, a column for each phase."""
    return matrix(components(each, len(h)) for each in h)


@implements("I.3", "BANK-2.21")
def synthesis_matrix(g: Sequence[Poly]) -> Polys:
    """A column for each band, a row for each phase, the last phase first."""
    return matrix(components(each, len(g))[::-1] for each in g).T


def _delay_chain(count: int) -> Polys:
    return vector(delay(k) for k in range(count))


@implements("I.3", "BANK-2.18")
def filtered(analysis: Polys, s: Poly) -> list[Poly]:
    """The outputs Xn of the analysis filters, before decimation."""
    return list(analysis @ _delay_chain(len(analysis)) * vector([s]))


@implements("I.3", "BANK-2.20")
def merged(synthesis: Polys, upsampled: Sequence[Poly]) -> Poly:
    """The output for the upsampled subbands X'n."""
    return total(_delay_chain(len(synthesis))[::-1] * (synthesis @ vector(upsampled)))


@implements("I.3", "BANK-2.22")
def are_inverse(analysis: Polys, synthesis: Polys, length: int) -> bool:
    count = len(analysis)
    return np.array_equal(analysis @ synthesis, diagonal([delay(length - count)] * count))


def bank_of(analysis: Polys, synthesis: Polys) -> Bank:
    """The direct form of two polyphase matrices."""
    count = len(analysis)
    chain = _delay_chain(count)
    return Bank(tuple(analysis @ chain), tuple(chain[::-1] @ synthesis), (count,) * count)
