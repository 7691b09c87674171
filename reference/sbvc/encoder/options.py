"""What a user can ask of the encoder."""

from collections.abc import Collection
from dataclasses import dataclass
from numbers import Integral, Real

import numpy as np

from sbvc.encoder.motion_model import MOTION_CODES, PREDICTORS, STATE_RULES, MotionModel
from sbvc.encoder.presets import PRESETS
from sbvc.errors import InputError
from sbvc.syntax.elements import PROFILES
from sbvc.syntax.sequence_header import matrix_side
from sbvc.tools.arrays import Ints
from sbvc.tools.filter_bank import FILTER_BANKS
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

CODINGS = ("bit-planes", "run-level")
SEARCHES = ("base", "full")
SPLITS = ("graded", "uniform")
MEMORY_PROFILES = ("single", "subband")
DEFAULT_QP = 8
MAX_BITRATE = 10**12
MAX_GOP = 2**31 - 1


@dataclass(frozen=True, kw_only=True)
class Options:
    """The options of `encode`, named as on the command line."""

    profile: str = "subband"
    preset: str = "paper"
    #: The quantiser of P pictures; DEFAULT_QP if neither it nor a bit rate is given.
    qp: int | None = None
    #: In bit/s, counting every byte of the stream.
    bitrate: int | None = None
    #: The distance between I pictures.
    gop: int = 24
    #: The number of B pictures between anchors; None for the preset's.
    bframes: int | None = None
    #: The number of earlier I and P pictures that a P picture can be predicted from.
    refs: int = 1
    #: How the motion parameters of P pictures are predicted, one of PREDICTORS; None for median3.
    motion_prediction: str | None = None
    #: Their codebooks, one of MOTION_CODES; None for the ordinary tables.
    motion_codes: str | None = None
    #: What selects a codebook, one of STATE_RULES. The books are separate unless said otherwise.
    finite_state: str | None = None
    #: From `read_codebook`, in place of the three options above.
    codebook: MotionModel | None = None
    #: The base layer's share of the stream; None leaves the low band whole ("natural").
    base_share: float | None = 0.5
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
    filter_bank: str = "optimised"
    #: Intra and non-intra weights: (2, 8, 8), or for subband (2, 16, 16) as in SUB table 6.3.
    matrices: Ints | None = None
    #: Whether each picture carries the MD5 of its reconstruction.
    md5: bool = False

    def __post_init__(self) -> None:
        _check_name("profile", self.profile, PROFILES)
        _check_name("preset", self.preset, PRESETS)
        _check_name("filter bank", self.filter_bank, FILTER_BANKS)
        _check_range("gop", self.gop, 1, MAX_GOP)
        _check_range("refs", self.refs, 1, MAX_REFERENCES)
        for name, low, high in (
            ("qp", 1, MAX_QP),
            ("bitrate", 1, MAX_BITRATE),
            ("bframes", 0, MAX_B_PICTURES),
        ):
            if getattr(self, name) is not None:
                _check_range(name, getattr(self, name), low, high)
        if self.qp is not None and self.bitrate is not None:
            raise InputError("give either a quantiser or a bit rate, not both")
        share = self.base_share
        if share is not None and not (isinstance(share, Real) and 0 < share < 1):
            raise InputError(f"the base share must lie between 0 and 1, such as 0.5, not {share!r}")
        if self.matrices is not None:
            _check_matrices(np.asarray(self.matrices), self.profile)
        self._check_tools()
        self._check_motion()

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
        if self.refs > 1:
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
        is_split = (self.profile, self.preset) == (
            "subband",
            "paper",
        ) and self.base_share is not None
        if self.split != "graded" and not is_split:
            raise InputError(
                "only the subband profile with the paper preset and a base share has an SNR split"
            )
        if self.coding == "run-level" and is_split:
            raise InputError("the SNR split needs bit planes; give the base share natural instead")


def _check_name(what: str, name: str, known: Collection[str]) -> None:
    if name not in known:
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
