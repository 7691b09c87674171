"""Everything that can be said of the first wrong picture from the output alone."""

from dataclasses import dataclass, replace

import numpy as np

from sbvc.decoder.dumps import inspect_pictures
from sbvc.decoder.stages import Finished, Stage
from sbvc.dispatch import identify
from sbvc.tools.arrays import Planes
from sbvc.video.picture import PLANE_NAMES
from sbvc_conformance.locating import clues
from sbvc_conformance.locating.avc_order import decoding_order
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
    if identify(stream)[0]:
        return _diagnose_avc(stream, layer, mismatch, digests)
    position, picture, stages, met = _decode_until(stream, layer, mismatch.picture)
    if picture.sequence.codes_fields and picture.planes is not None:
        picture = replace(picture, planes=tuple(each.repeat(2, axis=0) for each in picture.planes))
    errors = differences(mismatch)
    first, largest = _first_and_largest(mismatch)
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

    cell, lines = character_map(errors[PLANE_NAMES.index(first.plane)])
    return WrongPicture(
        picture=mismatch.picture,
        output_picture=mismatch.index,
        field=None if mismatch.first_row is None else ("top", "bottom")[mismatch.first_row],
        decoding_position=position,
        type=picture.slot.type.name,
        differing_samples=_counts(errors),
        first=_placed(first, picture, stages),
        largest=_placed(largest, picture, stages),
        clauses=sorted_clauses([*clauses, "11.12" if picture.sequence.field_rate else "11.6"]),
        clues=found,
        map_cell=cell,
        map=lines,
    )


def _diagnose_avc(
    stream: bytes, layer: str, mismatch: Mismatch, digests: dict[bytes, int]
) -> WrongPicture:
    """Its decoder shows no stages, so this has no modes, vectors or clues to arithmetic."""
    coded, errors = decoding_order(stream, layer)[mismatch.index], differences(mismatch)
    first, largest = _first_and_largest(mismatch)
    found = [Clue(clue.text, ("14.4",)) for clue in clues.output_clues(mismatch, digests)]
    side = 16 if first.plane == "Y" else 8
    place = f"row {first.y // side}, column {first.x // side}"
    found.append(Clue(f"the first wrong sample is in the macroblock of {place}"))
    if "14.5" in coded.clauses:
        found.append(Clue("it predicts from the base layer: check the base output first"))
    cell, lines = character_map(errors[PLANE_NAMES.index(first.plane)])
    return WrongPicture(
        picture=mismatch.index,
        output_picture=mismatch.index,
        field=None,
        decoding_position=coded.position,
        type=coded.type,
        differing_samples=_counts(errors),
        first=first,
        largest=largest,
        clauses=list(coded.clauses),
        clues=found,
        map_cell=cell,
        map=lines,
    )


def _counts(errors: Planes) -> dict[str, int]:
    return {PLANE_NAMES[c]: int(np.count_nonzero(plane)) for c, plane in enumerate(errors)}


def _first_and_largest(mismatch: Mismatch) -> tuple[WrongSample, WrongSample]:
    def sample(c: int, offset: np.intp) -> WrongSample:
        y, x = divmod(int(offset), mismatch.found[c].shape[1])
        values = int(mismatch.expected[c][y, x]), int(mismatch.found[c][y, x])
        return WrongSample(PLANE_NAMES[c], y, x, *values, None, None)

    sizes = [np.abs(plane) for plane in differences(mismatch)]
    first = next(c for c, plane in enumerate(sizes) if plane.any())
    largest = int(np.argmax([plane.max() for plane in sizes]))
    return sample(first, np.argmax(sizes[first] > 0)), sample(largest, sizes[largest].argmax())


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


def _placed(sample: WrongSample, picture: Finished, stages: dict[str, Stage]) -> WrongSample:
    if picture.planes is None:
        return sample
    syntax, c = Syntax(stages), PLANE_NAMES.index(sample.plane)
    grid = syntax.grid
    numbers = grid.block_numbers[c]
    side = len(picture.planes[c]) // len(numbers)
    block = int(numbers[sample.y // side, sample.x // side])
    place = divmod(int(grid.macroblock_of_block[block]), grid.columns)
    return replace(sample, block=block, macroblock=syntax.macroblock(*place))
