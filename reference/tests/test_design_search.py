"""The exhaustive search against a scalar spiral search and against known values."""

import math
from itertools import islice, product

import numpy as np
import pytest

import sbvc
from sbvc.design.exhaustive import Match, Measure, _cheapest, measure, search
from sbvc.design.rates import Rates
from sbvc.design.surfaces import Surfaces, error_surfaces
from sbvc.encoder.codebook_file import default_models
from sbvc.encoder.motion_model import MotionModel, Scheme
from sbvc.tools.motion_prediction import ParameterField


def spiral(y, x):
    """The window's places in rings about (y, x)."""
    places = [(y, x)]
    for ring in range(1, 32):
        y, x = y - 1, x + 1
        for down, across in ((1, 0), (0, -1), (-1, 0), (0, 1)):
            for _ in range(2 * ring):
                y, x = y + down, x + across
                places.append((y, x))
    return [(y, x) for y, x in places if -16 <= y < 16 and -16 <= x < 16]


def scalar_rate(model):
    """A function that gives the bits of three values in a state."""
    if model.books is None:
        return lambda values, state: 10 + math.ceil(math.log2(model.memory))
    books = model.books
    known = {
        book: dict(zip(map(tuple, book.entries.tolist()), book.lengths, strict=False))
        for book in books.separate + books.by_state
    }

    def bits(book, *values):
        escaped = book.lengths[-1] + sum(2 * abs(value).bit_length() + 1 for value in values)
        return known[book].get(values, escaped)

    def rate(values, state):
        if not books.separate:
            return bits(books.by_state[state], *values)
        return sum(map(bits, (*books.separate, books.by_state[state]), values))

    return rate


def spiral_search(planes, size, model, multiplier):
    """Each picture's parameters, error and bits, block by block and candidate by candidate."""
    rate, history, rule = scalar_rate(model), None, model.scheme.finite_state
    shape = planes[0].shape[0] // size, planes[0].shape[1] // size
    padded = [np.pad(plane, 16, "edge").astype(int) for plane in planes]
    for k in range(model.memory, len(planes)):
        field = ParameterField(1, shape, model.prediction, history)
        previous = errors = spent = 0
        for row, column in np.ndindex(shape):
            cell, top, left = (
                (np.array([row]), np.array([column])),
                16 + row * size,
                16 + column * size,
            )
            py, px, pt = field.predict(*cell)[0, 0].tolist()
            state = {"off": 0, "previous": previous, "predicted": pt}[rule]
            block, least = padded[k][top : top + size, left : left + size], math.inf
            order = spiral(min(max(py, -16), 15), min(max(px, -16), 15))
            for t, (y, x) in product(range(model.memory), order):
                bits = rate((y - py, x - px, t - pt if rule == "off" else t), state)
                difference = block - padded[k - 1 - t][top + y :, left + x :][:size, :size]
                error = int(np.vdot(difference, difference))
                if error + multiplier * bits < least:
                    least, found = error + multiplier * bits, ((y, x, t), error, bits)
            field.store(*cell, np.array(found[0]).reshape(1, 1, 1, 1, 3))
            previous, errors, spent = found[0][2], errors + found[1], spent + found[2]
        history = field.history
        yield field.parameters[0, :, :, 0, 0].tolist(), errors, spent


def full_of_ties(shape, count):
    """A moving pattern with a short period, and a few stray samples."""
    random = np.random.default_rng(3)
    pattern = np.tile(random.integers(0, 4, (4, 6), np.uint8) * 5, (20, 20))
    planes = [pattern[y:, x:][: shape[0], : shape[1]] for y, x in random.integers(0, 3, (count, 2))]
    return [plane + np.uint8(12) * (random.random(shape) < 0.01) for plane in planes]


@pytest.mark.equation("LTM-2.2", "LTM-2.3", "LTM-2.4", "LTM-3.13")
@pytest.mark.parametrize(
    ("size", "multiplier", "words"),
    [
        (16, 0, "none"),
        (8, 0, "median3"),
        (16, 150, "median3 separate off"),
        (16, 144, "median5 joint predicted"),
        (16, 25, "linear joint off"),
        (16, 25, "none separate predicted"),
        (8, 25, "linear separate previous"),
        (8, 1, "median3 joint previous"),
    ],
)
def test_the_search_equals_a_spiral_search_ties_included(size, multiplier, words):
    scheme = Scheme(*words.split())
    model = default_models()[scheme].fitted(2) if multiplier else MotionModel(scheme, 2)
    planes = full_of_ties((2 * size, 4 * size), 5)
    matches = search(error_surfaces(planes, 2, size, 2), model, multiplier)
    ours = [(match.parameters.tolist(), match.error, match.bits.sum()) for match in matches]
    assert ours == list(spiral_search(planes, size, model, multiplier))


@pytest.mark.equation("LTM-2.2", "LTM-2.4", "LTM-3.13")
def test_each_time_is_costed_in_the_state_that_the_block_before_leaves():
    model = default_models()[Scheme("none", "separate", "previous")]
    chosen = np.random.default_rng(4).integers((-3, -3, 0), (4, 4, 10), (3, 5, 3))
    surfaces = np.full((3, 5, 10, 32, 32), 10**6, np.int32)
    y, x, t = np.moveaxis(chosen, 2, 0)
    surfaces[(*np.indices((3, 5)), t, y + 16, x + 16)] = 7
    (match,) = search([surfaces], model, 150)
    bits = map(scalar_rate(model), chosen.reshape(-1, 3).tolist(), [0, *t.ravel()])
    assert (match.parameters.tolist(), match.error) == (chosen.tolist(), 7 * 15)
    assert (len(match.bits), match.bits.sum()) == (3, sum(bits))


