"""The operations on streams, for either format: sbvc's packets, or H.264's byte stream.

Each imports the code of its format when it is called, so that a command loads only that.
"""

import io
import re
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, BinaryIO, Protocol, cast

from sbvc.bits.packets import MAGIC, Stream
from sbvc.errors import InputError, StreamError, UnsupportedError
from sbvc.video.picture import Picture, Video, VideoFormat

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

    from sbvc.audit.trace import Entry
    from sbvc.encoder.options import Options
    from sbvc.encoder.report import Report
    from sbvc.syntax.info import StreamInfo

#: So many bytes tell a sound stream, and so many are searched where the start is damaged.
_HEAD, _WINDOW = 5, 1 << 16
#: A start code, then a slice, a parameter set, SEI, a delimiter or the extension's header.
_START = re.compile(rb"\0\0+\x01[\x01\x21\x41\x61\x25\x45\x65\x27\x47\x67\x28\x48\x68\x06\x09\x19]")
_USUAL_START = b"\0\0\0\1\x67"
_HEADER_UNIT = b"\0\0\1\x19" + MAGIC
_SPS = re.compile(rb"\0\0\x01[\x27\x47\x67][\x42\x4d\x58\x64]")


class Violations(Protocol):
    """Iterates over the violations of a stream, and counts what it has seen."""

    pictures: int

    @property
    def digests(self) -> int: ...

    @property
    def lacks_base(self) -> bool: ...

    def __iter__(self) -> Iterator[StreamError]: ...


class _Rejoined(io.RawIOBase):
    """A file that cannot seek, with the bytes put back that were read from it."""

    def __init__(self, head: bytes, file: BinaryIO) -> None:
        self._head, self._read = io.BytesIO(head), getattr(file, "read1", file.read)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: "WriteableBuffer") -> int:
        view = memoryview(buffer)
        data = self._head.read(len(view)) or self._read(len(view))
        view[: len(data)] = data
        return len(data)


def _peek(stream: Stream, size: int) -> tuple[bytes, Stream]:
    """The first bytes of a stream, and the stream from its start."""
    if isinstance(stream, bytes):
        return stream[:size], stream
    head = b""
    while len(head) < size and (more := stream.read(size - len(head))):
        head += more
    if getattr(stream, "seekable", bool)():
        stream.seek(-len(head), io.SEEK_CUR)
        return head, stream
    return head, cast(BinaryIO, _Rejoined(head, stream))


def _differences(head: bytes, expected: bytes) -> int:
    return sum(a != b for a, b in zip(head, expected, strict=False))


def identify(stream: Stream, search: bool = False) -> tuple[bool, Stream]:
    """Whether a stream is H.264, and the stream to read in its place.

    With `search`, H.264's parameter sets count wherever they are among the first bytes.
    """
    head, stream = _peek(stream, _HEAD)
    if _START.match(head):
        return True, stream
    if not head or (_differences(head, MAGIC) <= 1 and head[0] != 0):
        return False, stream
    head, stream = _peek(stream, _WINDOW)
    is_near = _differences(head, _USUAL_START) <= 1 and b"\0\0\1\x68" in head
    is_found = _HEADER_UNIT in head or (search and _SPS.search(head))
    return bool(_START.match(head) or is_near or is_found or _USUAL_START.startswith(head)), stream


def encode(
    video: Video,
    output: BinaryIO,
    options: "Options | None" = None,
    *,
    on_picture: Callable[[Picture], None] | None = None,
) -> "Report":
    """Encode `video` into a binary file.

    `on_picture` is given each picture as a decoder will output it, in display order. A bit rate,
    buffer or base share that cannot be met gives an SbvcWarning.
    """
    if options is not None and options.profile == "avc":
        from sbvc.avc.encoder.encode import encode as encode_avc

        return encode_avc(video, output, options, on_picture=on_picture)
    from sbvc.encoder.encode import encode as encode_packets

    return encode_packets(video, output, options, on_picture=on_picture)


