"""Training the codebooks and the linear predictor of the motion parameters: LTM 3.2 to 4."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from sbvc.design.ecvq import MAX_ITERATIONS, THRESHOLD, entropy, has_converged
from sbvc.design.exhaustive import MULTIPLIER, Match, Measure, search, states_of
from sbvc.design.huffman import code_lengths
from sbvc.design.least_squares import Correlations
from sbvc.design.surfaces import Surfaces
from sbvc.encoder.motion_model import MotionModel, Scheme
from sbvc.errors import InputError
from sbvc.marks import implements
from sbvc.syntax.codebooks import MAX_ENTRIES, Book, Codebooks
from sbvc.tools.arrays import Ints
from sbvc.tools.motion_prediction import SUPPORT, ParameterField

MIN_BLOCKS = 10 * SUPPORT
#: A symbol gets an entry if at least this share of all blocks has it. A rarer one would not
#: repay its place in the sequence header within a few dozen small pictures.
RAREST = 0.001


@dataclass(frozen=True)
class Iteration:
    """A search with `model`, and the entropies of the symbols that it chose."""

    model: MotionModel
    measure: Measure
    entropies: tuple[float, ...]
    cost: float


def _filled(match: Match, model: MotionModel) -> tuple[ParameterField, Ints, Ints]:
    """A field that holds a picture's parameters, and all its rows and columns."""
    height, width, _ = match.parameters.shape
    field = ParameterField(1, (height, width), model.prediction, match.history)
    field.parameters[0] = match.parameters[:, :, None, None]
    return field, *np.divmod(np.arange(height * width), width)


@implements("A.12", "LTM-3.4")
def symbols_of(matches: list[Match], model: MotionModel) -> Ints:
    """(blocks, 4): the three values that are sent for each block, then its state."""
    rule, symbols = model.scheme.rule, []
    for match in matches:
        field, rows, columns = _filled(match, model)
        predicted, times = field.predict(rows, columns)[0], match.parameters[..., 2]
        values = match.parameters[rows, columns] - predicted
        if rule:
            values[:, 2] = times.ravel()
        states = states_of(rule, predicted, times, np.arange(len(rows)))
        symbols.append(np.column_stack([values, states]))
    return np.concatenate(symbols)


def _weights(matches: list[Match], model: MotionModel) -> Ints:
    fields = (_filled(match, model) for match in matches)
    support = np.concatenate([field.support(*cells) for field, *cells in fields], axis=1)
    values = np.concatenate([match.parameters.reshape(-1, 3) for match in matches])
    predicts_time = model.memory > 1 and not model.scheme.rule
    weights = np.zeros((3, SUPPORT), np.int64)
    for axis, name in enumerate(("y", "x", "the time")[: 2 + predicts_time]):
        weights[axis] = Correlations.of(values[:, axis], support[..., axis]).integer_weights(name)
    return weights


def _book(values: Ints, least: float, time: int = 0) -> Book:
    """For (count, width) values. The entry for no change, with this time, is always there."""
    unchanged = np.zeros((1, values.shape[1]), np.int64)
    unchanged[0, -1] = time
    entries, counts = np.unique(np.concatenate([values, unchanged]), axis=0, return_counts=True)
    merits = np.where((entries == unchanged).all(axis=1), math.inf, counts)
    kept = np.argsort(-merits, kind="stable")[: min(int(np.sum(merits >= least)), MAX_ENTRIES)]
    escapes = 1 + counts.sum() - counts[kept].sum()
    return Book(entries[kept], tuple(code_lengths(np.append(counts[kept], escapes)).tolist()))


def _books(symbols: Ints, model: MotionModel, rarest: float) -> Codebooks:
    least, rule = max(2, rarest * len(symbols)), model.scheme.rule
    first = 0 if model.scheme.codes == "joint" else 2
    separate = tuple(_book(symbols[:, axis : axis + 1], least) for axis in range(first))
    states = range(model.memory if rule else 1)
    by_state = (_book(symbols[symbols[:, 3] == s, first:3], least, s) for s in states)
    return Codebooks(rule, separate, tuple(by_state))


def _entropies(symbols: Ints, scheme: Scheme) -> tuple[float, ...]:
    """That of the time, or of all three, is conditional on the state."""

    def of(*columns: int) -> float:
        keys = symbols[:, columns] @ (1 << 14 * np.arange(len(columns)))
        return entropy(np.unique(keys, return_counts=True)[1])

    if scheme.codes == "joint":
        return (of(0, 1, 2, 3) - of(3),)
    return of(0), of(1), of(2, 3) - of(3)


def train(
    surfaces: Surfaces,
    scheme: Scheme,
    multiplier: int = MULTIPLIER,
    threshold: float = THRESHOLD,
    rarest: float = RAREST,
) -> Iterator[Iteration]:
    """Search, then renew the weights and the books, until the cost stops falling."""
    weights = np.zeros((3, SUPPORT), np.int64) if scheme.predictor == "linear" else None
    model, before = MotionModel(scheme, surfaces.memory, weights), math.inf
    for _ in range(MAX_ITERATIONS):
        matches = [
            match
            for name in surfaces.clips
            for match in search(surfaces.of(name), model, multiplier)
        ]
        symbols = symbols_of(matches, model)
        if len(symbols) < MIN_BLOCKS:
            raise InputError(
                f"too little data: {len(symbols)} blocks follow the pictures that fill the "
                f"memory, and training needs {MIN_BLOCKS}; give longer or more clips"
            )
        measure = Measure.of(matches, surfaces.size)
        cost = measure.cost(multiplier)
        yield Iteration(model, measure, _entropies(symbols, scheme), cost)
        if has_converged(before, cost, threshold):
            return
        if weights is not None:
            model = replace(model, weights=_weights(matches, model))
            symbols = symbols_of(matches, model)
        model, before = replace(model, books=_books(symbols, model, rarest)), cost


def best(iterations: Iterable[Iteration]) -> Iteration:
    """The cheapest of those with books."""
    return min(list(iterations)[1:], key=lambda iteration: iteration.cost)
