"""What defines a test vector."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Recipe:
    """How to make a vector's stream, and what it is for, in a sentence."""

    name: str
    purpose: str
    build: Callable[[], bytes]
    profile: str = "subband"
