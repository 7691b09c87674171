"""Streams of the avc profile that break a requirement of clause 14, in each way that is checked."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from sbvc.avc.bits import units as h264
from sbvc.avc.syntax.elements import SliceHeader
from sbvc.avc.syntax.extension import UnitType
from sbvc.avc.syntax.extension_picture import ENHANCEMENT
from sbvc.avc.tools.macroblocks import MbType
from sbvc_conformance.avc.macroblocks import Style
from sbvc_conformance.avc.sequences import PPS, Plan, random_sequence
from sbvc_conformance.avc.units import Unit, joined, units_of, without_extension
from sbvc_conformance.vector import Recipe

_STYLE = Style(intra=(MbType.I_16X16,), intra_share=0, coded=0.3, densities=(0.1,))
_PLAN = Plan(32, 16, "I0 P2 b1 P3 I4 P6 b5", style=_STYLE)
_SLICED = replace(_STYLE, most_slices=9)
_SLICE, _IDR = h264.UnitType.SLICE, h264.UnitType.IDR_SLICE
_SPS = h264.UnitType.SPS
_TUNNEL, _HEADER, _CHECK, _END = UnitType

#: Given a unit, returns those to send in its place.
Edit = Callable[[Unit], list[Unit]]


def _made(**plan: Any) -> bytes:
    return random_sequence("invalid", replace(_PLAN, **plan))


def _edited(*edits: tuple[int, int, Edit], repair: bool = True, **plan: Any) -> bytes:
    """Each edit names a nal_unit_type, and which of the units of that type it is for."""
    units = units_of(_made(**plan))
    sent = [[unit] for unit in units]
    for kind, which, edit in edits:
        at = [n for n, unit in enumerate(units) if unit.kind & 31 == kind][which]
        sent[at] = edit(units[at])
    return joined((unit for each in sent for unit in each), repair)


def _drop(_: Unit) -> list[Unit]:
    return []


def _with(change: Callable[[bytes], bytes]) -> Edit:
    return lambda unit: [Unit(unit.kind, change(unit.payload))]


def _flip(place: int, bits: int) -> Edit:
    return _with(lambda old: old[:place] + bytes([old[place] ^ bits]) + old[place:][1:])


def _one(kind: int, which: int, edit: Edit, **options: Any) -> Callable[[], bytes]:
    return lambda: _edited((kind, which, edit), **options)


def _slices_of(picture: int, order: str = _PLAN.order, **fields: Any) -> Callable[[], bytes]:
    def change(layer: str, number: int, header: SliceHeader) -> SliceHeader:
        return replace(header, **fields) if (layer, number) == (ENHANCEMENT, picture) else header

    return partial(_made, order=order, change=change)


def _unsealed(kind: int, which: int) -> bytes:
    """The unit's first byte of payload is changed after its checksum was made."""
    stream, start = bytearray(_made()), b"\0\0\1" + bytes([kind])
    at = [n for n in range(len(stream)) if stream.startswith(start, n)][which]
    stream[at + len(start)] ^= 0x40
    return bytes(stream)


def _padding(unit: Unit) -> list[Unit]:
    sps = units_of(_made())[0].payload
    return _flip(unit.payload.index(sps) - 3, 1)(unit)


def _ahead(first: int) -> str:
    """An order in which this number comes before all those from 1 on."""
    return " ".join([f"I0 P{first}", *(f"p{number}" for number in range(1, first))])


def _plain() -> list[Unit]:
    return without_extension(units_of(_made()))


def _high_profile() -> bytes:
    """Plain H.264 whose SPS has profile_idc 122 and chroma_format_idc 2."""
    return joined([Unit(0x67, bytes.fromhex("7a0016bcb4f2")), *_plain()[1:]])


def _switching(start: int) -> Edit:
    """The slice that starts at this byte becomes an SP slice."""
    return _with(lambda old: old[:start] + b"\x92" + old[start + 1 :])


