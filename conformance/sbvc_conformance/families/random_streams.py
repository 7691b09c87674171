"""Random legal streams of any profile: header, picture types and syntax are all drawn."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from sbvc.bits.huffman import HuffmanCode
from sbvc.syntax.code_tables import every_default_table
from sbvc.syntax.elements import LAYERS, SequenceHeader
from sbvc.syntax.sequence_header import TOOL_FLAGS, matrix_side, memory_fits
from sbvc.tools.filter_bank import FILTER_BANKS, MAX_TAPS, FilterBank
from sbvc.video.interlace import FIRST_ROWS
from sbvc.video.picture import CHROMA_SHIFTS, FIELD_ORDERS, VideoFormat
from sbvc_conformance.assembly import assemble
from sbvc_conformance.draws import Draws
from sbvc_conformance.editing import with_digests
from sbvc_conformance.families.avc_random import random_avc_stream
from sbvc_conformance.motion_models import random_model
from sbvc_conformance.random_bands import random_bank
from sbvc_conformance.random_syntax import Style, random_pictures
from sbvc_conformance.vector import Recipe

_GROUPS = ("P", "P", "P", "BP", "BBP", "BBBP", "S", "I", "BI")
_LEAST_PICTURES = 5
#: The number of vectors of each profile in the standard set.
_COUNTS = {"subband": 4, "single": 2, "simulcast": 1, "pyramid": 1, "filterbank": 1, "avc": 1}


def shuffled_table(draws: Draws, code: HuffmanCode) -> HuffmanCode:
    """Another complete code for the same symbols."""
    order = np.argsort(draws.integers(0, 1 << 30, code.widths.shape), kind="stable")
    return HuffmanCode(code.name, tuple(code.widths[order].tolist()))


def _filter_bank(draws: Draws) -> FilterBank:
    """One of table 10-1, or one near it that has to be transmitted."""
    bank = draws.choice(list(FILTER_BANKS.values()))

    def disturbed(taps: tuple[int, ...]) -> tuple[int, ...]:
        count = draws.integer(1, MAX_TAPS)
        near = np.pad(taps, (0, MAX_TAPS))[:count] + draws.integers(-200, 200, (count,))
        return tuple(near.tolist())

    return bank if draws.integer(0, 2) else FilterBank(disturbed(bank.low), disturbed(bank.high))


def _tools(draws: Draws, profile: str, video: VideoFormat) -> dict[str, Any]:
    """Any flags that 5-R14 and 5-R15 allow."""
    allowed = {
        "second_stage": profile in ("subband", "single"),
        "fine_motion": profile == "subband",
        "field_rate": video.field_order in FIRST_ROWS,
    }
    return {name: bool(draws.integer(0, 1)) and allowed.get(name, True) for name in TOOL_FLAGS}


def _header(draws: Draws, profile: str, size: tuple[int, int] | None) -> SequenceHeader:
    width, height = size or (draws.integer(33, 96), draws.integer(33, 64))
    chroma, field_order = draws.choice(list(CHROMA_SHIFTS)), draws.choice(FIELD_ORDERS)
    video = VideoFormat(width, height, chroma=chroma, field_order=field_order)
    transmitted = [code for code in every_default_table() if not draws.integer(0, 7)]
    side = matrix_side(profile)
    sequence = SequenceHeader(
        video,
        profile,
        top_level=draws.choice((7, 7, 7, 1)),
        references=draws.choice([count for count in range(1, 5) if memory_fits(video, count)]),
        filter_bank=_filter_bank(draws),
        matrices=None if draws.integer(0, 2) else draws.integers(1, 64, (2, side, side)),
        transmitted_tables=tuple(shuffled_table(draws, code) for code in transmitted),
        **_tools(draws, profile, video),
    )
    return replace(sequence, has_enhancement=sequence.enhancement_layer is not None)


def _build(profile: str, seed: str, size: tuple[int, int] | None) -> bytes:
    draws = Draws(seed)
    sequence, pattern = _header(draws, profile, size), draws.choice(("I", "I", "I", "BI"))
    sequence = replace(sequence, **random_model(Draws(f"{seed} model"), sequence.references))
    while len(pattern) < _LEAST_PICTURES:
        pattern += draws.choice(_GROUPS)
    if profile == "filterbank":
        sequence = replace(sequence, lattice_bank=random_bank(draws))
        pattern = pattern.lstrip("B").replace("B", "P")
    level, qp = draws.choice(((3, 60), (12, 24), (60, 8), (500, 2)))
    style = Style(
        largest_difference=draws.choice((7, 31, 255)),
        largest_level=level,
        qp=(1, qp),
        density=draws.choice((0.03, 0.15, 0.4)),
    )
    first = draws.integer(0, 255)
    stream = assemble(sequence, random_pictures(f"{seed} syntax", sequence, pattern, style, first))
    return stream if draws.integer(0, 3) else with_digests(stream, LAYERS)


def recipe(profile: str, seed: int, index: int, size: tuple[int, int] | None = None) -> Recipe:
    """Vector `index` of a seed. Without `size`, a small one is drawn."""
    name = f"{profile}-{seed}-{index:03}" + ("-{}x{}".format(*size) if size else "")
    purpose = f"Random legal syntax: number {index} of seed {seed}."
    build = random_avc_stream if profile == "avc" else partial(_build, profile)
    return Recipe(name, purpose, partial(build, f"{profile} {seed} {index}", size), profile)


RECIPES = [recipe(profile, 0, index) for profile in _COUNTS for index in range(_COUNTS[profile])]
