"""One tool at a time, in the order in which a new decoder can take them on."""

import io
from dataclasses import replace
from functools import partial
from typing import Any

from sbvc import Options, VideoFormat, encode, synthetic_video
from sbvc.syntax.elements import SequenceHeader
from sbvc.tools.filter_bank import FILTER_BANKS
from sbvc.tools.interpolation import Interpolation
from sbvc.tools.motion import MacroblockType as Type
from sbvc_conformance.random_syntax import Style, random_sequence
from sbvc_conformance.vector import Recipe

SIZE = VideoFormat(96, 64)

DC_ONLY = Style(
    qp_changes=0,
    low_blocks=0,
    high_blocks=0,
    splits=False,
    truncates=False,
    interpolations=(Interpolation.BILINEAR,),
)
_LOW_BAND = replace(DC_ONLY, low_blocks=0.7)
_ALL_BANDS = replace(_LOW_BAND, high_blocks=0.4)
MOVING = replace(_ALL_BANDS, interpolations=tuple(Interpolation))


def _drawn(name: str, purpose: str, pattern: str, style: Style, **tools: Any) -> Recipe:
    sequence = SequenceHeader(SIZE, **tools)
    return Recipe(name, purpose, partial(random_sequence, name, sequence, pattern, style))


def _encoded() -> bytes:
    stream = io.BytesIO()
    encode(synthetic_video(SIZE, 13), stream, Options(qp=6, gop=12, md5=True))
    return stream.getvalue()


RECIPES = [
    _drawn("intra-dc", "An I picture with nothing but predicted DC levels.", "I", DC_ONLY),
    _drawn("low-band", "Bit planes, scaling and the inverse DCT in the low band.", "I", _LOW_BAND),
    _drawn("high-bands", "Levels in the three high bands.", "I", _ALL_BANDS),
    _drawn(
        "quantisers",
        "A quantiser that changes between macroblocks.",
        "I",
        replace(_ALL_BANDS, qp_changes=0.7),
    ),
    _drawn(
        "mpeg-sif-bank",
        "The filter bank with the MPEG-SIF low-pass.",
        "I",
        _ALL_BANDS,
        filter_bank=FILTER_BANKS["mpeg-sif"],
    ),
    _drawn(
        "whole-vectors",
        "P pictures with whole-sample vectors and no overlap.",
        "IPP",
        replace(_ALL_BANDS, types=(Type.FORWARD,), vector_step=8, largest_difference=3),
        full_overlap=False,
    ),
    _drawn(
        "fractional-vectors",
        "Each interpolation filter, with every macroblock type of P pictures.",
        "IPPP",
        MOVING,
        full_overlap=False,
    ),
    _drawn("overlap", "Overlapped compensation in both layers.", "IPP", MOVING, base_overlap=True),
    _drawn("b-pictures", "B pictures with every macroblock type.", "IBBPBI", MOVING),
    _drawn(
        "snr-split",
        "The low band divided between the layers, so that the base output drifts.",
        "IBPP",
        replace(MOVING, splits=True),
    ),
    _drawn("cut-planes", "An enhancement layer that lacks its lowest bit planes.", "IBPP", Style()),
    Recipe("encoded", "A synthetic clip as the encoder writes it, with digests.", _encoded),
]
