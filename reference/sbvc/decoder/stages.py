"""What the decoder shows to an observer. Each function describes the values of one step.

Nothing here runs unless it is observed, and nothing here affects decoding.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from sbvc.decoder import layouts
from sbvc.decoder.modes import Coefficients, Modes
from sbvc.syntax.elements import LayerParts, LayerSyntax, SequenceHeader
from sbvc.syntax.events import CodedPicture
from sbvc.syntax.stream import DecoderWalk
from sbvc.tools.arrays import Ints, Planes, enlarge
from sbvc.tools.compensation import Reference
from sbvc.tools.grid import Grid
from sbvc.tools.motion_prediction import Predictor
from sbvc.tools.picture_order import Slot
from sbvc.tools.samples import PICTURE

if TYPE_CHECKING:
    from sbvc.decoder.filterbank import Filterbank
    from sbvc.decoder.hybrid import Band

_BIT_PLANES = ("4.8", "5.6", "6.6", "6.7", "7.2")
_RUN_LEVEL = ("4.11", "5.6", "6.6", "6.8")
#: The bands whose names are not their numbers.
_TITLES = {
    "full": "the full loop",
    "second": "the second stage",
    "refined": "band 0 with its refinement",
}


@dataclass(frozen=True)
class Stage:
    """Values that `clauses` derive from the stream and from the stages named in `inputs`.

    A picture need not have all of those. `predicted_from` names the stage of earlier pictures
    that is an input too.
    """

    name: str
    meaning: str
    clauses: tuple[str, ...]
    layout: layouts.Layout
    inputs: tuple[str, ...] = ()
    predicted_from: str | None = None


@dataclass(frozen=True)
class Finished:
    """Follows the stages of a picture. `index` counts in display order through the stream.

    At field rate, two pictures give one of the output. `planes` are not cropped, and None where
    the picture before it is repeated.
    """

    index: int
    slot: Slot
    sequence: SequenceHeader
    planes: Planes | None


def picture(
    walk: DecoderWalk, coded: CodedPicture, sequence: SequenceHeader, planes: Planes | None
) -> Finished:
    return Finished(walk.picture_index(coded.slot), coded.slot, sequence, planes)


def macroblocks(
    parts: LayerParts, modes: Modes, syntax: LayerSyntax, suffix: str = ""
) -> list[Stage]:
    """What a layer sends besides its levels."""
    records, stages = partial(layouts.records, parts.grid), []
    if parts.macroblocks:
        side = 1 << parts.fine_motion
        values = np.stack([modes.macroblocks.types, enlarge(syntax.qp, side, side)], axis=-1)
        unit = "quarter" if parts.fine_motion else "macroblock"
        layout = records(unit, ("type", "quantiser"), {f"{unit}s": values})
        meaning, clauses = "macroblock types and quantisers", ("4.6", "4.7", "5.4", "5.5")
        stages.append(Stage(f"modes{suffix}", meaning, clauses, layout))
        if len(modes.macroblocks.differences):
            stages.append(_vectors(modes, suffix))
    elif parts.quantisers:
        layout = records("macroblock", ("quantiser",), {"macroblocks": syntax.qp[..., None]})
        stages.append(Stage("quantisers", "the enhancement's quantisers", ("4.7", "5.5"), layout))
    if parts.blends:
        flags = syntax.blends[..., None].astype(np.uint8)
        layout = records("macroblock", ("blend",), {"macroblocks": flags})
        stages.append(Stage("blends", "the blend flags", ("4.4", "5.3", "6.6"), layout))
    return stages


def _vectors(modes: Modes, suffix: str) -> Stage:
    cells = np.concatenate([modes.motion.references[..., None], modes.motion.vectors], axis=-1)
    hypotheses = {f"hypothesis {h}": each for h, each in enumerate(cells)}
    layout = layouts.records(modes.grid, "cell", ("reference", "vy", "vx"), hypotheses)
    meaning, clauses = "references and vectors", ("5.4", "9.1", "9.2", *_model_clauses(modes))
    return Stage(f"vectors{suffix}", meaning, clauses, layout, (f"modes{suffix}",))


def _model_clauses(modes: Modes) -> tuple[str, ...]:
    """The clauses that the sequence's predictor and state rule add for a P picture."""
    if len(modes.macroblocks.differences) != 1:
        return ()
    if modes.prediction.finite_state:
        return "5.10", "6.9", "6.10", "9.6"
    return () if modes.prediction.predictor == Predictor.MEDIAN3 else ("5.10", "9.6")


def loop_prediction(
    band: "Band", references: Sequence[Reference], blocks: Ints, blends: bool
) -> list[Stage]:
    """The prediction of a band from its own past and, in the pyramid, from the base picture."""
    clauses: tuple[str, ...] = ("11.4",)
    inputs: tuple[str, ...] = ("modes", "vectors")
    if band.name == "full":
        clauses += ("11.10", "11.11") if blends else ("11.10",)
        inputs = ("modes-full", "vectors-full", "blends", "upsampled")
    if not references:
        return [_prediction(band, blocks, clauses, inputs)]
    clauses = (*_motion_clauses(references[0]), *clauses)
    return [_prediction(band, blocks, clauses, inputs, _reconstruction_name(band))]


def upsampled(grid: Grid, planes: Planes) -> list[Stage]:
    meaning, clauses = "the upsampled base picture", ("10.1", "10.5", "11.11")
    layout = layouts.samples(grid, planes)
    return [Stage("upsampled", meaning, clauses, layout, ("reconstruction-0",))]


