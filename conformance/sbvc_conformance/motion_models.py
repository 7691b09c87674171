"""Predictor weights and codebooks for the motion parameters, drawn at random."""

from typing import Any

from sbvc.bits.huffman import MAX_LENGTH
from sbvc.syntax.codebooks import Book, Codebooks, StateRule
from sbvc.tools.arrays import Ints
from sbvc.tools.motion_prediction import SUPPORT, Predictor
from sbvc_conformance.draws import Draws


def random_weights(draws: Draws) -> Ints:
    """Of both signs, and none so small that its neighbour has no say."""
    return draws.integers(8, 40, (3, SUPPORT)) * draws.signed(1, (3, SUPPORT))


def random_book(draws: Draws, pool: Ints, count: int) -> Book:
    """`count` rows of `pool`, which may repeat, under a complete code in no order of length."""
    lengths = [0]
    while len(lengths) <= count:
        length = draws.choice([each for each in lengths if each < MAX_LENGTH])
        lengths[lengths.index(length)] += 1
        lengths.insert(draws.integer(0, len(lengths)), length + 1)
    return Book(pool[draws.integers(0, len(pool) - 1, (count,))], tuple(lengths))


def random_codebooks(
    draws: Draws, pool: Ints, rule: StateRule, joint: bool, memory: int, size: int
) -> Codebooks:
    """Books of `size` entries from `pool`, which has triples of y, x and time."""

    def book(values: Ints) -> Book:
        return random_book(draws, values, size)

    separate = () if joint else (book(pool[:, :1]), book(pool[:, 1:2]))
    states = range(memory if rule else 1)
    return Codebooks(rule, separate, tuple(book(pool[:, len(separate) :]) for _ in states))


def random_model(draws: Draws, references: int) -> dict[str, Any]:
    """The fields of a sequence header that say how motion parameters are predicted and coded."""
    predictor, codebooks = draws.choice(list(Predictor)), None
    weights = random_weights(draws) // 4 if predictor == Predictor.LINEAR else None
    if draws.integer(0, 1):
        pool, joint = draws.integers(-2, 2, (200, 3)), bool(draws.integer(0, 1))
        rule = draws.choice(list(StateRule))
        codebooks = random_codebooks(draws, pool, rule, joint, references, 8 + 56 * joint)
    return {"predictor": predictor, "predictor_weights": weights, "codebooks": codebooks}
