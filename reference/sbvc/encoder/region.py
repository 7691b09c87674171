"""A map of the region of interest, and the weights of macroblocks that it gives (RATE 4.2)."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sbvc.encoder.region_file import region_grid
from sbvc.errors import InputError
from sbvc.video.files import FileName, input_name
from sbvc.video.picture import VideoFormat
from sbvc.video.text import read_at_most

MAX_REGION_BYTES = 72 << 20
LEAST_WEIGHT = 1 / 9
#: The greatest entry as an integer. Sums of integers are the same on every platform.
_FULL = 1 << 24


def read_roi(name: FileName) -> NDArray[np.float64]:
    """Read a grid of numbers, or a PGM picture in which brighter is more important."""
    data = read_at_most(name, MAX_REGION_BYTES, "a map of the region of interest")
    try:
        region = region_grid(data)
        check_region(region)
    except InputError as error:
        raise InputError(f"{input_name(name)}: {error}") from None
    return region


def check_region(region: object) -> None:
    """Raise InputError unless `region` is a 2-D grid of weights."""
    try:
        grid = np.asarray(region)
    except (ValueError, TypeError):
        raise InputError("the region's rows must be numbers, and equally many") from None
    if grid.ndim == 0:
        raise InputError(f"the region must be a 2-D grid of numbers, not {type(region).__name__}")
    if grid.ndim != 2 or grid.size == 0:
        raise InputError(f"the region must have rows and columns, not the shape {grid.shape}")
    if grid.dtype.kind not in "biuf":
        raise InputError(f"the region must hold real numbers or booleans, not {grid.dtype}")
    if (wrong := ~np.isfinite(grid) | (grid < 0)).any():
        row, column = np.unravel_index(wrong.argmax(), grid.shape)
        raise InputError(
            f"the region has {grid[row, column]} at [{row}, {column}]: "
            "weights must be finite and not negative"
        )
    if not grid.any():
        raise InputError("the region is 0 everywhere: give what matters a weight above 0")


def macroblock_weights(
    region: ArrayLike, video: VideoFormat, shape: tuple[int, int], side: int
) -> NDArray[np.float64]:
    """The mean of the map over each macroblock's visible part, scaled to at most 1.

    `shape` counts rows and columns of macroblocks of `side` x `side` samples. The map is stretched
    over the picture, unless it has one entry for each macroblock or each 16x16 block.
    """
    grid = np.asarray(region, np.float64)
    sums = np.rint(grid / grid.max() * _FULL).astype(np.int64)
    lengths = (video.height, video.width)
    blocks = (-(-video.height // 16), -(-video.width // 16))
    pitch = side if grid.shape == tuple(shape) else 16 if grid.shape == blocks else None
    for length, count in zip(lengths, shape, strict=True):
        # Positions are in units in which both entries and macroblocks have whole sizes.
        entry, sample = (pitch, 1) if pitch else (length, len(sums))
        # A macroblock that lies wholly outside takes the weight of the picture's edge.
        starts = np.minimum(np.arange(count) * side, length - 1)
        ends = np.minimum(starts + side, length)
        totals = _integral(sums, entry, ends * sample) - _integral(sums, entry, starts * sample)
        areas = ((ends - starts) * sample)[:, None]
        sums = (-(-totals // areas)).T
    weights: NDArray[np.float64] = np.maximum(sums / sums.max(), LEAST_WEIGHT)
    return weights


def _integral(rows: NDArray[np.int64], height: int, ends: NDArray[np.int64]) -> NDArray[np.int64]:
    """The integral down each column from 0 to each of `ends`, if each row is `height` high."""
    last = np.minimum(ends // height, len(rows) - 1)
    excess = (last + 1) * height - ends
    integral: NDArray[np.int64] = rows.cumsum(axis=0)[last] * height - rows[last] * excess[:, None]
    return integral
