"""Reading and writing Y4M and raw planar YUV, one picture at a time."""

import os
import stat
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from io import FileIO
from itertools import count
from typing import BinaryIO

import numpy as np

from sbvc.errors import InputError, SbvcWarning, UnsupportedError
from sbvc.video import y4m
from sbvc.video.containers import SIGNATURE_BYTES, refuse_other_formats
from sbvc.video.files import FileName, Outputs, input_name, open_input
from sbvc.video.picture import CHROMA_SHIFTS, Picture, Video, VideoFormat, check_picture
from sbvc.video.raw import (
    FrameRate,
    Size,
    parse_frame_rate,
    parse_pixel_format,
    parse_size,
    raw_format,
)


def read_video(
    source: FileName | BinaryIO,
    *,
    size: Size | None = None,
    fps: FrameRate | None = None,
    pix_fmt: str | None = None,
) -> Video:
    """Open Y4M, or raw YUV of the given `size`, from a file name, "-" or a binary file.

    The content tells which it is. The header is read at once and the pictures as they are asked
    for. For Y4M, `fps` replaces the header's rate, and `size` and `pix_fmt` must agree with it.
    A cut-off last picture is left out with an SbvcWarning.
    """
    with ExitStack() as stack:
        file = stack.enter_context(open_input(source))
        with _naming(input_name(source)):
            reader = _Reader(file, input_name(source))
            if reader.head.startswith(y4m.MAGIC):
                format = _y4m_format(reader, size, fps, pix_fmt)
                pictures = _y4m_pictures(reader, format)
            else:
                path = os.fspath(source) if isinstance(source, str | os.PathLike) else None
                refuse_other_formats(reader.head, path, may_be_raw=size is not None)
                format = _raw_format(reader, size, fps, pix_fmt)
                pictures = _raw_pictures(reader, format)
        return Video(format, _Pictures(pictures, reader.name, stack.pop_all()))


def write_video(destination: FileName | BinaryIO, video: Video, *, raw: bool | None = None) -> int:
    """Write every picture and return how many there were.

    Unless `raw` says otherwise, an open file, "-" and a name ending in .y4m get Y4M, and other
    names get raw planar YUV. A named file appears only once it is complete.
    """
    with Outputs() as outputs:
        if isinstance(destination, str | os.PathLike):
            raw = is_raw_name(destination) if raw is None else raw
            destination = outputs.open(destination)
        writer = VideoWriter(destination, video.format, raw=bool(raw))
        for picture in video.pictures:
            writer.write(picture)
    return writer.count


def is_raw_name(name: FileName) -> bool:
    """Whether an output of this name is raw YUV rather than Y4M."""
    return name != "-" and not os.fspath(name).lower().endswith(".y4m")


class VideoWriter:
    """Writes pictures to an open file as they are handed over."""

    def __init__(self, file: BinaryIO, format: VideoFormat, *, raw: bool = False) -> None:
        self.format = format
        self.count = 0
        self._file = file
        self._raw = raw
        if not raw:
            file.write(y4m.format_header(format))

    def change_format(self, format: VideoFormat) -> None:
        """Carry on in another format, which only raw output can do."""
        if not self._raw and format != self.format:
            before, after = (
                y4m.format_header(f).removeprefix(y4m.MAGIC).strip().decode(errors="replace")
                for f in (self.format, format)
            )
            raise UnsupportedError(
                f"the format changes at picture {self.count}, from '{before}' to '{after}', "
                "which Y4M cannot express: write raw YUV, with a name such as out.yuv"
            )
        self.format = format

    def write(self, picture: Picture) -> None:
        check_picture(picture, self.format)
        if not self._raw:
            self._file.write(y4m.FRAME + b"\n")
        for plane in picture:
            self._file.write(plane.tobytes())
        self.count += 1


class _Reader:
    """A binary file whose first bytes can be looked at without seeking."""

    def __init__(self, file: BinaryIO, name: str) -> None:
        self.name = name
        self.file_size = _remaining_bytes(file)
        self._file = file
        self._unread = b""
        self.head = self._unread = bytes(self.read(SIGNATURE_BYTES))
        if not self.head:
            raise InputError("it is empty: check the command that was to make it")

    def read(self, size: int) -> bytearray:
        """`size` bytes, or fewer only at the end: a pipe may deliver them in pieces."""
        data = bytearray(self._unread[:size])
        self._unread = self._unread[size:]
        while len(data) < size and (piece := self._file.read(size - len(data))):
            data += piece
        return data

    def read_line(self) -> bytes:
        start, newline, self._unread = self._unread.partition(b"\n")
        return start + (newline or self._file.readline(y4m.MAX_LINE_BYTES - len(start)))


class _Pictures(Iterator[Picture]):
    """The pictures of an open input, which is closed at their end or when they are dropped."""

    def __init__(self, pictures: Iterator[Picture], name: str, resources: ExitStack) -> None:
        self._pictures = pictures
        self._name = name
        self._resources = resources

    def __next__(self) -> Picture:
        try:
            with _naming(self._name):
                return next(self._pictures)
        except Exception:
            self._resources.close()
            raise

    def __del__(self) -> None:
        self._resources.close()