def compensated(grid: Grid, planes: Planes, references: list[Reference]) -> list[Stage]:
    clauses, layout = _motion_clauses(references[0]), layouts.samples(grid, planes)
    meaning = "the compensated full picture"
    return [Stage("compensated", meaning, clauses, layout, ("vectors",), "reconstruction")]


def band_prediction(band: "Band", modes: Modes, blocks: Ints) -> list[Stage]:
    """A band of the compensated full picture."""
    clauses = ("10.1", "10.2", "10.4", "11.5") if len(modes.macroblocks.differences) else ("11.5",)
    return [_prediction(band, blocks, clauses, ("modes", "compensated"))]


def scaling(
    band: "Band", levels: Ints, coefficients: Coefficients, has_intra_dc: bool = False
) -> list[Stage]:
    name, title = band.name, _title(band)
    modes = ("modes-full", "blends") if name == "full" else ("modes",)
    quantisers = () if name in ("0", "refined") else ("quantisers",)
    return [
        Stage(
            f"levels-{name}",
            f"the levels of {title}",
            _RUN_LEVEL if band.run_level else _BIT_PLANES,
            layouts.blocks(band.grid, levels, scanned=True),
            modes,
        ),
        Stage(
            f"coefficients-{name}",
            f"the coefficients of {title}",
            ("7.1", "7.2", "7.3", "7.4") if has_intra_dc else ("7.1", "7.2", "7.3"),
            layouts.blocks(band.grid, coefficients.dense(band.grid), scanned=False),
            (*modes, *quantisers, f"levels-{name}"),
        ),
    ]


def corrections(grid: Grid, values: Ints) -> list[Stage]:
    meaning = "the second loop's confined prediction"
    inputs = ("modes", "blends", "prediction-0", "prediction-second", "coefficients-refined")
    layout = layouts.blocks(grid, values, scanned=False)
    return [Stage("corrections", meaning, ("8.2", "11.8"), layout, inputs)]


def summed(grid: Grid, total: Coefficients, first_stage: str) -> list[Stage]:
    layout = layouts.blocks(grid, total.dense(grid), scanned=False)
    inputs = (first_stage, "coefficients-second")
    return [Stage("sum", "the coefficients of both stages", ("7.6",), layout, inputs)]


def reconstruction(band: "Band", planes: Planes) -> list[Stage]:
    inputs: tuple[str, ...] = (f"coefficients-{band.name}", f"prediction-{band.name}")
    if band.name == "second":
        inputs = ("sum", "prediction-0")
    elif band.kind == PICTURE:
        inputs += ("sum",)
    meaning, layout = f"the reconstruction of {_title(band)}", layouts.samples(band.grid, planes)
    return [Stage(_reconstruction_name(band), meaning, ("8.1", "11.3"), layout, inputs)]


def synthesised(grid: Grid, planes: Planes, has_second_loop: bool) -> list[Stage]:
    inputs = tuple(f"subband-{band}" for band in ("second" if has_second_loop else 0, 1, 2, 3))
    clauses, layout = ("10.1", "10.3", "10.4"), layouts.samples(grid, planes)
    return [Stage("reconstruction", "the synthesised picture", clauses, layout, inputs)]


def lattice_loop(
    profile: "Filterbank",
    modes: Modes,
    layer: LayerSyntax,
    prediction: Planes,
    coefficients: list[list[Ints]],
    planes: Planes,
) -> list[Stage]:
    """The filterbank profile's stages after its macroblocks."""
    layout = partial(layouts.bands, profile.grid, profile.loop)
    levels = [[band.levels for band in plane] for plane in layer.bands]
    sent, scaled = (layout(each, profile.bank.decimations) for each in (levels, coefficients))
    predicted, whole = (layout([[p] for p in each], [1]) for each in (prediction, planes))
    motion = _motion_clauses(modes.references[0]) if modes.references else ()
    inputs, earlier = ("modes", "vectors"), "reconstruction" if motion else None
    synthesis, added = ("11.13", "13.2", "13.3", "13.4"), ("prediction", "coefficients")
    return [
        Stage("prediction", "the prediction", (*motion, "11.13"), predicted, inputs, earlier),
        Stage("levels", "the levels of the bands", ("4.16", "6.11", "6.12", "13.1"), sent),
        Stage("coefficients", "the scaled bands", ("13.5",), scaled, ("modes", "levels")),
        Stage("reconstruction", "the reconstructed picture", synthesis, whole, added),
    ]


def _title(band: "Band") -> str:
    is_picture = band.kind == PICTURE
    return _TITLES.get(band.name, "the base loop" if is_picture else f"band {band.name}")


def _reconstruction_name(band: "Band") -> str:
    return f"{'reconstruction' if band.kind == PICTURE else 'subband'}-{band.name}"


def _motion_clauses(reference: Reference) -> tuple[str, ...]:
    return "9.3", "9.5" if reference.loop.overlapped else "9.4", "11.2"


def _prediction(
    band: "Band",
    blocks: Ints,
    clauses: tuple[str, ...],
    inputs: tuple[str, ...],
    predicted_from: str | None = None,
) -> Stage:
    meaning = f"the prediction of {_title(band)}"
    layout = layouts.samples(band.grid, band.grid.join(blocks))
    return Stage(f"prediction-{band.name}", meaning, clauses, layout, inputs, predicted_from)
