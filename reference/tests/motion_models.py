"""Predictors and codebooks for the sequence headers of tests."""

import numpy as np

from sbvc.syntax.codebooks import Book, Codebooks
from sbvc.tools.motion_prediction import SUPPORT, Predictor


def _book(rng, width):
    """Five small entries, so that random syntax both meets and misses them."""
    lengths = rng.permutation([1, 2, 3, 4, 5, 5])
    return Book(rng.integers(-1, 3, (5, width)), tuple(lengths.tolist()))


def motion_model(predictor, rule=None, joint=False, references=3, largest_weight=24):
    """Fields of a SequenceHeader. Without a `rule` it has no codebooks."""
    rng = np.random.default_rng(5)
    fields = {"references": references, "predictor": predictor}
    if predictor == Predictor.LINEAR:
        fields["predictor_weights"] = rng.integers(-largest_weight, largest_weight, (3, SUPPORT))
    if rule is not None:
        separate = () if joint else (_book(rng, 1), _book(rng, 1))
        by_state = tuple(_book(rng, 3 if joint else 1) for _ in range(references if rule else 1))
        fields["codebooks"] = Codebooks(rule, separate, by_state)
    return fields
