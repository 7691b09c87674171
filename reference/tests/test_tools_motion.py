"""Vector prediction, interpolation and compensation, each restated one value at a time."""

import math
from statistics import median

import numpy as np
import pytest

from sbvc.tools.compensation import RAMPS, Loop, Reference, compensate
from sbvc.tools.interpolation import TAPS, InterpolatedPlane, Interpolation
from sbvc.tools.motion import VECTOR_COUNTS, Macroblocks, MacroblockType, Motion, derive_motion
from sbvc.tools.motion_prediction import Prediction
from sbvc.tools.picture_order import PictureType, ReferenceMemory, Slot, b_slots
from sbvc.tools.samples import PICTURE, SUBBAND
from scalar import tables

#: MPEG-4's half-sample filter in 1/64; a quarter is its mean with the nearer whole sample.
HALF = {0: [0, 0, 0, 32, 32, 0, 0, 0], 1: [-2, 6, -12, 40, 40, -12, 6, -2]}


def taps_at(interpolation, quarter):
    half, whole = np.array(HALF[interpolation]), 64 * np.eye(8, dtype=int)
    return [whole[3], (whole[3] + half) // 2, half, (half + whole[4]) // 2][quarter]


def test_the_quarter_phases_follow_from_the_half_sample_filters():
    for interpolation in HALF:
        quarters = [taps_at(interpolation, quarter) for quarter in range(4)]
        assert np.array_equal(TAPS[interpolation, ::2], quarters)


def sample_at(plane, kind, interpolation, finest, precision, place, vector):
    """The sample at `place` moved by `vector`, which is rounded to 2**-finest."""
    indices, taps, phases = [], [], 2**finest
    for size, bits, at, component in zip(plane.shape, precision, place, vector, strict=True):
        moved = phases * at + math.floor(phases * int(component) / 2**bits + 0.5)
        whole, phase = divmod(moved, phases)
        indices.append([min(max(whole + k, 0), size - 1) for k in range(-3, 5)])
        taps.append(np.array(tables.TAPS[interpolation][8 * phase // phases]))
    total = int(taps[0] @ plane[indices[0]][:, indices[1]] @ taps[1])
    return min(max((total + 2048) >> 12, kind.low), kind.high)


def extreme_plane(rng, kind, shape):
    return rng.choice([kind.low, kind.high, kind.grey, kind.grey + 1], shape).astype(kind.storage)


def random_vectors(rng, shape):
    return rng.integers(-2048, 2048, shape) >> rng.choice([0, 4, 5, 8], shape)


@pytest.mark.equation("SUB-2.1")
@pytest.mark.parametrize("finest", [2, 3])
@pytest.mark.parametrize("interpolation", Interpolation)
@pytest.mark.parametrize(
    ("kind", "precision"),
    [(PICTURE, (1, 1)), (PICTURE, (1, 2)), (SUBBAND, (2, 2)), (SUBBAND, (2, 3)), (SUBBAND, (3, 3))],
)
def test_interpolation(kind, precision, interpolation, finest):
    rng = np.random.default_rng(1)
    plane = extreme_plane(rng, kind, (16, 24))
    corners, vectors = rng.integers(-6, 20, (80, 2)), random_vectors(rng, (80, 2))
    interpolated = InterpolatedPlane(plane, kind, interpolation, precision, (4, 4), finest)
    for (n, *at), value in np.ndenumerate(interpolated.fetch(corners, vectors, (4, 4))):
        place = corners[n] + at
        assert value == sample_at(plane, kind, interpolation, finest, precision, place, vectors[n])


def test_interpolation_and_overlap_fit_their_words():
    gain = int(np.abs(TAPS).sum(axis=-1).max())
    assert SUBBAND.high * gain * gain + 2048 < 2**31
    weight = max(ramp[n] + ramp[-1 - n] for ramp in RAMPS.values() for n in range(len(ramp)))
    for kind in (PICTURE, SUBBAND):
        assert 2 * kind.high * weight <= np.iinfo(kind.wide).max
        assert 2 * kind.high * weight * weight + 256 < 2**31


def window(size, n):
    return round(16 * math.sin(math.pi * (n + 0.5) / (2 * size)) ** 2)


def test_the_windows_are_squared_sines_that_sum_to_one():
    for size, ramp in RAMPS.items():
        assert ramp == tuple(window(size, n) for n in range(size))
        assert {a + b for a, b in zip(ramp, ramp[::-1], strict=True)} == {16}


def blocks_over(at, size, count, overlapped):
    """The blocks along one axis that predict a sample, with their weights."""
    if not overlapped:
        return [(at // size, 16)]
    after, n = divmod(at + size // 2, size)
    return [(max(after - 1, 0), window(size, n + size)), (min(after, count - 1), window(size, n))]


@pytest.mark.equation("SUB-2.1")
@pytest.mark.parametrize("hypotheses", [1, 2])
@pytest.mark.parametrize("overlapped", [False, True])
@pytest.mark.parametrize(
    ("kind", "block", "bits"), [(SUBBAND, 8, 2), (PICTURE, 16, 1), (SUBBAND, 4, 3)]
)
def test_compensation(kind, block, bits, overlapped, hypotheses):
    rng, counts = np.random.default_rng(2), (2, 4)
    loop = Loop(kind, ((0, 0), (1, 1), (0, 1)), block, bits, overlapped)
    shapes = [(2 * block >> y, 4 * block >> x) for y, x in loop.shifts]
    pictures = [tuple(extreme_plane(rng, kind, shape) for shape in shapes) for _ in range(3)]
    chosen = rng.integers(0, 3, (hypotheses, *counts))
    vectors = random_vectors(rng, (hypotheses, *counts, 2))
    references = [Reference(planes, loop) for planes in pictures]
    found = compensate(references, Motion(chosen, vectors), Interpolation.EIGHT_TAP)
    for index, (sy, sx) in enumerate(loop.shifts):
        height, width = shapes[index]
        how = kind, int(index == 0), 2 if index else 3, (bits + sy, bits + sx)
        for y, x in [(0, 0), (height - 1, width - 1), *rng.integers(0, (height, width), (60, 2))]:
            total = sum(
                down * across * sample_at(pictures[used[r, c]][index], *how, (y, x), moves[r, c])
                for used, moves in zip(chosen, vectors, strict=True)
                for r, down in blocks_over(y, block >> sy, counts[0], overlapped)
                for c, across in blocks_over(x, block >> sx, counts[1], overlapped)
            )
            assert found[index][y, x] == (total + 128 * hypotheses) // (256 * hypotheses)


def vectors_in_raster_order(differences, low=-2048, high=2047):
    """One component of one direction, from (rows, columns, 2, 2) differences."""
    known = {}
    for (r, c, j, i), difference in np.ndenumerate(differences):
        around = (2 * r, 2 * c - 1), (2 * r - 1, 2 * c), (2 * r - 1, 2 * c + 2)
        left, above, above_right = (known.get(at, 0) for at in around)
        predicted = median([left, above, above_right]) if r else left
        known[2 * r + j, 2 * c + i] = min(
            max((predicted + difference + 2048) % 4096 - 2048, low), high
        )
    return known


@pytest.mark.parametrize("shape", [(1, 1), (1, 5), (5, 1), (4, 6)])
@pytest.mark.parametrize("directions", [1, 2])
def test_vector_prediction_in_raster_order(shape, directions):
    rng = np.random.default_rng(3)
    types = rng.integers(0, 5 if directions == 1 else 9, shape)
    counts = VECTOR_COUNTS[:directions, types][..., None, None, None]
    differences = 2 * random_vectors(rng, (directions, *shape, 2, 2, 2)) + 1
    differences = np.where(counts == 4, differences, counts * differences[..., :1, :1, :])
    times = rng.integers(-2, 4, shape)
    motion = derive_motion(Macroblocks(types, differences, times), Prediction(memory=4), 3)
    derived = vectors_in_raster_order(np.tile(times[..., None, None], (2, 2)), 0, 3)
    fields = [[vectors_in_raster_order(each[..., axis]) for axis in (0, 1)] for each in differences]
    for (hypothesis, y, x), reference in np.ndenumerate(motion.references):
        name = MacroblockType(types[y // 2, x // 2]).name.removesuffix("_SPLIT")
        direction = {"FORWARD": 0, "BACKWARD": 1}.get(name, hypothesis)
        assert reference == (min(derived[y, x], 2) if directions == 1 else direction)
        assert motion.vectors[hypothesis, y, x].tolist() == [f[y, x] for f in fields[direction]]


@pytest.mark.parametrize("hierarchical", [False, True])
def test_every_b_picture_finds_its_references(hierarchical):
    for future in range(1, 65):
        memory = ReferenceMemory(1, hierarchical)
        memory.store(Slot(0, PictureType.I, -1, 0), 0)
        memory.store(Slot(future, PictureType.P, 0, future), future)
        slots = b_slots(0, future, hierarchical)
        assert sorted(slot.number for slot in slots) == list(range(1, future))
        for slot in slots:
            assert memory.references(slot) == [slot.past, slot.future]
            memory.store(slot, slot.number)
