"""What defines a test vector."""

from collections.abc import Callable
from dataclasses import dataclass

from sbvc.syntax.elements import LAYERS


@dataclass(frozen=True)
class Recipe:
    """How to make a vector's stream, and what it is for, in a sentence.

    A valid stream has the outputs `layers`. An invalid one breaks `requirement`, or where that is
    None uses a reserved value.
    """

    name: str
    purpose: str
    build: Callable[[], bytes]
    profile: str = "subband"
    layers: tuple[str, ...] = LAYERS
    requirement: str | None = None
