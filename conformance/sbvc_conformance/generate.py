"""Building the vectors: streams, their decoded outputs, and the manifest."""

import hashlib
import json
from collections.abc import Iterator
from typing import Any

from sbvc import decode
from sbvc.syntax.elements import LAYERS
from sbvc_conformance.families import tools

MANIFEST_VERSION = 1


def _md5(data: bytes) -> str:
    return hashlib.md5(data, usedforsecurity=False).hexdigest()


def generate() -> Iterator[tuple[str, bytes]]:
    """Every file of the vector set, with its path within the set."""
    entries = []
    for index, recipe in enumerate(tools.RECIPES, start=1):
        stem, stream = f"tools/{index:02}-{recipe.name}", recipe.build()
        yield f"{stem}.sbvc", stream
        outputs: dict[str, Any] = {}
        for layer in LAYERS:
            video = decode(stream, layer)
            pictures = [b"".join(plane.tobytes() for plane in each) for each in video.pictures]
            yield f"{stem}.{layer}.yuv", b"".join(pictures)
            outputs[layer] = {
                "file": f"{stem}.{layer}.yuv",
                "width": video.format.width,
                "height": video.format.height,
                "chroma": video.format.chroma,
                "md5": _md5(b"".join(pictures)),
                "picture_md5": [_md5(picture) for picture in pictures],
            }
        entries.append(
            {
                "name": recipe.name,
                "purpose": recipe.purpose,
                "profile": recipe.profile,
                "stream": f"{stem}.sbvc",
                "md5": _md5(stream),
                "outputs": outputs,
            }
        )
    manifest = {"version": MANIFEST_VERSION, "vectors": entries}
    yield "manifest.json", (json.dumps(manifest, indent=1) + "\n").encode()
