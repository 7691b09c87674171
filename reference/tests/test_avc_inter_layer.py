"""Interpolation and inter-layer prediction, against AVC's formulas and a scalar restatement."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest

from sbvc.avc.tools import resampling
from sbvc.avc.tools.inter_layer import Up, with_inter_layer
from sbvc.avc.tools.interpolation import Interpolator
from sbvc.avc.tools.references import UNUSED, Reference
from scalar.tables import cells

HALF = Fraction(1, 2)
EXTREMES = list(product((0, 1, 128, 254, 255), repeat=4))
QUADRUPLES = EXTREMES + np.random.default_rng(0).integers(0, 256, (600, 4)).tolist()


def printed_cubic(a, b, c, d, s):
    return (
        a * (-(s**3) + 2 * s**2 - s) / 2
        + b * (3 * s**3 - 5 * s**2 + 2) / 2
        + c * (-3 * s**3 + 4 * s**2 + s) / 2
        + d * (s**3 - s**2) / 2
    )


def printed_distance(a, b, c, d, k, s=HALF):
    return s - k * Fraction(abs(c - a) - abs(d - b), 255) * s * (s - 1)


def between(a, b, c, d, warp):
    s = Fraction(round(128 * printed_distance(a, b, c, d, Fraction(warp, 100))), 128)
    return min(max((printed_cubic(a, b, c, d, min(max(s, 0), Fraction(1))) + HALF) // 1, 0), 255)


def doubled(line, size, warp):
    """14.5, as it is written."""
    out = []
    for i in range(size // 2):
        a, b, c, d = (line[min(max(i + n, 0), len(line) - 1)] for n in (-1, 0, 1, 2))
        t = min(max(64 + (8 * warp * (abs(c - a) - abs(d - b)) + 3187) // 6375, 0), 128)
        total = (-t * t * t + 256 * t * t - 16384 * t) * a + (t * t * t - 128 * t * t) * d
        total += (3 * t * t * t - 640 * t * t + 4194304) * b
        total += (-3 * t * t * t + 512 * t * t + 16384 * t) * c
        out += [b, min(max((total + (1 << 21)) >> 22, 0), 255)]
    return out


def scalar_up(plane, height, width, warp):
    rows = [doubled(row, width, warp) for row in plane.tolist()]
    columns = [doubled(column, height, warp) for column in zip(*rows, strict=True)]
    return [list(row) for row in zip(*columns, strict=True)]


def noise(seed, height, width):
    random = np.random.default_rng(seed)
    return tuple(random.integers(0, 256, (height >> n, width >> n), np.uint8) for n in (0, 1, 1))


@pytest.mark.equation("AVC-1")
@pytest.mark.equation("AVC-2")
@pytest.mark.equation("AVC-3")
@pytest.mark.equation("AVC-4")
@pytest.mark.parametrize("warp", [0, 1, 305, 1023])
def test_interpolation_equals_the_printed_formulas(warp):
    lines = resampling.interpolate_columns(np.array(QUADRUPLES, np.uint8).T, 8, warp)
    assert lines[3].tolist() == [between(*each, warp) for each in QUADRUPLES]
    assert lines[2].tolist() == [printed_cubic(*each, Fraction(0)) for each in QUADRUPLES]


@pytest.mark.equation("AVC-3", "AVC-4")
def test_every_warp_and_asymmetry_gives_the_nearest_distance():
    """The exact distance has an odd denominator, so floating point meets no tie."""
    asymmetry, warp = np.arange(-255, 256), np.arange(1024)[:, None]
    c, d, zero = np.maximum(asymmetry, 0), np.maximum(-asymmetry, 0), 0 * asymmetry
    s = 0.5 - warp / 100 * asymmetry / 255 * 0.5 * (0.5 - 1)
    found = resampling.warped_distance(zero, zero, c, d, warp)
    assert np.array_equal(found, np.rint(128 * s.clip(0, 1)))


def test_without_warp_it_is_the_plain_cubic():
    samples = np.array(QUADRUPLES)
    expected = ((samples @ [-1, 9, 9, -1] + 8) >> 4).clip(0, 255)
    assert (resampling.interpolate_columns(samples.T, 8, 0)[3] == expected).all()


def test_every_sum_fits_32_bits():
    weights = np.array(resampling.cubic_weights(np.arange(129, dtype=np.int64)))
    assert (weights.sum(axis=0) == 1 << 22).all()
    assert weights.clip(0).sum(axis=0).max() == 9 << 19
    assert 255 * (9 << 19) + (1 << 21) < 1 << 31


def test_up_equals_its_restatement_beyond_the_edges_too():
    base = noise(1, 10, 18)
    for plane, up in zip(base, resampling.upsample(base, 2, 3, 305), strict=True):
        assert up.tolist() == scalar_up(plane, *up.shape, 305)


def scalar_chroma(plane, y, x, dx, dy):
    def at(j, i):
        return int(plane[min(max(y + (dy >> 3) + j, 0), 7), min(max(x + (dx >> 3) + i, 0), 7)])

    weights_y, weights_x = (8 - dy % 8, dy % 8), (8 - dx % 8, dx % 8)
    total = sum(weights_y[j] * weights_x[i] * at(j, i) for j, i in product((0, 1), repeat=2))
    return (total + 32) >> 6


def test_up_ignores_the_vector_and_mean_follows_it():
    base, earlier = noise(2, 8, 8), noise(3, 16, 16)
    lists = [[Reference(Interpolator(earlier), 0)], []]
    _, up, mean = with_inter_layer(lists, Up(resampling.upsample(base, 1, 1, 305)))[0]
    luma, _, cr = (scalar_up(each, 2 * len(each), 2 * len(each), 305) for each in base)
    block = np.array([4]), np.array([8]), np.array([[-12, 20]])
    for y, x in product(range(4), repeat=2):
        here = luma[4 + y][8 + x]
        assert up.source.luma(*block)[0, y, x] == here
        moved = int(earlier[0][4 + y + 5, 8 + x - 3])
        assert mean.source.luma(*block)[0, y, x] == (moved + here + 1) >> 1
    for y, x in product(range(2), repeat=2):
        here = cr[2 + y][4 + x]
        assert up.source.chroma(*block)[1, 0, y, x] == here
        moved = scalar_chroma(earlier[2], 2 + y, 4 + x, -12, 20)
        assert mean.source.chroma(*block)[1, 0, y, x] == (moved + here + 1) >> 1


def test_the_lists_have_the_order_of_table_1_and_tell_their_pictures_apart():
    up = Up(noise(0, 16, 16))
    a, b = (Reference(Interpolator(up.planes), key) for key in (0, 1))
    first, second = with_inter_layer([[a, b], [b]], up)
    assert (first[0], first[1].source, first[3], len(second)) == (a, up, b, 3)
    assert first[1].key == second[1].key
    assert len({each.key for each in first + second} - {UNUSED}) == 5
    assert with_inter_layer([[a], [a]], up)[1][2].key == first[2].key
    assert with_inter_layer([[], []], up) == [[first[1]], []]


def test_decimation_is_the_filter_of_the_specification():
    half = [int(tap) for tap in cells("14-3")[0][1:]]
    taps = dict(enumerate(half[:0:-1] + half, start=1 - len(half)))
    assert sum(taps.values()) == 1 << resampling.DECIMATION_BITS
    plane = noise(4, 9, 11)[0]
    (small,) = resampling.decimate((plane,), ((6, 6),))
    for y, x in product(range(6), repeat=2):
        total = sum(
            taps[j] * taps[i] * int(plane[min(max(2 * y + j, 0), 8), min(max(2 * x + i, 0), 10)])
            for j, i in product(taps, repeat=2)
        )
        scale = sum(taps.values()) ** 2
        assert small[y, x] == min(max((total + scale // 2) // scale, 0), 255)


def test_avc_1_the_interpolation_is_cubic_convolution():
    def keys(x, a=-HALF):
        near = (a + 2) * x**3 - (a + 3) * x**2 + 1
        return near if x <= 1 else a * (x**3 - 5 * x**2 + 8 * x - 4)

    for s in (Fraction(n, 7) for n in range(8)):
        weights = [printed_cubic(*unit, s) for unit in np.eye(4, dtype=int).tolist()]
        assert weights == [keys(x) for x in (1 + s, s, 1 - s, 2 - s)]
        assert printed_cubic(1, 0, 1, 4, s) == s**2


def test_avc_2_the_warped_distance_leaves_its_interval():
    distances = [printed_distance(*each, Fraction(305, 100)) for each in EXTREMES]
    assert (min(distances), max(distances)) == (Fraction("-0.2625"), Fraction("1.2625"))


def test_avc_3_the_overheads_of_table_2(shared):
    lines = next((shared / "sources").glob("002*.txt")).read_text(encoding="utf-8").splitlines()
    scalable, single = (
        np.array(line.replace(",", ".").split("\t")[1:], float).reshape(5, 2)
        for line in lines
        if line.startswith(("Cały kodek skalowalny\t", "Kodek nieskalowalny\t"))
    )
    overheads = 100 * (scalable[:, 1] / single[:, 1] - 1)
    assert overheads.round(1).tolist() == [5.9, 5.9, 9.6, 0.9, -2.3]
    assert (single - scalable)[:, 0].round(2).tolist() == [0.05, 0.05, 0.11, 0.13, 0.22]


def test_avc_4_the_printed_quantisers_would_give_over_40_db():
    steps = np.array([6.5, 8])
    assert (10 * np.log10(255**2 / (steps**2 / 12))).round().tolist() == [43, 41]
