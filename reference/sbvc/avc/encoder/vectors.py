"""H.264's prediction of vectors (8.4.1.3), for all candidates of a wavefront at once.

A window is the cells of a macroblock and around it: 5 rows of 6, from the block above and to the
left, along the last axis. ref_idx is -1 for no motion and -2 for a block that is not available.
"""

import numpy as np

from sbvc.avc.tools.macroblocks import BLOCK_ORDER, PARTITIONS, SUB_PARTITIONS, MbType, Partition
from sbvc.tools.arrays import Ints, median

UNAVAILABLE = -2
#: The ways to divide a macroblock: 16x16, 16x8, 8x16, and every quarter by each SubType.
LAYOUTS: tuple[tuple[Partition, ...], ...] = (
    *(PARTITIONS[kind] for kind in (MbType.INTER_16X16, MbType.INTER_16X8, MbType.INTER_8X16)),
    *(
        tuple(
            (y + v, x + u, down, across)
            for y, x, _, _ in PARTITIONS[MbType.INTER_8X8]
            for v, u, down, across in parts
        )
        for parts in SUB_PARTITIONS.values()
    ),
)
QUARTERS = 3


def place(y: int, x: int) -> int:
    """Where a block of the macroblock, or next to it, lies in a window."""
    return 6 * (y + 1) + x + 1


INSIDE = np.array([place(y, x) for y, x in np.ndindex(4, 4)])


def blocks_of(partition: Partition) -> list[int]:
    y, x, height, width = partition
    return [4 * (y + v) + x + u for v, u in np.ndindex(height, width)]


def neighbours_of(partition: Partition) -> tuple[int, ...]:
    """The places of A, B, C and D, and which of the first three is favoured, or else 3."""
    y, x, height, width = partition
    c = y - 1, x + width
    comes_later = c in BLOCK_ORDER and BLOCK_ORDER.index(c) > BLOCK_ORDER.index((y, x))
    favoured = {(2, 4): 0 if y else 1, (4, 2): 2 if x else 0}.get((height, width), 3)
    c = (0, 4) if comes_later else c
    return place(y, x - 1), place(y - 1, x), place(*c), place(y - 1, x - 1), favoured


def _by_block() -> tuple[Ints, Ints]:
    neighbours = np.zeros((5, len(LAYOUTS), 16), np.intp)
    leads = np.zeros((len(LAYOUTS), 16), bool)
    for layout, partitions in enumerate(LAYOUTS):
        for partition in partitions:
            blocks = blocks_of(partition)
            neighbours[:, layout, blocks] = np.array(neighbours_of(partition))[:, None]
            leads[layout, blocks[0]] = True
    return neighbours, leads


#: By layout and block: `neighbours_of` its partition, and whether it is that one's first block.
_NEIGHBOURS, LEADS = _by_block()


def around(window: Ints, partition: Partition) -> tuple[Ints, Ints, Ints]:
    """The cells A, B and C, for which D stands in if it is not available."""
    a, b, c, d = (window[..., each] for each in neighbours_of(partition)[:4])
    return a, b, np.where(c[0] == UNAVAILABLE, d, c)


def _predict(a: Ints, b: Ints, c: Ints, ref_idx: Ints, favoured: Ints | int) -> Ints:
    is_a, is_b, is_c = a[0] == ref_idx, b[0] == ref_idx, c[0] == ref_idx
    if np.any(favoured != 3):
        lead_a, lead_b, lead_c = (
            is_a & (favoured == 0),
            is_b & (favoured == 1),
            is_c & (favoured == 2),
        )
        others = ~(lead_a | lead_b | lead_c)
        is_a, is_b, is_c = is_a & others | lead_a, is_b & others | lead_b, is_c & others | lead_c
    alone = np.where(is_a, a[1:], np.where(is_b, b[1:], c[1:]))
    usual = np.where(b[0] + c[0] == 2 * UNAVAILABLE, a[1:], median(a[1:], b[1:], c[1:]))
    return np.where((is_a ^ is_b ^ is_c) & ~(is_a & is_b), alone, usual)


def predict(window: Ints, partition: Partition, ref_idx: Ints) -> Ints:
    """(2, lists, count, n): mvp for indices (lists, count, n), from windows (3, lists, n, 30)."""
    a, b, c = around(window[:, :, None], partition)
    return _predict(a, b, c, ref_idx, neighbours_of(partition)[4])


def differences(window: Ints, cells: Ints, layouts: Ints) -> Ints:
    """The mvd of every block of candidates (3, lists, count, n, 16), given each block's layout."""
    windows = np.repeat(window[:, :, None], cells.shape[2], axis=2)
    windows[..., INSIDE] = cells
    *places, favoured = _NEIGHBOURS[:, layouts, np.arange(16)]
    starts = 30 * np.arange(layouts.size // 16).reshape(*layouts.shape[:-1], 1)
    flat = windows.reshape(*windows.shape[:2], -1)
    a, b, c, d = (flat.take(starts + each, axis=-1) for each in places)
    c = np.where(c[0] == UNAVAILABLE, d, c)
    found: Ints = (cells[1:] - _predict(a, b, c, cells[0], favoured)) * (cells[0] >= 0)
    return found


def skipped(window: Ints) -> Ints:
    """(3, 1, n, 16): the motion of P_Skip (8.4.1.1)."""
    a, b, c = around(window, LAYOUTS[0][0])
    cells = np.zeros_like(a)
    moves = (a[0] != UNAVAILABLE) & (b[0] != UNAVAILABLE) & a.any(axis=0) & b.any(axis=0)
    cells[1:] = _predict(a, b, c, cells[0], 3) * moves
    return cells[..., None].repeat(16, axis=-1)


def spatial_direct(window: Ints, still: Ints) -> Ints:
    """(3, 2, n, 16): the motion of direct macroblocks, given colZeroFlag (8.4.1.2.2)."""
    a, b, c = around(window, LAYOUTS[0][0])
    indices = np.stack([a[0], b[0], c[0]])
    least = np.where(indices < 0, indices.max(axis=0), indices).min(axis=0).clip(-1)
    vectors = _predict(a, b, c, least, 3) * (least >= 0)
    least *= (least >= 0).any(axis=0)
    cells = np.concatenate([least[None], vectors])[..., None]
    moving: Ints = cells * ~(still & (cells[0] == 0))
    return moving
