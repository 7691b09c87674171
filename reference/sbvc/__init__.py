"""A scalable subband video codec.

    video = sbvc.read_video("clip.y4m")
    with open("clip.sbvc", "wb") as stream:
        sbvc.encode(video, stream, sbvc.Options(bitrate=3_000_000))
    with open("clip.sbvc", "rb") as stream:
        sbvc.write_video("small.y4m", sbvc.decode(stream, "base"))

Each name is imported when it is first used, so that a command loads only what it needs.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from sbvc.errors import InputError, SbvcError, SbvcWarning, StreamError, UnsupportedError

if TYPE_CHECKING:
    from sbvc.dispatch import decode, decode_pictures, encode, extract, info, merge, validate
    from sbvc.encoder.channel import read_channel
    from sbvc.encoder.codebook_file import read_codebook
    from sbvc.encoder.control.interface import BufferState, PictureAnalysis, RateController
    from sbvc.encoder.filter_bank_file import read_filter_bank
    from sbvc.encoder.matrices_file import read_matrices
    from sbvc.encoder.options import Options
    from sbvc.encoder.region import read_roi
    from sbvc.encoder.report import PictureReport, Report
    from sbvc.studies.catalogue import study
    from sbvc.studies.results import Claim, Column, Plot, StudyResult, Table
    from sbvc.syntax.info import BufferInfo, PictureInfo, SequenceInfo, StreamInfo
    from sbvc.video.io import read_video, write_video
    from sbvc.video.picture import Picture, Video, VideoFormat
    from sbvc.video.quality import Comparison, Difference, compare
    from sbvc.video.synthetic import synthetic_video

__version__ = "0.1.0"

__all__ = [
    "BufferInfo",
    "BufferState",
    "Claim",
    "Column",
    "Comparison",
    "Difference",
    "InputError",
    "Options",
    "Picture",
    "PictureAnalysis",
    "PictureInfo",
    "PictureReport",
    "Plot",
    "RateController",
    "Report",
    "SbvcError",
    "SbvcWarning",
    "SequenceInfo",
    "StreamError",
    "StreamInfo",
    "StudyResult",
    "Table",
    "UnsupportedError",
    "Video",
    "VideoFormat",
    "compare",
    "decode",
    "decode_pictures",
    "encode",
    "extract",
    "info",
    "merge",
    "read_channel",
    "read_codebook",
    "read_filter_bank",
    "read_matrices",
    "read_roi",
    "read_video",
    "study",
    "synthetic_video",
    "validate",
    "write_video",
]

_HOMES = {
    "dispatch": ("decode", "decode_pictures", "encode", "extract", "info", "merge", "validate"),
    "encoder.codebook_file": ("read_codebook",),
    "encoder.channel": ("read_channel",),
    "encoder.control.interface": ("BufferState", "PictureAnalysis", "RateController"),
    "encoder.filter_bank_file": ("read_filter_bank",),
    "encoder.matrices_file": ("read_matrices",),
    "encoder.region": ("read_roi",),
    "encoder.options": ("Options",),
    "encoder.report": ("PictureReport", "Report"),
    "studies.catalogue": ("study",),
    "studies.results": ("Claim", "Column", "Plot", "StudyResult", "Table"),
    "syntax.info": ("BufferInfo", "PictureInfo", "SequenceInfo", "StreamInfo"),
    "video.io": ("read_video", "write_video"),
    "video.picture": ("Picture", "Video", "VideoFormat"),
    "video.quality": ("Comparison", "Difference", "compare"),
    "video.synthetic": ("synthetic_video",),
}

if not TYPE_CHECKING:  # A type checker would take any misspelt name for one of these.

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"sbvc.{module}"), name)
        raise AttributeError(f"module 'sbvc' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
