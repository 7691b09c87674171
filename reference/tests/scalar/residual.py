"""Clauses 7 and 8: from levels to the residual."""

from scalar.conventions import clip3, median3, round2, sign, total, word
from scalar.levels import dropped
from scalar.tables import BASIS, SCAN_INDEX

EIGHT = range(8)


def scale(layer, levels, band, b):
    """7.1 and 7.3."""
    m, intra = layer.geometry.blocks[b].mb, layer.is_intra(b)
    lacking = dropped(layer.geometry, levels.cut, m)
    offset = (0 if intra or layer.header.uniform_steps else 2) + ((3 * ((1 << lacking) - 1)) >> 1)
    coefficient = [[0] * 8 for _ in EIGHT]
    for j in EIGHT:
        for i in EIGHT:
            level = levels.level[band, b][SCAN_INDEX[j][i]]
            w = layer.header.matrix[1 - intra][8 * (band >> 1) + j][8 * (band & 1) + i]
            size = word((4 * abs(level) + offset) * w * layer.qp[m]) >> 4
            coefficient[j][i] = sign(level) * min(size, 32767)
    return coefficient


def dc_coefficients(layer):
    """7.4, for every block; only those of blocks with OwnDc are used."""
    dc, coefficients = {}, []
    for b, (c, _, row, col) in enumerate(layer.geometry.blocks):
        left, above = dc.get((c, row, col - 1), 0), dc.get((c, row - 1, col), 0)
        predicted = median3(left, above, left + above - dc.get((c, row - 1, col - 1), 0))
        dc[c, row, col] = level = clip3(-8191, 8191, predicted + layer.dc_difference[b])
        size = word(abs(level) * layer.header.matrix[0][0][0] * layer.qp[0]) >> 2
        coefficients.append(sign(level) * min(size, 32767))
    return coefficients


def sum_of_stages(earlier, coefficient):
    """(7-8)."""
    return [[clip3(-32767, 32767, earlier[j][i] + coefficient[j][i]) for i in EIGHT] for j in EIGHT]


def inverse_dct(coefficient, fraction_bits):
    """8.1."""
    residual = [[0] * 8 for _ in EIGHT]
    if not any(map(any, coefficient)):
        return residual
    for y in EIGHT:
        sums = [total([BASIS[j][y] * coefficient[j][i] for j in EIGHT]) for i in EIGHT]
        column = [clip3(-131000, 131000, round2(each, 10)) for each in sums]
        for x in EIGHT:
            terms = [BASIS[i][x] * column[i] for i in EIGHT]
            residual[y][x] = round2(total(terms), 17 - fraction_bits)
    return residual


def forward_dct(difference):
    """8.2."""
    transformed = []
    for j in EIGHT:
        sums = [total([BASIS[j][y] * difference[y][x] for y in EIGHT]) for x in EIGHT]
        column = [clip3(-131000, 131000, round2(each, 10)) for each in sums]
        sums = [total([BASIS[i][x] * column[x] for x in EIGHT]) for i in EIGHT]
        transformed.append([round2(each, 15) for each in sums])
    return transformed
