"""Pictures of a difference: in characters, and as PNG."""

import struct
import zlib

import numpy as np

from sbvc.tools.arrays import Ints, Planes, enlarge, to_blocks

_MAP_SIZE = 24, 72
_SHADES = np.array(list(".123456789#"))
#: Small pictures are enlarged until a panel's longer side is about this.
_PANEL_SIDE = 384
_GAP = 4


def character_map(difference: Ints) -> tuple[tuple[int, int], list[str]]:
    """The (height, width) of a cell, and lines that give the largest difference in each."""
    height, width = difference.shape
    wide = 1
    while height > 2 * wide * _MAP_SIZE[0] or width > wide * _MAP_SIZE[1]:
        wide *= 2
    padded = np.pad(np.abs(difference), ((0, -height % (2 * wide)), (0, -width % wide)))
    largest = to_blocks(padded, 2 * wide, wide).max(axis=(2, 3))
    return (2 * wide, wide), ["".join(line) for line in _SHADES.take(largest, mode="clip")]


def difference_png(expected: Planes, found: Planes) -> bytes:
    """A row for each plane: the right samples, those found, and the difference."""
    zoom = max(1, _PANEL_SIDE // max(expected[0].shape))
    width = zoom * expected[0].shape[1]
    rows = []
    for right, wrong in zip(expected, found, strict=True):
        panels = [
            enlarge(panel, zoom, zoom)
            for panel in (_grey(right), _grey(wrong), _coloured(wrong.astype(np.int32) - right))
        ]
        margins = (0, _GAP), (0, width - panels[0].shape[1] + _GAP), (0, 0)
        rows.append(np.hstack([np.pad(panel, margins, constant_values=255) for panel in panels]))
    return _png(np.vstack(rows)[:-_GAP, :-_GAP])


def _grey(plane: Ints) -> Ints:
    return np.dstack([plane] * 3)


def _coloured(difference: Ints) -> Ints:
    """Black where equal, red where too high, blue where too low. A difference of 1 shows."""
    size = np.abs(difference)
    bright = np.where(size > 0, 112 + 143 * size // max(1, size.max()), 0)
    channels = bright * (difference > 0), bright // 3, bright * (difference < 0)
    return np.dstack(channels).astype(np.uint8)


def _png(rgb: Ints) -> bytes:
    height, width, _ = rgb.shape
    unfiltered = np.pad(rgb.reshape(height, -1), ((0, 0), (1, 0)))
    chunks = (
        b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 2, 0, 0, 0),
        b"IDAT" + zlib.compress(unfiltered.tobytes()),
        b"IEND",
    )
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )
