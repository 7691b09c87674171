"""The manifest of a vector set: what each vector is for, and what it must decode to."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path

VERSION = 1
FAMILIES = ("tools", "boundaries", "random", "invalid")


@dataclass(frozen=True)
class Output:
    """One decoded layer, as raw planar YUV. Size and chroma are those of its first picture."""

    file: str
    width: int
    height: int
    chroma: str
    md5: str
    picture_md5: list[str]


@dataclass(frozen=True)
class Vector:
    """A stream with its outputs by layer. Paths are relative to the manifest.

    A decoder must reject a vector of the family "invalid", which has no outputs. It breaks
    `requirement`, or where that is None uses a reserved value.
    """

    name: str
    family: str
    profile: str
    purpose: str
    stream: str
    size: int
    md5: str
    outputs: dict[str, Output]
    clauses: list[str]
    requirement: str | None = None


@dataclass(frozen=True)
class VectorSet:
    folder: Path
    vectors: list[Vector]


def manifest_bytes(vectors: list[Vector]) -> bytes:
    manifest = {"version": VERSION, "vectors": [asdict(vector) for vector in vectors]}
    return (json.dumps(manifest, indent=1) + "\n").encode()


def shipped_folder() -> Path:
    """The standard set: inside the installed package, or else in the checkout around it."""
    package = Path(__file__).parent
    return package / "vectors" if (package / "vectors").is_dir() else package.parents[1] / "vectors"


def load(folder: Path | None = None) -> VectorSet:
    """Read the manifest in `folder`, by default that of the standard set."""
    folder = folder or shipped_folder()
    entries = json.loads((folder / "manifest.json").read_bytes())["vectors"]
    for entry in entries:
        entry["outputs"] = {layer: Output(**each) for layer, each in entry["outputs"].items()}
    return VectorSet(folder, [Vector(**entry) for entry in entries])
