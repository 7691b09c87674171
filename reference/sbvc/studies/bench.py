"""The clips that a study works on, and the running of its jobs."""

import warnings
from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import TypeVar

from sbvc.errors import InputError, SbvcWarning, UnsupportedError
from sbvc.studies import mpeg2
from sbvc.studies.ffmpeg import find_ffmpeg
from sbvc.studies.jobs import run_jobs
from sbvc.video.deinterlace import deinterlace
from sbvc.video.interlace import FIRST_ROWS
from sbvc.video.picture import Picture, Video, VideoFormat, check_picture

Key = TypeVar("Key")
Result = TypeVar("Result")


@dataclass(frozen=True)
class Clip:
    """Pictures in memory, so that a job can carry them to another machine."""

    format: VideoFormat
    pictures: list[Picture]

    @property
    def video(self) -> Video:
        return Video(self.format, self.pictures)

    @property
    def seconds(self) -> float:
        return len(self.pictures) / self.format.pictures_per_second

    @property
    def is_interlaced(self) -> bool:
        return self.format.field_order in FIRST_ROWS


def deinterlaced(clip: Clip, count: int | None = None) -> Clip:
    """A progressive picture for each of the first `count` fields, or for all."""
    pictures, seconds = clip.format.frame_rate
    format = replace(clip.format, frame_rate=(2 * pictures, seconds), field_order="progressive")
    return Clip(format, list(islice(deinterlace(iter(clip.pictures), clip.format), count)))


@dataclass(frozen=True)
class Bench:
    """Named clips, and where to run jobs. `on_job` is called as each result arrives."""

    clips: Mapping[str, Clip]
    executor: Executor | None = None
    on_job: Callable[[], None] | None = None

    def run(self, jobs: Mapping[Key, Callable[[], Result]]) -> dict[Key, Result]:
        """Each job's result under its key. A job is a `partial` of a module's function."""
        # Jobs in threads would restore each other's warning filters out of order.
        with warnings.catch_warnings(action="ignore", category=SbvcWarning):
            quiet = [partial(_quietly, job) for job in jobs.values()]
            return dict(zip(jobs, run_jobs(quiet, self.executor, self.on_job), strict=True))

    def progressive(self) -> "Bench":
        """With interlaced clips de-interlaced, as in SUB chapter 8, to as many pictures."""
        jobs = {
            name: partial(deinterlaced, clip, len(clip.pictures))
            for name, clip in self.clips.items()
            if clip.is_interlaced
        }
        return replace(self, clips={**self.clips, **self.run(jobs)})

    def require_mpeg2(self) -> None:
        """Fail before any coding if ffmpeg is absent or cannot take a clip."""
        find_ffmpeg()
        for name, clip in self.clips.items():
            try:
                mpeg2.check_format(clip.format)
            except UnsupportedError as error:
                raise UnsupportedError(f"{name}: {error}") from None


def load(name: str, video: Video, frames: int) -> Clip:
    """Copies of the first pictures, since the caller may reuse its arrays."""
    pictures = []
    for picture in islice(video.pictures, frames):
        check_picture(picture, video.format)
        pictures.append(tuple(plane.copy() for plane in picture))
    if not pictures:
        raise InputError(f"{name}: there are no pictures")
    return Clip(video.format, pictures)


def _quietly(job: Callable[[], Result]) -> Result:
    """The encoder's warnings name no clip. Studies report the rates and shares reached instead."""
    with warnings.catch_warnings(action="ignore", category=SbvcWarning):
        return job()
