"""The optional tools of the subband profile, and then the other profiles, one at a time."""

from dataclasses import replace
from functools import partial
from typing import Any

from sbvc_conformance.families.tools import DC_ONLY, MOVING, SIZE
from sbvc_conformance.random_syntax import Style, random_sequence
from sbvc_conformance.shaping import header
from sbvc_conformance.vector import Recipe


def _drawn(
    name: str, purpose: str, pattern: str = "IBPP", style: Style = MOVING, **tools: Any
) -> Recipe:
    sequence = header(SIZE.width, SIZE.height, **tools)
    build = partial(random_sequence, name, sequence, pattern, style)
    return Recipe(name, purpose, build, sequence.profile)


RECIPES = [
    _drawn(
        "flat-steps",
        "The flat matrices, and uniform steps in blocks that are not intra.",
        "IP",
        flat_matrices=True,
        uniform_steps=True,
    ),
    _drawn("quarter-sample", "Vectors of twice the precision.", quarter_sample=True),
    _drawn("fine-motion", "Types and vectors for each quarter of a macroblock.", fine_motion=True),
    _drawn(
        "second-loop",
        "The second low-band loop, with its own quantisers and with blends.",
        style=replace(MOVING, largest_level=4, largest_dc=40),
        second_stage=True,
    ),
    _drawn(
        "field-rate",
        "Pairs of pictures that are woven into one, top field first.",
        field_order="top-first",
        field_rate=True,
    ),
    _drawn(
        "single-intra",
        "An I picture in one loop at full size, with the weights of MPEG-2.",
        "I",
        replace(DC_ONLY, low_blocks=0.7, largest_level=4, largest_dc=50),
        profile="single",
    ),
    _drawn("single-motion", "P and B pictures with half-sample vectors.", profile="single"),
    _drawn("run-level", "Pairs of a run and a level.", profile="single", run_level=True),
    _drawn(
        "two-stage",
        "A second stage of the quantiser as the enhancement layer.",
        profile="single",
        second_stage=True,
    ),
    _drawn("simulcast", "Two loops, each with its own macroblocks.", profile="simulcast"),
    _drawn("pyramid", "Spatial, temporal and averaged prediction.", profile="pyramid"),
]
