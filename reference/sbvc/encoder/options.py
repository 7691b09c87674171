"""What a user can ask of the encoder."""

from dataclasses import dataclass
from typing import Literal

from numpy.typing import ArrayLike

from sbvc.encoder.band_plan import BandPlan
from sbvc.encoder.channel import Channel
from sbvc.encoder.control.interface import RateController
from sbvc.encoder.motion_model import MotionModel
from sbvc.encoder.option_checks import check_options
from sbvc.encoder.option_values import DEFAULT_FILTER_BANK
from sbvc.tools.arrays import Ints
from sbvc.tools.filter_bank import FilterBank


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
    #: None is the memory of `codebook`, or else 1, or several in the avc profile.
    refs: int | None = None
    #: How the motion parameters of P pictures are predicted, one of PREDICTORS; None for median3.
    motion_prediction: str | None = None
    #: Their codebooks, one of MOTION_CODES; None for the ordinary tables.
    motion_codes: str | None = None
    #: What selects a codebook, one of STATE_RULES. The books are separate unless said otherwise.
    finite_state: str | None = None
    #: From `read_codebook`, in place of the three options above.
    codebook: MotionModel | None = None
    #: The base layer's share of the stream; "natural" leaves it as it comes.
    #: "auto" is DEFAULT_SHARE, and natural with low delay, where no I picture would end drift.
    base_share: float | Literal["auto", "natural"] = "auto"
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
    filter_bank: str | FilterBank | BandPlan = DEFAULT_FILTER_BANK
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
        check_options(self)
