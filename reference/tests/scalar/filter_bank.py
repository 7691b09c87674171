"""Clause 10: analysis, synthesis and upsampling."""

from itertools import product

from scalar.conventions import clip3, round2, total


def filter_line(line, t, shift):
    """(10-1), leaving out taps of 0."""
    size = len(line)
    mirrored = {
        n: line[-n if n < 0 else 2 * (size - 1) - n if n >= size else n]
        for n in range(-7, size + 7)
    }
    taps = [[(k, half[abs(k)]) for k in range(-7, 8) if half[abs(k)]] for half in t]
    return [
        round2(total([tap * mirrored[n + k] for k, tap in taps[n & 1]]), shift) for n in range(size)
    ]


def filter_rows(plane, t, shift):
    return [filter_line(row, t, shift) for row in plane]


def filter_columns(plane, t, shift):
    return list(zip(*filter_rows(zip(*plane, strict=True), t, shift), strict=True))


def clipped(low, high, plane):
    return [[clip3(low, high, sample) for sample in row] for row in plane]


def padded(filters):
    return [[*h, *[0] * (8 - len(h))] for h in filters]


def places(rows, cols):
    """(10-4): each sample of each band, its place in `mixed`, and its factor."""
    for band, y, x in product(range(4), range(rows), range(cols)):
        v, u = band >> 1, band & 1
        yield band, y, x, 2 * y + v, 2 * x + u, 1 - 2 * (((v & y) ^ (u & x)) & 1)


def analyse(plane, filters):
    """10.2."""
    h1, h2 = padded(filters)
    t = h1, [2 * tap for tap in h2]
    mixed = clipped(-8191, 8191, filter_columns(filter_rows(plane, t, 9), t, 17))
    rows, cols = len(plane) // 2, len(plane[0]) // 2
    bands = [[[0] * cols for _ in range(rows)] for _ in range(4)]
    for band, y, x, mixed_y, mixed_x, factor in places(rows, cols):
        bands[band][y][x] = factor * mixed[mixed_y][mixed_x]
    return bands


def synthesise(bands, filters):
    """10.3."""
    h1, h2 = padded(filters)
    t = (
        [-h1[k] if k & 1 else 2 * h2[k] for k in range(8)],
        [-2 * h2[k] if k & 1 else h1[k] for k in range(8)],
    )
    rows, cols = len(bands[0]), len(bands[0][0])
    mixed = [[0] * (2 * cols) for _ in range(2 * rows)]
    for band, y, x, mixed_y, mixed_x, factor in places(rows, cols):
        mixed[mixed_y][mixed_x] = factor * bands[band][y][x]
    return clipped(0, 255, filter_rows(clipped(-16383, 16383, filter_columns(mixed, t, 11)), t, 19))


def upsample(plane, filters):
    """10.5, for a plane of picture samples."""
    low = [[sample << 2 for sample in row] for row in plane]
    zero = [[0] * len(row) for row in plane]
    return synthesise([low, zero, zero, zero], filters)