def decode_pictures(
    stream: Stream, layer: str = "full", *, conceal: bool = False
) -> Iterator[tuple[VideoFormat, Picture]]:
    """Like `decode`, for streams whose sequences differ in format: each picture with its own."""
    from sbvc.decoder import decode as packets

    is_avc, stream = identify(stream, search=conceal)
    if is_avc:
        from sbvc.avc.decoder.profile import Decoding

        yield from packets.pictures_of(Decoding(stream, layer), conceal)
    else:
        yield from packets.decode_pictures(stream, layer, conceal=conceal)


def decode(stream: Stream, layer: str = "full", *, conceal: bool = False) -> Video:
    """Decode a stream, given as bytes or a binary file, to "base", "base-refined" or "full".

    Pictures are decoded as they are asked for. Damage raises StreamError after the pictures
    before it; with `conceal` it gives an SbvcWarning and decoding goes on.
    """
    from sbvc.decoder.decode import as_video

    return as_video(decode_pictures(stream, layer, conceal=conceal))


def extract(
    stream: Stream,
    output: BinaryIO,
    *,
    layer: str | None = None,
    drop_b: bool = False,
    temporal_level: int | None = None,
    bitrate: int | None = None,
) -> None:
    """Write part of a stream.

    `layer` keeps only the "base" or the "enhancement" layer. `temporal_level` drops the B
    pictures above that level, which then decode as repeats; `drop_b` is level 0. `bitrate` cuts
    enhancement bit planes until the stream has that many bit/s. The avc profile has only `layer`.
    """
    is_avc, stream = identify(stream)
    if not is_avc:
        from sbvc.syntax.extract import extract as extract_packets

        extract_packets(
            stream,
            output,
            layer=layer,
            drop_b=drop_b,
            temporal_level=temporal_level,
            bitrate=bitrate,
        )
    elif drop_b or temporal_level is not None or bitrate is not None:
        raise UnsupportedError(
            "an avc stream cannot be cut to a bit rate or a temporal level; "
            "--layer base gives half the size at half the frame rate"
        )
    else:
        from sbvc.avc.syntax.substreams import extract_layer

        extract_layer(stream, output, layer)


def merge(base: Stream, enhancement: Stream, output: BinaryIO) -> None:
    """Write the stream that `extract` took the two layers from."""
    (is_avc, base), (other_is_avc, enhancement) = identify(base), identify(enhancement)
    if is_avc != other_is_avc:
        raise InputError("the two layers are not from the same stream: only one is H.264")
    if is_avc:
        from sbvc.avc.syntax.substreams import merge_layers

        merge_layers(base, enhancement, output)
    else:
        from sbvc.syntax.merge import merge as merge_packets

        merge_packets(base, enhancement, output)


def info(stream: Stream) -> "StreamInfo":
    """Describe a stream. Its packets or units and their order are checked, their content is not."""
    is_avc, stream = identify(stream)
    if is_avc:
        from sbvc.avc.audit.info import info as describe
    else:
        from sbvc.syntax.info import info as describe
    return describe(stream)


def validation(stream: Stream) -> Violations:
    is_avc, stream = identify(stream)
    if is_avc:
        from sbvc.avc.audit.validate import AvcValidation

        return AvcValidation(stream)
    from sbvc.audit.validate import Validation

    return Validation(stream)


def validate(stream: Stream) -> list[StreamError]:
    """The violations of a stream, given as bytes or a binary file; none if it conforms.

    A packet or unit is read up to its first violation, and what follows from that is not listed.
    A reserved value or an unsupported tool of H.264 raises UnsupportedError.
    """
    return list(validation(stream))


def trace(stream: Stream, emit: "Callable[[Entry], None]") -> None:
    """Give `emit` each sound packet or unit in turn, and each violation."""
    is_avc, stream = identify(stream)
    if is_avc:
        from sbvc.avc.audit.trace import trace as follow
    else:
        from sbvc.audit.trace import trace as follow
    follow(stream, emit)
