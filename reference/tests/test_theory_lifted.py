"""The exact lattice of N bands, and the integer lattice that realises it."""

import numpy as np
import pytest

from sbvc.design.theory import direct, n_band, polyphase
from sbvc.design.theory.lattice import lattice_bank
from sbvc.design.theory.lifted import exact_bank, figure_of
from sbvc.errors import InputError
from sbvc.tools.lattice import Lattice, Stage, analyse_columns, synthesise_columns
from simulated_banks import reconstructs

HEIGHT = 96


def random_lattice(bands, count, seed):
    rng = np.random.default_rng([bands, count, seed])
    stages = [
        Stage(
            int(rng.integers(-512, 512)),
            bool(seed >> index & 1),
            tuple(rng.integers(-1024, 1024, 3 * (bands == 4)).tolist()),
        )
        for index in range(count)
    ]
    return Lattice(bands, tuple(stages))


def lattices(*band_counts):
    shapes = [(1, 0), (1, 1), (2, 1), (2, 2), (3, 0), (3, 5), (4, 6)]
    cases = [(bands, *shape) for bands in band_counts for shape in shapes]
    return pytest.mark.parametrize(
        "lattice", [random_lattice(*case) for case in cases], ids=map(str, cases)
    )


@pytest.mark.equation("BANK-2.14", "BANK-2.15", "BANK-2.22", "BANK-2.37", "BANK-2.38")
@lattices(2, 4)
def test_the_filters_have_linear_phase_and_reconstruct(lattice):
    bank, length = exact_bank(lattice), lattice.bands * len(lattice.stages)
    for filters in (bank.h, bank.g):
        assert [direct.symmetry(each, length) for each in filters] == [1, -1] * (lattice.bands // 2)
    assert n_band.cancels_aliasing(bank)
    assert n_band.signal_is_delayed(bank, length)
    assert reconstructs(bank, length)
    matrices = polyphase.analysis_matrix(bank.h), polyphase.synthesis_matrix(bank.g)
    assert polyphase.are_inverse(*matrices, length)


def filtered(taps, samples, start):
    return np.convolve(np.array(taps.taps, float), samples)[start : start + HEIGHT]


def assert_close(integers, exact, margin):
    """Inside the margins, up to the rounding of the samples and of `Stage.back`."""
    error = np.abs(integers - exact)[margin:-margin].max()
    assert error <= 1 + np.abs(exact).max() / 500


@lattices(2, 4)
def test_the_integer_lattice_runs_these_filters(lattice):
    bank, count = exact_bank(lattice), lattice.bands
    length = count * len(lattice.stages)
    samples = np.random.default_rng(0).integers(-4096, 4096, HEIGHT, np.int32)
    for h, band in zip(bank.h, analyse_columns(samples[:, None], lattice), strict=True):
        exact = filtered(h, samples, (length + count) // 2 - 1)[::count]
        assert_close(band[:, 0], exact, len(lattice.stages))
    upsampled = [np.kron(samples[n::count], np.eye(count)[0]) for n in range(count)]
    pairs = zip(bank.g, upsampled, strict=True)
    exact = sum(filtered(g, band, (length - count) // 2) for g, band in pairs)
    bands = [samples[n::count, None] for n in range(count)]
    assert_close(synthesise_columns(bands, lattice)[:, 0], exact, length)


@pytest.mark.equation("BANK-2.26", "BANK-2.29")
@lattices(2)
def test_two_bands_are_the_lattice_of_figure_2_8(lattice):
    k, d, gain = figure_of(lattice)
    printed, bank = lattice_bank(k, d), exact_bank(lattice)
    assert [gain * h for h in printed.h] == list(bank.h)
    assert [gain * g for g in bank.g] == list(printed.g)


@pytest.mark.parametrize(
    ("lattice", "reason"),
    [(Lattice(4, (Stage(1),)), "not 4"), (Lattice(2, (Stage(0), Stage(1))), "stage 1 .* infinite")],
)
def test_what_figure_2_8_cannot_show(lattice, reason):
    with pytest.raises(InputError, match=reason):
        figure_of(lattice)
