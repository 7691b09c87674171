"""Choosing each macroblock's type and vectors.

The choice runs along wavefronts, because the cost of a vector depends on the choices that its
prediction is made from.
"""

from enum import IntEnum

import numpy as np

from sbvc.encoder.matching import Costs, vector_bits
from sbvc.encoder.search import Search, refine_jointly
from sbvc.tools.arrays import Ints, Mask, from_blocks, to_blocks, wavefronts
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
#: The bits of a macroblock predicted from the base layer alone, and of blending with it.
SPATIAL_BITS, BLEND_BITS = 4, 1


def _intra_errors(search: Search) -> Ints:
    """(rows, columns): the error that is left when each block's mean is taken off."""
    blocks = search.blocks.blocks
    means = blocks.sum(axis=(2, 3), keepdims=True) // blocks[0, 0].size
    errors: Ints = to_blocks(search.macroblocks.metric(blocks, means), 2, 2).sum(axis=(2, 3))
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
    if search.split is not None:
        vectors[Offer.SPLIT] = search.split.reshape(rows, 2, columns, 2, 2).swapaxes(1, 2)
        fetched = from_blocks(search.blocks.fetch(search.split))
        samples[Offer.SPLIT] = to_blocks(fetched, size, size)
    return vectors, samples


def _candidates(searches: list[Search], may_blend: bool) -> Ints:
    """(candidates, columns): whether each blends, then the columns of CANDIDATES."""
    table = CANDIDATES[len(searches)]
    if searches[0].split is None:
        table = table[(table[:, 2:] != Offer.SPLIT).all(axis=1)]
    return np.concatenate([np.insert(table, 0, blend, axis=1) for blend in range(1 + may_blend)])


def _without_motion(search: Search, spatial: Ints | None, multiplier: float) -> tuple[Costs, Mask]:
    """The cost of type INTRA, and where it is the base layer that gives that cost."""
    intra: Costs = _intra_errors(search) + multiplier * INTRA_BITS
    if spatial is None:
        return intra, np.zeros(intra.shape, bool)
    matcher = search.macroblocks
    from_below = matcher.metric(matcher.blocks, spatial) + multiplier * SPATIAL_BITS
    return np.minimum(intra, from_below), from_below < intra


def choose_macroblocks(
    searches: list[Search], multiplier: float, below: Ints | None = None
) -> tuple[Macroblocks, Mask]:
    """The cheapest candidate for each macroblock, given the search of each direction.

    With a luma prediction from `below`, also where to blend with it.
    """
    source, metric = searches[0].macroblocks.blocks, searches[0].macroblocks.metric
    height, width, size, _ = source.shape
    count = len(searches)
    joint = refine_jointly(searches, multiplier) if count == 2 else [searches[0].whole]
    vectors, samples = map(np.stack, zip(*map(_offers, searches, joint), strict=True))
    spatial = None if below is None else to_blocks(below, size, size)
    intra_costs, blends = _without_motion(searches[0], spatial, multiplier)

    blending, types, type_bits, *by_direction = _candidates(searches, below is not None).T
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
            reference = search.macroblocks.reference
            fetched = reference.fetch(corners, predicted[direction], (size, size))
            samples[direction, Offer.PREDICTED, rows, columns] = fetched
        vectors[:, Offer.PREDICTED, rows, columns] = predicted[:, :, None, None]

        # From here the axes are (directions or hypotheses, candidates, macroblocks, ...).
        first, second = samples[:, :, rows, columns][hypotheses, hypothesis_offers]
        predictions = (first + second + 1) >> 1
        if spatial is not None:
            predictions[blending == 1] = (
                predictions[blending == 1] + spatial[rows, columns] + 1
            ) >> 1
        tried = vectors[:, :, rows, columns][directions, offers] - predicted[:, None, :, None, None]
        bits = (vector_bits(tried).reshape(count, len(types), -1, 4) * sent).sum(axis=(0, 3))
        bits += (type_bits + BLEND_BITS * blending)[:, None]
        costs = metric(source[rows, columns], predictions) + multiplier * bits

        intra = intra_costs[rows, columns] < costs.min(axis=0)
        best = np.where(intra, 0, costs.argmin(axis=0))  # candidate 0 has no differences
        chosen[rows, columns] = np.where(intra, Type.INTRA, types[best])
        blends[rows, columns] = np.where(intra, blends[rows, columns], blending[best])
        differences[:, rows, columns] = kept = tried[:, best, np.arange(len(best))]
        field.vectors[:, rows, columns] = predicted[:, :, None, None] + kept
    return Macroblocks(chosen, differences, np.zeros_like(chosen)), blends
