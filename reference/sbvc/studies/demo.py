"""The demonstration: code a synthetic clip, decode each layer, and verify the results."""

import io
from dataclasses import dataclass

from sbvc.dispatch import decode, encode
from sbvc.encoder.options import Options
from sbvc.syntax.elements import LAYERS
from sbvc.syntax.extract import extract
from sbvc.syntax.merge import merge
from sbvc.video.picture import Picture, Video, VideoFormat
from sbvc.video.quality import compare
from sbvc.video.synthetic import synthetic_video

_FORMAT = VideoFormat(176, 144)
_PICTURES = 13
_QUANTISER = 10
#: Well below what this quantiser gives, and well above what a broken codec would.
_LEAST_PSNR = 28


@dataclass(frozen=True)
class LayerResult:
    """One decodable output, and the bytes of the smallest extract that yields it."""

    layer: str
    width: int
    height: int
    size: int
    bitrate: float
    #: Against the source for "full", and against the refined base layer for "base".
    psnr_y: float | None


@dataclass(frozen=True)
class Demo:
    pictures: int
    layers: list[LayerResult]
    #: Each claim that was checked, and whether it held.
    checks: dict[str, bool]
    stream: bytes
    #: The source, and the decode of each layer.
    videos: dict[str, Video]


def run_demo() -> Demo:
    """Take a small clip through the encoder, the extractor and the decoder."""
    source = synthetic_video(_FORMAT, _PICTURES)
    output = io.BytesIO()
    reconstruction: list[Picture] = []
    encode(source, output, Options(qp=_QUANTISER), on_picture=reconstruction.append)
    stream = output.getvalue()
    base, enhancement = _extracted(stream, "base"), _extracted(stream, "enhancement")
    merged = io.BytesIO()
    merge(base, enhancement, merged)

    videos = {layer: _decoded(stream, layer) for layer in LAYERS}
    full_psnr = compare(source, videos["full"]).psnr["Y"]
    psnrs = {"full": full_psnr, "base": compare(videos["base-refined"], videos["base"]).psnr["Y"]}
    layers = []
    for layer, video in videos.items():
        size = len(base if layer == "base" else stream)
        bitrate = 8 * size * _FORMAT.pictures_per_second / _PICTURES
        width, height = video.format.width, video.format.height
        layers.append(LayerResult(layer, width, height, size, bitrate, psnrs.get(layer)))
    checks = {
        "the full decode equals the encoder's reconstruction": compare(
            videos["full"], Video(_FORMAT, reconstruction)
        ).identical,
        f"the full decode has a PSNR of at least {_LEAST_PSNR} dB": full_psnr >= _LEAST_PSNR,
        "the extracted base layer decodes alone to the same pictures": compare(
            videos["base"], decode(base, "base")
        ).identical,
        "the extracted layers merge into the original stream": merged.getvalue() == stream,
    }
    return Demo(_PICTURES, layers, checks, stream, {"source": source, **videos})


def _extracted(stream: bytes, layer: str) -> bytes:
    output = io.BytesIO()
    extract(stream, output, layer=layer)
    return output.getvalue()


def _decoded(stream: bytes, layer: str) -> Video:
    video = decode(stream, layer)
    return Video(video.format, list(video.pictures))
