"""Choosing vectors and layers."""

from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import PurePath

from sbvc.errors import InputError
from sbvc.syntax.elements import LAYERS
from sbvc_conformance.manifest import Vector


@dataclass(frozen=True)
class Case:
    """One run of a decoder. An invalid vector is decoded to "full", which reads every packet."""

    vector: Vector
    layer: str

    @property
    def is_invalid(self) -> bool:
        return self.vector.family == "invalid"


def select(
    vectors: list[Vector], profiles: Sequence[str], families: Sequence[str], names: Sequence[str]
) -> list[Vector]:
    """The vectors that pass each filter that is given. Every value must match something."""
    among = ""
    for key, patterns in (("profile", profiles), ("family", families), ("name", names)):
        for pattern in patterns:
            if not any(_matches(vector, key, pattern) for vector in vectors):
                present = list(dict.fromkeys(getattr(vector, key) for vector in vectors))
                listed = ", ".join(present[:8]) + (", ..." if len(present) > 8 else "")
                raise InputError(
                    f"--{key} {pattern!r} matches no vector{among}; there are: {listed}"
                )
        if patterns:
            vectors = [v for v in vectors if any(_matches(v, key, each) for each in patterns)]
            among = f" of the chosen {key}"
    return vectors


def cases(vectors: Sequence[Vector]) -> list[Case]:
    return [
        Case(vector, layer)
        for vector in vectors
        for layer in LAYERS
        if layer in (vector.outputs or ("full",))
    ]


def control(vectors: Sequence[Vector], profile: str) -> Case | None:
    """The simplest valid stream of a profile, which shows that a decoder does not reject all."""
    valid = (v for v in vectors if v.profile == profile and "full" in v.outputs)
    return next((Case(vector, "full") for vector in valid), None)


def _matches(vector: Vector, key: str, pattern: str) -> bool:
    values = [getattr(vector, key), *([PurePath(vector.stream).stem] if key == "name" else [])]
    return any(fnmatchcase(value.lower(), pattern.lower()) for value in values)
