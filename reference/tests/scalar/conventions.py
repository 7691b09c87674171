"""Clause 2: arithmetic and geometry."""

from collections import namedtuple

from scalar.tables import CHROMA, KINDS

I_PICTURE, P_PICTURE, B_PICTURE, SKIPPED_PICTURE = range(4)
SKIPPED, INTRA, FORWARD, FORWARD_SPLIT = 0, 2, 3, 4

Block = namedtuple("Block", "component mb row col")


def word(value):
    """A value that must fit 32 bits."""
    assert -(1 << 31) <= value < 1 << 31, f"{value} does not fit 32 bits"
    return value


def wrap32(value):
    """The arithmetic of clause 13."""
    return (value + (1 << 31)) % (1 << 32) - (1 << 31)


def total(terms):
    """A sum that must fit 32 bits in any order, and so must each of its terms."""
    word(sum(map(abs, terms)))
    return sum(terms)


def sign(x):
    return (x > 0) - (x < 0)


def clip3(low, high, x):
    return min(max(word(x), low), high)


def clip_kind(kind, x):
    _, low, high = KINDS[kind]
    return clip3(low, high, x)


def median3(a, b, c):
    return max(min(a, b), min(max(a, b), word(c)))


def round2(x, n):
    return word(x + ((1 << n) >> 1)) >> n


class Geometry:
    """2.4."""

    def __init__(self, header, size):
        side, self.fine_motion = 32 if size == "half" else 16, header.fine_motion
        self.mb_rows = (header.height + side - 1) // side
        self.mb_cols = (header.width + side - 1) // side
        self.mb_count = self.mb_rows * self.mb_cols
        self.unit_rows = self.mb_rows << self.fine_motion
        self.unit_cols = self.mb_cols << self.fine_motion
        self.unit_count = self.unit_rows * self.unit_cols
        self.components, sy, sx = CHROMA[header.chroma_format]
        self.sy, self.sx = (0, sy, sy), (0, sx, sx)
        self.blocks, self.block_at = [], {}
        for c in range(self.components):
            tall, wide = 2 >> self.sy[c], 2 >> self.sx[c]
            for m in range(self.mb_count):
                for v in range(tall):
                    for h in range(wide):
                        row, col = m // self.mb_cols * tall + v, m % self.mb_cols * wide + h
                        self.block_at[c, row, col] = len(self.blocks)
                        self.blocks.append(Block(c, m, row, col))

    def band_size(self, c):
        return 16 * self.mb_rows >> self.sy[c], 16 * self.mb_cols >> self.sx[c]

    def units_of(self, block):
        if not self.fine_motion:
            return [block.mb]
        return [
            r * self.unit_cols + s
            for r in range(self.unit_rows)
            for s in range(self.unit_cols)
            if r >> self.sy[block.component] == block.row
            and s >> self.sx[block.component] == block.col
        ]
