"""What raw YUV lacks and the user supplies: size, frame rate and pixel format."""

import re
from fractions import Fraction

from sbvc.errors import InputError
from sbvc.video.picture import CHROMA_SHIFTS, MAX_RATIO_TERM, VideoFormat
from sbvc.video.y4m import refuse_deep_samples

Size = tuple[int, int] | str
FrameRate = tuple[int, int] | Fraction | float | str

#: ffmpeg's names for the planar 8-bit formats, with their chroma format and colour range.
PIXEL_FORMATS = {
    "yuv420p": ("420jpeg", "unknown"),
    "yuv422p": ("422", "unknown"),
    "yuv444p": ("444", "unknown"),
    "gray": ("mono", "unknown"),
    "yuvj420p": ("420jpeg", "full"),
    "yuvj422p": ("422", "full"),
    "yuvj444p": ("444", "full"),
}
_ALIASES = {"420": "yuv420p", "i420": "yuv420p", "grey": "gray", "gray8": "gray", "400": "gray"}
_NAMED_SIZES = {"qcif": (176, 144), "cif": (352, 288), "4cif": (704, 576)}
_NTSC_RATES = {"23.976": 24000, "23.98": 24000, "29.97": 30000, "59.94": 60000}


def raw_format(size: Size, fps: FrameRate | None = None, pix_fmt: str | None = None) -> VideoFormat:
    """The format of raw input: 4:2:0 at 25 pictures/s unless told otherwise."""
    width, height = parse_size(size)
    chroma, colour_range = parse_pixel_format("yuv420p" if pix_fmt is None else pix_fmt)
    frame_rate = parse_frame_rate(25 if fps is None else fps)
    return VideoFormat(width, height, frame_rate, chroma, colour_range=colour_range)


def parse_size(size: Size) -> tuple[int, int]:
    """(width, height) from a pair, "352x288" or a name such as "cif"."""
    if isinstance(size, tuple | list) and len(size) == 2:
        return size[0], size[1]
    text = str(size).strip().lower()
    if text in _NAMED_SIZES:
        return _NAMED_SIZES[text]
    if match := re.fullmatch(r"(\d{1,30}) *[x×*:] *(\d{1,30})", text):
        return int(match[1]), int(match[2])
    raise InputError(f"size {size!r} is not WIDTHxHEIGHT, such as 352x288")


def parse_frame_rate(fps: FrameRate) -> tuple[int, int]:
    """A ratio from a pair, 25, "12.5" or "30000/1001"; 29.97 and its kin mean the NTSC rates."""
    text = "/".join(map(str, fps)) if isinstance(fps, tuple) else str(fps).strip()
    rate = (0, 0)
    if text in _NTSC_RATES:
        rate = _NTSC_RATES[text], 1001
    elif match := re.fullmatch(r"(\d{1,30})[/:](\d{1,30})", text):
        rate = int(match[1]), int(match[2])
    elif re.fullmatch(r"\d{1,30}(\.\d{0,30})?|\.\d{1,30}", text):
        rate = Fraction(text).limit_denominator(1_000_000).as_integer_ratio()
    if not all(1 <= term <= MAX_RATIO_TERM for term in rate):
        raise InputError(
            f"frame rate {fps!r} is not a positive number such as 25, 29.97 or 30000/1001, "
            f"with terms up to {MAX_RATIO_TERM}"
        )
    return rate


def parse_pixel_format(pix_fmt: str) -> tuple[str, str]:
    """The chroma format and colour range for one of ffmpeg's names or a Y4M name."""
    name = str(pix_fmt).strip().lower()
    name = _ALIASES.get(name, name)
    if name in CHROMA_SHIFTS:
        return name, "unknown"
    if name in PIXEL_FORMATS:
        return PIXEL_FORMATS[name]
    refuse_deep_samples(name)
    raise InputError(
        f"pixel format {pix_fmt!r} is none of {', '.join(PIXEL_FORMATS)}: "
        "convert the video with ffmpeg's -pix_fmt yuv420p"
    )
