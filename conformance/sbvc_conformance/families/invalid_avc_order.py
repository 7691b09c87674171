"""Streams of the avc profile whose units are cut short or out of place; one check catches each."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from sbvc.avc.syntax.elements import SliceHeader
from sbvc.avc.syntax.extension import UnitType
from sbvc_conformance.avc.macroblocks import Style
from sbvc_conformance.avc.sequences import Plan, random_sequence
from sbvc_conformance.avc.units import Unit, joined, units_of, without_extension, without_repeats
from sbvc_conformance.vector import Recipe

_PLAN = Plan(4, 4, "", style=Style(coded=0.3, densities=(0.1,)), references=1)


def _units(order: str, layers: str = "single", plan: Plan = _PLAN) -> list[Unit]:
    stream = random_sequence("misplaced", replace(plan, order=order, layers=layers))
    return without_repeats(units_of(stream))


def _counted(order: str, count: int) -> bytes:
    return joined([*_units(order)[:-1], Unit(UnitType.END, count.to_bytes(4))])


def _cut_in_header() -> bytes:
    return joined(_units("I0")[:-1])[:-4]


def _cut_at_period() -> bytes:
    *first, _, _, _ = _units("I0 I1")
    return joined(first)


def _third_checked() -> bytes:
    *pictures, check, end = _units("I0 P1 P2")
    return joined([*without_extension(pictures), check, end])


def _unchecked() -> bytes:
    *first, _, second, check, end = _units("I0 P1 P2")
    return joined([*first, second, check, end])


def _set_before_check() -> bytes:
    sps, pps, *others, check, end = _units("I0 P1")
    return joined([sps, pps, *others, pps, check, end])


def _sets_of_plain() -> bytes:
    *plain, idr, header, end = _units("I0 I1")
    return joined(without_extension(plain[:-2])) + joined([idr, header, end])


def _odd_base() -> bytes:
    """Picture 4 becomes picture 3 in both layers."""
    units = _units("I0 P4 P2 p1", "simulcast")[:-1]
    at = [unit.kind for unit in units].index(UnitType.CHECK)
    check, enhancement = units[at].payload, units[at + 1].payload
    units[at] = Unit(UnitType.CHECK, b"\3" + check[1:])
    units[at + 1] = Unit(UnitType.ENHANCEMENT, enhancement[:1] + b"\3" + enhancement[2:])
    return joined([*units, Unit(UnitType.END, (4).to_bytes(4))])


def _again_after_reset() -> bytes:
    def reset(_layer: str, number: int, header: SliceHeader) -> SliceHeader:
        if header.nal_ref_idc:
            return replace(header, operations=((5,),)) if number == 3 else header
        lsb = 2 * (number - 3) % (1 << header.sps.log2_max_pic_order_cnt_lsb)
        return replace(header, frame_num=1, pic_order_cnt_lsb=lsb)

    return joined(_units("I0 P2 P3 p2 p1", plan=replace(_PLAN, change=reset)))


def _early_enhancement() -> bytes:
    *first, base, check, enhancement, end = _units("I0 P1 P2!", "simulcast")
    return joined([*first, enhancement, base, check, end])


def _exchanged() -> bytes:
    *first, second, third, base, check, fourth, end = _units("I0 p1 p2 p3 p4", "simulcast")
    return joined([*first, fourth, third, base, check, second, end])


def _odd_start() -> bytes:
    """A stream is joined at an IDR picture that only the enhancement layer has."""
    units = _units(
        " ".join(["I0", *(f"P{number}" for number in range(1, 33)), "I33 I34"]), "simulcast"
    )
    tunnelled = [at for at, unit in enumerate(units) if unit.kind == UnitType.ENHANCEMENT]
    return joined(units[tunnelled[-2] :])


_CASES: tuple[tuple[str, str, str, Callable[[], bytes]], ...] = (
    ("14-R2", "cut-header", "The stream ends inside its first header.", _cut_in_header),
    ("14-R4", "cut-at-period", "The stream ends after a period's parameter sets.", _cut_at_period),
    ("14-R4", "third-check", "The first extension unit follows picture 2.", _third_checked),
    ("14-R5", "two-for-one", "Two pictures of a single layer share a check.", _unchecked),
    ("14-R5", "late-check", "A PPS parts a picture from its check.", _set_before_check),
    ("14-R6", "after-plain", "Only plain H.264 before a sequence has its sets.", _sets_of_plain),
    (
        "14-R7",
        "stray",
        "Picture 3 comes, and picture_count is 2.",
        partial(_counted, "I0 P1 P3", 2),
    ),
    ("14-R7", "odd-start", "A sequence of two layers starts with picture 33.", _odd_start),
    ("14-R7", "odd-number", "A base picture of two layers has number 3.", _odd_base),
    (
        "14-R7",
        "again-after-idr",
        "A number comes again after an IDR picture, with an order count that fits.",
        partial(_counted, "I0 P1 I2 p1", 3),
    ),
    (
        "14-R7",
        "again-after-reset",
        "A number that was early comes again after a reset, with an order count that fits.",
        _again_after_reset,
    ),
    ("14-R8", "early", "An enhancement picture precedes its base picture.", _early_enhancement),
    ("14-R8", "exchanged", "Two enhancement pictures follow each other's base.", _exchanged),
)

RECIPES = [Recipe.breaking(*case, "avc") for case in _CASES]
