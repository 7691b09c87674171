"""A predictor of the motion parameters with its codebooks, for a memory of any size."""

from dataclasses import dataclass, replace

import numpy as np

from sbvc.bits.huffman import MAX_LENGTH
from sbvc.syntax.codebooks import Book, Codebooks, StateRule
from sbvc.tools.arrays import Ints
from sbvc.tools.motion_prediction import Prediction, Predictor

PREDICTORS = {name: Predictor[name.upper()] for name in ("none", "median3", "median5", "linear")}
MOTION_CODES = ("separate", "joint")
STATE_RULES = {
    "off": StateRule.NONE,
    "previous": StateRule.PREVIOUS,
    "predicted": StateRule.PREDICTED,
}


@dataclass(frozen=True)
class Scheme:
    """How motion parameters are predicted and coded, in the words of the command line."""

    predictor: str = "median3"
    codes: str = "separate"
    finite_state: str = "off"

    @property
    def rule(self) -> StateRule:
        return STATE_RULES[self.finite_state]


@dataclass(frozen=True, eq=False)
class MotionModel:
    """What `sbvc design motion` makes. `weights` is (3, SUPPORT), for the linear predictor."""

    scheme: Scheme
    memory: int
    weights: Ints | None = None
    books: Codebooks | None = None

    @property
    def prediction(self) -> Prediction:
        predictor = PREDICTORS[self.scheme.predictor]
        return Prediction(predictor, self.weights, self.memory, bool(self.scheme.rule))

    def fitted(self, memory: int) -> "MotionModel":
        """For another memory: times beyond it are dropped, and further states copy the last."""
        if self.books is None or memory == self.memory:
            return replace(self, memory=memory)
        books = list(self.books.by_state[:memory])
        if self.books.rule:
            last = self.memory - 1
            books += [_moved(books[last], last, state) for state in range(self.memory, memory)]
        by_state = tuple(_within(book, memory) for book in books)
        return replace(self, memory=memory, books=replace(self.books, by_state=by_state))


def _moved(book: Book, state: int, new_state: int) -> Book:
    """The entries that keep the time of one state, made to keep that of another."""
    entries = book.entries.copy()
    entries[entries[:, -1] == state, -1] = new_state
    return Book(entries, book.lengths)


def _within(book: Book, memory: int) -> Book:
    """Without the times that the memory lacks. Their codewords go to shorten the others."""
    kept = np.abs(book.entries[:, -1]) < memory
    if not kept.any():
        return book
    shares = 1 << MAX_LENGTH >> book.code.widths[np.append(kept, True)]
    while spare := (1 << MAX_LENGTH) - shares.sum():
        shares[np.where(shares <= spare, shares, 0).argmax()] *= 2
    lengths = tuple(MAX_LENGTH + 1 - share.bit_length() for share in shares.tolist())
    return Book(book.entries[kept], lengths)
