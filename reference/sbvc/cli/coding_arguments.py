"""The encoder's options as arguments, for `encode` and the studies."""

from argparse import SUPPRESS, ArgumentParser, ArgumentTypeError, BooleanOptionalAction

from sbvc.cli.arguments import bitrate
from sbvc.encoder import avc_options as avc
from sbvc.encoder.band_plan import DEFAULT_BANDS, NAMED_SPLITS
from sbvc.encoder.control.catalogue import RATE_CONTROLS
from sbvc.encoder.motion_model import MOTION_CODES, PREDICTORS, STATE_RULES
from sbvc.encoder.option_values import (
    CODINGS,
    DEFAULT_BUFFER,
    DEFAULT_GOP,
    DEFAULT_QP,
    DEFAULT_SHARE,
    GREATEST_BUFFER,
    LEAST_BUFFER,
    MEMORY_PROFILES,
    PROFILES,
    REFS_PROFILES,
    SEARCHES,
    SPLITS,
    references_of,
)
from sbvc.encoder.options import Options
from sbvc.encoder.presets import PRESETS
from sbvc.tools.filter_bank import FILTER_BANKS

_SOME = f"{' and '.join(MEMORY_PROFILES)} profiles"


def add_coding_options(parser: ArgumentParser, *, with_rate: bool = True) -> None:
    """Add an argument for each field of Options. One that is left out keeps its default."""
    default = Options()
    group = parser.add_argument_group("coding", argument_default=SUPPRESS)
    group.add_argument("--profile", choices=PROFILES, help=f"default {default.profile}")
    group.add_argument("--preset", choices=PRESETS, help=f"default {default.preset}")
    group.add_argument(
        "--gop",
        type=int,
        metavar="N",
        help=f"distance between I pictures; default {DEFAULT_GOP}, filterbank 12 frames",
    )
    group.add_argument(
        "--bframes", type=int, metavar="N", help="B pictures in a row; the preset sets the default"
    )
    group.add_argument(
        "--refs",
        type=int,
        metavar="M",
        help=f"{', '.join(REFS_PROFILES)} profiles: pictures in the long-term memory of P "
        f"pictures, 1 to 50; default {references_of(default)}. "
        f"avc: up to {avc.RANGES['refs'][1]}; default {avc.DEFAULT_REFS}",
    )
    group.add_argument(
        "--motion-prediction",
        choices=PREDICTORS,
        help=f"{_SOME}: the predictor of vectors and times; default median3",
    )
    group.add_argument(
        "--motion-codes",
        choices=MOTION_CODES,
        help=f"{_SOME}: send codebooks for vectors and times; by default the ordinary tables serve",
    )
    group.add_argument(
        "--finite-state",
        choices=STATE_RULES,
        help=f"{_SOME}: the time that selects a codebook; default off",
    )
    group.add_argument(
        "--codebook",
        dest="codebook_file",
        default=None,
        metavar="FILE",
        help="from `sbvc design motion`; it sets the three options above and the default of --refs",
    )
    group.add_argument(
        "--base-share",
        type=_base_share,
        metavar="S",
        help=f"the base layer's share of the bits (default {DEFAULT_SHARE}), "
        "or natural for no split and no drift",
    )
    group.add_argument(
        "--split",
        choices=SPLITS,
        help=f"how the SNR split treats picture types; default {default.split}",
    )
    group.add_argument(
        "--coding", choices=CODINGS, help="of the levels; the preset sets the default"
    )
    group.add_argument(
        "--two-stage",
        action="store_true",
        help="single profile: an enhancement layer from a second, finer quantiser",
    )
    group.add_argument(
        "--overlap",
        action=BooleanOptionalAction,
        help="overlapped motion compensation; the preset sets the default",
    )
    group.add_argument(
        "--search",
        choices=SEARCHES,
        help="subband profile: the signal to search vectors in; the preset sets the default",
    )
    group.add_argument(
        "--no-deinterlace",
        dest="deinterlace",
        action="store_false",
        help="code interlaced video as frames, not at field rate; avc always does",
    )
    group.add_argument(
        "--filter-bank",
        dest="filter_bank_file",
        default=None,
        metavar="NAME|FILE",
        help=f"{', '.join(FILTER_BANKS)}, or from `sbvc design`; default {default.filter_bank}",
    )
    group.add_argument(
        "--matrices",
        dest="matrices_file",
        default=None,
        metavar="FILE",
        help="from `sbvc design matrices`, or text: the intra matrix, then the non-intra one, "
        "16x16 for subband, else 8x8",
    )
    group.add_argument(
        "--bands",
        metavar="SPLIT",
        help=f"filterbank profile: {', '.join(NAMED_SPLITS)}, or a cascade such as '2(4,2)'; "
        f"default {DEFAULT_BANDS}",
    )
    group.add_argument("--layers", choices=avc.LAYERS, help=f"avc profile; default {avc.LAYERS[0]}")
    group.add_argument(
        "--warp",
        type=float,
        metavar="K",
        help="avc profile: how far the interpolation adapts to edges, 0 for the plain cubic; "
        f"default {avc.DEFAULT_WARP}",
    )
    group.add_argument("--md5", action="store_true", help="send the MD5 of each decoded picture")
    if with_rate:
        _add_rate_options(parser)


def _add_rate_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("rate", argument_default=SUPPRESS)
    target = group.add_mutually_exclusive_group()
    target.add_argument(
        "--qp",
        type=int,
        metavar="N",
        help=f"quantiser scale, from 1 (finest) to 255; default {DEFAULT_QP}. "
        f"avc profile: H.264's QP of P pictures, 0 to 51; default {avc.DEFAULT_QP}",
    )
    target.add_argument("--bitrate", type=bitrate, metavar="R", help="bit/s, such as 800k or 6M")
    target.add_argument(
        "--channel",
        dest="channel_file",
        metavar="FILE",
        help="a CSV of the time in seconds and the bit/s from then on; not for avc",
    )
    for kind in "IB":
        group.add_argument(
            f"--qp-{kind.lower()}",
            type=int,
            metavar="N",
            help=f"avc profile: the QP of {kind} pictures; by default it follows --qp",
        )
    group.add_argument(
        "--rate-control",
        choices=RATE_CONTROLS,
        help=f"default tm5. The others, for the {_SOME}, have low delay: "
        "one I picture, then P pictures as they come",
    )
    group.add_argument(
        "--buffer",
        type=float,
        metavar="SECONDS",
        help=f"declare and keep a buffer of {LEAST_BUFFER} to {GREATEST_BUFFER} s; "
        f"default {DEFAULT_BUFFER} with low delay or a channel, else none; not for avc",
    )
    group.add_argument(
        "--roi",
        dest="roi_file",
        metavar="FILE",
        help=f"{_SOME}: a PGM picture or a text grid of weights; greater ones get more quality",
    )


def _base_share(text: str) -> float | str:
    if text.strip().lower() == "natural":
        return "natural"
    try:
        return float(text[:-1]) / 100 if text.endswith("%") else float(text)
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is neither a share such as 0.5 nor natural") from None
