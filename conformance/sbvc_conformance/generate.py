"""Building the vectors: streams, their decoded outputs, and the manifest."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence

from sbvc.avc.syntax.extension_stream import Extended, parts
from sbvc.dispatch import identify, validate
from sbvc.errors import StreamError, UnsupportedError
from sbvc.syntax.events import CodedPicture, SequenceStart
from sbvc.syntax.walk import Walk
from sbvc_conformance.families import standard_recipes
from sbvc_conformance.instrument import Instrumented
from sbvc_conformance.manifest import Output, Vector, manifest_bytes
from sbvc_conformance.vector import OVERFLOW, Recipe


def _md5(data: bytes) -> str:
    return hashlib.md5(data, usedforsecurity=False).hexdigest()


def _distinct(stream: bytes, layers: Sequence[str]) -> list[str]:
    """Those of `layers` that do not repeat another by the nature of the stream."""
    wanted = {"full"}
    if identify(stream)[0]:
        first = next(parts(stream))
        if isinstance(first, Extended) and first.walk.header.has_enhancement:
            wanted.add("base")
        return [layer for layer in layers if layer in wanted]
    for event in Walk(stream):
        if isinstance(event, SequenceStart):
            sequence = event.header
            if sequence.enhancement_layer is not None:
                wanted.add("base")
            if sequence.profile == "subband" and sequence.second_stage:
                wanted.add("base-refined")
        elif isinstance(event, CodedPicture) and event.syntax and event.syntax.base:
            refined, levels = event.syntax.refined, event.syntax.base.levels
            # In the single profile, base-refined is the full output.
            if refined and refined.cut < levels.cut and sequence.profile != "single":
                wanted.add("base-refined")
    return [layer for layer in layers if layer in wanted]


def _decoded(decoder: Instrumented, stream: bytes, layer: str, file: str) -> tuple[Output, bytes]:
    decoded = list(decoder.module("sbvc.dispatch").decode_pictures(stream, layer))
    pictures = [b"".join(plane.tobytes() for plane in picture) for _, picture in decoded]
    video, data = decoded[0][0], b"".join(pictures)
    each = [_md5(picture) for picture in pictures]
    return Output(file, video.width, video.height, video.chroma, _md5(data), each), data


def _check_rejection(decoder: Instrumented, recipe: Recipe, stream: bytes) -> None:
    try:
        _decoded(decoder, stream, "full", "")
        if recipe.requirement == OVERFLOW and (violations := validate(stream)):
            raise violations[0]
    except (StreamError, UnsupportedError) as error:
        if getattr(error, "requirement", None) != recipe.requirement:
            raise ValueError(f"{recipe.name} is rejected for another reason: {error}") from error
    else:
        raise ValueError(f"{recipe.name} is meant to be invalid, but decodes")


def generate(recipes: Mapping[str, Sequence[Recipe]] | None = None) -> Iterator[tuple[str, bytes]]:
    """Every file of a vector set, with its path within the set; by default the standard set.

    `recipes` are by family. The manifest comes last.
    """
    decoder, vectors = Instrumented(), []
    for family, members in (standard_recipes() if recipes is None else recipes).items():
        for index, recipe in enumerate(members, start=1):
            number = f"{index:02}-" if family == "tools" else ""
            stem, stream = f"{family}/{number}{recipe.name}", recipe.build()
            yield f"{stem}.sbvc", stream
            decoder.reset()
            outputs = {}
            if family == "invalid":
                _check_rejection(decoder, recipe, stream)
            else:
                for layer in _distinct(stream, recipe.layers):
                    outputs[layer], data = _decoded(decoder, stream, layer, f"{stem}.{layer}.yuv")
                    yield outputs[layer].file, data
            vectors.append(
                Vector(
                    name=recipe.name,
                    family=family,
                    profile=recipe.profile,
                    purpose=recipe.purpose,
                    stream=f"{stem}.sbvc",
                    size=len(stream),
                    md5=_md5(stream),
                    outputs=outputs,
                    clauses=decoder.clauses(),
                    requirement=recipe.requirement,
                )
            )
    yield "manifest.json", manifest_bytes(vectors)
