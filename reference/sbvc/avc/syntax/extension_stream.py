"""A stream of the avc profile as its parts: sequences with the extension, and plain H.264."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TypeVar

from sbvc.avc.syntax.extension_picture import BASE, ENHANCEMENT
from sbvc.avc.syntax.extension_runs import Found, Runs
from sbvc.avc.syntax.extension_walk import Event, SequenceWalk
from sbvc.bits.packets import Stream
from sbvc.errors import StreamError
from sbvc.marks import implements

Other = TypeVar("Other")


@dataclass
class Plain:
    """A run of plain H.264. Whoever reads it counts its pictures."""

    units: Iterator[Found]
    origin: int
    count: int = 0

    def placed(self, error: StreamError) -> StreamError:
        """An error of H.264's parser or decoder, whose pictures count from this run's first."""
        return numbered(
            error, BASE, self.origin + (self.count if error.picture is None else error.picture)
        )


@dataclass(frozen=True)
class Extended:
    walk: SequenceWalk
    events: Iterator[Event]


@implements("14.1")
def numbered(error: StreamError, layer: str | None, picture: int | None) -> StreamError:
    """The error at its place. One that names a clause of H.264 breaks 14-R1."""
    if error.requirement.startswith("H.264"):
        error = StreamError("14-R1", f"{error.problem} ({error.requirement})", error.bit)
    error.layer, error.picture = layer, picture
    return error


@implements("14.3")
def parts(stream: Stream, base_only: bool = False) -> Iterator[Plain | Extended | StreamError]:
    """Each part must be read to its end before the next is asked for.

    A sequence without any sound header is given as plain H.264, after an error.
    """
    runs, origin = Runs(stream), 0
    if not runs:
        yield numbered(StreamError("H.264 B.2", "the stream holds no NAL unit", 0), BASE, 0)
    while runs:
        is_extended = runs.comes_extended()
        if ahead := is_extended and runs.up_to_header():
            layers = (BASE,) if base_only else (BASE, ENHANCEMENT)
            walk = SequenceWalk(ahead, origin, (ENHANCEMENT,) if runs.lacks_base() else layers)
            yield Extended(walk, map(_numbered_event, walk.events(runs.extended())))
            origin += walk.count
            continue
        if is_extended:
            problem = "the sequence has no sound header, so only its base layer can be decoded"
            yield numbered(
                runs.header_fault() or StreamError("14-R4", problem, 8 * runs.offset), BASE, origin
            )
        plain = Plain(runs.extended() if is_extended else runs.plain(), origin)
        yield plain
        origin += plain.count


def _numbered_event(event: Event) -> Event:
    return numbered(event, event.layer, event.picture) if isinstance(event, StreamError) else event


def strictly(events: Iterable[Other | StreamError]) -> Iterator[Other]:
    for event in events:
        if isinstance(event, StreamError):
            raise event
        yield event