@pytest.mark.equation("LTM-2.3")
@pytest.mark.parametrize("predicted", [(-40, -17), (-16, 15), (16, 40), (3, -2)])
def test_the_spiral_starts_inside_the_window_and_reaches_all_of_it(predicted):
    places = spiral(*np.clip(predicted, -16, 15).tolist())
    for first in (0, 1, len(places) - 1):
        costs = np.ones((1, 2, 32, 32), int)
        costs[(0, 1, *np.transpose(places[first:]) + 16)] = 0
        time, y, x = _cheapest(costs, np.array([[*predicted, 0]]))
        assert (time[0], (y[0] - 16, x[0] - 16)) == (1, places[first])


@pytest.mark.equation("LTM-2.1", "LTM-2.5")
@pytest.mark.parametrize("size", [8, 16])
def test_the_surfaces_are_exact_at_the_extremes(size):
    planes = list(
        255 * (np.random.default_rng(0).random((3, 21, 35)) < [[[0.5]], [[0.02]], [[0.98]]])
    )
    (surfaces,) = error_surfaces(planes, 2, size, 2)
    assert surfaces.shape == (16 // size, 32 // size, 2, 32, 32)
    padded = [np.pad(plane, 16, "edge") for plane in planes]
    for t, y, x in np.ndindex(2, 32, 32):
        squares = (planes[2][:16, :32] - padded[1 - t][y : y + 16, x : x + 32]) ** 2
        sums = squares.reshape(-1, size, 32 // size, size).sum(axis=(1, 3))
        assert (surfaces[:, :, t, y, x] == sums).all()


@pytest.mark.equation("LTM-2.1", "LTM-2.5")
def test_the_memory_moves_on_in_a_tall_picture():
    planes = list(np.random.default_rng(1).integers(0, 256, (6, 50, 17)))
    padded = [np.pad(plane, 16, "edge") for plane in planes]
    found = list(error_surfaces(planes, 2, 16, 3))
    assert [each.shape for each in found] == [(3, 1, 2, 32, 32)] * 3
    for k, t, y, x in product(range(3, 6), range(2), (0, 16, 31), (0, 17, 31)):
        squares = (planes[k][:48, :16] - padded[k - 1 - t][y : y + 48, x : x + 16]) ** 2
        assert (found[k - 3][:, 0, t, y, x] == squares.reshape(3, -1).sum(axis=1)).all()


@pytest.mark.parametrize(
    ("name", "memory", "known"), [("carphone", 2, 28501253), ("hall_gray", 1, 45233997)]
)
def test_known_values(shared, name, memory, known):
    pictures = sbvc.read_video(shared / "clips" / f"{name}_176x144.y4m").pictures
    planes = [picture[0] for picture in islice(pictures, 0, 120, 3)]
    matches = search(error_surfaces(planes, memory, 16, 10), MotionModel(Scheme(), memory), 0)
    assert sum(match.error for match in matches) == known


@pytest.mark.parametrize("room", [0, 40000, 10**6])
def test_surfaces_are_the_same_whether_kept_or_not(room):
    planes = full_of_ties((16, 32), 7)
    surfaces, fresh = Surfaces({"a": planes}, 2, room=room), list(error_surfaces(planes, 2, 16, 2))
    first, second = list(surfaces.of("a")), list(surfaces.of("a"))
    assert np.array_equal(first, fresh)
    assert np.array_equal(second, fresh)
    assert sum(a is b for a, b in zip(first, second, strict=True)) == min(room // 16384, 5)


@pytest.mark.equation("LTM-1.2", "LTM-2.6")
def test_erratum_1_the_cost_takes_the_sum_and_psnr_the_mean():
    """The first row of table 3.2, from a block whose squared error is 19389."""
    block = np.zeros((16, 16), np.uint8)
    block[0, :3] = 139, 8, 2
    surfaces = Surfaces({"a": [np.zeros_like(block), block]}, 1)
    row = measure(surfaces, "a", MotionModel(Scheme(), 1), 150)
    assert row == Measure(19389, (5, 5, 0), pytest.approx(29.3377, abs=2e-4))
    assert row.cost(150) == 20889


@pytest.mark.equation("LTM-2.6")
def test_a_measure_is_the_mean_over_all_blocks():
    """Two pictures of 32x48 samples in 8x8 blocks, in which each sample is off by 5."""
    picture = Match(np.zeros((4, 6, 3), int), None, 25 * 32 * 48, np.array([6, 12, 3]))
    expected = Measure(25 * 256, (1, 2, 0.5), pytest.approx(20 * math.log10(255 / 5)))
    assert Measure.of([picture] * 2, 8) == expected


def test_erratum_6_a_joint_book_spans_both_ends_of_the_window():
    model, u, w = default_models()[Scheme(codes="joint")], 16, 15
    (bits,) = Rates(model).parts(np.zeros((1, 3), int), np.zeros(1, int))
    assert bits.size == len(spiral(0, 0)) * 10 == (u + w + 1) ** 2 * 10 != (u + w) ** 2 * 10
