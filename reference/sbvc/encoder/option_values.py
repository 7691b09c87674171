"""The values that options may have, and what holds where one is not given."""

from dataclasses import replace
from typing import TYPE_CHECKING

from sbvc.encoder import avc_options as avc
from sbvc.encoder.band_plan import DEFAULT_BANDS, BandPlan, parse_split
from sbvc.syntax.elements import PROFILES as CONTAINER_PROFILES
from sbvc.video.interlace import FIRST_ROWS
from sbvc.video.picture import VideoFormat

if TYPE_CHECKING:
    from sbvc.encoder.options import Options

#: The avc profile has a stream of its own, so it is no value of the element `profile`.
PROFILES = (*CONTAINER_PROFILES, "avc")
CODINGS = ("bit-planes", "run-level")
SEARCHES = ("base", "full")
SPLITS = ("graded", "uniform")
MEMORY_PROFILES = ("single", "subband")
#: These take more than one reference; only the first two also take predictors and codebooks.
REFS_PROFILES = (*MEMORY_PROFILES, "filterbank", "avc")
DEFAULT_QP = 8
DEFAULT_GOP = 24
DEFAULT_FILTER_BANK = "optimised"
DEFAULT_SHARE = 0.5
#: In seconds.
LEAST_BUFFER, DEFAULT_BUFFER, GREATEST_BUFFER = 0.1, 0.5, 2
MAX_BITRATE = 10**12
MAX_GOP = 2**31 - 1


def references_of(options: "Options") -> int:
    if options.refs is not None:
        return options.refs
    if options.codebook is not None:
        return options.codebook.memory
    return avc.DEFAULT_REFS if options.profile == "avc" else 1


def avc_layers_of(options: "Options") -> str:
    return avc.LAYERS[0] if options.layers is None else options.layers


def is_low_delay(options: "Options") -> bool:
    """Whether a controller steers each picture as it comes."""
    return options.rate_control != "tm5"


def is_at_field_rate(options: "Options", video: VideoFormat) -> bool:
    """Whether a picture is coded for each field."""
    return options.deinterlace and options.profile != "avc" and video.field_order in FIRST_ROWS


def share_of(options: "Options") -> float | None:
    """The base layer's share that is to be met; None for the natural one."""
    if options.base_share == "auto":
        return None if is_low_delay(options) else DEFAULT_SHARE
    return None if options.base_share == "natural" else options.base_share


def buffer_of(options: "Options") -> float | None:
    """In seconds; None if the stream declares no buffer."""
    needs_one = is_low_delay(options) or options.channel is not None
    return DEFAULT_BUFFER if options.buffer is None and needs_one else options.buffer


def band_plan_of(options: "Options") -> BandPlan:
    plan = options.filter_bank
    if not isinstance(plan, BandPlan):
        plan = BandPlan(parse_split(DEFAULT_BANDS))
    return plan if options.bands is None else replace(plan, split=parse_split(options.bands))
