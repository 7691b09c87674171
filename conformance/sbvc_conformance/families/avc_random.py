"""Random legal streams of the avc profile: setting, picture types and syntax are all drawn."""

from dataclasses import replace

from sbvc_conformance.avc.macroblocks import Style
from sbvc_conformance.avc.sequences import PPS, Plan, random_sequence
from sbvc_conformance.draws import Draws
from sbvc_conformance.families.avc_boundaries import SLICED

#: Groups of pictures in coding order, with numbers that count from the anchor before.
_GROUPS = ("P1 P2", "p1 P2", "P2 b1", "i2 b1", "P1 I2", "P4 B2 b1 b3", "P4 b2 b1 b3")
_LEAST_PICTURES = 5


def random_avc_stream(seed: str, size: tuple[int, int] | None) -> bytes:
    draws = Draws(seed)
    width, height = size or (draws.integer(33, 96), draws.integer(33, 64))
    words = ["I0"]
    while (count := len(words)) < _LEAST_PICTURES:
        words += (f"{w[0]}{count - 1 + int(w[1:])}" for w in draws.choice(_GROUPS).split())
    pps = replace(
        PPS,
        pic_init_qp=draws.integer(0, 51),
        chroma_qp_index_offset=draws.integer(-12, 2),
        constrained_intra_pred_flag=not draws.integer(0, 3),
    )
    # A single layer is cropped by H.264 alone, to even sizes.
    settings = ["scalable"] * 4 + ["simulcast"] + ["single"] * (width % 2 == height % 2 == 0)
    plan = Plan(
        width,
        height,
        " ".join(words),
        draws.choice(settings),
        draws.integer(0, 1023),
        draws.choice((Style(), SLICED)),
        references=draws.integer(1, 3),
        modifies_lists=bool(draws.integer(0, 1)),
        has_md5=not draws.integer(0, 3),
        pps=pps,
        base_pps=pps,
    )
    return random_sequence(seed, plan)
