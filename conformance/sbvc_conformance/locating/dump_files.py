"""Reading the dumps that another decoder wrote (conformance/dumps.md)."""

import codecs
import re
from pathlib import Path

import numpy as np

from sbvc.decoder.stages import Stage
from sbvc.errors import InputError
from sbvc.tools.arrays import Ints
from sbvc.video.files import open_input, printable

_NAME = re.compile(r"([0-9]{1,18})\.([a-z0-9-]+)\.txt")
_COMMENT = re.compile(r"#[^\n]*")
_FOREIGN_WORD = re.compile(r"(?<!\S)(?![+-]?[0-9]{1,18}(?!\S))\S+")
#: A file may have this many bytes for each value that is due, and this many for comments.
_BYTES_PER_VALUE, _SPARE_BYTES = 64, 1 << 20


def list_dumps(folder: Path) -> tuple[dict[tuple[int, str], Path], list[str]]:
    """The dumps by picture and stage, and the names of the folder's other entries."""
    shown = printable(str(folder))
    try:
        paths = sorted(folder.iterdir())
    except OSError as error:
        raise InputError(f"{shown}: cannot read the folder of dumps: {error.strerror}") from error
    dumps: dict[tuple[int, str], Path] = {}
    others = []
    for path in paths:
        match = _NAME.fullmatch(path.name.lower())
        if not (match and path.is_file()):
            others.append(path.name)
        elif (twin := dumps.setdefault((int(match[1]), match[2]), path)) != path:
            raise InputError(f"{shown}: {twin.name} and {path.name} dump the same: keep one")
    if not dumps:
        raise InputError(
            f"{shown}: no file is named PICTURE.STAGE.txt, such as 0.levels-0.txt "
            "(see conformance/dumps.md)"
        )
    return dumps, others


def read_dump(path: Path, stage: Stage) -> Ints:
    """The values of a dump, which are as many as those of `stage`."""
    shown, parts = printable(str(path)), stage.layout.parts
    due = sum(part.size for part in parts.values())
    limit = _BYTES_PER_VALUE * due + _SPARE_BYTES
    with open_input(path) as file:
        data = file.read(limit + 1)
    if len(data) > limit:
        raise InputError(f"{shown}: over {limit} bytes are too many for a dump of {due} values")
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = data.decode("utf-16" if is_wide else "utf-8-sig", errors="replace")
    text = _COMMENT.sub("", text.replace("\r\n", "\n").replace("\r", "\n"))
    if foreign := _FOREIGN_WORD.search(text):
        line = text.count("\n", 0, foreign.start()) + 1
        raise InputError(
            f"{shown}: line {line}: '{printable(foreign[0][:24])}' is not a decimal integer of up "
            "to 18 digits: a dump is text with spaces between values, and # before comments"
        )
    values = np.array(text.split(), np.int64)
    if len(values) != due:
        sizes = ", ".join(f"{name} {' x '.join(map(str, p.shape))}" for name, p in parts.items())
        raise InputError(
            f"{shown}: {len(values)} values where {due} are due ({sizes}): "
            "dump these sizes, write each file once, and close it"
        )
    return values
