"""Syntax with chosen values, for vectors that aim at one thing."""

from dataclasses import replace
from typing import Any

import numpy as np

from sbvc.syntax.elements import HybridSyntax, PictureSyntax, SequenceHeader, SubbandEnhancement
from sbvc.syntax.picture import HIGH_BANDS
from sbvc.tools.arrays import Ints, wavefronts
from sbvc.tools.bit_planes import Levels
from sbvc.tools.grid import Grid
from sbvc.tools.motion import Macroblocks, MacroblockType, VectorField, wrap
from sbvc.video.picture import VideoFormat
from sbvc_conformance.assembly import Place

#: Pictures in coding order, as `assemble` takes them.
Pictures = list[tuple[Place, PictureSyntax]]


def header(width: int, height: int, chroma: str = "420jpeg", **tools: Any) -> SequenceHeader:
    return SequenceHeader(VideoFormat(width, height, chroma=chroma), **tools)


def flat(grid: Grid, place: Place, **fields: Any) -> tuple[Place, PictureSyntax]:
    """A picture with neither levels nor vector differences, except as `fields` say."""
    directions, nothing = int(place.header.type), np.zeros((1, grid.block_count, 64), np.int16)
    macroblocks = Macroblocks(
        np.full(grid.shape, MacroblockType.INHERITED if directions else MacroblockType.INTRA),
        np.zeros((directions, *grid.shape, 2, 2, 2), np.int64),
        np.zeros(grid.shape, np.int64),
    )
    qp, dc = np.full(grid.shape, 16), np.zeros(grid.block_count, np.int64)
    low, high = Levels(nothing, 0), Levels(nothing.repeat(HIGH_BANDS, axis=0), 0)
    picture = PictureSyntax(
        place.header, HybridSyntax(macroblocks, qp, dc, low), SubbandEnhancement(low, high)
    )
    return changed((place, picture), **fields)


def changed(placed: tuple[Place, PictureSyntax], **fields: Any) -> tuple[Place, PictureSyntax]:
    """Replace fields of either layer. Unless `refined` is given, it follows new `levels`."""
    place, picture = placed
    if "levels" in fields:
        fields.setdefault("refined", fields["levels"])

    def updated(layer: Any) -> Any:
        return layer and replace(layer, **{k: v for k, v in fields.items() if hasattr(layer, k)})

    return place, replace(
        picture, base=updated(picture.base), enhancement=updated(picture.enhancement)
    )


def moving_by(vectors: Ints) -> Macroblocks:
    """Split macroblocks whose vectors are these: (directions, rows, columns, 2, 2, 2)."""
    directions, height, width = vectors.shape[:3]
    field, differences = VectorField(directions, height, width), np.zeros_like(vectors)
    field.vectors[:] = vectors
    for rows, columns in wavefronts(height, width, 2):
        predicted = field.predict(rows, columns)[:, :, None, None]
        differences[:, rows, columns] = wrap(vectors[:, rows, columns] - predicted)
    kind = MacroblockType.FORWARD_SPLIT if directions == 1 else MacroblockType.BOTH_SPLIT
    shape = height, width
    return Macroblocks(np.full(shape, kind), differences, np.zeros(shape, np.int64))
