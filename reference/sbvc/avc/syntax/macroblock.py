"""One macroblock as it is parsed, its residual blocks, and the arrays made of many."""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from sbvc.avc.syntax.elements import SliceHeader
from sbvc.avc.syntax.picture import DC_4X4, PictureSyntax
from sbvc.avc.tools.macroblocks import BLOCK_ORDER, MbType
from sbvc.avc.tools.tables import ZIGZAG
from sbvc.tools.arrays import Ints

#: The `kind` of a neighbour that is not available, and its counts.
ABSENT = -1
#: A macroblock's 4x4 blocks: 16 of luma, 4 of Cb and 4 of Cr, each in raster order.
BLOCKS = 24
#: The three blocks of DC levels are numbered after them.
ALL_BLOCKS = BLOCKS + 3


class Macroblock:
    """What PictureSyntax holds of a macroblock, with blocks and quarters in raster order."""

    def __init__(self, qp: int = 0) -> None:
        self.kind = ABSENT
        self.qp = qp
        self.qp_delta = self.cbp = self.intra_16x16_mode = self.intra_chroma_mode = 0
        self.intra_4x4_modes = [DC_4X4] * 16
        self.sub_types = [0] * 4
        #: By 4 * list + quarter.
        self.ref_idx = [-1] * 8
        #: By 32 * list + 16 * component + block.
        self.mvd = [0] * 64
        #: The number of nonzero levels in each block.
        self.counts = [0] * ALL_BLOCKS
        #: The nonzero levels, by 16 * block + place in the block.
        self.levels: dict[int, int] = {}


#: Stands for every neighbour that is not available. Its luma counts as coded (9.3.3.1.1.4).
NOWHERE = Macroblock()
NOWHERE.cbp = 15
NOWHERE.counts = [ABSENT] * ALL_BLOCKS


class Neighbourhood(NamedTuple):
    """The macroblock at hand, and its neighbours A, B and D."""

    here: Macroblock
    left: Macroblock
    above: Macroblock
    corner: Macroblock


def adjacent(y: int, x: int, size: int, first: int = 0) -> tuple[tuple[int, int], tuple[int, int]]:
    """The cells to the left of and above (y, x), in a grid that is numbered from `first`.

    Each is (the index of its macroblock in a Neighbourhood, its number there) (6.4.11).
    """
    left = 0 if x else 1, first + y * size + (x - 1) % size
    above = 0 if y else 2, first + (y - 1) % size * size + x
    return left, above


#: By luma block, and by quarter.
ADJACENT_BLOCKS = tuple(adjacent(y, x, 4) for y in range(4) for x in range(4))
ADJACENT_QUARTERS = tuple(adjacent(y, x, 2) for y in range(2) for x in range(2))


class Category(IntEnum):
    """ctxBlockCat (table 9-42)."""

    LUMA_DC = 0
    LUMA_AC = 1
    LUMA = 2
    CHROMA_DC = 3
    CHROMA_AC = 4


class Block(NamedTuple):
    """A block of levels as residual() reads it."""

    category: Category
    number: int
    #: The key in Macroblock.levels of each position of the scan.
    places: tuple[int, ...]
    neighbours: tuple[tuple[int, int], tuple[int, int]]


def _block(category: Category, y: int, x: int, size: int, first: int = 0) -> Block:
    number = first + y * size + x
    scan = ZIGZAG if category == Category.LUMA else ZIGZAG[1:]
    places = tuple(16 * number + place for place in scan)
    return Block(category, number, places, adjacent(y, x, size, first))


def _dc_block(category: Category, number: int, blocks: Sequence[int]) -> Block:
    return Block(category, number, tuple(16 * each for each in blocks), adjacent(0, 0, 1, number))


# Each in the order of the stream.
LUMA_DC = _dc_block(Category.LUMA_DC, BLOCKS, ZIGZAG)
LUMA_AC = tuple(_block(Category.LUMA_AC, y, x, 4) for y, x in BLOCK_ORDER)
LUMA = tuple(_block(Category.LUMA, y, x, 4) for y, x in BLOCK_ORDER)
CHROMA_DC = (
    _dc_block(Category.CHROMA_DC, BLOCKS + 1, range(16, 20)),
    _dc_block(Category.CHROMA_DC, BLOCKS + 2, range(20, 24)),
)
CHROMA_AC = tuple(
    _block(Category.CHROMA_AC, y, x, 2, first) for first in (16, 20) for y, x in BLOCK_ORDER[:4]
)
#: The key in Macroblock.levels of each sample of I_PCM.
PCM_PLACES = tuple(
    16 * (first + y // 4 * size + x // 4) + 4 * (y % 4) + x % 4
    for first, size in ((0, 4), (16, 2), (20, 2))
    for y in range(4 * size)
    for x in range(4 * size)
)


def gather(slices: Sequence[tuple[SliceHeader, list[Macroblock]]]) -> PictureSyntax:
    """The arrays of a picture whose slices hold each macroblock once."""
    headers, runs = zip(*sorted(slices, key=lambda each: each[0].first_mb_in_slice), strict=True)
    macroblocks: list[Macroblock] = [each for run in runs for each in run]
    shape = rows, columns = headers[0].sps.rows, headers[0].sps.columns

    def single(name: str) -> Ints:
        return np.array([getattr(each, name) for each in macroblocks], np.int32).reshape(shape)

    def several(name: str) -> Ints:
        """(macroblocks, n). Most have the values that they started with."""
        blank = getattr(NOWHERE, name)
        values = np.full((rows * columns, len(blank)), blank[0], np.int32)
        for address, each in enumerate(macroblocks):
            if (own := getattr(each, name)) != blank:
                values[address] = own
        return values

    def lay_out(values: Ints, size: int, *inner: int) -> Ints:
        """(layers, size * rows, size * columns, *inner) from (macroblocks, layers * size²)."""
        cells = values.reshape(rows, columns, -1, size, size, *inner)
        grid = np.moveaxis(cells, (2, 3), (0, 2))
        return np.ascontiguousarray(grid.reshape(-1, size * rows, size * columns, *inner))

    levels = np.zeros((rows * columns, 16 * BLOCKS), np.int32)
    addresses = np.arange(rows * columns).repeat([len(each.levels) for each in macroblocks])
    places = [place for each in macroblocks for place in each.levels]
    levels[addresses, places] = [level for each in macroblocks for level in each.levels.values()]
    mb_type = single("kind")
    return PictureSyntax(
        headers,
        slice_index=np.arange(len(runs)).repeat([len(run) for run in runs]).reshape(shape),
        mb_type=mb_type,
        sub_type=lay_out(several("sub_types"), 2)[0],
        ref_idx=lay_out(several("ref_idx"), 2),
        mvd=lay_out(several("mvd").reshape(-1, 2, 2, 16).swapaxes(2, 3), 4, 2),
        intra_4x4_mode=lay_out(several("intra_4x4_modes"), 4)[0],
        intra_16x16_mode=single("intra_16x16_mode"),
        intra_chroma_mode=single("intra_chroma_mode"),
        cbp=single("cbp") * (mb_type != MbType.I_PCM),
        qp=single("qp"),
        luma=lay_out(levels[:, :256], 4, 4, 4)[0],
        chroma=lay_out(levels[:, 256:], 2, 4, 4),
    )
