"""Streams that break a requirement in one of the other profiles or with an optional tool."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from sbvc.tools.bit_planes import Levels
from sbvc.tools.quantiser import MAX_LEVEL
from sbvc_conformance.assembly import assemble, lay_out
from sbvc_conformance.editing import codewords, split, u, with_bits
from sbvc_conformance.shaping import blank, header
from sbvc_conformance.vector import Recipe


def _grey(profile: str, **tools: Any) -> bytes:
    sequence = header(32, 32, "mono", profile=profile, **tools)
    return assemble(sequence, [blank(sequence, *lay_out(sequence, "I"))])


def _without_second_stage() -> bytes:
    sequence_header, base, _, end = split(_grey("subband", second_stage=True))
    return sequence_header + base + end


def _last_level(level: int) -> bytes:
    """One pair, which leads to the end of the first block."""
    sequence = header(16, 16, "mono", profile="single", run_level=True)
    [place], values = lay_out(sequence, "I"), np.zeros((1, 4, 64), np.int16)
    values[0, 0, 63] = level
    at = replace(place, table_index=0)
    return assemble(sequence, [blank(sequence, at, levels=Levels.whole(values))])


def _long_run() -> bytes:
    """Class 13 starts at 48."""
    more_run = codewords("number.0", 13) + u(4, 0)
    return with_bits(_last_level(1), 1, "more_run_class", more_run, "more_run_suffix")


RECIPES = [
    Recipe.breaking(
        "3-R9",
        "no-second-stage",
        "A picture of a sequence with the second loop lacks its enhancement packet.",
        _without_second_stage,
    ),
    *(
        Recipe.breaking(
            "5-R14",
            f"{profile}-{tool.replace('_', '-')}",
            f"A sequence of the {profile} profile sets {tool}.",
            partial(_grey, profile, **{tool: True}),
            profile,
        )
        for profile, tool in (
            ("single", "fine_motion"),
            ("simulcast", "second_stage"),
            ("pyramid", "second_stage"),
        )
    ),
    Recipe.breaking(
        "5-R14",
        "single-enhancement",
        "A sequence of the single profile announces an enhancement layer, but no second stage.",
        partial(_grey, "single", has_enhancement=True),
        "single",
    ),
    *(
        Recipe.breaking(
            "5-R15",
            order,
            f"Video whose field order is {order} is coded at field rate.",
            partial(_grey, "subband", field_order=order, field_rate=True),
        )
        for order in ("progressive", "unknown")
    ),
    Recipe.breaking(
        "6-R5",
        "pair-run",
        "A pair has a run of 63 in an intra block, which has only 63 places.",
        _long_run,
        "single",
    ),
    Recipe.breaking(
        "6-R6",
        "level",
        "A pair has the level -8192.",
        partial(_last_level, -MAX_LEVEL - 1),
        "single",
    ),
]
