"""The manifest of a vector set: what each vector is for, and what it must decode to."""

import hashlib
import json
import os
import re
from collections import Counter
from dataclasses import MISSING, asdict, dataclass, fields, is_dataclass
from pathlib import Path, PureWindowsPath
from typing import Any, get_args, get_origin

from sbvc.errors import InputError, UnsupportedError
from sbvc.syntax.elements import LAYERS
from sbvc.video.files import input_name, open_input
from sbvc.video.picture import VideoFormat

VERSION = 1
FAMILIES = ("tools", "boundaries", "random", "invalid")

_MAX_BYTES = 64 << 20
#: Names become parts of file names.
_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.+-]{0,99}")
_KINDS: dict[object, str] = {str: "text", int: "a whole number", list: "a list", dict: "an object"}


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
    `requirement`, or where that is None uses a reserved value. One that only overflows its buffer
    may be decoded as well.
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

    def read(self, file: str, expected_md5: str) -> bytes:
        """A stream or output of the set, which must have the MD5 that the manifest gives."""
        path = self.folder / file
        if not path.is_file():
            problem = "is missing"
        elif md5(data := path.read_bytes()) != expected_md5:
            problem = "does not have the MD5 that the manifest gives"
        else:
            return data
        raise InputError(
            f"the vector set is damaged: {input_name(path)} {problem}; "
            "install, copy or generate the vectors again"
        )


def md5(data: bytes) -> str:
    return hashlib.md5(data, usedforsecurity=False).hexdigest()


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
    path = folder / "manifest.json"
    if not path.is_file():
        raise InputError(
            f"{input_name(folder)} is not a folder with a manifest.json: "
            "name one that `sbvc-conformance generate` wrote"
        )
    with open_input(path) as file:
        data = file.read(_MAX_BYTES + 1)
    try:
        vectors = _typed(_entries(data), list[Vector], "vectors")
        _check_set(vectors, folder)
    except (InputError, UnsupportedError) as error:
        raise type(error)(f"{input_name(path)}: {error}") from None
    return VectorSet(folder, vectors)


def _entries(data: bytes) -> object:
    if len(data) > _MAX_BYTES:
        raise InputError(f"over {_MAX_BYTES} bytes is too long for a manifest")
    try:
        manifest = json.loads(data)
    except (ValueError, RecursionError) as error:
        raise InputError(f"this is not valid JSON: {error}") from None
    version = manifest.get("version") if isinstance(manifest, dict) else None
    if type(version) is int and version > VERSION and "vectors" in manifest:
        raise UnsupportedError(
            f"this manifest has version {version}, and the kit reads up to {VERSION}: upgrade sbvc"
        )
    if type(version) is not int or version != VERSION or "vectors" not in manifest:
        raise InputError(
            f'this is no manifest of sbvc, which has "version": {VERSION} and "vectors"'
        )
    return manifest["vectors"]


def _typed(value: Any, kind: Any, place: str) -> Any:
    """A JSON value as the annotation `kind` describes it. `place` names it in messages."""
    if kind == str | None:
        return None if value is None else _typed(value, str, place)
    expected = dict if is_dataclass(kind) else get_origin(kind) or kind
    if type(value) is not expected:
        raise InputError(f"{place} must be {_KINDS[expected]}")
    if is_dataclass(kind):
        return _record(value, kind, place)
    if expected is list:
        return [_typed(item, get_args(kind)[0], f"{place}[{n}]") for n, item in enumerate(value)]
    if expected is dict:
        return {key: _typed(value[key], get_args(kind)[1], f"{place}.{key}") for key in value}
    return value


def _record(value: dict[str, Any], kind: Any, place: str) -> Any:
    kinds = {field.name: field.type for field in fields(kind)}
    for field in fields(kind):
        if field.name not in value and field.default is MISSING:
            raise InputError(f"{place} lacks {field.name!r}")
    if unknown := sorted(value.keys() - kinds.keys()):
        raise InputError(f"{place} has the unknown key {unknown[0]!r}")
    return kind(**{key: _typed(value[key], kinds[key], f"{place}.{key}") for key in value})


def _check_set(vectors: list[Vector], folder: Path) -> None:
    if not vectors:
        raise InputError("it lists no vectors")
    name, count = Counter(vector.name.lower() for vector in vectors).most_common(1)[0]
    if count > 1:
        raise InputError(f"{count} vectors are named {name!r}")
    for vector in vectors:
        try:
            _check_vector(vector, folder)
        except InputError as error:
            raise InputError(f"vector {vector.name[:100]!r}: {error}") from None


def _check_vector(vector: Vector, folder: Path) -> None:
    if not (_NAME.fullmatch(vector.name) and _NAME.fullmatch(vector.profile)):
        raise InputError("name and profile must be up to 100 letters, digits and _.+-")
    if vector.family not in FAMILIES:
        raise InputError(f"the family {vector.family!r} is none of {', '.join(FAMILIES)}")
    if bool(vector.outputs) == (vector.family == "invalid"):
        raise InputError("an invalid vector has no outputs, and any other has at least one")
    _check_file(vector.stream, [vector.md5], folder)
    for layer, output in vector.outputs.items():
        if layer not in LAYERS:
            raise InputError(f"the layer {layer!r} is none of {', '.join(LAYERS)}")
        VideoFormat(output.width, output.height, chroma=output.chroma)
        _check_file(output.file, [output.md5, *output.picture_md5], folder)


def _check_file(file: str, digests: list[str], folder: Path) -> None:
    # Windows takes both kinds of slash, so its reading finds every way out on any platform.
    path = PureWindowsPath(file)
    if not file.isprintable() or not path.name:
        raise InputError(f"{file!r} is not a file name")
    target = Path(os.path.realpath(folder / file))
    if path.anchor or ".." in path.parts or not target.is_relative_to(os.path.realpath(folder)):
        raise InputError(f"the path {file!r} leads out of the manifest's folder")
    if not all(re.fullmatch("[0-9a-f]{32}", digest) for digest in digests):
        raise InputError(f"an MD5 of {file!r} is not 32 lower-case hexadecimal digits")