@contextmanager
def _naming(name: str) -> Iterator[None]:
    """Put the input's name in front of any error."""
    try:
        yield
    except (InputError, UnsupportedError) as error:
        raise type(error)(f"{name}: {error}") from None
    except OSError as error:
        raise InputError(f"{name}: cannot read: {error.strerror or error}") from error


def _remaining_bytes(file: BinaryIO) -> int | None:
    """The bytes left in a plain file; None for pipes and for wrappers such as gzip's."""
    raw = getattr(file, "raw", file)
    if not isinstance(raw, FileIO):
        return None
    status = os.fstat(raw.fileno())
    return status.st_size - file.tell() if stat.S_ISREG(status.st_mode) else None


def _picture_bytes(format: VideoFormat) -> int:
    return sum(height * width for height, width in format.plane_shapes)


def _planes(data: bytearray, format: VideoFormat) -> Picture:
    shapes = format.plane_shapes
    ends = np.cumsum([height * width for height, width in shapes])
    planes = np.split(np.frombuffer(data, np.uint8), ends[:-1])
    return tuple(plane.reshape(shape) for plane, shape in zip(planes, shapes, strict=True))


def _report_cut_off(reader: _Reader, number: int, found: int, needed: int) -> None:
    problem = f"picture {number} is cut off after {found} of its {needed} bytes"
    if number == 0:
        raise InputError(f"{problem}, so there is no whole picture: check the size and the source")
    message = f"{reader.name}: {problem}; only the {number} before it are used"
    warnings.warn(message, SbvcWarning, stacklevel=2)


def _y4m_format(
    reader: _Reader, size: Size | None, fps: FrameRate | None, pix_fmt: str | None
) -> VideoFormat:
    line = reader.read_line()
    if not line.endswith(b"\n"):
        too_long = len(line) >= y4m.MAX_LINE_BYTES
        problem = f"is over {y4m.MAX_LINE_BYTES} bytes long" if too_long else "is cut off"
        raise InputError(f"the Y4M header {problem}: make the file again")
    format = y4m.parse_header(line[:-1], None if fps is None else parse_frame_rate(fps))
    if size is not None and parse_size(size) != (format.width, format.height):
        raise InputError(
            f"the Y4M header says {format.width}x{format.height}, and --size something else: "
            "sbvc does not scale, so leave --size out"
        )
    chroma = format.chroma if pix_fmt is None else parse_pixel_format(pix_fmt)[0]
    if CHROMA_SHIFTS[chroma] != CHROMA_SHIFTS[format.chroma]:
        raise InputError(
            f"the Y4M header says {format.chroma}, and --pix-fmt something else: "
            "sbvc does not convert, so leave --pix-fmt out"
        )
    return format


def _y4m_pictures(reader: _Reader, format: VideoFormat) -> Iterator[Picture]:
    needed = _picture_bytes(format)
    for number in count():
        line = reader.read_line()
        if line.startswith(y4m.MAGIC):  # Files joined end to end.
            if y4m.parse_header(line.rstrip(b"\n"), format.frame_rate) != format:
                raise UnsupportedError(
                    f"a second Y4M header changes the format at picture {number}: "
                    "code the parts separately and join the streams"
                )
            line = reader.read_line()
        if not line:
            if number == 0:
                raise InputError("there are no pictures after the Y4M header")
            return
        marker = line[: len(y4m.FRAME) + 1]
        is_marked = marker == y4m.FRAME + b" " or (y4m.FRAME + b"\n").startswith(marker)
        if not is_marked or len(line) >= y4m.MAX_LINE_BYTES:
            raise InputError(
                f"picture {number} does not start with a FRAME line: the file is damaged, or its "
                f"pictures are not {format.width}x{format.height} {format.chroma} as declared"
            )
        data = reader.read(needed)
        if len(data) < needed:
            _report_cut_off(reader, number, len(data), needed)
            return
        yield _planes(data, format)


def _raw_format(
    reader: _Reader, size: Size | None, fps: FrameRate | None, pix_fmt: str | None
) -> VideoFormat:
    if size is None:
        raise InputError(
            "there is no Y4M header; if this is raw YUV, give --size WIDTHxHEIGHT "
            "(and --fps and --pix-fmt, unless they are 25 and yuv420p)"
        )
    format = raw_format(size, fps, pix_fmt)
    needed = _picture_bytes(format)
    if reader.file_size is not None and reader.file_size % needed:
        whole, rest = divmod(reader.file_size, needed)
        cut = f", or keep the whole pictures with head -c {whole * needed}" if whole else ""
        raise InputError(
            f"a {format.width}x{format.height} {format.chroma} picture has {needed} bytes, which "
            f"does not divide the file's {reader.file_size} ({rest} are left over): "
            f"check --size and --pix-fmt{cut}"
        )
    return format


def _raw_pictures(reader: _Reader, format: VideoFormat) -> Iterator[Picture]:
    needed = _picture_bytes(format)
    for number in count():
        data = reader.read(needed)
        if len(data) < needed:
            if data:
                _report_cut_off(reader, number, len(data), needed)
            return
        yield _planes(data, format)
