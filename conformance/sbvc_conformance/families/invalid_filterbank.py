"""Streams of the filterbank profile that break a requirement."""

from functools import partial
from typing import Any

import numpy as np

from sbvc.bits.packets import Kind, pack
from sbvc.tools.band_split import Split
from sbvc_conformance.draws import Draws
from sbvc_conformance.editing import parsed, split, u, ue, with_bits
from sbvc_conformance.families.band_shaping import HAAR, PROFILE, banked, showing
from sbvc_conformance.families.filterbank_values import with_marks
from sbvc_conformance.random_bands import drawn_bank, halves, quarters
from sbvc_conformance.random_syntax import Style, random_sequence
from sbvc_conformance.vector import Recipe

_BLACK = [np.zeros((8, 8), np.int32)]
_SPARSE = u(1, 1)


def _black(**tools: Any) -> bytes:
    return showing(banked(HAAR, 8, 8, **tools), _BLACK)


def _split_so(bands: Split) -> bytes:
    return showing(banked(drawn_bank(Draws(0), bands), 8, 8), _BLACK)


def _announced_b() -> bytes:
    """With `top_level` 0 no B picture is due, so nothing else is missing."""
    return random_sequence(0, banked(HAAR, 8, 8, top_level=0), "IBP", Style())


def _endless_run() -> bytes:
    """The payload is cut before the bits of later bands, and zeros take their place."""
    stream = with_marks(_SPARSE + ue(2) + "1" + "0" * 200 + "1")
    packets = split(stream)
    packets[2] = pack(Kind.BASE, parsed(stream)[2].payload[:-4])
    return b"".join(packets)


_NO_MORE = _SPARSE + ue(0) + u(1, 0)
_CASES = (
    ("5-R7", "b-count", "A P picture announces a B picture.", _announced_b),
    ("5-R8", "zero", "qp is 0.", lambda: with_bits(_black(), 1, "qp", u(8, 0))),
    (
        "5-R14",
        "enhancement",
        "The sequence announces an enhancement layer.",
        partial(_black, has_enhancement=True),
    ),
    ("5-R14", "second-stage", "second_stage is 1.", partial(_black, second_stage=True)),
    ("5-R14", "fine-motion", "fine_motion is 1.", partial(_black, fine_motion=True)),
    (
        "5-R16",
        "depth",
        "A band is decimated by 64.",
        partial(_split_so, quarters(quarters(quarters()))),
    ),
    (
        "5-R16",
        "bands",
        "The split has 259 bands, the next possible number after 256.",
        partial(_split_so, quarters(quarters(halves()), *[quarters()] * 15)),
    ),
    ("6-R1", "unary", "The payload ends in the zeros of a run_quotient.", _endless_run),
    (
        "6-R4",
        "mark-count",
        "mark_count is 17 in a group of 16, and the payload has too few runs for it.",
        partial(with_marks, _SPARSE + ue(17)),
    ),
    (
        "6-R4",
        "run",
        "Runs of 3 and 12 lead to place 16 in a group of 16 marks.",
        partial(with_marks, _SPARSE + ue(2) + "1" + "0001" + u(2, 3, 0) + _NO_MORE),
    ),
    (
        "6-R4",
        "long-run",
        "A run_quotient is 200 in a group of 16 marks.",
        partial(with_marks, _SPARSE + ue(1) + "0" * 200 + "1" + u(2, 0) + _NO_MORE),
    ),
)

RECIPES = [
    Recipe.breaking(requirement, f"{PROFILE}-{name}", purpose, build, PROFILE)
    for requirement, name, purpose, build in _CASES
]
