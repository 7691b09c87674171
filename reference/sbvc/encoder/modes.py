"""Choosing each macroblock's type and vectors.

The choice runs along wavefronts, because the cost of a vector depends on the choices that its
prediction is made from.
"""

from enum import IntEnum

import numpy as np

from sbvc.encoder.matching import Costs, absolute_error, vector_bits
from sbvc.encoder.search import Search, refine_jointly
from sbvc.tools.arrays import Ints, from_blocks, to_blocks, wavefronts
from sbvc.tools.motion import DIRECTIONS, VECTOR_COUNTS, Macroblocks, VectorField
from sbvc.tools.motion import MacroblockType as Type


class Offer(IntEnum):
    """Where a direction's vectors come from."""

    PREDICTED = 0
    WHOLE = 1
    SPLIT = 2
    JOINT = 3


#: What is tried in P and in B pictures: a type, its estimated bits, and an offer per direction.
CANDIDATES = {
    1: np.array(
        [
            (Type.INHERITED, 0, Offer.PREDICTED),
            (Type.FORWARD, 2, Offer.WHOLE),
            (Type.FORWARD_SPLIT, 2, Offer.SPLIT),
        ]
    ),
    2: np.array(
        [
            (Type.INHERITED, 0, Offer.PREDICTED, Offer.PREDICTED),
            (Type.FORWARD, 4, Offer.PREDICTED, Offer.PREDICTED),
            (Type.FORWARD, 4, Offer.WHOLE, Offer.PREDICTED),
            (Type.FORWARD_SPLIT, 5, Offer.SPLIT, Offer.PREDICTED),
            (Type.BACKWARD, 4, Offer.PREDICTED, Offer.PREDICTED),
            (Type.BACKWARD, 4, Offer.PREDICTED, Offer.WHOLE),
            (Type.BACKWARD_SPLIT, 5, Offer.PREDICTED, Offer.SPLIT),
            (Type.BOTH, 3, Offer.JOINT, Offer.JOINT),
            (Type.BOTH, 3, Offer.PREDICTED, Offer.JOINT),
            (Type.BOTH, 3, Offer.JOINT, Offer.PREDICTED),
            (Type.BOTH_SPLIT, 4, Offer.SPLIT, Offer.SPLIT),
        ]
    ),
}
INTRA_BITS = 40


def _intra_errors(search: Search) -> Ints:
    """(rows, columns): the error that is left when each block's mean is taken off."""
    blocks = search.blocks.blocks
    means = blocks.sum(axis=(2, 3), keepdims=True) // blocks[0, 0].size
    errors: Ints = to_blocks(absolute_error(blocks, means), 2, 2).sum(axis=(2, 3))
    return errors


def _offers(search: Search, joint: Ints) -> tuple[Ints, Ints]:
    """The vectors (offers, rows, columns, 2, 2, 2) and samples of each offer.

    Those of PREDICTED are filled in as the predictions become known.
    """
    rows, columns, size, _ = search.macroblocks.blocks.shape
    vectors = np.zeros((len(Offer), rows, columns, 2, 2, 2), np.int64)
    samples = np.zeros((len(Offer), rows, columns, size, size), np.int16)
    for offer, found in ((Offer.WHOLE, search.whole), (Offer.JOINT, joint)):
        vectors[offer] = found[:, :, None, None]
        samples[offer] = search.macroblocks.fetch(found)
    vectors[Offer.SPLIT] = search.split.reshape(rows, 2, columns, 2, 2).swapaxes(1, 2)
    samples[Offer.SPLIT] = to_blocks(from_blocks(search.blocks.fetch(search.split)), size, size)
    return vectors, samples


def choose_macroblocks(searches: list[Search], multiplier: float) -> Macroblocks:
    """The cheapest candidate for each macroblock, given the search of each direction."""
    source = searches[0].macroblocks.blocks
    height, width, size, _ = source.shape
    count = len(searches)
    joint = refine_jointly(searches, multiplier) if count == 2 else [searches[0].whole]
    vectors, samples = map(np.stack, zip(*map(_offers, searches, joint), strict=True))
    intra_costs: Costs = _intra_errors(searches[0]) + multiplier * INTRA_BITS

    types, type_bits, *by_direction = CANDIDATES[count].T
    offers, directions = np.stack(by_direction), np.arange(count)[:, None]
    sent = np.arange(4) < VECTOR_COUNTS[:count, types, None, None]
    hypotheses = DIRECTIONS[:, types] % count
    hypothesis_offers = np.take_along_axis(offers, hypotheses, axis=0)

    field = VectorField(count, height, width)
    chosen = np.zeros((height, width), np.int64)
    differences = np.zeros_like(field.vectors)
    for rows, columns in wavefronts(height, width, 2):
        predicted = field.predict(rows, columns)
        corners = size * np.stack([rows, columns], axis=-1)
        for direction, search in enumerate(searches):
            fetched = search.macroblocks.reference.fetch(
                corners, predicted[direction], (size, size)
            )
            samples[direction, Offer.PREDICTED, rows, columns] = fetched
        vectors[:, Offer.PREDICTED, rows, columns] = predicted[:, :, None, None]

        # From here the axes are (directions or hypotheses, candidates, macroblocks, ...).
        first, second = samples[:, :, rows, columns][hypotheses, hypothesis_offers]
        errors = absolute_error(source[rows, columns], (first + second + 1) >> 1)
        tried = vectors[:, :, rows, columns][directions, offers] - predicted[:, None, :, None, None]
        bits = (vector_bits(tried).reshape(count, len(types), -1, 4) * sent).sum(axis=(0, 3))
        costs = errors + multiplier * (bits + type_bits[:, None])

        intra = intra_costs[rows, columns] < costs.min(axis=0)
        best = np.where(intra, 0, costs.argmin(axis=0))  # candidate 0 has no differences
        chosen[rows, columns] = np.where(intra, Type.INTRA, types[best])
        differences[:, rows, columns] = kept = tried[:, best, np.arange(len(best))]
        field.vectors[:, rows, columns] = predicted[:, :, None, None] + kept
    return Macroblocks(chosen, differences, np.zeros_like(chosen))
