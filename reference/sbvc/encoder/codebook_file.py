"""The JSON file of a motion model, and the models that come with the package."""

from dataclasses import asdict
from functools import cache
from importlib.resources import files
from typing import Any

from sbvc.bits.huffman import MAX_LENGTH
from sbvc.encoder.design_file import (
    MOTION,
    Document,
    design_line,
    integers,
    parse_design,
    read_design,
)
from sbvc.encoder.motion_model import MOTION_CODES, PREDICTORS, STATE_RULES, MotionModel, Scheme
from sbvc.errors import InputError
from sbvc.syntax.codebooks import MAX_ENTRIES, Book, Codebooks
from sbvc.tools.motion_prediction import SUPPORT, VECTOR_BITS
from sbvc.tools.picture_order import MAX_REFERENCES
from sbvc.video.files import FileName

_MAX_VALUE = (1 << VECTOR_BITS >> 1) - 1
_WANTED = "a codebook from `sbvc design motion`"


def to_line(model: MotionModel) -> str:
    assert model.books is not None

    def plain(books: tuple[Book, ...]) -> list[object]:
        return [{"entries": book.entries.tolist(), "lengths": book.lengths} for book in books]

    document = {
        "refs": model.memory,
        **asdict(model.scheme),
        "weights": None if model.weights is None else model.weights.tolist(),
        "vector_books": plain(model.books.separate),
        "state_books": plain(model.books.by_state),
    }
    return design_line(MOTION, document)


def read_codebook(name: FileName) -> MotionModel:
    """Read what `sbvc design motion` wrote, for `Options(codebook=...)`."""
    return read_design(name, _WANTED, {MOTION: _model})


@cache
def default_models() -> dict[Scheme, MotionModel]:
    """One for every scheme, from sbvc.design.default_codebooks."""
    name = "default_codebooks.jsonl"
    lines = files("sbvc.encoder").joinpath(name).read_bytes().splitlines()
    models = (parse_design(line, name, _WANTED, {MOTION: _model}) for line in lines)
    return {model.scheme: model for model in models}


def _model(document: Document) -> MotionModel:
    choices = {"predictor": PREDICTORS, "codes": MOTION_CODES, "finite_state": STATE_RULES}
    for key, known in choices.items():
        if document.get(key) not in list(known):
            raise InputError(f'"{key}" must be one of {", ".join(known)}')
    scheme = Scheme(**{key: document[key] for key in choices})
    memory = int(integers(document, "refs", (), 1, MAX_REFERENCES))
    weights = None
    if scheme.predictor == "linear":
        weights = integers(document, "weights", (3, SUPPORT), -128, 127)
    separate = _books(document, "vector_books", 0 if scheme.codes == "joint" else 2, 1)
    by_state = _books(document, "state_books", memory if scheme.rule else 1, 3 - len(separate))
    return MotionModel(scheme, memory, weights, Codebooks(scheme.rule, separate, by_state))


def _books(document: Document, key: str, count: int, width: int) -> tuple[Book, ...]:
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
    entries = integers(fields, "entries", (len(listed), width), -_MAX_VALUE, _MAX_VALUE)
    lengths = integers(fields, "lengths", (len(listed) + 1,), 1, MAX_LENGTH)
    book = Book(entries, tuple(lengths.tolist()))
    if not book.code.is_complete:
        raise InputError('its "lengths" are not those of a complete prefix code')
    return book
