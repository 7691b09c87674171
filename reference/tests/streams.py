"""Coding small clips, and taking their streams apart, for tests."""

import io
import warnings
from types import SimpleNamespace

import sbvc
from sbvc.bits.packets import read_packets


def as_bytes(pictures):
    return [b"".join(plane.tobytes() for plane in picture) for picture in pictures]


def encoded(video, **options):
    """The stream, reconstruction and report of a clip, and the encoder's warnings."""
    file, pictures = io.BytesIO(), []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", sbvc.SbvcWarning)
        report = sbvc.encode(video, file, sbvc.Options(**options), on_picture=pictures.append)
    return SimpleNamespace(
        stream=file.getvalue(),
        pictures=as_bytes(pictures),
        report=report,
        warnings=[str(each.message) for each in caught],
    )


def decoded(stream, layer="full"):
    return as_bytes(picture for _, picture in sbvc.decode_pictures(stream, layer))


def decoded_until_error(stream, layer="full"):
    """The pictures before a StreamError, which must come, and the error."""
    pictures = []
    try:
        for _, picture in sbvc.decode_pictures(stream, layer):
            pictures.append(picture)
    except sbvc.StreamError as error:
        return as_bytes(pictures), error
    raise AssertionError("the stream decodes without an error")


def concealed(stream, layer="full"):
    """The pictures with concealment, and the warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", sbvc.SbvcWarning)
        pictures = as_bytes(each for _, each in sbvc.decode_pictures(stream, layer, conceal=True))
    return pictures, [str(each.message) for each in caught]


def extracted(stream, **what):
    file = io.BytesIO()
    sbvc.extract(stream, file, **what)
    return file.getvalue()


def merged(base, enhancement):
    file = io.BytesIO()
    sbvc.merge(base, enhancement, file)
    return file.getvalue()


def packets_of(stream):
    return list(read_packets(stream))


def flipped(data, bit):
    changed = bytearray(data)
    changed[bit >> 3] ^= 0x80 >> (bit & 7)
    return bytes(changed)


class Pipe(io.RawIOBase):
    """A file that cannot seek and gives a few bytes at a time."""

    def __init__(self, data):
        self._file = io.BytesIO(data)

    def readable(self):
        return True

    def readinto(self, buffer):
        return self._file.readinto(memoryview(buffer)[:7])
