"""Two bands in direct, polyphase and lattice form, against simulation in the time domain."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from sbvc.design.theory import direct, lattice, polyphase, two_band
from sbvc.design.theory.direct import Bank
from sbvc.design.theory.polynomials import Poly, delay, diagonal, matrix
from sbvc.errors import InputError
from simulated_banks import (
    LE_GALL,
    convolved,
    gated,
    noise,
    random_bank,
    reconstructs,
    scaled,
    simulated,
)

SAMPLES = noise(13)
S = Poly(SAMPLES)
ANY = random_bank((2, 2))
D = Fraction(-3, 7)
IDENTITY = diagonal([1, 1])
#: Analysis pairs with a and L; only the first two reconstruct.
PAIRS = [
    (LE_GALL.h, 2, 6),
    ((Poly([1, 3, 3, 1]), Poly([1, 3, -3, -1])), Fraction(-1, 16), 4),
    (LE_GALL.h, -2, 6),
    (LE_GALL.h, 2, 5),
    (LE_GALL.h, 2, 20),
    ((LE_GALL.h[0], LE_GALL.h[1] + delay(9)), 2, 6),
    (ANY.h, 2, 6),
    ((Poly([1]), Poly([1])), 2, 2),
]
VERDICTS = [True, True, *[False] * 6]


@pytest.mark.equation("BANK-2.4", "SUB-5.2")
def test_resampling_zeroes_the_odd_samples():
    assert two_band.resampled(S) == Poly(gated(SAMPLES, 2))
    assert two_band.with_alias(S) == Poly(2 * each for each in gated(SAMPLES, 2))


@pytest.mark.equation("BANK-2.3", "BANK-2.5", "SUB-5.1", "SUB-5.3")
def test_the_output_is_that_of_a_simulation():
    assert two_band.output(ANY, S) == direct.round_trip(ANY, S) == simulated(ANY, SAMPLES)


@pytest.mark.equation("BANK-2.6", "SUB-5.4")
def test_the_aliasing_is_the_part_that_changes_sign_when_the_input_moves():
    signal, aliasing = two_band.output_parts(ANY, S)
    assert signal + aliasing == simulated(ANY, SAMPLES)
    assert signal - aliasing == Poly(simulated(ANY, [0, *SAMPLES]).taps[1:])


@pytest.mark.equation("BANK-2.7", "BANK-2.8", "BANK-2.9")
def test_a_bank_without_aliasing_is_shift_invariant():
    free = two_band.alias_free_bank(ANY.h, D)
    unsigned = replace(free, g=(free.g[0], -free.g[1]))
    for bank, expected in ((free, True), (unsigned, False), (ANY, False)):
        moved = Poly(simulated(bank, [0, *SAMPLES]).taps[1:])
        assert two_band.cancels_aliasing(bank) == (moved == simulated(bank, SAMPLES)) == expected
    assert two_band.alias_free_bank(LE_GALL.h, 2) == LE_GALL


@pytest.mark.equation("BANK-2.10", "SUB-5.5")
def test_a_known_perfect_bank_delays_by_its_length_less_one():
    assert direct.perfect_output(S, 6) == simulated(LE_GALL, SAMPLES)


@pytest.mark.equation("BANK-2.11", "BANK-2.12", "BANK-2.13", "SUB-5.6", "SUB-5.10")
@pytest.mark.parametrize(("pair", "expected"), list(zip(PAIRS, VERDICTS, strict=True)))
def test_each_condition_holds_just_when_the_bank_reconstructs(pair, expected):
    h, a, length = pair
    bank = two_band.alias_free_bank(h, a)
    assert reconstructs(bank, length) == expected
    assert two_band.signal_is_delayed(bank, length) == expected
    assert two_band.analysis_is_invertible(h, a, length) == expected
    assert two_band.scaled_product_meets(h, a, length) == expected
    assert two_band.product_meets(h, Fraction(2) / a, length) == expected
    assert two_band.solves_system(bank, length) == expected


@pytest.mark.equation("SUB-5.6")
def test_the_system_also_asks_for_no_aliasing():
    even_samples_only = Bank((Poly([1]), Poly()), (Poly([0, 2]), Poly()))
    assert two_band.signal_is_delayed(even_samples_only, 2)
    assert not two_band.solves_system(even_samples_only, 2)


@pytest.mark.equation("SUB-5.7")
def test_the_rational_filters_undo_any_analysis():
    numerators, divisor = two_band.rational_synthesis(ANY.h, 6)
    undivided = simulated(Bank(ANY.h, numerators), SAMPLES)
    assert divmod(undivided, divisor) == (Poly([0] * 5 + SAMPLES), Poly())


@pytest.mark.equation("SUB-5.8", "SUB-5.9")
def test_finite_synthesis_filters_reconstruct():
    h = D * LE_GALL.h[0], LE_GALL.h[1]
    assert reconstructs(two_band.finite_bank(h, 6), 6)
    assert reconstructs(Bank(h, two_band.synthesis_taps(h, D)), 6)
    for other, length in ((ANY.h, 6), (h, 4), ((S, S), 6)):
        with pytest.raises(InputError, match="not a delay"):
            two_band.finite_bank(other, length)


@pytest.mark.equation("BANK-2.14", "BANK-2.15")
def test_bank_1_the_lattice_has_linear_phase_with_an_antisymmetric_high_pass():
    bank, angles = lattice.lattice_bank(noise(4), D), np.linspace(0.1, 3, 9)
    for taps, sign in zip((*bank.h, *bank.g, ANY.h[0]), (1, -1, 1, -1, 0), strict=True):
        centred = np.exp(-1j * np.outer(angles, np.arange(len(taps.taps)) - 3.5))
        response = centred @ np.array(taps.taps, float)
        found = int(np.allclose(response.imag, 0)) - int(np.allclose(response.real, 0))
        assert direct.symmetry(taps, 8) == found == sign
    assert direct.symmetry(Poly([1, 1, 5]), 2) == 0


def test_bank_1_symmetric_filters_of_even_length_lose_the_highest_frequency():
    half = noise(3)
    assert not any(convolved(half + half[::-1], [1, -1] * 9)[5:18])


@pytest.mark.equation("BANK-2.16", "BANK-2.17", "BANK-2.19", "BANK-2.21")
def test_the_places_of_the_polyphase_components():
    filters = Poly([1, 2, 3, 4]), Poly([5, 6, 7, 8])
    a, b, c, d = (Poly([first, 0, first + 2]) for first in (1, 2, 5, 6))
    assert polyphase.components(filters[0]) == [a, b]
    assert polyphase.analysis_matrix(filters).tolist() == [[a, b], [c, d]]
    assert polyphase.synthesis_matrix(filters).tolist() == [[b, d], [a, c]]


@pytest.mark.equation("BANK-2.16", "BANK-2.17", "BANK-2.18", "BANK-2.19", "BANK-2.20", "BANK-2.21")
@pytest.mark.parametrize("count", [2, 3, 4])
def test_the_polyphase_form_is_the_direct_form(count):
    bank = random_bank((count,) * count, 7)
    x = polyphase.filtered(polyphase.analysis_matrix(bank.h), S)
    assert x == [Poly(convolved(h.taps, SAMPLES)) for h in bank.h]
    upsampled = [Poly(gated(each.taps, count)) for each in x]
    merged = polyphase.merged(polyphase.synthesis_matrix(bank.g), upsampled)
    assert merged == simulated(bank, SAMPLES)


@pytest.mark.equation("BANK-2.22")
@pytest.mark.parametrize("pair", PAIRS)
def test_the_matrices_are_inverse_just_when_the_bank_reconstructs(pair):
    h, a, length = pair
    bank = two_band.alias_free_bank(h, a)
    matrices = polyphase.analysis_matrix(bank.h), polyphase.synthesis_matrix(bank.g)
    assert polyphase.are_inverse(*matrices, length) == reconstructs(bank, length)


def flow_graph(k, d, samples):
    """Figure 2.8 at the low rate: the pair of subband samples for each pair of input samples."""
    stored, pairs = [0] * len(k), []
    samples = [0, *samples, *[0] * (2 * len(k) + 1)]
    for lower, upper in zip(samples[::2], samples[1::2], strict=False):
        for stage, each in enumerate(k):
            if stage:
                lower, stored[stage] = stored[stage], lower
            upper, lower = upper + each * lower, lower + each * upper
        pairs.append((upper + lower, d * (upper - lower)))
    return [Poly(band) for band in zip(*pairs, strict=True)]


@pytest.mark.equation("BANK-2.23", "BANK-2.24", "BANK-2.25", "BANK-2.26")
@pytest.mark.parametrize("stages", [1, 2, 4])
def test_lattice_polyphase_and_direct_form_give_the_same_subbands(stages):
    k = noise(stages)
    expected = flow_graph(k, D, SAMPLES)
    x = polyphase.filtered(lattice.analysis_lattice(k, D), S)
    assert [each.decimated(2) for each in x] == expected
    assert direct.analyse(lattice.lattice_bank(k, D), S) == expected


@pytest.mark.equation("BANK-2.27", "BANK-2.28", "BANK-2.29")
@pytest.mark.parametrize("stages", [1, 2, 4])
def test_the_synthesis_lattice_undoes_the_flow_graph(stages):
    k, length = noise(stages), 2 * stages
    upsampled = [band.expanded(2) for band in flow_graph(k, D, SAMPLES)]
    by_cramer = lattice.delayed_inverse(lattice.analysis_lattice(k, D), length)
    for synthesis in (lattice.synthesis_lattice(k, D), by_cramer):
        assert polyphase.merged(synthesis, upsampled) == Poly([0] * (length - 1) + SAMPLES)
    assert reconstructs(lattice.lattice_bank(k, D), length)


@pytest.mark.equation("BANK-2.28", "BANK-2.30", "BANK-2.31", "BANK-2.32")
def test_each_stage_times_its_inverse():
    cross, final = lattice.inverse_cross_stage(D), lattice.inverse_final_stage(D)
    assert (cross @ matrix([[1, D], [D, 1]]) == IDENTITY).all()
    assert (final @ matrix([[1, 1], [D, -D]]) == IDENTITY).all()
    delayed = lattice.inverse_delay_stage() @ diagonal([1, scaled(1, 0, 0, 1)])
    assert (delayed == diagonal([delay(2)] * 2)).all()
    both = lattice.final_stage(D) @ lattice.cross_stage(D)
    assert (lattice.inverse_of_product([final, cross]) @ both == IDENTITY).all()


@pytest.mark.parametrize(("k", "d"), [(1, D), (-1, D), (D, 0)])
def test_bank_2_the_values_without_an_inverse(k, d):
    with pytest.raises(InputError, match="no inverse"):
        lattice.synthesis_lattice([D, k], d)
    with pytest.raises(InputError, match="not a delay"):
        lattice.delayed_inverse(lattice.analysis_lattice([D, k], d), 4)
