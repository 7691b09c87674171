"""Syntax with chosen values, for vectors that aim at one thing."""

from dataclasses import replace
from typing import Any

import numpy as np

from sbvc.syntax.elements import LayerParts, LayerSyntax, PictureSyntax, SequenceHeader
from sbvc.tools.arrays import Ints, wavefronts
from sbvc.tools.bit_planes import Levels
from sbvc.tools.grid import Grid
from sbvc.tools.motion import VECTOR_COUNTS, Macroblocks, MacroblockType
from sbvc.tools.motion_prediction import ParameterField, Prediction, wrap
from sbvc.video.picture import VideoFormat
from sbvc_conformance.assembly import Place

#: Pictures in coding order, as `assemble` takes them.
Pictures = list[tuple[Place, PictureSyntax]]


def header(
    width: int, height: int, chroma: str = "420jpeg", field_order: str = "progressive", **tools: Any
) -> SequenceHeader:
    """Unless `tools` say otherwise, it has every layer that its profile has."""
    video = VideoFormat(width, height, chroma=chroma, field_order=field_order)
    sequence = SequenceHeader(video, **tools)
    if "has_enhancement" in tools:
        return sequence
    return replace(sequence, has_enhancement=sequence.enhancement_layer is not None)


def _blank_layer(parts: LayerParts, place: Place) -> LayerSyntax:
    grid, cells, directions = parts.grid, parts.macroblock_shape, int(place.header.type)
    macroblocks = Macroblocks(
        np.full(cells, MacroblockType.INHERITED if directions else MacroblockType.INTRA),
        np.zeros((directions, *cells, 2, 2, 2), np.int64),
        np.zeros(cells, np.int64),
    )
    return LayerSyntax(
        macroblocks,
        np.zeros(grid.shape, bool),
        np.full(grid.shape, 16),
        np.zeros(grid.block_count, np.int64),
        Levels(np.zeros((parts.bands, grid.block_count, 64), np.int16), 0),
    )


def blank(sequence: SequenceHeader, place: Place, **fields: Any) -> tuple[Place, PictureSyntax]:
    """A picture with neither levels nor vector differences, except as `fields` say."""
    parts = sequence.enhancement_layer
    base = _blank_layer(sequence.base_layer, place)
    enhancement = _blank_layer(parts, place) if parts and sequence.has_enhancement else None
    return changed((place, PictureSyntax(place.header, base, enhancement)), **fields)


def flat(grid: Grid, place: Place, **fields: Any) -> tuple[Place, PictureSyntax]:
    """`blank` for the subband profile as published, whose syntax depends on the grid alone."""
    base, high = (_blank_layer(LayerParts(grid, bands), place) for bands in (1, 3))
    return changed((place, PictureSyntax(place.header, base, high)), **fields)


def changed(
    placed: tuple[Place, PictureSyntax],
    *,
    refined: Levels | None = None,
    high: Levels | None = None,
    enhancement: dict[str, Any] | None = None,
    **fields: Any,
) -> tuple[Place, PictureSyntax]:
    """Replace `fields` of the base layer, and those in `enhancement` of the other.

    `high` are the other's levels, and `interpolation` goes to both. Unless `refined` is given,
    new `levels` are not refined.
    """
    place, picture = placed
    assert picture.base is not None
    others = {name: fields[name] for name in fields.keys() & {"interpolation"}}
    others |= ({"levels": high} if high else {}) | (enhancement or {})
    return place, replace(
        picture,
        base=replace(picture.base, **fields),
        enhancement=picture.enhancement and replace(picture.enhancement, **others),
        refined=refined or fields.get("levels", picture.refined),
    )


def steered(
    types: Ints, targets: Ints, prediction: Prediction, history: Ints | None = None
) -> tuple[Macroblocks, Ints]:
    """Macroblocks whose parameters, where any are sent, are `targets`; and the next history.

    `targets` are (directions, rows, columns, 2, 2, 3), with one time for each macroblock.
    """
    directions, height, width = targets.shape[:3]
    field = ParameterField(directions, (height, width), prediction, history)
    counts = VECTOR_COUNTS[:directions, types, None, None, None]
    targets = np.where(counts == 4, targets, targets[..., :1, :1, :])
    differences = np.zeros_like(targets)
    for rows, columns in wavefronts(height, width, 2):
        predicted = field.predict(rows, columns)[:, :, None, None]
        steps = wrap(targets[:, rows, columns] - predicted) * (counts[:, rows, columns] > 0)
        differences[:, rows, columns] = steps
        field.store(rows, columns, predicted + steps)
    return Macroblocks(types, differences[..., :2], differences[0, ..., 0, 0, 2]), field.history


def moving_by(vectors: Ints) -> Macroblocks:
    """Split macroblocks whose vectors are these: (directions, rows, columns, 2, 2, 2)."""
    kind = MacroblockType.FORWARD_SPLIT if len(vectors) == 1 else MacroblockType.BOTH_SPLIT
    targets = np.concatenate([vectors, np.zeros_like(vectors[..., :1])], axis=-1)
    return steered(np.full(vectors.shape[1:3], kind), targets, Prediction())[0]
