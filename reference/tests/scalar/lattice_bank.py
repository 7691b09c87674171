"""Clause 13, with the syntax of 4.15."""

from collections import namedtuple
from itertools import product

from scalar.conventions import median3, round2, sign, word, wrap32

Stage = namedtuple("Stage", "cross reverses shear")
Node = namedtuple("Node", "side parts")


def divide(a, d):
    return sign(a) * (word(abs(a) + d // 2) // d)


def lift(k, v):
    """(13-3)."""
    return wrap32(k * v + 512) >> 10


def undo_stage(x, side, stage, shifted):
    """13.2."""
    cross, reverses, shear = stage
    back = divide(cross * 2097152, 1048576 - cross * cross)
    border = divide(cross * 2048, 1024 - cross)
    n, half = len(x), side // 2

    def subtract(place, change):
        x[place] = wrap32(x[place] - change)

    for p in range(half if shifted else 0, n - side + 1, side):
        if reverses:
            x[p : p + side] = reversed(x[p : p + side])
        for t in (2, 1, 0) if side == 4 else ():
            i, o = t & 1, 1 - (t & 1)
            change = lift(shear[t], x[p + o] - x[p + 3 - o])
            subtract(p + i, change)
            subtract(p + 3 - i, -change)
        for i in range(half):
            a, b = p + i, p + side - 1 - i
            subtract(a, lift(cross, x[b]))
            subtract(b, lift(back, x[a]))
            subtract(a, lift(cross, x[b]))
    if shifted and n > side:
        for i in range(half):
            subtract(i, lift(border, x[half]))
            subtract(n - 1 - i, lift(border, x[n - 1 - half]))


def unmix(mean, difference):
    """(13-4)."""
    b = wrap32(mean - (difference >> 1))
    return wrap32(b + difference), b


def synthesise(band, stages):
    """13.3."""
    side, x = len(band), []
    for m in range(len(band[0])):
        if side == 2:
            x += unmix(band[0][m], band[1][m])
        else:
            outer, inner = unmix(band[0][m], band[2][m])
            first, last = unmix(outer, band[1][m])
            x += [first, *unmix(inner, band[3][m]), last]
    for s in reversed(range(len(stages))):
        undo_stage(x, side, stages[s], (len(stages) - 1 - s) & 1)
    return x


class LatticeBank:
    """4.15 and 5.12. In the tree, a band is its number."""

    def __init__(self, payload):
        u = payload.u
        self.decimation, self.stages = [], {}
        self.root = self._split(u, 1)
        for side in sorted(self.stages):
            self.stages[side] = [
                Stage(u(10) - 512, u(1), [u(12) - 2048 for _ in range(3 if side == 4 else 0)])
                for _ in range(u(3) + 1)
            ]
        self.band_weight = [u(16) for _ in self.decimation]

    def _split(self, u, decimation):
        if decimation > 1 and not u(1):
            self.decimation.append(decimation)
            return len(self.decimation) - 1
        side = 4 if u(1) else 2
        self.stages[side] = []
        return Node(side, [self._split(u, side * decimation) for _ in range(side * side)])

    def band_sizes(self, rows, cols):
        """13.1."""
        unit = max(self.decimation)
        rows, cols = (rows + unit - 1) // unit * unit, (cols + unit - 1) // unit * unit
        return [(rows // each, cols // each) for each in self.decimation]

    def samples(self, levels, qp, is_intra):
        """13.5."""
        if is_intra:
            levels = [replace_differences(levels[0]), *levels[1:]]
        steps = [1 if qp == 1 else max(1, round2(weight * qp, 6)) for weight in self.band_weight]
        return [
            [[wrap32(level * step) for level in row] for row in band]
            for band, step in zip(levels, steps, strict=True)
        ]

    def signal(self, node, samples):
        """13.4."""
        if not isinstance(node, Node):
            return samples[node]
        part = [self.signal(each, samples) for each in node.parts]
        side, stages, h, w = node.side, self.stages[node.side], len(part[0]), len(part[0][0])
        column = {
            (i, x): synthesise(
                [[row[x] for row in part[side * j + i]] for j in range(side)], stages
            )
            for i, x in product(range(side), range(w))
        }
        return [
            synthesise([[column[i, x][y] for x in range(w)] for i in range(side)], stages)
            for y in range(side * h)
        ]


def replace_differences(band):
    """(13-6)."""
    ys, xs, level = range(len(band)), range(len(band[0])), {}
    for y, x in product(ys, xs):
        left, above, corner = (level.get(at, 0) for at in ((y, x - 1), (y - 1, x), (y - 1, x - 1)))
        level[y, x] = wrap32(band[y][x] + median3(left, above, wrap32(left + above - corner)))
    return [[level[y, x] for x in xs] for y in ys]
