"""A stage of decoding as lines of integers, each of which can say where it belongs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from sbvc.tools.arrays import Ints, Planes
from sbvc.tools.compensation import Loop
from sbvc.tools.grid import Grid
from sbvc.video.picture import PLANE_NAMES


@dataclass(frozen=True)
class Place:
    """A value's macroblock, as (row, column), and its position in the specification's terms."""

    macroblock: tuple[int, int]
    text: str


@dataclass(frozen=True)
class Layout:
    """`parts` are (lines, values) arrays by name; `place` takes a part's index, line and column."""

    grid: Grid
    legend: str
    parts: dict[str, Ints]
    place: Callable[[int, int, int], Place]

    def flat(self) -> Ints:
        return np.concatenate([part.ravel() for part in self.parts.values()])

    def place_of(self, index: int) -> Place:
        """The place of `flat()[index]`."""
        for number, part in enumerate(self.parts.values()):
            if index < part.size:
                return self.place(number, *divmod(index, part.shape[1]))
            index -= part.size
        raise IndexError(index)


def samples(grid: Grid, planes: Planes) -> Layout:
    """Planes of any scale that cover whole macroblocks."""

    def place(c: int, y: int, x: int) -> Place:
        height, width = planes[c].shape
        macroblock = y * grid.rows // height, x * grid.columns // width
        return Place(macroblock, f"{PLANE_NAMES[c]} sample y {y}, x {x}")

    return Layout(grid, "a line for each row", dict(zip(PLANE_NAMES, planes, strict=False)), place)


def bands(
    grid: Grid, loop: Loop, planes: Sequence[Sequence[Ints]], decimations: Sequence[int]
) -> Layout:
    """The bands of each plane, at their own sizes. A plane that is not split is one band."""
    parts = {
        f"{name} band {band}" if len(plane) > 1 else name: values
        for name, plane in zip(PLANE_NAMES, planes, strict=False)
        for band, values in enumerate(plane)
    }

    def place(part: int, y: int, x: int) -> Place:
        c, band = divmod(part, len(decimations))
        height, width = loop.block_shape(c)
        row, column = y * decimations[band] // (2 * height), x * decimations[band] // (2 * width)
        macroblock = min(row, grid.rows - 1), min(column, grid.columns - 1)
        return Place(macroblock, f"{list(parts)[part]} sample y {y}, x {x}")

    return Layout(grid, "a line for each row", parts, place)


def blocks(grid: Grid, values: Ints, *, scanned: bool) -> Layout:
    """64 values for each block, in scan order or else in raster order."""

    def place(c: int, line: int, k: int) -> Place:
        b = int(grid.plane_slices[c].start) + line
        position = f"k {k}" if scanned else f"j {k // 8}, i {k % 8}"
        macroblock = divmod(int(grid.macroblock_of_block[b]), grid.columns)
        return Place(macroblock, f"{PLANE_NAMES[c]} block b {b}, {position}")

    lines = values.reshape(-1, 64)
    parts = {name: lines[part] for name, part in zip(PLANE_NAMES, grid.plane_slices, strict=False)}
    order = "scan" if scanned else "raster"
    return Layout(grid, f"a line for each block, in {order} order", parts, place)


def records(grid: Grid, unit: str, fields: tuple[str, ...], parts: dict[str, Ints]) -> Layout:
    """Parts of (rows, columns, fields), with a record for each `unit` of the picture."""

    def place(part: int, line: int, field: int) -> Place:
        name, values = list(parts.items())[part]
        rows, columns = values.shape[:2]
        row, column = divmod(line, columns)
        owner = f" of {name}" if len(parts) > 1 else ""
        text = f"{fields[field]}{owner} in {unit} row {row}, column {column}"
        return Place((row * grid.rows // rows, column * grid.columns // columns), text)

    lines = {name: values.reshape(-1, len(fields)) for name, values in parts.items()}
    return Layout(grid, f"a line for each {unit}: {', '.join(fields)}", lines, place)