def _wreck() -> bytes:
    """Damage of many kinds, which takes a decoder that conceals through its rarer cases."""
    forbidden = b"\0\0\1\x80x"
    *units, last = _plain()
    return b"".join(
        (
            joined([*units, Unit(last.kind, last.payload[:4])]) + forbidden,
            _edited((_CHECK, 0, _drop), (_TUNNEL, 1, _drop), (_SLICE, 0, _switching(0))),
            _made(order="I0 P1 P2 P3 I2").replace(b"\0\0\1\x1a", forbidden + b"\0\0\1\x1a"),
            _edited((_HEADER, 1, _flip(9, 8))),
            _edited((_END, 0, _drop), (_TUNNEL, 2, _drop), order="I0 P2 b1"),
            _edited((_END, 0, _drop), width=31, layers="single"),
            _made(order="I0"),
            _edited((_HEADER, 0, _drop), (_END, 0, _drop), order="I0 P1"),
        )
    )


_LONGER, _SHORTER = _with(lambda old: old + b"\1"), _with(lambda old: old[:-1])
_SPLIT = replace(_STYLE, interpolated=(MbType.INTER_16X8,))
_CASES: tuple[tuple[str | None, str, str, Callable[[], bytes]], ...] = (
    ("14-R1", "slice-cut", "A slice ends early.", _one(_TUNNEL, 1, _with(lambda old: old[:8]))),
    ("14-R1", "list", "A list names no picture.", _slices_of(2, modifications=(((0, 5),), ()))),
    ("14-R1", "no-units", "Three zeros are all.", lambda: bytes(3)),
    ("14-R1", "wreck", "Sequence after sequence is damaged, each in another way.", _wreck),
    ("14-R2", "enhancement", "An enhancement unit is damaged.", partial(_unsealed, _TUNNEL, 1)),
    ("14-R2", "header", "The first header is damaged.", partial(_unsealed, _HEADER, 0)),
    ("14-R3", "long", "The end unit goes on.", _one(_END, 0, _LONGER)),
    ("14-R3", "short", "A check lacks a byte.", _one(_CHECK, 0, _SHORTER)),
    ("14-R3", "magic", "The magic is wrong.", _one(_HEADER, 0, _flip(0, 1), order="I0 P1")),
    ("14-R3", "padding", "A padding bit is set.", _one(_HEADER, 1, _padding)),
    ("14-R3", "number", "number_lsb is not the header's.", _one(_HEADER, 1, _flip(-3, 1))),
    ("14-R4", "no-end", "Another sequence comes for the end.", lambda: 2 * _one(_END, 0, _drop)()),
    ("14-R4", "no-header", "No header comes.", _one(_HEADER, 0, _drop, order="I0 P2 b1")),
    (
        "14-R4",
        "check-first",
        "A check comes for the first header.",
        _one(_HEADER, 0, lambda unit: [Unit(_CHECK, unit.payload[-3:])]),
    ),
    ("14-R5", "checksum", "A base slice is damaged.", _one(_IDR, 1, _flip(5, 1), repair=False)),
    ("14-R5", "no-slices", "A check follows no slice.", _one(_SLICE, 0, _drop)),
    ("14-R5", "no-check", "A base picture has no check.", _one(_CHECK, 0, _drop)),
    (
        "14-R5",
        "idr-checked",
        "A check follows an IDR picture.",
        _one(_HEADER, 1, lambda unit: [Unit(_CHECK, unit.payload[-3:])]),
    ),
    (
        "14-R5",
        "no-headers",
        "A single layer lacks its later headers.",
        lambda: _edited(
            (_HEADER, 1, _drop), (_CHECK, 1, _drop), layers="single", order="I0 P1 I2 P3"
        ),
    ),
    ("14-R6", "other-sps", "An SPS is not the header's.", _one(_SPS, 1, _flip(2, 2))),
    ("14-R6", "no-sps", "An IDR picture lacks its SPS.", _one(_SPS, 1, _drop)),
    ("14-R6", "other-warp", "The headers differ in warp.", _one(_HEADER, 1, _flip(5, 1))),
    ("14-R7", "sent-twice", "A unit comes twice.", _one(_TUNNEL, 2, lambda unit: [unit, unit])),
    ("14-R7", "missing", "A BE picture is missing.", _one(_TUNNEL, 2, _drop)),
    ("14-R7", "huge-count", "picture_count is far too high.", _one(_END, 0, _flip(2, 8))),
    ("14-R7", "low-count", "picture_count is 1 too low.", _one(_END, 0, _flip(3, 1))),
    ("14-R7", "number-again", "A number comes again.", partial(_made, order="I0 P1 P2 p1")),
    (
        "14-R7",
        "two-pictures",
        "Two pictures have one number.",
        _slices_of(1, "I0 P1 P1", nal_ref_idc=1),
    ),
    ("14-R7", "far-ahead", "A picture is 33 ahead of another.", partial(_made, order=_ahead(34))),
    (
        "14-R7",
        "order-far",
        "An order count is below that of a picture 33 earlier in the stream.",
        _slices_of(34, f"{_ahead(33)} p34", pic_order_cnt_lsb=65),
    ),
    ("14-R7", "order", "Two order counts are equal.", _slices_of(1, pic_order_cnt_lsb=4)),
    (
        "14-R7",
        "no-idr",
        "No IDR picture follows a header.",
        _slices_of(2, "I0 P1 I2", is_idr=False, frame_num=2, pic_order_cnt_lsb=4),
    ),
    (
        "14-R7",
        "single",
        "A single layer has an enhancement unit.",
        _one(_END, 0, lambda unit: [Unit(_TUNNEL, b"\0\1\x80"), unit], layers="single"),
    ),
    (
        "14-R8",
        "odd-base",
        "A BE picture has has_base.",
        _one(_TUNNEL, 2, _flip(0, 0x80), layers="simulcast"),
    ),
    ("14-R8", "lone-base", "No enhancement follows a base picture.", _one(_TUNNEL, 4, _drop)),
    (
        "14-R8",
        "flags",
        "A picture's units differ.",
        _one(_TUNNEL, 1, _flip(0, 0x80), style=_SLICED),
    ),
    (
        "14-R9",
        "size",
        "A single layer has an odd width.",
        partial(_made, width=31, layers="single"),
    ),
    ("14-R9", "chroma", "The header says 4:4:4.", partial(_made, chroma="444")),
    ("14-R10", "md5", "An MD5 is wrong.", _one(_TUNNEL, 1, _flip(2, 1), has_md5=True)),
    (
        "14-R11",
        "weights",
        "The PPS has implicit weights.",
        partial(_made, pps=replace(PPS, weighted_bipred_idc=2)),
    ),
    (
        "14-R11",
        "explicit-weights",
        "The PPS has weighted_pred_flag.",
        partial(_made, order="I0", pps=replace(PPS, weighted_pred_flag=True)),
    ),
    (
        "14-R11",
        "cavlc",
        "The PPS says CAVLC.",
        partial(_made, order="I0", pps=replace(PPS, entropy_coding_mode_flag=False)),
    ),
    ("14-R11", "direct", "Direct is temporal.", _slices_of(1, direct_spatial_mv_pred_flag=False)),
    ("14-R12", "short-list", "A list has 2 entries.", _slices_of(2, num_ref_idx_active=(2, 0))),
    ("14-R12", "one-entry", "A list has 1 entry.", _slices_of(2, num_ref_idx_active=(1, 0))),
    ("14-R13", "split", "Up is partitioned in an I slice.", partial(_made, style=_SPLIT)),
    (None, "version", "The version is 3.", _one(_HEADER, 0, _flip(4, 2))),
    (None, "bits", "An enhancement unit has a reserved bit.", _one(_TUNNEL, 0, _flip(0, 1))),
    (None, "switching", "An SP slice, which is unsupported.", _one(_TUNNEL, 1, _switching(2))),
    (None, "chroma-422", "Plain H.264 in 4:2:2, which is unsupported.", _high_profile),
)

RECIPES = [
    Recipe.breaking(requirement, name if requirement else f"avc-{name}", purpose, build, "avc")
    for requirement, name, purpose, build in _CASES
]
