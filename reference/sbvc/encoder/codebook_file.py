"""The JSON file of a motion model, and the models that come with the package."""

import json
from dataclasses import asdict
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np

from sbvc.bits.huffman import MAX_LENGTH
from sbvc.encoder.motion_model import MOTION_CODES, PREDICTORS, STATE_RULES, MotionModel, Scheme
from sbvc.errors import InputError, UnsupportedError
from sbvc.syntax.codebooks import MAX_ENTRIES, Book, Codebooks
from sbvc.tools.arrays import Ints
from sbvc.tools.motion_prediction import SUPPORT, VECTOR_BITS
from sbvc.tools.picture_order import MAX_REFERENCES
from sbvc.video.files import FileName, input_name, open_input

MOTION_FORMAT, ECVQ_FORMAT = "sbvc-motion-codebook", "sbvc-ecvq-codebook"
VERSION = 1
_MAX_BYTES = 4 << 20
_MAX_VALUE = (1 << VECTOR_BITS >> 1) - 1
_FOREIGN = "not a codebook from `sbvc design motion`"


def to_line(model: MotionModel) -> str:
    assert model.books is not None

    def plain(books: tuple[Book, ...]) -> list[object]:
        return [{"entries": book.entries.tolist(), "lengths": book.lengths} for book in books]

    document = {
        "format": MOTION_FORMAT,
        "version": VERSION,
        "refs": model.memory,
        **asdict(model.scheme),
        "weights": None if model.weights is None else model.weights.tolist(),
        "vector_books": plain(model.books.separate),
        "state_books": plain(model.books.by_state),
    }
    return json.dumps(document, separators=(",", ":")) + "\n"


def read_codebook(name: FileName) -> MotionModel:
    """Read what `sbvc design motion` wrote, for `Options(codebook=...)`."""
    with open_input(name) as file:
        data = file.read(_MAX_BYTES + 1)
    try:
        return _model(_document(data))
    except (InputError, UnsupportedError) as error:
        raise type(error)(f"{input_name(name)}: {error}") from None


@cache
def default_models() -> dict[Scheme, MotionModel]:
    """One for every scheme, from sbvc.design.default_codebooks."""
    lines = files("sbvc.encoder").joinpath("default_codebooks.jsonl").read_bytes().splitlines()
    return {model.scheme: model for model in map(_model, map(_document, lines))}


def _document(data: bytes) -> dict[str, Any]:
    if len(data) > _MAX_BYTES:
        raise InputError(f"{_FOREIGN}: it has over {_MAX_BYTES} bytes")
    try:
        document = json.loads(data)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{_FOREIGN}, or a damaged one: the JSON breaks at {place}") from None
    except (ValueError, RecursionError):
        raise InputError(f"{_FOREIGN}: it cannot be read as JSON") from None
    kind = document.get("format") if isinstance(document, dict) else None
    if kind == ECVQ_FORMAT:
        raise InputError(f"{_FOREIGN}: it holds a vector quantiser, which no profile uses")
    if kind != MOTION_FORMAT:
        raise InputError(f'{_FOREIGN}: its "format" is not "{MOTION_FORMAT}"')
    version = int(_integers(document, "version", (), 1, 10**9))
    if version > VERSION:
        raise UnsupportedError(
            f"the codebook has version {version}, and this sbvc reads {VERSION}: "
            "upgrade sbvc, or design the codebook again"
        )
    return dict(document)


def _model(document: dict[str, Any]) -> MotionModel:
    choices = {"predictor": PREDICTORS, "codes": MOTION_CODES, "finite_state": STATE_RULES}
    for key, known in choices.items():
        if document.get(key) not in list(known):
            raise InputError(f'"{key}" must be one of {", ".join(known)}')
    scheme = Scheme(**{key: document[key] for key in choices})
    memory = int(_integers(document, "refs", (), 1, MAX_REFERENCES))
    weights = None
    if scheme.predictor == "linear":
        weights = _integers(document, "weights", (3, SUPPORT), -128, 127)
    separate = _books(document, "vector_books", 0 if scheme.codes == "joint" else 2, 1)
    by_state = _books(document, "state_books", memory if scheme.rule else 1, 3 - len(separate))
    return MotionModel(scheme, memory, weights, Codebooks(scheme.rule, separate, by_state))


def _books(document: dict[str, Any], key: str, count: int, width: int) -> tuple[Book, ...]:
    listed = document.get(key)
    if not isinstance(listed, list) or len(listed) != count:
        raise InputError(f'"{key}" must be a list of {count} for this scheme and memory')
    books = []
    for number, each in enumerate(listed):
        try:
            books.append(_book(each, width))
        except InputError as error:
            raise InputError(f'book {number} of "{key}": {error}') from None
    return tuple(books)


def _book(fields: Any, width: int) -> Book:
    listed = fields.get("entries") if isinstance(fields, dict) else None
    if not (isinstance(listed, list) and 1 <= len(listed) <= MAX_ENTRIES):
        raise InputError(f'"entries" must be a list of 1 to {MAX_ENTRIES}')
    entries = _integers(fields, "entries", (len(listed), width), -_MAX_VALUE, _MAX_VALUE)
    lengths = _integers(fields, "lengths", (len(listed) + 1,), 1, MAX_LENGTH)
    book = Book(entries, tuple(lengths.tolist()))
    if not book.code.is_complete:
        raise InputError('its "lengths" are not those of a complete prefix code')
    return book


def _integers(
    fields: dict[str, Any], key: str, shape: tuple[int, ...], low: int, high: int
) -> Ints:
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
