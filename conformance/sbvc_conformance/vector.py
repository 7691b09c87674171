"""What defines a test vector."""

from collections.abc import Callable
from dataclasses import dataclass
from inspect import getdoc

from sbvc.syntax.elements import LAYERS

#: The requirement of the buffer model, which validation checks and decoding need not.
OVERFLOW = "12-R3"


@dataclass(frozen=True)
class Recipe:
    """How to make a vector's stream, and what it is for, in a sentence.

    A valid stream has those outputs of `layers` that differ in kind. An invalid one breaks
    `requirement`, or where that is None uses a reserved value.
    """

    name: str
    purpose: str
    build: Callable[[], bytes]
    profile: str = "subband"
    layers: tuple[str, ...] = LAYERS
    requirement: str | None = None

    @classmethod
    def of(cls, build: Callable[[], bytes], profile: str = "subband") -> "Recipe":
        """The recipe that a function's name and docstring describe."""
        name = build.__name__.strip("_").replace("_", "-")
        return cls(name, " ".join((getdoc(build) or "").split()), build, profile)

    @classmethod
    def breaking(
        cls,
        requirement: str | None,
        name: str,
        purpose: str,
        build: Callable[[], bytes],
        profile: str = "subband",
    ) -> "Recipe":
        """The recipe of an invalid stream, whose name begins with what is wrong with it."""
        return cls(f"{requirement or 'reserved'}-{name}", purpose, build, profile, (), requirement)
