"""What a user can ask of the encoder."""

from collections.abc import Collection
from dataclasses import dataclass, fields, replace
from numbers import Integral, Real
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from sbvc.encoder import avc_options as avc
from sbvc.encoder.band_plan import DEFAULT_BANDS, BandPlan, parse_split
from sbvc.encoder.channel import Channel, check_channel
from sbvc.encoder.control.catalogue import RATE_CONTROLS
from sbvc.encoder.control.interface import RateController
from sbvc.encoder.filter_bank_file import bank_of
from sbvc.encoder.motion_model import MOTION_CODES, PREDICTORS, STATE_RULES, MotionModel
from sbvc.encoder.presets import PRESETS
from sbvc.encoder.region import check_region
from sbvc.errors import InputError
from sbvc.syntax.buffer import MAX_DECLARED
from sbvc.syntax.elements import PROFILES as CONTAINER_PROFILES
from sbvc.syntax.sequence_header import matrix_side
from sbvc.tools.arrays import Ints
from sbvc.tools.filter_bank import FILTER_BANKS, FilterBank
from sbvc.tools.picture_order import MAX_B_PICTURES, MAX_REFERENCES
from sbvc.tools.quantiser import MAX_QP

__all__ = [
    "CODINGS",
    "DEFAULT_QP",
    "FILTER_BANKS",
    "PRESETS",
    "PROFILES",
    "SEARCHES",
    "SPLITS",
    "Options",
]

#: The avc profile has a stream of its own, so it is no value of the element `profile`.
PROFILES = (*CONTAINER_PROFILES, "avc")
CODINGS = ("bit-planes", "run-level")
SEARCHES = ("base", "full")
SPLITS = ("graded", "uniform")
MEMORY_PROFILES = ("single", "subband")
DEFAULT_QP = 8
DEFAULT_GOP = 24
DEFAULT_SHARE = 0.5
#: In seconds.
LEAST_BUFFER, DEFAULT_BUFFER, GREATEST_BUFFER = 0.1, 0.5, 2
MAX_BITRATE = 10**12
MAX_GOP = 2**31 - 1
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


