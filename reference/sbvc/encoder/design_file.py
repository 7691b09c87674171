"""The versioned JSON files that `sbvc design` writes: their kinds, and what reading them shares."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from sbvc.errors import InputError, UnsupportedError
from sbvc.tools.arrays import Ints
from sbvc.video.files import FileName, input_name, open_input

Design = TypeVar("Design")
Document = dict[str, Any]

_MAX_BYTES = 4 << 20


@dataclass(frozen=True)
class Kind:
    """`content` says what such a file holds, and `use` who takes it."""

    format: str
    content: str
    use: str
    version: int = 1


MOTION = Kind("sbvc-motion-codebook", "a motion codebook", "which --codebook takes")
ECVQ = Kind("sbvc-ecvq-codebook", "a vector quantiser", "which no profile uses")
FILTER_BANK = Kind("sbvc-filter-bank", "a filter bank", "which --filter-bank takes")
MATRICES = Kind("sbvc-matrices", "weighting matrices", "which --matrices takes")
LATTICES = Kind("sbvc-lattices", "lattices", "which --filter-bank takes with --profile filterbank")
KINDS = (MOTION, ECVQ, FILTER_BANK, MATRICES, LATTICES)

#: For each kind that a reader accepts, what makes a design of its document.
Parsers = Mapping[Kind, Callable[[Document], Design]]


def design_line(kind: Kind, fields: Mapping[str, object]) -> str:
    document = {"format": kind.format, "version": kind.version, **fields}
    return json.dumps(document, separators=(",", ":")) + "\n"


def read_design(name: FileName, wanted: str, parsers: Parsers[Design]) -> Design:
    """`wanted` names the file that was expected, as in "a codebook from `sbvc design motion`"."""
    with open_input(name) as file:
        data = file.read(_MAX_BYTES + 1)
    return parse_design(data, input_name(name), wanted, parsers)


def parse_design(data: bytes, shown: str, wanted: str, parsers: Parsers[Design]) -> Design:
    """Every message starts with `shown`, the file's name."""
    try:
        document = _document(data, f"not {wanted}")
        kind = next((each for each in KINDS if each.format == document.get("format")), None)
        if kind is None:
            formats = " or ".join(f'"{each.format}"' for each in parsers)
            raise InputError(f'not {wanted}: its "format" is not {formats}')
        if kind not in parsers:
            raise InputError(f"not {wanted}: it holds {kind.content}, {kind.use}")
        if (version := int(integers(document, "version", (), 1, 10**9))) > kind.version:
            raise UnsupportedError(
                f"the file has version {version}, and this sbvc reads {kind.version}: "
                f"upgrade sbvc, or design {kind.content} again"
            )
        return parsers[kind](document)
    except (InputError, UnsupportedError) as error:
        raise type(error)(f"{shown}: {error}") from None


def integers(fields: Document, key: str, shape: tuple[int, ...], low: int, high: int) -> Ints:
    """The entry `key`, which must be whole numbers from `low` to `high` in nested lists."""

    def fits(value: object, sides: tuple[int, ...]) -> bool:
        if not sides:
            return (type(value) is int or type(value) is float) and (
                low <= value <= high and value == int(value)
            )
        is_list = isinstance(value, list) and len(value) == sides[0]
        return is_list and all(fits(each, sides[1:]) for each in value)  # type: ignore[attr-defined]

    if not fits(fields.get(key), shape):
        what = f"{'x'.join(map(str, shape))} whole numbers" if shape else "a whole number"
        raise InputError(f'"{key}" must be {what} from {low} to {high}')
    return np.array(fields[key], np.int64)


def _document(data: bytes, foreign: str) -> Document:
    if len(data) > _MAX_BYTES:
        raise InputError(f"{foreign}: it has over {_MAX_BYTES} bytes")
    try:
        document = json.loads(data)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{foreign}, or a damaged one: the JSON breaks at {place}") from None
    except (ValueError, RecursionError):
        raise InputError(f"{foreign}: it cannot be read as JSON") from None
    return document if isinstance(document, dict) else {}
