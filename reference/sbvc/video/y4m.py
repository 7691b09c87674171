"""The Y4M stream header, as other tools write it."""

import re
import warnings
from math import gcd

from sbvc.errors import InputError, SbvcWarning, UnsupportedError
from sbvc.video.picture import (
    CHROMA_SHIFTS,
    MAX_RATIO_TERM,
    MAX_TAG_BYTES,
    VideoFormat,
    has_control_characters,
)

MAGIC = b"YUV4MPEG2"
FRAME = b"FRAME"
#: The longest header or FRAME line that is read.
MAX_LINE_BYTES = 1 << 20

_FIELD_ORDERS = {b"p": "progressive", b"t": "top-first", b"b": "bottom-first", b"?": "unknown"}
_RANGES = {b"XCOLORRANGE=LIMITED": "limited", b"XCOLORRANGE=FULL": "full"}
_STANDARD_TAGS = (b"W", b"H", b"F", b"I", b"A", b"C")
_CHROMA_EXTENSION = b"XYSCSS="
_CONVERT = "ffmpeg -i INPUT -pix_fmt yuv420p -f yuv4mpegpipe - | sbvc encode - -o OUT.sbvc"


def parse_header(line: bytes, frame_rate: tuple[int, int] | None = None) -> VideoFormat:
    """Read a header line without its newline. `frame_rate` replaces the header's."""
    if line.endswith(b"\r"):
        raise InputError(
            "the Y4M header ends in CR LF, so the file was written or copied as text, "
            "which damages the pictures: write it again in binary mode"
        )
    values: dict[bytes, bytes] = {}
    others = []
    colour_range = "unknown"
    for tag in line.removeprefix(MAGIC).split():
        letter, value = tag[:1], tag[1:]
        if letter in _STANDARD_TAGS:
            if values.setdefault(letter, value) != value:
                first = _show(letter + values[letter])
                raise InputError(f"the Y4M header says both {first} and {_show(tag)}: remove one")
        elif tag in _RANGES:
            colour_range = _RANGES[tag]
        else:
            others.append(tag)
    return VideoFormat(
        width=_side(values, b"W", "width"),
        height=_side(values, b"H", "height"),
        chroma=_chroma(values.get(b"C"), others),
        frame_rate=frame_rate or _frame_rate(values.get(b"F", b"0:0")),
        aspect=_ratio(b"A", values.get(b"A", b"0:0")),
        field_order=_field_order(values.get(b"I", b"p")),
        colour_range=colour_range,
        tags=_tags_that_fit(others),
    )


def format_header(format: VideoFormat) -> bytes:
    """The header line with its newline. Tags that would contradict a field are left out."""
    field_order = next(key for key, name in _FIELD_ORDERS.items() if name == format.field_order)
    tags = [
        MAGIC,
        b"W%d H%d" % (format.width, format.height),
        b"F%d:%d" % format.frame_rate,
        b"I" + field_order,
        b"A%d:%d" % format.aspect,
        b"C" + format.chroma.encode(),
        *(t for t in format.tags.split() if t[:1] not in _STANDARD_TAGS and t not in _RANGES),
        *(tag for tag, name in _RANGES.items() if name == format.colour_range),
    ]
    return b" ".join(tags) + b"\n"


def refuse_deep_samples(name: str) -> None:
    """Raise UnsupportedError if a Y4M or ffmpeg pixel format name means more than 8 bits."""
    if depth := re.search(r"(?:p0?|mono|gray)(9|10|12|14|16)(?:[lb]e)?$", name):
        raise UnsupportedError(
            f"samples have {depth[1]} bits ({name}), and sbvc codes 8; convert them:\n  {_CONVERT}"
        )


def _show(tag: bytes) -> str:
    return repr(tag[:40])[1:] + ("..." if len(tag) > 40 else "")


def _side(values: dict[bytes, bytes], letter: bytes, name: str) -> int:
    if letter not in values:
        raise InputError(f"the Y4M header gives no {name}: it needs a {letter.decode()} tag")
    if not re.fullmatch(rb"\d{1,30}", values[letter]):
        raise InputError(f"the Y4M {name} {_show(letter + values[letter])} is not a usable number")
    return int(values[letter])


def _ratio(letter: bytes, value: bytes) -> tuple[int, int]:
    match = re.fullmatch(rb"(\d{1,30})(?::(\d{1,30}))?", value)
    if not match:
        raise InputError(
            f"the Y4M tag {_show(letter + value)} is not a ratio of whole numbers such as 25:1"
        )
    above, below = int(match[1]), int(match[2] or 1)
    divisor = gcd(above, below) if max(above, below) > MAX_RATIO_TERM else 1
    return above // divisor, below // divisor


def _frame_rate(value: bytes) -> tuple[int, int]:
    rate = _ratio(b"F", value)
    if 0 in rate:
        _warn("the Y4M header gives no frame rate: 25 is assumed (set another with --fps)")
        return 25, 1
    return rate


def _field_order(value: bytes) -> str:
    if value == b"m":
        _warn("the field order changes from picture to picture (Im): it is recorded as unknown")
        return "unknown"
    if value not in _FIELD_ORDERS:
        raise InputError(f"the Y4M tag {_show(b'I' + value)} is none of Ip, It, Ib, Im and I?")
    return _FIELD_ORDERS[value]


def _chroma(value: bytes | None, others: list[bytes]) -> str:
    if value is None:
        # mjpegtools named the format in an extension before the C tag existed.
        named = (
            t.removeprefix(_CHROMA_EXTENSION) for t in others if t.startswith(_CHROMA_EXTENSION)
        )
        value = next(named, b"420jpeg")
    name = value.decode("latin-1").lower()
    if name in ("420", "420p", "420p8"):
        return "420jpeg"
    if name in CHROMA_SHIFTS:
        return name
    if name.isalnum() and name.isascii() and len(name) < 20:
        refuse_deep_samples(name)
    error = UnsupportedError if name in ("411", "410", "440", "444alpha") else InputError
    raise error(
        f"chroma format {_show(value)} is none of {', '.join(CHROMA_SHIFTS)}; "
        f"convert it:\n  {_CONVERT}"
    )


def _tags_that_fit(tags: list[bytes]) -> bytes:
    kept, dropped = [], []
    room = MAX_TAG_BYTES + 1  # The last tag needs no space after it.
    for tag in tags:
        if len(tag) < room and not has_control_characters(tag):
            kept.append(tag)
            room -= len(tag) + 1
        else:
            dropped.append(tag)
    if dropped:
        more = f" and {len(dropped) - 1} more" if len(dropped) > 1 else ""
        _warn(
            f"dropped the Y4M tag {_show(dropped[0])}{more}: a stream carries up to "
            f"{MAX_TAG_BYTES} bytes of tags, without control characters"
        )
    return b" ".join(kept)


def _warn(message: str) -> None:
    warnings.warn(message, SbvcWarning, stacklevel=2)
