"""Running a study by its name.

A study is a module of this folder with a function `study(bench, *, settings...)`. It states its
jobs to the bench, and makes a StudyResult of what they return.
"""

import inspect
import os
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from importlib import import_module
from typing import cast

from sbvc.errors import InputError
from sbvc.studies.bench import Bench, load
from sbvc.studies.results import StudyResult
from sbvc.video.files import FileName, input_name
from sbvc.video.io import read_video
from sbvc.video.picture import Video

_LONG_TERM = ("memory", "motion-codes", "motion-curves", "motion-statistics", "long-term")
NAMES = (
    *("compression", "scalability", "presets", "bit-planes", "snr-split"),
    *("vectors", "overlap", "low-band-share", "interlace", "rate-control"),
    *_LONG_TERM,
    *("rate-model", "filter-banks", "avc", "deinterlacing"),
)
FRAMES = 25
_LONGER = {**dict.fromkeys(_LONG_TERM, 40), "rate-control": 120, "deinterlacing": 49}


def study(
    name: str,
    clips: Mapping[str, Video] | Iterable[FileName],
    *,
    frames: int | None = None,
    executor: Executor | None = None,
    on_job: Callable[[], None] | None = None,
    **settings: object,
) -> StudyResult:
    """Run a study on the first `frames` pictures of named videos, or of Y4M files.

    Jobs are picklable and carry their pictures, so the workers of `executor` need no shared
    files. `on_job` is called as each result arrives. `settings` are the study's own options.
    """
    known = settings_of(name)
    frames = frames_of(name) if frames is None else frames
    if unknown := sorted(settings.keys() - known.keys()):
        others = f", only {', '.join(known)}" if known else ""
        raise InputError(f"the {name} study has no setting {unknown[0]!r}{others}")
    if isinstance(clips, str | os.PathLike | Video):
        raise InputError("clips is a list of file names, or a dictionary of videos by name")
    if not isinstance(clips, Mapping):
        clips = {input_name(file): read_video(file) for file in clips}
    if not clips or frames < 1:
        raise InputError("a study needs at least one clip and one picture")
    loaded = {clip: load(clip, video, frames) for clip, video in clips.items()}
    return _function(name)(Bench(loaded, executor, on_job), **settings)


def frames_of(name: str) -> int:
    """The number of pictures that a study takes by default."""
    return _LONGER.get(name, FRAMES)


def settings_of(name: str) -> dict[str, object]:
    """The settings of a study, with their defaults."""
    parameters = inspect.signature(_function(name)).parameters.values()
    return {each.name: each.default for each in parameters if each.kind is each.KEYWORD_ONLY}


def _function(name: str) -> Callable[..., StudyResult]:
    if name not in NAMES:
        raise InputError(f"unknown study {name!r}; choose from {', '.join(NAMES)}")
    module = import_module(f"sbvc.studies.{name.replace('-', '_')}")
    return cast(Callable[..., StudyResult], module.study)
