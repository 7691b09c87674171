"""Clause 9: vectors and compensation."""

from functools import cache

from scalar.conventions import P_PICTURE, clip3, clip_kind, median3, round2, total, word
from scalar.tables import HYPOTHESIS_DIRECTIONS, RAMP, TAPS

ZERO = (0, 0, 0)


def wrap(x):
    """(9-2)."""
    return (word(x + 2048) & 4095) - 2048


def at(geometry, parameters, r, s, q):
    is_inside = 0 <= r < geometry.unit_rows and 0 <= s < geometry.unit_cols
    return parameters[r * geometry.unit_cols + s][q] if parameters and is_inside else ZERO


def derive(layer, direction, past):
    """9.1, for one direction: the three parameters of each quarter of each unit."""
    geometry, header, parameters = layer.geometry, layer.header, []
    for u in range(geometry.unit_count):
        r, s = divmod(u, geometry.unit_cols)
        places = (r, s - 1, 1), (r - 1, s, 2), (r - 1, s - 1, 3), (r - 1, s + 1, 2)
        a, b, _, d = neighbours = [at(geometry, parameters, *place) for place in places]
        predicted = median = a if r == 0 else [median3(a[k], b[k], d[k]) for k in range(3)]
        if layer.picture_type == P_PICTURE:
            predicted = predict(layer, r, s, neighbours, median, past)
        time = clip3(0, header.references - 1, wrap(predicted[2] + layer.time_difference[u]))
        assert not layer.followed or layer.followed[u] == time, "the note in 6.10"
        parameters.append(
            [
                (wrap(predicted[0] + dy), wrap(predicted[1] + dx), time)
                for dy, dx in layer.difference[direction][u]
            ]
        )
    return parameters


def predict(layer, r, s, neighbours, median, past):
    """9.6."""
    geometry, header, past = layer.geometry, layer.header, [*past, None, None][:2]
    if header.predictor == "MEDIAN3":
        predicted = median
    elif header.predictor == "NONE":
        predicted = ZERO
    elif header.predictor == "MEDIAN5":
        a, b, _, d = neighbours if r else [neighbours[0]] * 4
        g, t = (at(geometry, picture, r, s, 0) for picture in past)
        predicted = [sorted(five)[2] for five in zip(a, b, d, g, t, strict=True)]
    else:
        support = neighbours + [
            at(geometry, picture, r - 1 + v, s - 1 + h, 0)
            for picture in past
            for v in range(3)
            for h in range(3)
        ]
        predicted = [
            round2(total([weights[i] * support[i][k] for i in range(22)]), 6)
            for k, weights in enumerate(header.predictor_weight)
        ]
    return predicted if header.state_rule == "NONE" else (*predicted[:2], median[2])


def hypotheses(layer, stored):
    """9.2: for each cell (row, column), its pairs of reference index and vector."""
    geometry, cells, parameters = layer.geometry, {}, layer.parameters
    for u in range(geometry.unit_count):
        for q in range(4):
            cell = 2 * (u // geometry.unit_cols) + (q >> 1), 2 * (u % geometry.unit_cols) + (q & 1)
            if layer.picture_type == P_PICTURE:
                *vector, time = parameters[0][u][q]
                cells[cell] = [(min(time, stored - 1), vector)]
            else:
                directions = [row[layer.type[u]] for row in HYPOTHESIS_DIRECTIONS]
                cells[cell] = [(d, parameters[d][u][q][:2]) for d in directions]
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
    geometry, cells = layer.geometry, hypotheses(layer, len(references))
    kind, cell, precision, overlap = layer.header.loop(loop)
    sy, sx, count = geometry.sy[c], geometry.sx[c], len(cells[0, 0])
    ch, cw = cell >> sy >> layer.header.codes_fields, cell >> sx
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
