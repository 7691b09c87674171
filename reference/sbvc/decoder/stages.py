"""What the decoder shows to an observer. Each function describes the values of one step.

Nothing here runs unless it is observed, and nothing here affects decoding.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from sbvc.decoder import layouts
from sbvc.decoder.modes import Coefficients, Modes
from sbvc.syntax.elements import LayerSyntax, SequenceHeader
from sbvc.syntax.stream import CodedPicture, DecoderWalk
from sbvc.tools.arrays import Ints, Planes
from sbvc.tools.bit_planes import Levels
from sbvc.tools.compensation import Reference
from sbvc.tools.grid import Grid
from sbvc.tools.picture_order import Slot

_PARSING = ("4.8", "5.6", "6.6", "6.7", "7.2")


@dataclass(frozen=True)
class Stage:
    """Values that `clauses` derive from the stream and from the stages named in `inputs`.

    `predicted_from` names the stage of earlier pictures that is an input too.
    """

    name: str
    meaning: str
    clauses: tuple[str, ...]
    layout: layouts.Layout
    inputs: tuple[str, ...] = ()
    predicted_from: str | None = None


@dataclass(frozen=True)
class Finished:
    """Follows the stages of a picture. `index` is its place in the output of the whole stream.

    `planes` are not cropped, and None where the picture before it is repeated.
    """

    index: int
    slot: Slot
    sequence: SequenceHeader
    planes: Planes | None


def picture(
    walk: DecoderWalk, coded: CodedPicture, sequence: SequenceHeader, planes: Planes | None
) -> Finished:
    return Finished(walk.picture_index(coded.slot), coded.slot, sequence, planes)


def macroblocks(modes: Modes, syntax: LayerSyntax) -> list[Stage]:
    records = partial(layouts.records, modes.grid)
    values = {"macroblocks": np.stack([modes.macroblocks.types, syntax.qp], axis=-1)}
    layout = records("macroblock", ("type", "quantiser"), values)
    clauses = ("4.6", "4.7", "5.4", "5.5")
    stages = [Stage("modes", "macroblock types and quantisers", clauses, layout)]
    if len(modes.macroblocks.differences):
        cells = np.concatenate([modes.motion.references[..., None], modes.motion.vectors], axis=-1)
        hypotheses = {f"hypothesis {h}": each for h, each in enumerate(cells)}
        layout = records("cell", ("reference", "vy", "vx"), hypotheses)
        meaning = "references and vectors"
        stages.append(Stage("vectors", meaning, ("5.4", "9.1", "9.2"), layout, ("modes",)))
    return stages


def low_band(
    modes: Modes,
    levels: Levels,
    coefficients: Coefficients,
    prediction: Ints,
    low: Reference,
) -> list[Stage]:
    grid = modes.grid
    is_predicted = bool(len(modes.macroblocks.differences))
    predicted = Stage(
        "prediction-0",
        "the prediction of band 0",
        (*_motion_clauses(low), "11.4") if is_predicted else ("11.4",),
        layouts.samples(grid, grid.join(prediction)),
        ("modes", "vectors"),
        "subband-0" if is_predicted else None,
    )
    return [
        *_scaling(grid, 0, levels.values[0], coefficients, ("7.4",) if modes.intra.any() else ()),
        predicted,
        _subband(grid, 0, low.planes),
    ]


def scaling(*a): ...
def reconstruction(*a): ...


def compensated(grid: Grid, planes: Planes, references: list[Reference]) -> list[Stage]:
    clauses, layout = _motion_clauses(references[0]), layouts.samples(grid, planes)
    meaning = "the compensated full picture"
    return [Stage("compensated", meaning, clauses, layout, ("vectors",), "reconstruction")]


def high_band(
    modes: Modes,
    band: int,
    levels: Ints,
    coefficients: Coefficients,
    predictions: Ints,
    bands: list[Planes],
) -> list[Stage]:
    grid = modes.grid
    predicted = Stage(
        f"prediction-{band}",
        f"the prediction of band {band}",
        ("10.1", "10.2", "10.4", "11.5") if len(modes.macroblocks.differences) else ("11.5",),
        layouts.samples(grid, grid.join(predictions[band])),
        ("modes", "compensated"),
    )
    return [
        *_scaling(grid, band, levels, coefficients, ()),
        predicted,
        _subband(grid, band, bands[band]),
    ]


def synthesised(grid: Grid, bands: list[Planes], planes: Planes) -> list[Stage]:
    inputs = tuple(f"subband-{band}" for band in range(len(bands)))
    clauses, layout = ("10.1", "10.3", "10.4"), layouts.samples(grid, planes)
    return [Stage("reconstruction", "the synthesised picture", clauses, layout, inputs)]


def _motion_clauses(reference: Reference) -> tuple[str, ...]:
    return "9.3", "9.5" if reference.loop.overlapped else "9.4", "11.2"


def _scaling(
    grid: Grid, band: int, levels: Ints, coefficients: Coefficients, more_clauses: tuple[str, ...]
) -> list[Stage]:
    values = np.zeros((grid.block_count, 8, 8), np.int32)
    values[coefficients.blocks] = coefficients.values
    parsed = layouts.blocks(grid, levels, scanned=True)
    return [
        Stage(f"levels-{band}", f"the levels of band {band}", _PARSING, parsed, ("modes",)),
        Stage(
            f"coefficients-{band}",
            f"the coefficients of band {band}",
            ("7.1", "7.2", "7.3", *more_clauses),
            layouts.blocks(grid, values, scanned=False),
            ("modes", f"levels-{band}"),
        ),
    ]


def _subband(grid: Grid, band: int, planes: Planes) -> Stage:
    return Stage(
        f"subband-{band}",
        f"the reconstruction of band {band}",
        ("8.1", "11.3"),
        layouts.samples(grid, planes),
        (f"coefficients-{band}", f"prediction-{band}"),
    )
