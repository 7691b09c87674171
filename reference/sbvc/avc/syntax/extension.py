"""What the scalable extension's NAL units say."""

from dataclasses import dataclass, replace
from enum import IntEnum

from sbvc.avc.syntax.elements import SliceHeader, SliceType
from sbvc.marks import implements
from sbvc.video.picture import VideoFormat

MAGIC = b"SBVC"
VERSION = 1
#: By the value of the element `layers`.
LAYERINGS = ("single", "simulcast", "scalable")
STOP_BYTE = b"\x80"
#: The checksum and the stop byte.
SEAL_SIZE = 3
MD5_SIZE = 16


class UnitType(IntEnum):
    """Values of nal_unit_type that H.264 leaves unspecified."""

    ENHANCEMENT = 24
    HEADER = 25
    CHECK = 26
    END = 27


@dataclass(frozen=True)
class Header:
    """What all header units of a sequence have in common."""

    format: VideoFormat
    #: One of LAYERINGS.
    layers: str
    #: 100 k.
    warp: int
    #: The RBSPs of the SPS and the PPS of the base layer, then of the enhancement layer if any.
    parameter_sets: tuple[bytes, ...]

    @property
    def has_enhancement(self) -> bool:
        return self.layers != "single"

    @property
    def base_step(self) -> int:
        """The base layer has the pictures whose numbers are multiples of this."""
        return 2 if self.has_enhancement else 1

    @property
    def base_format(self) -> VideoFormat:
        return half_format(self.format) if self.has_enhancement else self.format


@implements("14.4")
def half_format(video: VideoFormat) -> VideoFormat:
    """The format of the base layer of two: half the size, made even, and half the rate."""
    pictures, seconds = video.frame_rate
    is_exact = pictures % 2 and seconds < 1 << 30
    rate = (pictures, 2 * seconds) if is_exact else ((pictures + 1) // 2, seconds)
    width, height = (2 * ((side + 3) // 4) for side in (video.width, video.height))
    return replace(video, width=width, height=height, frame_rate=rate)


@implements("14.7")
def data_header(header: SliceHeader) -> SliceHeader:
    """The header under which a slice with inter-layer prediction has its data coded."""
    if header.slice_type != SliceType.I:
        return header
    return replace(header, slice_type=SliceType.P, num_ref_idx_active=(1, 0), cabac_init_idc=0)
