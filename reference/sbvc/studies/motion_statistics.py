"""Weights, histograms and each scheme's curve: LTM figures 3.3 to 3.21, 4.1 and 4.2."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from sbvc.design.ecvq import entropy
from sbvc.design.exhaustive import MULTIPLIER, Measure, search
from sbvc.design.motion import best, symbols_of, train
from sbvc.design.surfaces import MACROBLOCK, Surfaces
from sbvc.errors import InputError
from sbvc.studies.bench import Bench
from sbvc.studies.motion_codes import LINEAR, ONE_PICTURE, TIME, TOTAL
from sbvc.studies.motion_curves import MULTIPLIERS
from sbvc.studies.prediction import MEMORY, Material
from sbvc.studies.results import CLIP, Column, Plot, StudyResult, Table, decibels, judge
from sbvc.tools.arrays import Ints
from sbvc.tools.motion_prediction import WEIGHT_BITS
from sbvc.video.files import FileName

#: Those of tables 3.3 to 3.5.
TRAINING_MULTIPLIERS = (0, MULTIPLIER, 10000)
#: The region of support of 9.6. G and T lie one and two pictures back.
PLACES = (
    *"ABCD",
    *(f"{at} {y:+} {x:+}" if y or x else at for at in "GT" for y in (-1, 0, 1) for x in (-1, 0, 1)),
)
_AXES = {"x": 1, "y": 0, "time": 2}


@dataclass(frozen=True)
class _Linear:
    """The weights of x; and by clip, the cost and the (blocks, 3) parameters and differences."""

    weights: list[float]
    costs: dict[str, float]
    values: dict[str, tuple[Ints, Ints]]


def _linear(material: Material, memory: int, multiplier: int) -> _Linear:
    """Train at `multiplier`, and search the clips at the usual one."""
    surfaces = Surfaces(material.training or material.clips, memory, first=material.first)
    model = best(train(surfaces, LINEAR, multiplier, rarest=0)).model
    assert model.weights is not None
    found = _Linear((model.weights[_AXES["x"]] / 2**WEIGHT_BITS).tolist(), {}, {})
    for name, planes in material.clips.items():
        surfaces = Surfaces({name: planes}, memory, first=material.first)
        matches = list(search(surfaces.of(name), model, MULTIPLIER))
        parameters = np.concatenate([match.parameters.reshape(-1, 3) for match in matches])
        found.costs[name] = Measure.of(matches, MACROBLOCK).cost(MULTIPLIER)
        found.values[name] = parameters, symbols_of(matches, model)[:, :3]
    return found


def _histogram(values: Ints) -> list[tuple[float, float]]:
    distinct, counts = np.unique(values, return_counts=True)
    return list(zip(distinct.tolist(), (counts / counts.sum()).tolist(), strict=True))


def _entropy_saved(values: tuple[Ints, Ints], axis: str) -> float:
    before, after = (np.unique(each[:, _AXES[axis]], return_counts=True)[1] for each in values)
    return entropy(before) - entropy(after)


def _curves(bench: Bench, material: Material) -> tuple[Table, list[Plot]]:
    schemes = {1: list(ONE_PICTURE), material.first: list({**TIME, **TOTAL})}
    trials = bench.run({m: material.job(each, m, 16, MULTIPLIERS) for m, each in schemes.items()})
    labelled = {
        memory: {f"{s.predictor} {s.codes} {s.finite_state}": t.clips for s, t in found.items()}
        for memory, found in trials.items()
    }
    rows = [
        (clip, memory, label, multiplier, point.rate, point.psnr)
        for clip in bench.clips
        for memory, curves in labelled.items()
        for label, by_clip in curves.items()
        for multiplier, point in zip(MULTIPLIERS, by_clip[clip], strict=True)
    ]
    columns = CLIP, *map(Column, ("M", "scheme", "lambda")), Column("rate", "bits", ".2f")
    plots = [
        Plot(
            f"schemes-{memory}",
            f"M = {memory}",
            "bits per 16x16 samples",
            "PSNR (dB)",
            {
                clip: {key: [(p.rate, p.psnr) for p in each[clip]] for key, each in curves.items()}
                for clip in bench.clips
            },
        )
        for memory, curves in labelled.items()
    ]
    return Table("points", "Every search", (*columns, decibels("PSNR")), rows, details=True), plots


def study(
    bench: Bench, *, refs: int = MEMORY, training: Sequence[FileName] | None = None
) -> StudyResult:
    if refs == 1:
        raise InputError("the time needs a memory of at least 2 pictures")
    material = Material.of(bench, training, refs)
    points, curves = _curves(bench, material)
    keys = [*((1, multiplier) for multiplier in TRAINING_MULTIPLIERS), (refs, MULTIPLIER)]
    linear = bench.run({key: partial(_linear, material, *key) for key in keys})
    *one, many = linear.values()
    weights = Table(
        "weights",
        "The linear predictor's weights for x (figures 3.6 and 3.12)",
        [Column("place"), *(Column(f"M = {m}, lambda {n}", style="+.2f") for m, n in keys)],
        list(zip(PLACES, *(each.weights for each in linear.values()), strict=True)),
    )
    histograms = [
        Plot(
            f"histogram-{axis}",
            f"The linear predictor, M = {refs}",
            axis,
            "share of the blocks",
            {
                clip: {"values": _histogram(v[:, index]), "differences": _histogram(d[:, index])}
                for clip, (v, d) in many.values.items()
            },
        )
        for axis, index in _AXES.items()
    ]
    lead = {"training": min(many.weights[:2]) - max(many.weights[2:])}
    costs = {clip: [each.costs[clip] for each in one] for clip in bench.clips}
    spreads = {clip: 100 * max(each) / min(each) - 100 for clip, each in costs.items()}
    x, time = (
        {clip: _entropy_saved(values, axis) for clip, values in many.values.items()}
        for axis in ("x", "time")
    )
    return StudyResult(
        f"{material.method} Each scheme is named by its predictor, codes and finite state. Linear "
        f"predictors trained at another lambda are compared by their cost at {MULTIPLIER}.",
        [weights, points],
        [*histograms, *curves],
        [
            judge("A and B lead the other weights", lead, "of 1", "so", above=0),
            judge("Linear prediction saves entropy of x", x, "bits", "so", above=0),
            judge("It saves none of the time", time, "bits", "so", most=0),
            judge("The lambda of the training hardly moves the cost", spreads, "%", "so", most=1),
        ],
    )
