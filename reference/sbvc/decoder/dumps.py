"""Gathering the stages of each picture, and their text form (conformance/dumps.md)."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import cast

from sbvc.bits.packets import Stream
from sbvc.decoder import stages
from sbvc.decoder.decode import decode_pictures
from sbvc.decoder.observation import Observer, observing
from sbvc.decoder.stages import Finished, Stage


@dataclass(frozen=True)
class Inspected:
    """A decoded picture with the steps that led to it."""

    picture: Finished
    steps: list["partial[object]"]

    def stages(self) -> dict[str, Stage]:
        """By name, each after its inputs."""
        return {stage.name: stage for step in self.steps for stage in cast(list[Stage], step())}


def by_picture(receive: Callable[[Inspected], None]) -> Observer:
    """An observer that hands over each picture as soon as it is decoded."""
    steps: list[partial[object]] = []

    def observer(step: "partial[object]") -> None:
        if step.func is stages.picture:
            receive(Inspected(cast(Finished, step()), steps.copy()))
            steps.clear()
        else:
            steps.append(step)

    return observer


def inspect_pictures(stream: Stream, layer: str) -> Iterator[Inspected]:
    """The pictures of a stream in decoding order."""
    decoded = decode_pictures(stream, layer)
    ready: list[Inspected] = []
    observer, has_more = by_picture(ready.append), True
    while has_more:
        with observing(observer):
            has_more = next(decoded, None) is not None
        yield from ready
        ready.clear()


def dump_name(picture: int, stage: str) -> str:
    return f"{picture:04d}.{stage}.txt"


def dump_text(picture: int, stage: Stage) -> str:
    lines = [
        f"# picture {picture}: {stage.meaning} (clauses {', '.join(stage.clauses)})",
        f"# {stage.layout.legend}",
    ]
    for name, part in stage.layout.parts.items():
        height, width = part.shape
        lines.append(f"# {name}: {height} x {width}")
        lines.append("\n".join([" ".join(["%d"] * width)] * height) % tuple(part.ravel().tolist()))
    return "\n".join(lines) + "\n"
