"""The avc profile, one step at a time."""

from functools import partial

from sbvc.avc.tools.macroblocks import MbType
from sbvc_conformance.avc.macroblocks import Style
from sbvc_conformance.avc.sequences import Plan, random_sequence
from sbvc_conformance.vector import Recipe

#: Only Up, with nothing added and no deblocking.
BARE = Style(interpolated=(MbType.P_SKIP,), intra_share=0, filters=(1,))


def planned(name: str, purpose: str, plan: Plan) -> Recipe:
    return Recipe(f"avc-{name}", purpose, partial(random_sequence, name, plan), "avc")


RECIPES = [
    planned(
        "intra",
        "One layer of H.264's intra macroblocks, in every mode.",
        Plan(96, 64, "I0 I1 i2 I3 I4 I5 I6 I7", "single"),
    ),
    planned(
        "inter",
        "One layer of P and B pictures: every partition and phase, and several references.",
        Plan(96, 64, "I0 P4 B2 b1 b3 P8 B6 b5 b7 P12 B10 b9 b11", "single", modifies_lists=True),
    ),
    planned(
        "simulcast",
        "Two layers that do not predict from each other.",
        Plan(48, 32, "I0 P4 B2 b1 b3", "simulcast"),
    ),
    planned(
        "up",
        "The interpolated base picture alone, with the default warp.",
        Plan(128, 96, "I0", style=BARE, base_style=Style(intra=(MbType.I_PCM, MbType.I_4X4))),
    ),
    planned(
        "scalable-p",
        "The interpolation mode of I slices, and Up and Mean in P pictures, with others between.",
        Plan(96, 64, "I0 P1 P2 p3 P4 P5 P6"),
    ),
    planned(
        "scalable-b",
        "BE and BR pictures: Up and Mean in both lists, in every partition, direct and skipped.",
        Plan(96, 64, "I0 P8 B4 B2 b1 b3 b6 b5 b7 P16 B12 B10 b9 b11 B14 b13 b15", references=4),
    ),
]
