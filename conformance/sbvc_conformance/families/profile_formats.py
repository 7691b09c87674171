"""Sizes, chroma formats, far vectors and saturation in the other profiles and optional tools."""

from dataclasses import replace
from functools import partial

import numpy as np

from sbvc.syntax.elements import LAYERS
from sbvc.tools.filter_bank import FILTER_BANKS, FilterBank
from sbvc.tools.motion import MacroblockType as Type
from sbvc.tools.quantiser import MAX_LEVEL
from sbvc_conformance.draws import Draws
from sbvc_conformance.editing import with_digests
from sbvc_conformance.random_syntax import Style, random_sequence
from sbvc_conformance.shaping import header
from sbvc_conformance.vector import Recipe

_MILD = Style(largest_level=4, largest_dc=50, splits=False)
_FAR = replace(_MILD, largest_difference=4095)
_SATURATED = Style(largest_level=MAX_LEVEL, qp=(1, 60), density=0.04, largest_dc=2000, splits=False)


def _formats(profile: str) -> bytes:
    """Sequences in each chroma format, in which each flag of a loop is set and clear."""
    sized = partial(header, profile=profile)
    matrices = Draws("weights").integers(1, 40, (2, 8, 8))
    sequences = (
        (sized(1, 1, run_level=True), "IBP", _MILD),
        (sized(33, 35, quarter_sample=True, base_overlap=True, references=3), "IPPBP", _MILD),
        (sized(47, 17, "422", full_overlap=False, matrices=matrices), "IBP", _MILD),
        (sized(17, 47, "444", flat_matrices=True, uniform_steps=True, run_level=True), "IP", _MILD),
        (sized(64, 32, "mono", base_overlap=True, full_overlap=False), "IBP", _FAR),
        (sized(40, 40, quarter_sample=True, hierarchical=True), "IBBBP", _FAR),
        (sized(48, 48, quarter_sample=True, base_overlap=True), "IBP", _SATURATED),
    )
    return b"".join(
        random_sequence(f"{profile} {index}", *each) for index, each in enumerate(sequences)
    )


def _pyramid_filters() -> bytes:
    """Upsampling with another bank and with one at the limit of 5-R4, and blends that saturate."""
    harsh = FilterBank((-32768,), (16384, -8192))
    return b"".join(
        random_sequence("up", header(64, 48, profile="pyramid", filter_bank=bank), "IBP", style)
        for bank, style in ((FILTER_BANKS["mpeg-sif"], _SATURATED), (harsh, _MILD))
    )


def _fine_motion_formats() -> bytes:
    """Chroma blocks that are partly and wholly intra or skipped, and overlap of 2x2 blocks."""
    sized = partial(header, fine_motion=True, base_overlap=True)
    intra = replace(_MILD, types=(*[Type.INTRA] * 5, Type.FORWARD_SPLIT, Type.SKIPPED))
    skipped = replace(_MILD, types=(*[Type.SKIPPED] * 5, Type.FORWARD_SPLIT, Type.INTRA))
    sequences = (
        (sized(95, 63, second_stage=True), "IPP", intra),
        (sized(95, 63, run_level=True), "IPP", skipped),
        (sized(65, 33, "422", quarter_sample=True), "IP", intra),
        (sized(65, 33, "422", base_overlap=False, full_overlap=False), "IP", skipped),
        (sized(33, 33, "444", references=2, second_stage=True, run_level=True), "IPBP", _MILD),
        (sized(60, 44, quarter_sample=True), "IBP", _FAR),
    )
    return b"".join(random_sequence(f"fine {index}", *each) for index, each in enumerate(sequences))


def _second_loop_splits() -> bytes:
    """The second loop over refined and cut levels, with digests; and over levels that saturate."""
    sequence = header(64, 48, second_stage=True, quarter_sample=True, hierarchical=True)
    weights = Draws("second").integers(1, 255, (2, 16, 16)).astype(np.int32)
    return with_digests(
        random_sequence("splits", sequence, "IBBBPSP", replace(_MILD, splits=True)), LAYERS
    ) + random_sequence("saturated", replace(sequence, matrices=weights), "IBP", _SATURATED)


def _field_edges() -> bytes:
    """Both field orders at odd heights, with lone last pictures, repeats, leading B and digests."""
    sized = partial(header, 34, 21, field_rate=True)
    sequences = (
        (sized(field_order="bottom-first"), "IBPSP", 0),
        (sized(field_order="top-first"), "I", 0),
        (sized(field_order="top-first", hierarchical=True, top_level=1), "BIBBBPSI", 254),
    )
    return b"".join(
        with_digests(random_sequence(pattern, sequence, pattern, _MILD, first), ["base", "full"])
        for sequence, pattern, first in sequences
    )


RECIPES = [
    *(
        Recipe(
            f"{profile}-formats",
            "Sizes from 1x1, each chroma format, each flag, far vectors and saturation.",
            partial(_formats, profile),
            profile,
        )
        for profile in ("single", "simulcast", "pyramid")
    ),
    Recipe.of(_pyramid_filters, "pyramid"),
    replace(Recipe.of(_fine_motion_formats), layers=("base", "full")),
    *map(Recipe.of, (_second_loop_splits, _field_edges)),
]
