"""Refusing options that are out of range, contradict each other, or would have no effect."""

from collections.abc import Collection
from dataclasses import fields
from numbers import Integral, Real
from typing import TYPE_CHECKING

import numpy as np

from sbvc.encoder import avc_options as avc
from sbvc.encoder.band_plan import BandPlan
from sbvc.encoder.channel import check_channel
from sbvc.encoder.control.catalogue import RATE_CONTROLS
from sbvc.encoder.control.interface import RateController
from sbvc.encoder.filter_bank_file import bank_of
from sbvc.encoder.motion_model import MOTION_CODES, PREDICTORS, STATE_RULES, MotionModel
from sbvc.encoder.option_values import (
    CODINGS,
    DEFAULT_FILTER_BANK,
    GREATEST_BUFFER,
    LEAST_BUFFER,
    MAX_BITRATE,
    MAX_GOP,
    MEMORY_PROFILES,
    PROFILES,
    REFS_PROFILES,
    SEARCHES,
    SPLITS,
    avc_layers_of,
    band_plan_of,
    buffer_of,
    is_low_delay,
    references_of,
    share_of,
)
from sbvc.encoder.presets import PRESETS
from sbvc.encoder.region import check_region
from sbvc.errors import InputError
from sbvc.syntax.buffer import MAX_DECLARED
from sbvc.syntax.sequence_header import matrix_side
from sbvc.tools.arrays import Ints
from sbvc.tools.picture_order import MAX_B_PICTURES, MAX_REFERENCES
from sbvc.tools.quantiser import MAX_QP

if TYPE_CHECKING:
    from sbvc.encoder.options import Options

_RANGES = {
    "refs": (1, MAX_REFERENCES),
    "qp": (1, MAX_QP),
    "gop": (1, MAX_GOP),
    "bitrate": (1, MAX_BITRATE),
    "bframes": (0, MAX_B_PICTURES),
}
NEEDS_LATTICES = (
    "the filterbank profile takes a file from `sbvc design lattice` as its filter bank, "
    "not a bank of the subband profile"
)


def check_options(options: "Options") -> None:
    _check_name("profile", options.profile, PROFILES)
    _check_name("preset", options.preset, PRESETS)
    for name, (low, high) in (_RANGES | (avc.RANGES if options.profile == "avc" else {})).items():
        if getattr(options, name) is not None:
            _check_range(name, getattr(options, name), low, high)
    if options.profile == "avc":
        _check_avc(options)
    elif given := _given(options, avc.OWN):
        raise InputError(f"only the avc profile takes {given[0]}, not {options.profile}")
    _check_rate(options)
    _check_share(options)
    if options.matrices is not None:
        _check_matrices(np.asarray(options.matrices), options.profile)
    _check_tools(options)
    _check_motion(options)
    _check_bands(options)


def _given(options: "Options", names: Collection[str]) -> list[str]:
    """Those of the options that differ from their defaults, as on the command line."""
    pairs = {name: (getattr(options, name), getattr(type(options), name)) for name in names}
    return [
        ("no-" if value is False and default else "") + name.replace("_", "-")
        for name, (value, default) in pairs.items()
        if type(value) is not type(default) or value != default
    ]


def _check_avc(options: "Options") -> None:
    if given := _given(options, [f.name for f in fields(options) if f.name not in avc.HONOURED]):
        raise InputError(f"the avc profile does not take the option {given[0]}")
    if options.bitrate is not None and (given := _given(options, ("qp_i", "qp_b"))):
        raise InputError(f"give either {given[0]} or a bit rate, not both")
    _check_name("layers", avc_layers_of(options), avc.LAYERS)
    avc.check_warp(options.warp, avc_layers_of(options))
    avc.check_structure(options.gop, options.bframes, avc_layers_of(options))


def _check_share(options: "Options") -> None:
    share = options.base_share
    if isinstance(share, str) and share in ("auto", "natural"):
        return
    if not (isinstance(share, Real) and 0 < share < 1):
        raise InputError(
            f"the base share must lie between 0 and 1, such as 0.5, or be 'natural', not {share!r}"
        )
    if options.profile == "filterbank":
        raise InputError("the filterbank profile has no base share")
    if options.profile == "single" and not options.two_stage:
        raise InputError("the single profile has a base share only with the two-stage quantiser")


def _check_bands(options: "Options") -> None:
    if options.profile != "filterbank":
        if options.bands is not None:
            raise InputError("only the filterbank profile has a choice of bands")
        bank_of(options.filter_bank)
        if options.profile == "single" and _given(options, ["filter_bank"]):
            raise InputError("the single profile has no filter bank")
        return
    if not isinstance(options.filter_bank, BandPlan) and options.filter_bank != DEFAULT_FILTER_BANK:
        raise InputError(NEEDS_LATTICES)
    unused = {
        "B pictures": options.bframes or None,
        "matrices": options.matrices,
        "choice of coding": options.coding,
    }
    for what, value in unused.items():
        if value is not None:
            raise InputError(f"the filterbank profile has no {what}")
    band_plan_of(options).bank()


