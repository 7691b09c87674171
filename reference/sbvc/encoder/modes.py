"""Choosing each macroblock's type and vectors.

The choice runs along wavefronts, because the cost of a vector depends on the choices that its
prediction is made from.
"""

import numpy as np

from sbvc.encoder.matching import Costs, time_bits, vector_bits
from sbvc.encoder.offers import PER_TIME, Offer, Offers
from sbvc.encoder.search import Search
from sbvc.tools.arrays import Ints, Mask, to_blocks, wavefronts
from sbvc.tools.motion import DIRECTIONS, VECTOR_COUNTS, Macroblocks
from sbvc.tools.motion import MacroblockType as Type
from sbvc.tools.motion_prediction import ParameterField

#: What is tried in P and in B pictures: a type, its estimated bits, and an offer per direction.
CANDIDATES = {
    1: np.array(
        [
            (Type.INHERITED, 0, Offer.PREDICTED),
            (Type.FORWARD, 2, Offer.WHOLE),
            (Type.FORWARD_SPLIT, 2, Offer.SPLIT),
            (Type.FORWARD, 2, Offer.RETIMED),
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


def _candidates(offers: list[Offers], may_blend: bool) -> Ints:
    """(candidates, columns): whether each blends, then the columns of CANDIDATES."""
    table = CANDIDATES[len(offers)]
    searches = offers[0].searches
    if searches[0].split is None:
        table = table[(table[:, 2:] != Offer.SPLIT).all(axis=1)]
    older = [table[1:] + np.array([0, 0, PER_TIME * time]) for time in range(1, len(searches))]
    table = np.concatenate([table, *older])
    return np.concatenate([np.insert(table, 0, blend, axis=1) for blend in range(1 + may_blend)])


def _without_motion(search: Search, spatial: Ints | None, multiplier: Costs) -> tuple[Costs, Mask]:
    """The cost of type INTRA, and where it is the base layer that gives that cost."""
    intra: Costs = _intra_errors(search) + multiplier * INTRA_BITS
    if spatial is None:
        return intra, np.zeros(intra.shape, bool)
    matcher = search.macroblocks
    from_below = matcher.metric(matcher.blocks, spatial) + multiplier * SPATIAL_BITS
    return np.minimum(intra, from_below), from_below < intra


def choose_macroblocks(
    offers: list[Offers],
    field: ParameterField,
    multiplier: Costs,
    below: Ints | None = None,
    has_intra: bool = True,
) -> tuple[Macroblocks, Mask]:
    """The cheapest candidate for each macroblock, given the offers of each direction.

    `multiplier` is the error that a bit is worth in each. With a luma prediction from `below`,
    also say where to blend with it.
    """
    search = offers[0].searches[0]
    source, metric = search.macroblocks.blocks, search.macroblocks.metric
    height, width, size, _ = source.shape
    count = len(offers)
    spatial = None if below is None else to_blocks(below, size, size)
    intra_costs, blends = _without_motion(search, spatial, multiplier)

    blending, types, type_bits, *by_direction = _candidates(offers, below is not None).T
    offered, directions = np.stack(by_direction), np.arange(count)[:, None]
    sent = np.arange(4) < VECTOR_COUNTS[:count, types, None, None]
    hypotheses = DIRECTIONS[:, types] % count
    hypothesis_offers = np.take_along_axis(offered, hypotheses, axis=0)

    chosen = np.zeros((height, width), np.int64)
    differences = np.zeros_like(field.parameters)
    for rows, columns in wavefronts(height, width, 2):
        predicted = field.predict(rows, columns)
        at_front = [
            each.at(rows, columns, own) for each, own in zip(offers, predicted, strict=True)
        ]
        parameters, samples = map(np.stack, zip(*at_front, strict=True))

        # From here the axes are (directions or hypotheses, candidates, macroblocks, ...).
        first, second = samples[hypotheses, hypothesis_offers]
        predictions = (first + second + 1) >> 1
        if spatial is not None:
            mixed = blending == 1
            predictions[mixed] = (predictions[mixed] + spatial[rows, columns] + 1) >> 1
        tried = parameters[directions, offered] - predicted[:, None, :, None, None]
        bits = (vector_bits(tried).reshape(count, len(types), -1, 4) * sent).sum(axis=(0, 3))
        bits += time_bits(tried[0, ..., 0, 0, 2]) + (type_bits + BLEND_BITS * blending)[:, None]
        costs = metric(source[rows, columns], predictions) + multiplier[rows, columns] * bits

        intra = has_intra & (intra_costs[rows, columns] < costs.min(axis=0))
        best = np.where(intra, 0, costs.argmin(axis=0))  # candidate 0 has no differences
        chosen[rows, columns] = np.where(intra, Type.INTRA, types[best])
        blends[rows, columns] = np.where(intra, blends[rows, columns], blending[best])
        differences[:, rows, columns] = kept = tried[:, best, np.arange(len(best))]
        field.store(rows, columns, predicted[:, :, None, None] + kept)
    return Macroblocks(chosen, differences[..., :2], differences[0, ..., 0, 0, 2]), blends
