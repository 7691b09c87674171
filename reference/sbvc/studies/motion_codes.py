"""Predictors and codebooks of the motion parameters: LTM tables 3.7 to 3.12 and 4.2 to 4.4."""

from collections.abc import Mapping, Sequence

from sbvc.design.exhaustive import Measure
from sbvc.encoder.motion_model import PREDICTORS, Scheme
from sbvc.errors import InputError
from sbvc.studies.bench import Bench
from sbvc.studies.prediction import MEMORY, Material, Trial
from sbvc.studies.results import CLIP, Cell, Claim, Column, StudyResult, Table, decibels, judge
from sbvc.video.files import FileName

NONE, MEDIAN3, MEDIAN5, LINEAR = (Scheme(predictor) for predictor in PREDICTORS)
PREVIOUS, PREDICTED = Scheme(finite_state="previous"), Scheme(finite_state="predicted")
JOINT, JOINT_PREDICTED = Scheme(codes="joint"), Scheme("median3", "joint", "predicted")
SOURCES = ("LTM training", "LTM Foreman", "LTM Mother and Daughter")

#: For each scheme, a row for each of SOURCES; tables 3.7 and 3.8 lack the first.
Published = Mapping[Scheme, Sequence[Sequence[float]]]
ONE_PICTURE: Published = {
    NONE: ((), (4.3000, 4.3812, 28.2633), (1.2190, 1.2523, 36.5109)),
    LINEAR: ((), (2.9458, 2.9242, 28.5499), (1.1759, 1.2050, 36.5108)),
    MEDIAN3: ((), (2.4378, 2.4776, 28.4881), (1.1953, 1.2320, 36.5110)),
    MEDIAN5: ((), (2.6127, 2.5915, 28.5105), (1.1816, 1.1901, 36.5105)),
}
WITH_MEMORY: Published = {
    NONE: ((2.2904, 2.0441, 30.9978), (4.6950, 4.6948, 30.4326), (1.4265, 1.3519, 37.4934)),
    LINEAR: ((1.8927, 1.7594, 30.9043), (3.3730, 3.3377, 30.7154), (1.2724, 1.2241, 37.4982)),
    MEDIAN3: ((1.7218, 1.6306, 30.7389), (3.0861, 2.9678, 30.7102), (1.2958, 1.2238, 37.4860)),
    MEDIAN5: ((1.8461, 1.7265, 31.0001), (3.0963, 2.9737, 30.7108), (1.2956, 1.2241, 37.4860)),
}
TIME: Published = {
    NONE: ((2.0766,), (2.6210,), (1.4850,)),
    LINEAR: ((2.4403,), (2.7300,), (1.7944,)),
    MEDIAN3: ((1.9522,), (2.2879,), (1.5020,)),
    MEDIAN5: ((2.0762,), (2.2840,), (1.5020,)),
    PREVIOUS: ((1.9408,), (2.0737,), (1.5284,)),
    PREDICTED: ((1.8252,), (2.0028,), (1.4737,)),
}
TOTAL: Published = {
    NONE: ((6.4111, 30.9978), (11.3957, 30.4162), (4.2633, 37.4934)),
    MEDIAN3: ((5.3046, 30.9987), (8.0254, 30.6564), (4.1603, 37.5130)),
    PREDICTED: ((5.1755, 30.9988), (7.6941, 30.6469), (4.0695, 37.4935)),
    Scheme("none", "joint"): ((6.1312, 30.9968), (11.5115, 30.4010), (2.8402, 37.4462)),
    JOINT: ((4.4345, 30.9894), (7.5170, 30.6382), (2.7257, 37.4608)),
    JOINT_PREDICTED: ((4.1673, 30.9919), (7.2833, 30.6443), (2.6217, 37.4597)),
}
_AXES = {"y": 0, "x": 1, "time": 2}


def _figure(measure: Measure, name: str) -> float:
    if name in _AXES:
        return measure.bits[_AXES[name]]
    return measure.psnr if name == "PSNR" else measure.rate


def _table(
    name: str, title: str, figures: Sequence[str], trials: dict[Scheme, Trial], theirs: Published
) -> Table:
    rows: list[Sequence[Cell]] = []
    for scheme, published in theirs.items():
        words, trial = (scheme.predictor, scheme.codes, scheme.finite_state), trials[scheme]
        for clip, (measure,) in [("training", [trial.training]), *trial.clips.items()]:
            rows.append((clip, *words, *(_figure(measure, each) for each in figures)))
        rows += [(clip, *words, *row) for clip, row in zip(SOURCES, published, strict=True) if row]
    order = list(dict.fromkeys(row[0] for row in rows))
    columns = [CLIP, *map(Column, ("predictor", "codes", "finite state"))]
    columns += [decibels(f) if f == "PSNR" else Column(f, "bits", ".2f") for f in figures]
    return Table(name, title, columns, sorted(rows, key=lambda row: order.index(row[0])))


def study(
    bench: Bench, *, refs: int = MEMORY, training: Sequence[FileName] | None = None
) -> StudyResult:
    if refs == 1:
        raise InputError("the time needs a memory of at least 2 pictures")
    material = Material.of(bench, training, refs)
    one, many = bench.run(
        {
            "one": material.job(list(ONE_PICTURE), 1),
            "many": material.job(list({**TIME, **TOTAL}), material.first),
        }
    ).values()

    def saves(statement: str, figure: str, scheme: Scheme, other: Scheme) -> Claim:
        by_clip = {
            clip: 100 - 100 * _figure(measure, figure) / _figure(many[other].clips[clip][0], figure)
            for clip, (measure,) in many[scheme].clips.items()
        }
        table = TIME if figure == "time" else TOTAL
        published = (100 - 100 * table[scheme][n][0] / table[other][n][0] for n in (1, 2))
        return judge(statement, by_clip, "%", "{:+.1f} and {:+.1f} %".format(*published), above=0)

    vector, memory = ("x", "y", "PSNR"), f"{material.first} pictures"
    return StudyResult(
        f"{material.method} Claims give the bits saved, beside those of LTM's two test clips.",
        [
            _table("one", "Vectors, one picture (3.7, 3.8)", vector, one, ONE_PICTURE),
            _table("memory", f"Vectors, {memory} (3.9 to 3.11)", vector, many, WITH_MEMORY),
            _table("time", f"The time, {memory} (3.9 to 3.12)", ["time"], many, TIME),
            _table("total", f"All three, {memory} (4.2 to 4.4)", ["all", "PSNR"], many, TOTAL),
        ],
        [],
        [
            saves("The median of three saves bits", "all", MEDIAN3, NONE),
            saves("It codes the time better than the linear predictor", "time", MEDIAN3, LINEAR),
            saves("Finite states save bits of the time", "time", PREDICTED, MEDIAN3),
            saves("The predicted time is the better state", "time", PREDICTED, PREVIOUS),
            saves("Joint books save bits", "all", JOINT, MEDIAN3),
            saves("Finite states improve joint books", "all", JOINT_PREDICTED, JOINT),
        ],
    )
