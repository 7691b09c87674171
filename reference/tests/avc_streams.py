"""Small streams of the avc profile, and ways to take them apart."""

import io
import warnings
from functools import cache

import sbvc
from sbvc.avc.bits.units import read_units


@cache
def coded(layers="scalable", width=40, height=24, count=11, **options):
    """The stream, and the pictures that the encoder says it has."""
    video = sbvc.synthetic_video(sbvc.VideoFormat(width, height), count)
    stream, shown = io.BytesIO(), []
    settings = sbvc.Options(
        profile="avc", layers=layers, **{"gop": 8, "qp": 32, "md5": True} | options
    )
    sbvc.encode(video, stream, settings, on_picture=shown.append)
    return stream.getvalue(), flat(shown)


def flat(pictures):
    return [b"".join(plane.tobytes() for plane in picture) for picture in pictures]


def decoded(stream, layer="full"):
    return flat(sbvc.decode(stream, layer).pictures)


def concealed(stream, layer="full"):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", sbvc.SbvcWarning)
        return flat(picture for _, picture in sbvc.decode_pictures(stream, layer, conceal=True))


def until_error(stream, layer="full"):
    """The pictures of a strict decode, and the violation that ends it or None."""
    pictures = []
    try:
        for _, picture in sbvc.decode_pictures(stream, layer):
            pictures += flat([picture])
    except sbvc.StreamError as error:
        return pictures, error
    return pictures, None


def units_of(stream):
    return list(read_units(stream))


def joined(units):
    return b"".join(b"\0\0\0\1" + unit.data for unit in units)


def extracted(stream, layer):
    output = io.BytesIO()
    sbvc.extract(stream, output, layer=layer)
    return output.getvalue()
