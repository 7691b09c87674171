"""The limits of the avc profile: warps, sizes, slices, numbers and concatenation."""

from dataclasses import replace

from sbvc.avc.bits import units as h264
from sbvc.avc.syntax.elements import SliceHeader
from sbvc.avc.syntax.extension import UnitType
from sbvc.avc.syntax.extension_picture import ENHANCEMENT
from sbvc.avc.tools.macroblocks import MbType
from sbvc_conformance.avc.macroblocks import Style
from sbvc_conformance.avc.sequences import PPS, Plan, random_sequence
from sbvc_conformance.avc.units import Unit, joined, units_of, without_extension
from sbvc_conformance.families.avc_tools import BARE, planned
from sbvc_conformance.vector import Recipe

SLICED = Style(most_slices=4, filters=(0, 0, 1, 2), offsets=(-6, 6))
#: Smooth pictures with equal vectors, in which the references decide what is filtered.
_SMOOTH = Style(
    intra=(MbType.I_16X16,),
    intra_share=0.03,
    coded=0.15,
    densities=(0.05,),
    differences=(0,),
    qp=(33, 40),
    offsets=(6, 6),
)
_SEI, _DELIMITER, _FILLER = 6, 9, 12


def avc_warps() -> bytes:
    """Up alone, from noise and extremes, with the least and greatest warp and two near ties."""
    plan = Plan(96, 64, "I0", style=BARE, base_style=Style(intra=(MbType.I_PCM,)))
    return b"".join(
        random_sequence(f"warp {n}", replace(plan, warp=n)) for n in (0, 316, 487, 1023)
    )


def avc_sizes() -> bytes:
    """Sizes from 1x1 on, with each remainder by 4, cropped in one layer or both, with MD5s."""
    sizes = (1, 1), (34, 19), (17, 36), (31, 30)
    plans = (Plan(*size, "I0 P2 b1", has_md5=True) for size in sizes)
    return b"".join(random_sequence(f"size {plan.width}", plan) for plan in plans)


def avc_numbers() -> bytes:
    """A late start, numbers and frame_num that wrap, a lead of 32, a gap, and a reset."""

    def skip(layer: str, number: int, header: SliceHeader) -> SliceHeader:
        """After the gap, entry 0 of the list is no picture, and has no Mean."""
        if layer != ENHANCEMENT or number == 0:
            return header
        if number == 1:
            return replace(header, pic_order_cnt_lsb=1)
        return replace(header, frame_num=3, operations=((5,),))

    gap = Plan(4, 4, "I0 P1 P2", style=Style(intra_share=1), allows_gaps=True, change=skip)
    order = " ".join(["I250 P283", *(f"P{number}" for number in range(251, 283)), "I284 P285"])
    wrapping = Plan(4, 4, order, frame_rate=(30, 1), style=Style(coded=0.3))
    return random_sequence("numbers", wrapping) + random_sequence("gap", gap)


def avc_concatenated() -> bytes:
    """Each setting, plain H.264 with another application's units, and H.264's other units."""

    def units(layers: str, order: str) -> list[Unit]:
        plan = Plan(16, 16, order, layers, has_md5=layers == "single")
        return units_of(random_sequence(f"joined {layers} {order}", plan))

    def plain(order: str) -> list[Unit]:
        return without_extension(units("single", order))

    user_data = Unit(_SEI, b"\5\x10" + bytes(range(1, 17)) + b"\x80")
    padded = [Unit(_DELIMITER, b"\x10"), user_data]
    for each in units("scalable", "I0 P1 P2 P3"):
        padded += [Unit(_FILLER, b"\xff\x80")] * (each.kind == UnitType.CHECK) + [each]
    first = b"".join(map(joined, (padded, plain("I0"), units("single", "I3 P5 b4"))))
    with_foreign_unit = joined(plain("I0 P1 P2 P3 P4 I5")) + b"\0\0\1\x18other"
    last = b"".join(map(joined, (units("simulcast", "I0 P1"), plain("I0 P1"))))
    return first + with_foreign_unit + last


def avc_other_units() -> bytes:
    """Sets repeated within a period, filler after each check, and foreign types 24 to 31."""

    def units(plan: Plan) -> list[Unit]:
        """With the parameter sets again before the second base picture."""
        sent = units_of(random_sequence("other units", plan))
        at = [unit.kind & 31 for unit in sent].index(h264.UnitType.SLICE)
        return [*sent[:at], *sent[:2], *sent[at:]]

    padded = []
    for each in units(Plan(48, 32, "I0 P1 P2 P3")):
        padded += [each] + [Unit(_FILLER, b"\xff\x80")] * (each.kind == UnitType.CHECK)
    *plain, last = without_extension(units(Plan(16, 16, "I0 P1 P2 I3 P4", "single")))
    foreign = b"".join(b"\0\0\1%cother" % kind for kind in range(24, 32))
    after = random_sequence("after plain", Plan(16, 16, "I0", "single"))
    return joined(padded) + joined(plain) + foreign + joined([last]) + after


RECIPES = [
    *(Recipe.of(each, "avc") for each in (avc_warps, avc_sizes, avc_numbers, avc_concatenated)),
    Recipe.of(avc_other_units, "avc"),
    planned(
        "slices",
        "Slices of mixed types with their own modified lists and filters, a picture that leaves "
        "its base picture unused, and intra pictures that are co-located ones.",
        Plan(
            64,
            48,
            "I0 P2+ b1 i6 B4 b3 b5 P10 B8+ b7 b9 P12! b11 i13 P14",
            style=SLICED,
            modifies_lists=True,
            pps=replace(PPS, constrained_intra_pred_flag=True, chroma_qp_index_offset=-2),
            base_pps=replace(PPS, weighted_bipred_idc=2, pic_init_qp=40),
        ),
    ),
    planned(
        "deblocking",
        "Edges whose strength depends only on whether Up, Mean and other references are the same.",
        Plan(
            64,
            64,
            "I0 P1 P4 B2 b3 P8 B6 b5 b7",
            style=_SMOOTH,
            base_style=replace(_SMOOTH, coded=1, intra_share=0.3),
            references=4,
            modifies_lists=True,
        ),
    ),
]
