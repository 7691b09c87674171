"""Reading the pictures that a program under test wrote, and finding the first wrong one."""

import io
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path

import numpy as np

from sbvc.errors import InputError, SbvcError
from sbvc.video import y4m
from sbvc.video.picture import VideoFormat


@dataclass(frozen=True)
class Mismatch:
    """`picture` counts from 0 in display order, and is None where the file cannot be read."""

    description: str
    picture: int | None = None


def picture_bytes(format: VideoFormat) -> int:
    return sum(height * width for height, width in format.plane_shapes)


def output_limit(expected_bytes: int) -> int:
    """How much a program may write: room for Y4M's headers, and for any likely mistake."""
    return 16 * expected_bytes + (16 << 20)


def read_written(path: Path) -> bytes:
    """What a program left at `path`. Anything but a plain file holds nothing."""
    return path.read_bytes() if path.is_file() else b""


def shape_text(format: VideoFormat) -> str:
    """The size and subsampling of a format, without what does not change the samples' layout."""
    return f"{format.width}x{format.height} {'420' if '420' in format.chroma else format.chroma}"


def raw_samples(data: bytes, first: VideoFormat) -> bytes:
    """Raw YUV as it is, or Y4M without its headers, of which the first must fit `first`."""
    if not data.startswith(y4m.MAGIC):
        return data
    file, format = io.BytesIO(data), None
    pictures: list[bytes] = []
    while line := file.readline(y4m.MAX_LINE_BYTES):
        if line.startswith(y4m.MAGIC):
            format = y4m.parse_header(line.removesuffix(b"\n"), first.frame_rate)
            if not pictures and shape_text(format) != shape_text(first):
                raise InputError(f"its header says {shape_text(format)}, not {shape_text(first)}")
        elif format and line.endswith(b"\n") and line.split()[:1] == [y4m.FRAME]:
            pictures.append(file.read(picture_bytes(format)))
            if not pictures[-1]:
                raise InputError("it ends after a FRAME line")
        else:
            raise InputError(f"picture {len(pictures)} does not start with a FRAME line")
    return b"".join(pictures)


def find_mismatch(data: bytes, expected: Sequence[bytes], first: VideoFormat) -> Mismatch | None:
    """Compare raw YUV or Y4M with the expected pictures, of which `first` is the first's format."""
    wanted = b"".join(expected)
    try:
        found = data if data == wanted else raw_samples(data, first)
    except SbvcError as error:
        return Mismatch(f"the Y4M file is wrong: {error}")
    if found == wanted:
        return None
    common = min(len(found), len(wanted))
    differs = np.frombuffer(found, np.uint8, common) != np.frombuffer(wanted, np.uint8, common)
    offset = int(differs.argmax()) if differs.any() else common
    picture = bisect_right(list(accumulate(map(len, expected))), offset)
    if offset < common:
        description = f"picture {picture} of {len(expected)} is the first wrong one"
    elif len(found) < len(wanted):
        description = f"picture {picture} of {len(expected)} is missing or cut off"
    else:
        description = "more follows the last picture"
    if len(found) != len(wanted):
        description += f"; there are {len(found)} bytes of samples, not {len(wanted)}"
    return Mismatch(description, picture)
