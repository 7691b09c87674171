"""The rate controls by name."""

from collections.abc import Callable

from sbvc.encoder.control.flexr import FlexR
from sbvc.encoder.control.interface import RateController
from sbvc.encoder.control.mpeg4 import M4, M4MB
from sbvc.encoder.control.tmn8 import TMN8

CONTROLLERS: dict[str, Callable[[], RateController]] = {
    "tmn8": TMN8,
    "m4": M4,
    "m4mb": M4MB,
    "flexr": FlexR,
}
RATE_CONTROLS = ("tm5", *CONTROLLERS)
