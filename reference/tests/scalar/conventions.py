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

    def __init__(self, width, height, chroma_format):
        self.mb_rows, self.mb_cols = (height + 31) >> 5, (width + 31) >> 5
        self.mb_count = self.mb_rows * self.mb_cols
        self.components, sy, sx = CHROMA[chroma_format]
        self.sy, self.sx = (0, sy, sy), (0, sx, sx)
        self.blocks, self.block_at = [], {}
        for c in range(self.components):
            tall, wide = 2 >> self.sy[c], 2 >> self.sx[c]
            for m in range(self.mb_count):
                for v in range(tall):
                    for u in range(wide):
                        row, col = m // self.mb_cols * tall + v, m % self.mb_cols * wide + u
                        self.block_at[c, row, col] = len(self.blocks)
                        self.blocks.append(Block(c, m, row, col))

    def band_size(self, c):
        return 16 * self.mb_rows >> self.sy[c], 16 * self.mb_cols >> self.sx[c]
