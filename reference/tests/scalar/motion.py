"""Clause 9: vectors and compensation."""

from functools import cache

from scalar.conventions import P_PICTURE, clip3, clip_kind, median3, round2, total
from scalar.tables import HYPOTHESIS_DIRECTIONS, LOOPS, RAMP, TAPS


def vectors(geometry, difference):
    """9.1, for one direction."""
    vector, cols, zero = [], geometry.mb_cols, (0, 0)
    for m in range(geometry.mb_count):
        a = vector[m - 1][1] if m % cols > 0 else zero
        b = vector[m - cols][2] if m >= cols else zero
        c = vector[m - cols + 1][2] if m >= cols and m % cols < cols - 1 else zero
        predicted = a if m < cols else [median3(a[k], b[k], c[k]) for k in (0, 1)]
        vector.append(
            [
                tuple(((predicted[k] + quarter[k] + 2048) & 4095) - 2048 for k in (0, 1))
                for quarter in difference[m]
            ]
        )
    return vector


def hypotheses(picture):
    """9.2: for each cell (row, column), its pairs of reference index and vector."""
    geometry, cells = picture.geometry, {}
    vector = [vectors(geometry, difference) for difference in picture.difference]
    for m in range(geometry.mb_count):
        for q in range(4):
            cell = 2 * (m // geometry.mb_cols) + (q >> 1), 2 * (m % geometry.mb_cols) + (q & 1)
            if picture.picture_type == P_PICTURE:
                cells[cell] = [(picture.time[m], vector[0][m][q])]
            else:
                directions = [row[picture.type[m]] for row in HYPOTHESIS_DIRECTIONS]
                cells[cell] = [(d, vector[d][m][q]) for d in directions]
    return cells


def quarters(v, bits):
    return (v + 1) >> 1 if bits == 3 else v << (2 - bits)


def interpolator(ref, f, kind):
    """(9-4) as a function of py and px. It remembers its results, and leaves out taps of 0."""
    rows, cols = len(ref), len(ref[0])
    taps = [[(k - 3, tap) for k, tap in enumerate(phase) if tap] for phase in TAPS[f]]

    @cache
    def line(r, px):
        row = ref[clip3(0, rows - 1, r)]
        return total([tap * row[clip3(0, cols - 1, (px >> 2) + k)] for k, tap in taps[px & 3]])

    @cache
    def sample(py, px):
        terms = [tap * line((py >> 2) + k, px) for k, tap in taps[py & 3]]
        return clip_kind(kind, round2(total(terms), 12))

    return sample


def nearest_cells(position, size, count):
    """9.5 along one axis: the two cells, each with its weight."""
    after, k = divmod(position + size // 2, size)
    weights = 16 - RAMP[size][k], RAMP[size][k]
    return [(clip3(0, count - 1, after - 1 + u), weights[u]) for u in (0, 1)]


def compensate(picture, references, loop, c):
    """9.3 to 9.5."""
    geometry, cells = picture.geometry, hypotheses(picture)
    kind, cell, precision, overlap = LOOPS[loop]
    sy, sx, count = geometry.sy[c], geometry.sx[c], len(cells[0, 0])
    ch, cw = cell >> sy, cell >> sx
    f = picture.interpolation[loop] if c == 0 else 0
    sample = [interpolator(reference[loop][c], f, kind) for reference in references]

    def both(r, s, y, x):
        return sum(
            sample[i](4 * y + quarters(vy, precision + sy), 4 * x + quarters(vx, precision + sx))
            for i, (vy, vx) in cells[r, s]
        )

    def block(y, x):
        return round2(both(y // ch, x // cw, y, x), count - 1)

    def overlapped(y, x):
        terms = [wy * wx * both(r, s, y, x) for r, wy in vertical[y] for s, wx in horizontal[x]]
        return round2(total(terms), 7 + count)

    ys, xs = range(2 * geometry.mb_rows * ch), range(2 * geometry.mb_cols * cw)
    vertical = [nearest_cells(y, ch, 2 * geometry.mb_rows) for y in ys]
    horizontal = [nearest_cells(x, cw, 2 * geometry.mb_cols) for x in xs]
    method = overlapped if getattr(picture.header, overlap) else block
    return [[method(y, x) for x in xs] for y in ys]