@dataclass(frozen=True, kw_only=True)
class Options:
    """The options of `encode`, named as on the command line."""

    profile: str = "subband"
    preset: str = "paper"
    #: The quantiser of P pictures; DEFAULT_QP if neither it nor a bit rate is given.
    #: For the avc profile, H.264's QP.
    qp: int | None = None
    #: For the avc profile: the QP of I and of B pictures; None for an offset from `qp`.
    qp_i: int | None = None
    qp_b: int | None = None
    #: In bit/s, counting every byte of the stream.
    bitrate: int | None = None
    #: In place of a bit rate: pairs of a time in seconds and the bit/s from then on.
    channel: Channel | None = None
    #: One of RATE_CONTROLS, or a controller of your own.
    rate_control: str | RateController = "tm5"
    #: In seconds at the channel's rate. None is DEFAULT_BUFFER, or with tm5 and a bit rate, none.
    buffer: float | None = None
    #: A 2-D map of weights that is stretched over the picture; greater ones get more quality.
    roi: ArrayLike | None = None
    #: The distance between I pictures. None is DEFAULT_GOP; with low delay, only the first is one.
    gop: int | None = None
    #: The number of B pictures between anchors; None for the preset's.
    bframes: int | None = None
    #: The number of earlier I and P pictures that a P picture can be predicted from.
    #: None is 1, or several in the avc profile.
    refs: int | None = None
    #: How the motion parameters of P pictures are predicted, one of PREDICTORS; None for median3.
    motion_prediction: str | None = None
    #: Their codebooks, one of MOTION_CODES; None for the ordinary tables.
    motion_codes: str | None = None
    #: What selects a codebook, one of STATE_RULES. The books are separate unless said otherwise.
    finite_state: str | None = None
    #: From `read_codebook`, in place of the three options above.
    codebook: MotionModel | None = None
    #: The base layer's share of the stream; None leaves the low band whole ("natural").
    #: "auto" is DEFAULT_SHARE, and natural with low delay, where no I picture would end drift.
    base_share: float | Literal["auto"] | None = "auto"
    #: How the subband profile's SNR split treats the picture types; one of SPLITS.
    split: str = "graded"
    #: One of CODINGS; None for the preset's.
    coding: str | None = None
    #: For the single profile: an enhancement layer from a second, finer quantiser.
    two_stage: bool = False
    #: Whether compensation overlaps; None for the preset's.
    overlap: bool | None = None
    #: The signal in which the subband profile searches, one of SEARCHES; None for the preset's.
    search: str | None = None
    #: Whether interlaced video is de-interlaced and coded at field rate, or else as frames.
    deinterlace: bool = True
    #: One of FILTER_BANKS, or what `read_filter_bank` returns.
    filter_bank: str | FilterBank | BandPlan = "optimised"
    #: Intra and non-intra weights: (2, 8, 8), or for subband (2, 16, 16) as in SUB table 6.3.
    matrices: Ints | None = None
    #: For the filterbank profile: uniform, cascaded, wavelet, or a cascade such as "2(4,2)".
    bands: str | None = None
    #: For the avc profile: scalable, single or simulcast; None for scalable.
    layers: str | None = None
    #: For the avc profile: AVC's k, in steps of 0.01; 0 is the plain cubic, and None is 3.05.
    warp: float | None = None
    #: Whether each picture carries the MD5 of its reconstruction.
    md5: bool = False

    def __post_init__(self) -> None:
        _check_name("profile", self.profile, PROFILES)
        _check_name("preset", self.preset, PRESETS)
        for name, (low, high) in (_RANGES | (avc.RANGES if self.profile == "avc" else {})).items():
            if getattr(self, name) is not None:
                _check_range(name, getattr(self, name), low, high)
        if self.profile == "avc":
            self._check_avc()
        elif given := self._given(avc.OWN):
            raise InputError(f"only the avc profile takes {given[0]}, not {self.profile}")
        self._check_rate()
        share = self.share
        if share is not None and not (isinstance(share, Real) and 0 < share < 1):
            raise InputError(f"the base share must lie between 0 and 1, such as 0.5, not {share!r}")
        if self.matrices is not None:
            _check_matrices(np.asarray(self.matrices), self.profile)
        self._check_tools()
        self._check_motion()
        self._check_bands()

    @property
    def references(self) -> int:
        return self.refs or (avc.DEFAULT_REFS if self.profile == "avc" else 1)

    @property
    def avc_layers(self) -> str:
        return avc.LAYERS[0] if self.layers is None else self.layers

    @property
    def is_low_delay(self) -> bool:
        """Whether a controller steers each picture as it comes."""
        return self.rate_control != "tm5"

    @property
    def share(self) -> float | None:
        if self.base_share == "auto":
            return None if self.is_low_delay else DEFAULT_SHARE
        return self.base_share

    @property
    def buffer_seconds(self) -> float | None:
        needs_one = self.is_low_delay or self.channel is not None
        return DEFAULT_BUFFER if self.buffer is None and needs_one else self.buffer

    @property
    def band_plan(self) -> BandPlan:
        plan = self.filter_bank
        if not isinstance(plan, BandPlan):
            plan = BandPlan(parse_split(DEFAULT_BANDS))
        return plan if self.bands is None else replace(plan, split=parse_split(self.bands))

    def _given(self, names: Collection[str]) -> list[str]:
        """Those of the options that differ from their defaults, as on the command line."""
        pairs = {name: (getattr(self, name), getattr(Options, name)) for name in names}
        return [
            ("no-" if value is False and default else "") + name.replace("_", "-")
            for name, (value, default) in pairs.items()
            if type(value) is not type(default) or value != default
        ]

    def _check_avc(self) -> None:
        if given := self._given([f.name for f in fields(self) if f.name not in avc.HONOURED]):
            raise InputError(f"the avc profile does not take the option {given[0]}")
        if self.bitrate is not None and (given := self._given(("qp_i", "qp_b"))):
            raise InputError(f"give either {given[0]} or a bit rate, not both")
        _check_name("layers", self.avc_layers, avc.LAYERS)
        avc.check_warp(self.warp, self.avc_layers)
        avc.check_structure(self.gop, self.bframes, self.avc_layers)

    def _check_bands(self) -> None:
        if self.profile != "filterbank":
            if self.bands is not None:
                raise InputError("only the filterbank profile has a choice of bands")
            bank_of(self.filter_bank)
            return
        if not isinstance(self.filter_bank, BandPlan) and self.filter_bank != Options.filter_bank:
            raise InputError(NEEDS_LATTICES)
        unused = {
            "B pictures": self.bframes or None,
            "matrices": self.matrices,
            "choice of coding": self.coding,
            "base share": None if self.base_share == "auto" else self.base_share,
        }
        for what, value in unused.items():
            if value is not None:
                raise InputError(f"the filterbank profile has no {what}")
        self.band_plan.bank()

    def _check_rate(self) -> None:
        if self.qp is not None and self.bitrate is not None:
            raise InputError("give either a quantiser or a bit rate, not both")
        if self.channel is not None:
            if self.qp is not None or self.bitrate is not None:
                raise InputError("a channel sets the rate: give no quantiser or bit rate with it")
            check_channel(self.channel)
        if not isinstance(self.rate_control, RateController):
            _check_name("rate control", self.rate_control, RATE_CONTROLS)
        if self.is_low_delay and self.bframes:
            raise InputError("B pictures need the rate control tm5; the others code P pictures")
        if self.roi is not None:
            check_region(self.roi)
        if (self.is_low_delay or self.roi is not None) and self.profile not in MEMORY_PROFILES:
            what = "another rate control than tm5" if self.is_low_delay else "a region of interest"
            raise InputError(
                f"only the single and subband profiles take {what}, not {self.profile}"
            )
        if (seconds := self.buffer_seconds) is not None:
            self._check_buffer(seconds)

    def _check_buffer(self, seconds: float) -> None:
        if not (isinstance(seconds, Real) and LEAST_BUFFER <= seconds <= GREATEST_BUFFER):
            raise InputError(
                f"the buffer must hold {LEAST_BUFFER} to {GREATEST_BUFFER} seconds, not {seconds!r}"
            )
        if self.bitrate is None and self.channel is None:
            what = "a rate control" if self.buffer is None else "a buffer"
            raise InputError(f"{what} needs a bit rate or a channel")
        if (self.bitrate or 0) > MAX_DECLARED:
            raise InputError(f"with a buffer, the bit rate is at most {MAX_DECLARED}")

    def _check_motion(self) -> None:
        choices = {
            "motion prediction": (self.motion_prediction, PREDICTORS),
            "motion codes": (self.motion_codes, MOTION_CODES),
            "finite state": (self.finite_state, STATE_RULES),
        }
        given = []
        for what, (name, known) in choices.items():
            if name is not None:
                _check_name(what, name, known)
                given.append(what)
        if self.codebook is not None:
            if not isinstance(self.codebook, MotionModel):
                raise InputError("codebook must be what read_codebook returns")
            if given:
                raise InputError(f"a codebook sets the {given[0]} itself: give only one of them")
            given.append("a codebook")
        if self.references > 1 and self.profile not in ("filterbank", "avc"):
            given.append("more than one reference")
        if given and self.profile not in MEMORY_PROFILES:
            raise InputError(
                f"only the single and subband profiles take {given[0]}, not {self.profile}"
            )

    def _check_tools(self) -> None:
        _check_name("split", self.split, SPLITS)
        for name, known in (("coding", CODINGS), ("search", SEARCHES)):
            if getattr(self, name) is not None:
                _check_name(name, getattr(self, name), known)
        if self.two_stage and self.profile != "single":
            raise InputError("the two-stage quantiser belongs to the single profile")
        if self.search is not None and self.profile != "subband":
            raise InputError("only the subband profile has a choice of signals to search in")
        is_split = (self.profile, self.preset) == ("subband", "paper") and self.share is not None
        if self.split != "graded" and not is_split:
            raise InputError(
                "only the subband profile with the paper preset and a base share has an SNR split"
            )
        if self.coding == "run-level" and is_split:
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
