"""What LTM's prediction-only studies share: training some schemes, and measuring with them."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from sbvc.design.exhaustive import MULTIPLIER, Measure, measure
from sbvc.design.motion import best, train
from sbvc.design.surfaces import MACROBLOCK, Surfaces, check_clip
from sbvc.encoder.motion_model import Scheme
from sbvc.encoder.options import Options
from sbvc.errors import InputError
from sbvc.studies.bench import Bench, load
from sbvc.tools.arrays import Ints
from sbvc.video.files import FileName, input_name
from sbvc.video.io import read_video

MEMORY = 10
Planes = dict[str, list[Ints]]
METHOD = (
    "Prediction only: luma, from the originals, with whole-sample vectors from -16 to 15 about "
    "each block's own place, searched exhaustively."
)


@dataclass(frozen=True)
class Trial:
    """A scheme on its training clips, and by name on each clip at each multiplier."""

    training: Measure
    clips: dict[str, list[Measure]]


@dataclass(frozen=True)
class Material:
    """The luma of the clips. In each, the first `first` pictures only fill the memory."""

    clips: Planes
    training: Planes | None
    first: int

    @classmethod
    def of(cls, bench: Bench, training: Sequence[FileName] | None, refs: int) -> "Material":
        Options(refs=refs)
        if training is None:
            return cls(luma(bench), None, refs)
        if isinstance(training, str | os.PathLike) or not training:
            raise InputError("training is a list of Y4M files")
        frames = max(len(clip.pictures) for clip in bench.clips.values())
        clips = {input_name(f): load(input_name(f), read_video(f), frames) for f in training}
        return cls(luma(bench), luma(Bench(clips)), refs)

    @property
    def method(self) -> str:
        names = ", ".join(self.training or ["the measured clips themselves, which flatters them"])
        return (
            f"{METHOD} The first {self.first} pictures only fill the memory. Books are trained at "
            f"lambda {MULTIPLIER} on {names}. Bits are per 16x16 samples."
        )

    def job(
        self,
        schemes: Sequence[Scheme],
        memory: int,
        size: int = MACROBLOCK,
        multipliers: Sequence[int] = (MULTIPLIER,),
    ) -> Callable[[], dict[Scheme, Trial]]:
        for name, planes in {**self.clips, **(self.training or {})}.items():
            check_clip(name, planes, memory, size, self.first)
        return partial(_trials, self, schemes, memory, size, multipliers)


def luma(bench: Bench) -> Planes:
    return {name: [each[0] for each in clip.pictures] for name, clip in bench.clips.items()}


def _trials(
    material: Material,
    schemes: Sequence[Scheme],
    memory: int,
    size: int,
    multipliers: Sequence[int],
) -> dict[Scheme, Trial]:
    surfaces = Surfaces(material.training or material.clips, memory, size, material.first)
    # As published, the books are as full as they can be: their own bits are not counted.
    trained = {scheme: best(train(surfaces, scheme, rarest=0)) for scheme in schemes}
    trials = {scheme: Trial(each.measure, {}) for scheme, each in trained.items()}
    for name, planes in material.clips.items():
        surfaces = Surfaces({name: planes}, memory, size, material.first)
        for scheme, each in trained.items():
            trials[scheme].clips[name] = [
                measure(surfaces, name, each.model, multiplier) for multiplier in multipliers
            ]
    return trials