def _check_rate(options: "Options") -> None:
    if options.qp is not None and options.bitrate is not None:
        raise InputError("give either a quantiser or a bit rate, not both")
    if options.channel is not None:
        if options.qp is not None or options.bitrate is not None:
            raise InputError("a channel sets the rate: give no quantiser or bit rate with it")
        check_channel(options.channel)
    if not isinstance(options.rate_control, RateController):
        _check_name("rate control", options.rate_control, RATE_CONTROLS)
    if is_low_delay(options) and options.bframes:
        raise InputError("B pictures need the rate control tm5; the others code P pictures")
    if options.roi is not None:
        check_region(options.roi)
    if (
        is_low_delay(options) or options.roi is not None
    ) and options.profile not in MEMORY_PROFILES:
        what = "another rate control than tm5" if is_low_delay(options) else "a region of interest"
        raise InputError(f"only the single and subband profiles take {what}, not {options.profile}")
    if (seconds := buffer_of(options)) is not None:
        _check_buffer(options, seconds)


def _check_buffer(options: "Options", seconds: float) -> None:
    if not (isinstance(seconds, Real) and LEAST_BUFFER <= seconds <= GREATEST_BUFFER):
        raise InputError(
            f"the buffer must hold {LEAST_BUFFER} to {GREATEST_BUFFER} seconds, not {seconds!r}"
        )
    if options.bitrate is None and options.channel is None:
        what = "a rate control" if options.buffer is None else "a buffer"
        raise InputError(f"{what} needs a bit rate or a channel")
    if (options.bitrate or 0) > MAX_DECLARED:
        raise InputError(f"with a buffer, the bit rate is at most {MAX_DECLARED}")


def _check_motion(options: "Options") -> None:
    choices = {
        "motion prediction": (options.motion_prediction, PREDICTORS),
        "motion codes": (options.motion_codes, MOTION_CODES),
        "finite state": (options.finite_state, STATE_RULES),
    }
    given = []
    for what, (name, known) in choices.items():
        if name is not None:
            _check_name(what, name, known)
            given.append(what)
    if options.codebook is not None:
        if not isinstance(options.codebook, MotionModel):
            raise InputError("codebook must be what read_codebook returns")
        if given:
            raise InputError(f"a codebook sets the {given[0]} itself: give only one of them")
        given.append("a codebook")
    if given and options.profile not in MEMORY_PROFILES:
        raise InputError(
            f"only the single and subband profiles take {given[0]}, not {options.profile}"
        )
    if references_of(options) > 1 and options.profile not in REFS_PROFILES:
        raise InputError(
            f"the {options.profile} profile takes only one reference; "
            f"for more, choose from {', '.join(REFS_PROFILES)}"
        )


def _check_tools(options: "Options") -> None:
    _check_name("split", options.split, SPLITS)
    for name, known in (("coding", CODINGS), ("search", SEARCHES)):
        if getattr(options, name) is not None:
            _check_name(name, getattr(options, name), known)
    if options.two_stage and options.profile != "single":
        raise InputError("the two-stage quantiser belongs to the single profile")
    if options.search is not None and options.profile != "subband":
        raise InputError("only the subband profile has a choice of signals to search in")
    is_split = (options.profile, options.preset) == ("subband", "paper") and share_of(
        options
    ) is not None
    if options.split != "graded" and not is_split:
        raise InputError(
            "only the subband profile with the paper preset and a base share has an SNR split"
        )
    if options.coding == "run-level" and is_split:
        raise InputError("the SNR split needs bit planes; give the base share natural instead")


def _check_name(what: str, name: str, known: Collection[str]) -> None:
    if not isinstance(name, str) or name not in known:
        raise InputError(f"unknown {what} {name!r}; choose from {', '.join(known)}")


def _check_range(name: str, value: object, low: int, high: int) -> None:
    if not (isinstance(value, Integral) and low <= int(value) <= high):
        raise InputError(f"{name} must be a whole number from {low} to {high}, not {value!r}")


def _check_matrices(matrices: Ints, profile: str) -> None:
    side = matrix_side(profile)
    if matrices.shape != (2, side, side):
        raise InputError(
            f"the matrices of the {profile} profile must have shape (2, {side}, {side}), "
            f"not {matrices.shape}"
        )
    if matrices.dtype.kind not in "iu" or matrices.min() < 1 or matrices.max() > 255:
        raise InputError("the matrices must hold whole numbers from 1 to 255")
