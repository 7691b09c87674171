"""Fast motion search: coarse to fine on a pyramid, then down to fractions of a sample."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from sbvc.encoder.matching import Costs, Matcher, Metric, around, square, vector_bits
from sbvc.tools.arrays import Ints, enlarge, extend_edges, median
from sbvc.tools.compensation import Reference
from sbvc.tools.interpolation import InterpolatedPlane, Interpolation
from sbvc.tools.samples import SUBBAND

#: The pyramid ends at a plane of at most this side, which is searched exhaustively.
COARSEST_SIDE = 64
COARSEST_REACH = 8
COARSE_BLOCK = 8


def halve(plane: Ints) -> Ints:
    plane = extend_edges(plane, (0, len(plane) % 2), (0, plane.shape[1] % 2)).astype(np.int16)
    rows = plane[::2] + plane[1::2]
    halved: Ints = (rows[:, ::2] + rows[:, 1::2] + 2) >> 2
    return halved


def _distance_from(predicted: Ints | int, multiplier: float) -> Callable[[Ints], Costs]:
    return lambda vectors: multiplier * vector_bits(vectors - predicted)


def smoothed(vectors: Ints) -> Ints:
    """What the decoder would predict for each vector if the others stayed as they are."""
    ringed = extend_edges(vectors, (1, 0), (1, 1))
    return median(ringed[1:, :-2], ringed[:-1, 1:-1], ringed[:-1, 2:])


def coarse_search(
    source: Ints, reference: Ints, multiplier: float, reach: int = COARSEST_REACH
) -> Ints:
    """A whole-sample vector for each 8x8 block."""
    height, width = source.shape
    padded = extend_edges(source, (0, -height % COARSE_BLOCK), (0, -width % COARSE_BLOCK))
    block = COARSE_BLOCK, COARSE_BLOCK
    whole = InterpolatedPlane(reference, SUBBAND, Interpolation.BILINEAR, (0, 0), block)
    matcher = Matcher.of(padded, whole, block)
    if max(height, width) <= COARSEST_SIDE:
        return matcher.best(square(reach), _distance_from(0, multiplier / 2))
    rows, columns = matcher.blocks.shape[:2]
    parents = 2 * around(coarse_search(halve(source), halve(reference), multiplier, reach))
    inherited = np.stack(
        [enlarge(each, 2, 2)[:rows, :columns] for each in (*parents, 0 * parents[0])]
    )
    penalty = _distance_from(inherited[0], multiplier / 2)
    return matcher.best(matcher.best(inherited, penalty) + square(3), penalty)


@dataclass(frozen=True)
class Search:
    """The vectors of one direction, for whole macroblocks and for their four blocks each."""

    macroblocks: Matcher
    blocks: Matcher
    whole: Ints
    split: Ints | None


def _descend(matcher: Matcher, vectors: Ints, steps: list[int], multiplier: float) -> Ints:
    """Refine at each step size, offering each block the vectors of its neighbours in between."""
    for step in steps:
        nearby = vectors + step * square(1)
        vectors = matcher.best(nearby, _distance_from(smoothed(vectors), multiplier))
        predicted = smoothed(vectors)
        offers = np.concatenate([around(vectors)[:5], [predicted, 0 * predicted]])
        vectors = matcher.best(offers, _distance_from(predicted, multiplier))
    return vectors


def search(
    luma: Ints,
    reference: Reference,
    interpolation: Interpolation,
    metric: Metric,
    multiplier: float,
    splits: bool,
) -> Search:
    """Match a luma plane against a reference. `multiplier` is the error that a bit is worth.

    Whole samples are searched by absolute error, and fractions by `metric`.
    """
    loop, interpolated = reference.loop, reference.interpolated(0, interpolation)
    height, width = loop.block_shape(0)
    macroblocks = Matcher.of(luma, interpolated, (2 * height, 2 * width))
    blocks = Matcher.of(luma, interpolated, (height, width))
    source, earlier, scale = luma, reference.planes[0], 1
    while COARSE_BLOCK * scale < 2 * loop.block:
        source, earlier, scale = halve(source), halve(earlier), 2 * scale
    whole = coarse_search(source, earlier, multiplier / scale**2) * scale << loop.precision
    whole = enlarge(whole, width // height, 1)[: len(macroblocks.blocks)]
    coarse = [1 << loop.precision << bits for bits in reversed(range(scale.bit_length() - 1))]
    fine = [1 << bits for bits in reversed(range(loop.precision))]
    whole = _descend(macroblocks, whole, coarse, multiplier)
    macroblocks = replace(macroblocks, metric=metric)
    whole = _descend(macroblocks, whole, fine, multiplier)
    if not splits:
        return Search(macroblocks, blocks, whole, None)

    penalty = _distance_from(enlarge(smoothed(whole), 2, 2), multiplier)
    split = blocks.best(around(enlarge(whole, 2, 2)), penalty)
    for step in coarse:
        split = blocks.best(split + step * square(1), penalty)
    split = blocks.best(around(split)[:5], penalty)
    for step in fine:
        split = replace(blocks, metric=metric).best(split + step * square(1), penalty)
    return Search(macroblocks, blocks, whole, split)


def refine_jointly(searches: list[Search], multiplier: float) -> list[Ints]:
    """Macroblock vectors of both directions whose mean matches best, one direction at a time."""
    vectors = [each.whole for each in searches]
    for this, other in ((1, 0), (0, 1)):
        matcher = searches[this].macroblocks
        remainder = 2 * matcher.blocks - searches[other].macroblocks.fetch(vectors[other])
        predicted = smoothed(vectors[this])
        offers = np.concatenate([vectors[this] + square(1), [predicted]])
        vectors[this] = replace(matcher, blocks=remainder).best(
            offers, _distance_from(predicted, 2 * multiplier)
        )
    return vectors
