"""SUB's appendix A: its proofs, and the partner of a low-pass."""

import itertools
from fractions import Fraction

import numpy as np
import pytest

from sbvc.design.theory import padding, two_band
from sbvc.design.theory.linear import solve
from sbvc.design.theory.partner import partner
from sbvc.design.theory.polynomials import Poly
from sbvc.errors import InputError
from simulated_banks import LE_GALL, convolved, noise, reconstructs

LENGTHS = [4, 6, 8, 10, 16]


def mirrored(half):
    return [*half, *half[-2::-1]]


def f(h1, h2):
    return convolved(h1, [(-1) ** m * tap for m, tap in enumerate(h2)])


def unknowns(length):
    return np.array(noise(length // 2, 1)), np.array(noise(length // 2, 2))


@pytest.mark.equation("SUB-A.1")
@pytest.mark.parametrize("length", LENGTHS)
def test_the_rows_are_the_odd_taps_of_the_product_filter(length):
    h1, h2 = np.array(noise(length, 1)), np.array(noise(length, 2))
    rows = padding.rows((np.eye(length, dtype=int),) * 2)
    expected = dict(list(enumerate(f(h1, h2)))[1:-1:2])
    assert {at: h1 @ row @ h2 for at, row in rows.items()} == expected
    (p, q), (u, v) = np.random.default_rng(0).integers(-3, 4, (2, length, 2)), (h1[:2], h2[:2])
    expected = dict(list(enumerate(f(p @ u, q @ v)))[1:-1:2])
    assert {at: u @ row @ v for at, row in padding.rows((p, q)).items()} == expected


@pytest.mark.equation("SUB-A.2", "SUB-A.3")
@pytest.mark.parametrize("length", LENGTHS)
@pytest.mark.parametrize("at_start", [True, False])
def test_zeros_at_the_same_end_leave_no_solution(length, at_start):
    patterns, (u, v) = padding.same_end(length, at_start=at_start), unknowns(length)
    h1, h2 = ([0, *mirrored(each)] if at_start else [*mirrored(each), 0] for each in (u, v))
    assert ((patterns[0] @ u).tolist(), (patterns[1] @ v).tolist()) == (h1, h2)
    clash = length + 1 if at_start else length - 3
    assert padding.contradictions(patterns) == [clash]
    assert f(h1, h2)[clash] == f(h1, h2)[length - 1] != 0
    rows = padding.rows(patterns)
    assert solve([u @ row for row in rows.values()], [at == length - 1 for at in rows]) is None


@pytest.mark.equation("SUB-A.3")
def test_a_search_finds_solutions_only_with_zeros_at_opposite_ends():
    filters = [mirrored(half) for half in itertools.product(range(-1, 2), repeat=3)]
    solvable = set()
    for h1, h2, (i, j) in itertools.product(filters, filters, np.ndindex(2, 2)):
        odd = f([0] * i + h1 + [0] * (1 - i), [0] * j + h2 + [0] * (1 - j))[1::2]
        if np.flatnonzero(odd).tolist() == [2]:
            solvable.add((i, j))
    assert solvable == {(0, 1), (1, 0)}
    assert padding.contradictions(padding.opposite_ends(6)) == []


@pytest.mark.equation("SUB-A.3")
def test_a_row_of_the_opposite_sign_contradicts_too():
    h1, h2 = np.array([0, 1, 2, 0, -2, -1]), np.array([0, 3, 1, 5, 1, 3])
    assert f(h1, h2)[7] == -f(h1, h2)[5] != 0
    assert padding.contradictions((h1[:, None], h2[:, None])) == [7]


@pytest.mark.equation("SUB-A.4", "SUB-A.5")
@pytest.mark.parametrize("length", LENGTHS)
def test_the_rows_with_zeros_at_opposite_ends(length):
    u, v = unknowns(length)
    placed, (p, q) = ([0, *mirrored(u)], [*mirrored(v), 0]), padding.opposite_ends(length)
    assert ((p @ u).tolist(), (q @ v).tolist()) == placed
    taps = f(*placed)
    inner = [u @ row @ v for row in padding.inner_rows(length)]
    assert inner == [taps[length + 1], taps[length - 1]]
    assert abs(inner[0]) != abs(inner[1])
    assert [u @ row @ v for row in padding.outer_rows(length)] == [u[0] * v[0]] * 2


@pytest.mark.equation("SUB-A.6", "SUB-A.7", "SUB-5.11")
@pytest.mark.parametrize("length", LENGTHS)
def test_the_shortened_filters_leave_one_degree_of_freedom(length):
    patterns, (u, v) = padding.shortened(length), unknowns(length)
    h1, h2 = mirrored(u[1:]), mirrored(v)
    placed = [0, 0, *h1, 0], [*h2, 0]
    assert ((patterns[0] @ u[1:]).tolist(), (patterns[1] @ v).tolist()) == placed
    assert padding.padded(h1, h2) == tuple(map(Poly, placed))
    assert padding.unpadded([Poly(each) for each in placed], length) == (h1, h2)
    system = np.array([u[1:] @ row for row in padding.rows(patterns).values()], float)
    assert np.linalg.matrix_rank(system) == length // 2 - 1


def test_padding_refuses_other_lengths():
    with pytest.raises(InputError, match="3 and 3 taps"):
        padding.padded([1, 2, 1], [1, 2, 1])


@pytest.mark.equation("SUB-A.1")
@pytest.mark.parametrize(
    ("low", "high"),
    [
        ("-12 -10 79 142", "94336/10719 235840/32157 -1504/81 -2293888/32157 4744256/32157"),
        ("-29 0 88 138", "928/69 0 -1888/69 -64 3584/23"),
        ("0 0 64 128", "-32 -64 192"),
    ],
    ids=["optimised", "mpeg-sif", "LeGall"],
)
def test_the_partners_of_known_filters(low, high):
    h1, h2 = (mirrored([Fraction(tap) / 256 for tap in each.split()]) for each in (low, high))
    assert list(partner(h1)) == h2


@pytest.mark.equation("SUB-A.1", "SUB-5.11")
@pytest.mark.parametrize("taps", [1, 3, 5, 7, 9, 21])
def test_any_low_pass_reconstructs_with_its_partner(taps):
    h1 = mirrored(noise(taps // 2 + 1, taps))
    h2 = partner(h1)
    assert sum(h2) == 0
    c = (-1) ** (taps // 2 + 1)
    assert reconstructs(two_band.alias_free_bank(padding.padded(h1, h2), 2 * c), taps + 3)


def test_le_galls_pair_is_placed_as_sub_places_its_own():
    h1 = [Fraction(tap, 4) for tap in (1, 2, 1)]
    assert padding.padded(h1, partner(h1)) == LE_GALL.h


@pytest.mark.parametrize(
    ("low", "reason"),
    [
        ([], "0 taps"),
        ([1, 1], "odd number"),
        ([1, 2, 3], "tap 1 is 1, but tap 3 is 3"),
        ([0], "sum to 0"),
        ([1, -2, 1], "sum to 0"),
        ([1, 0, 1], "share a zero"),
        ([1, 2, 2, 2, 1], "share a zero"),
    ],
)
def test_a_filter_without_a_partner_is_refused_with_the_reason(low, reason):
    with pytest.raises(InputError, match=reason):
        partner(low)
