"""The bits of every candidate of the exhaustive search."""

from collections.abc import Sequence

import numpy as np

from sbvc.design.surfaces import REACH, SIDE
from sbvc.encoder.motion_model import MotionModel
from sbvc.syntax.codebooks import Book
from sbvc.tools.arrays import Ints

#: The first candidate's y, x and time.
CORNER = np.array([-REACH, -REACH, 0])
_BEYOND = 1 << 13
#: What follows an escape is counted as a signed Exp-Golomb code. Negative values index too.
_ESCAPED_BITS = 2 * np.frexp(np.abs(np.r_[:_BEYOND, -_BEYOND:0]))[1].astype(np.int32) + 1


class _Books:
    """Books of one width side by side, for blocks in different states."""

    def __init__(self, books: Sequence[Book], sides: tuple[int, ...]) -> None:
        most = max(len(book.entries) for book in books)
        self._sides = sides
        self._entries = np.full((len(books), most, len(sides)), _BEYOND)
        self._lengths = np.zeros((len(books), most), np.int32)
        self._escapes = np.array([book.lengths[-1] for book in books], np.int32)
        for state, book in enumerate(books):
            self._entries[state, : len(book.entries)] = book.entries
            self._lengths[state, : len(book.entries)] = book.lengths[:-1]

    def bits(self, states: Ints, corners: Ints) -> Ints:
        """(blocks, *sides): for all symbols from each block's corner on."""
        bits: Ints = self._escapes[states]
        for axis, side in enumerate(self._sides):
            escaped = _ESCAPED_BITS[corners[:, axis, None] + np.arange(side)]
            bits = bits[..., None] + escaped.reshape(-1, *[1] * axis, side)
        places = self._entries[states] - corners[:, None]
        blocks, symbols = ((places >= 0) & (places < self._sides)).all(axis=2).nonzero()
        bits[(blocks, *places[blocks, symbols].T)] = self._lengths[states[blocks], symbols]
        return bits


class Rates:
    """Without books, codewords have fixed lengths. A time that cannot vary costs nothing."""

    def __init__(self, model: MotionModel) -> None:
        self._model, books = model, model.books
        if books is not None and books.separate:
            self._vectors = _Books(books.separate, (SIDE,))
            self._by_state = _Books(books.by_state, (model.memory,))
        elif books is not None:
            time_first = [Book(np.roll(b.entries, 1, axis=1), b.lengths) for b in books.by_state]
            self._by_state = _Books(time_first, (model.memory, SIDE, SIDE))

    def parts(self, predicted: Ints, states: Ints) -> list[Ints]:
        """The bits of y, x and time, or of all jointly, to fit (blocks, memory, SIDE, SIDE)."""
        books, memory, count = self._model.books, self._model.memory, len(predicted)
        if books is None:
            sides = (SIDE, SIDE, memory)
            return [np.full((count, 1, 1, 1), (n - 1).bit_length(), np.int32) for n in sides]
        corners = CORNER - predicted
        if books.rule:
            corners[:, 2] = 0
        if not books.separate:
            return [self._by_state.bits(states, corners[:, [2, 0, 1]])]
        y, x = self._vectors.bits(
            np.arange(2).repeat(count), corners[:, :2].T.reshape(-1, 1)
        ).reshape(2, count, SIDE)
        time = self._by_state.bits(states, corners[:, 2:]) * (memory > 1)
        return [y[:, None, :, None], x[:, None, None], time[:, :, None, None]]
