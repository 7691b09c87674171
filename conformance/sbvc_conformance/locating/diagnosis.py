"""Everything that can be said of the first wrong picture from the output alone."""

from dataclasses import dataclass, replace

import numpy as np

from sbvc.decoder.dumps import inspect_pictures
from sbvc.decoder.stages import Finished, Stage
from sbvc.tools.arrays import Planes
from sbvc.video.picture import PLANE_NAMES
from sbvc_conformance.locating import clues
from sbvc_conformance.locating.clues import Clue
from sbvc_conformance.locating.maps import character_map
from sbvc_conformance.locating.outputs import Mismatch, layers_that_give
from sbvc_conformance.locating.sites import Macroblock, Syntax
from sbvc_conformance.locating.stage_check import sorted_clauses


@dataclass(frozen=True)
class WrongSample:
    """A sample of the output. `block` is `b` of 2.4; a repeated picture has no blocks."""

    plane: str
    y: int
    x: int
    expected: int
    found: int
    block: int | None
    macroblock: Macroblock | None


@dataclass(frozen=True)
class WrongPicture:
    """`picture` counts in display order. `map` shows the plane of `first`.

    At field rate, `field` is the part of `output_picture` that it gives: "top" or "bottom".
    """

    picture: int
    output_picture: int
    field: str | None
    decoding_position: int
    type: str
    differing_samples: dict[str, int]
    first: WrongSample
    largest: WrongSample
    clauses: list[str]
    clues: list[Clue]
    map_cell: tuple[int, int]
    map: list[str]


def differences(mismatch: Mismatch) -> Planes:
    pairs = zip(mismatch.own, mismatch.expected, strict=True)
    return tuple(found.astype(np.int16) - expected for found, expected in pairs)


def diagnose(
    stream: bytes, layer: str, mismatch: Mismatch, digests: dict[bytes, int]
) -> WrongPicture:
    position, picture, stages, met = _decode_until(stream, layer, mismatch.picture)
    if picture.sequence.codes_fields and picture.planes is not None:
        picture = replace(picture, planes=tuple(each.repeat(2, axis=0) for each in picture.planes))
    errors = differences(mismatch)
    sizes = [np.abs(plane) for plane in errors]
    first = next(c for c, plane in enumerate(sizes) if plane.any())
    largest = int(np.argmax([plane.max() for plane in sizes]))
    clauses = {clause for stage in stages.values() for clause in stage.clauses}

    found = [*clues.output_clues(mismatch, digests)]
    for other in layers_that_give(stream, layer, mismatch):
        found.append(Clue(f"it is right for the {other} output: see --layer", ("11.1",)))
    if picture.planes is None:
        found.append(Clue("it is skipped or dropped, and repeats the picture before", ("11.6",)))
    elif not found:
        if met and clauses - met:
            text = "the pictures decoded before it did not need"
            found.append(Clue(text + " some clauses", tuple(sorted_clauses(clauses - met))))
        found += clues.sample_clues(errors)
        found += clues.clipping_clues(mismatch)
        found += clues.signal_clues(picture, stages, _with_errors(picture.planes, errors))

    cell, lines = character_map(errors[first])
    return WrongPicture(
        picture=mismatch.picture,
        output_picture=mismatch.index,
        field=None if mismatch.first_row is None else ("top", "bottom")[mismatch.first_row],
        decoding_position=position,
        type=picture.slot.type.name,
        differing_samples={PLANE_NAMES[c]: int(np.count_nonzero(p)) for c, p in enumerate(errors)},
        first=_sample(mismatch, picture, stages, first, int(np.argmax(sizes[first] > 0))),
        largest=_sample(mismatch, picture, stages, largest, int(sizes[largest].argmax())),
        clauses=sorted_clauses([*clauses, "11.12" if picture.sequence.field_rate else "11.6"]),
        clues=found,
        map_cell=cell,
        map=lines,
    )


def _decode_until(
    stream: bytes, layer: str, index: int
) -> tuple[int, Finished, dict[str, Stage], set[str]]:
    """A picture's place in decoding order, itself, its stages, and the clauses met before it."""
    met: set[str] = set()
    for position, inspected in enumerate(inspect_pictures(stream, layer)):
        stages = inspected.stages()
        if inspected.picture.index == index:
            return position, inspected.picture, stages, met
        met.update(*(stage.clauses for stage in stages.values()))
    raise IndexError(index)


def _with_errors(whole: Planes, errors: Planes) -> Planes:
    """`whole`, which is not cropped, with the errors of the output."""
    planes = tuple(plane.copy() for plane in whole)
    for plane, error in zip(planes, errors, strict=True):
        part = plane[: error.shape[0], : error.shape[1]]
        part[:] = part + error
    return planes


def _sample(
    mismatch: Mismatch, picture: Finished, stages: dict[str, Stage], c: int, offset: int
) -> WrongSample:
    y, x = divmod(offset, mismatch.found[c].shape[1])
    block = macroblock = None
    if picture.planes is not None:
        syntax = Syntax(stages)
        grid = syntax.grid
        numbers = grid.block_numbers[c]
        side = len(picture.planes[c]) // len(numbers)
        block = int(numbers[y // side, x // side])
        place = divmod(int(grid.macroblock_of_block[block]), grid.columns)
        macroblock = syntax.macroblock(*place)
    values = int(mismatch.expected[c][y, x]), int(mismatch.found[c][y, x])
    return WrongSample(PLANE_NAMES[c], y, x, *values, block, macroblock)
