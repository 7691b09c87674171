"""Clause 9: vectors and compensation."""

from functools import cache

from scalar.conventions import P_PICTURE, clip3, clip_kind, median3, round2, total
from scalar.tables import HYPOTHESIS_DIRECTIONS, RAMP, TAPS


def vectors(geometry, difference):
    """9.1, for one direction."""
    vector, cols, zero = [], geometry.unit_cols, (0, 0)
    for u in range(geometry.unit_count):
        a = vector[u - 1][1] if u % cols > 0 else zero
        b = vector[u - cols][2] if u >= cols else zero
        c = vector[u - cols + 1][2] if u >= cols and u % cols < cols - 1 else zero
        predicted = a if u < cols else [median3(a[k], b[k], c[k]) for k in (0, 1)]
        vector.append(
            [
                tuple(((predicted[k] + quarter[k] + 2048) & 4095) - 2048 for k in (0, 1))
                for quarter in difference[u]
            ]
        )
    return vector


def hypotheses(layer):
    """9.2: for each cell (row, column), its pairs of reference index and vector."""
    geometry, cells = layer.geometry, {}
    vector = [vectors(geometry, difference) for difference in layer.difference]
    for u in range(geometry.unit_count):
        for q in range(4):
            cell = 2 * (u // geometry.unit_cols) + (q >> 1), 2 * (u % geometry.unit_cols) + (q & 1)
            if layer.picture_type == P_PICTURE:
                cells[cell] = [(layer.time[u], vector[0][u][q])]
            else:
                directions = [row[layer.type[u]] for row in HYPOTHESIS_DIRECTIONS]
                cells[cell] = [(d, vector[d][u][q]) for d in directions]
    return cells


def eighths(v, bits, c):
    finest = 3 if c == 0 else 2
    return round2(v, bits - finest) << (3 - finest) if bits > finest else v << (3 - bits)


def interpolator(ref, f, kind):
    """(9-4) as a function of py and px. It remembers its results, and leaves out taps of 0."""
    rows, cols = len(ref), len(ref[0])
    taps = [[(k - 3, tap) for k, tap in enumerate(phase) if tap] for phase in TAPS[f]]

    @cache
    def line(r, px):
        row = ref[clip3(0, rows - 1, r)]
        return total([tap * row[clip3(0, cols - 1, (px >> 3) + k)] for k, tap in taps[px & 7]])

    @cache
    def sample(py, px):
        terms = [tap * line((py >> 3) + k, px) for k, tap in taps[py & 7]]
        return clip_kind(kind, round2(total(terms), 12))

    return sample


def nearest_cells(position, size, count):
    """9.5 along one axis: the two cells, each with its weight."""
    after, k = divmod(position + size // 2, size)
    weights = 16 - RAMP[size][k], RAMP[size][k]
    return [(clip3(0, count - 1, after - 1 + v), weights[v]) for v in (0, 1)]


def compensate(layer, references, loop, c):
    """9.3 to 9.5."""
    geometry, cells = layer.geometry, hypotheses(layer)
    kind, cell, precision, overlap = layer.header.loop(loop)
    sy, sx, count = geometry.sy[c], geometry.sx[c], len(cells[0, 0])
    ch, cw = cell >> sy, cell >> sx
    f = layer.interpolation if c == 0 else 0
    sample = [interpolator(reference[loop][c], f, kind) for reference in references]
    moved = {
        place: [
            (sample[i], eighths(vy, precision + sy, c), eighths(vx, precision + sx, c))
            for i, (vy, vx) in own
        ]
        for place, own in cells.items()
    }

    def both(r, s, y, x):
        return sum(fetch(8 * y + dy, 8 * x + dx) for fetch, dy, dx in moved[r, s])

    def block(y, x):
        return round2(both(y // ch, x // cw, y, x), count - 1)

    def overlapped(y, x):
        terms = [wy * wx * both(r, s, y, x) for r, wy in vertical[y] for s, wx in horizontal[x]]
        return round2(total(terms), 7 + count)

    ys, xs = range(2 * geometry.unit_rows * ch), range(2 * geometry.unit_cols * cw)
    vertical = [nearest_cells(y, ch, 2 * geometry.unit_rows) for y in ys]
    horizontal = [nearest_cells(x, cw, 2 * geometry.unit_cols) for x in xs]
    method = overlapped if overlap else block
    return [[method(y, x) for x in xs] for y in ys]
