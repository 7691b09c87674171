"""What the searches offer to the choice of macroblock types: motion parameters and samples."""

from enum import IntEnum

import numpy as np

from sbvc.encoder.matching import Costs, time_bits, vector_bits
from sbvc.encoder.search import Search, refine_jointly, smoothed
from sbvc.marks import implements
from sbvc.tools.arrays import Ints, from_blocks, to_blocks


class Offer(IntEnum):
    """Where a direction's parameters come from."""

    PREDICTED = 0
    #: From whichever reference is best.
    WHOLE = 1
    SPLIT = 2
    #: Refined for the mean of both directions of a B picture.
    JOINT = 3
    #: From the newest picture of a long-term memory.
    NEWEST = 4
    NEWEST_SPLIT = 5


#: (rows, columns, 2, 2, 3) parameters, and the (rows, columns, size, size) samples they predict.
Found = tuple[Ints, Ints]


class Offers:
    """The offers of one direction, whose references have been searched as `searches`."""

    def __init__(self, searches: list[Search], found: dict[Offer, Found]) -> None:
        self.searches = searches
        self.made = [Offer.PREDICTED, *found]
        some = found[Offer.WHOLE]
        offers = [found.get(Offer(offer), some) for offer in range(max(found) + 1)]
        self._parameters, self._samples = map(np.stack, zip(*offers, strict=True))

    def at(self, rows: Ints, columns: Ints, predicted: Ints) -> Found:
        """All offers for some macroblocks, now that their (count, 3) predictions are known."""
        parameters, samples = self._parameters[:, rows, columns], self._samples[:, rows, columns]
        parameters[Offer.PREDICTED] = predicted[:, None, None]
        shape = samples.shape[2], samples.shape[3]
        planes = [search.macroblocks.reference for search in self.searches]
        starts = planes[0].locate(np.stack([rows, columns], axis=-1) * shape, predicted, shape)
        times = predicted[:, 2].clip(0, len(planes) - 1)
        for time in set(times.tolist()):
            samples[Offer.PREDICTED, times == time] = planes[time].gather(
                starts[times == time], shape
            )
        return parameters, samples


def _whole(search: Search, vectors: Ints, time: int = 0) -> Found:
    parameters = np.full((*vectors.shape[:2], 2, 2, 3), time)
    parameters[..., :2] = vectors[:, :, None, None]
    return parameters, search.macroblocks.fetch(vectors).astype(np.int16)


def _split(search: Search, vectors: Ints, time: int = 0) -> Found:
    rows, columns, size, _ = search.macroblocks.blocks.shape
    parameters = np.full((rows, columns, 2, 2, 3), time)
    parameters[..., :2] = vectors.reshape(rows, 2, columns, 2, 2).swapaxes(1, 2)
    samples = to_blocks(from_blocks(search.blocks.fetch(vectors)), size, size)
    return parameters, samples.astype(np.int16)


def _found_by(search: Search, time: int = 0) -> dict[Offer, Found]:
    found = {Offer.WHOLE: _whole(search, search.whole, time)}
    if search.split is not None:
        found[Offer.SPLIT] = _split(search, search.split, time)
    return found


def two_sided_offers(searches: list[Search], multiplier: float) -> list[Offers]:
    """For a B picture, from the searches of its past and its future reference."""
    return [
        Offers([search], {**_found_by(search), Offer.JOINT: _whole(search, joint)})
        for search, joint in zip(searches, refine_jointly(searches, multiplier), strict=True)
    ]


@implements("A.11", "LTM-2.4")
def offers_from_memory(searches: list[Search], multiplier: float) -> Offers:
    """For a P picture: the time with the least Lagrangian cost for each macroblock."""
    newest = _found_by(searches[0])
    if len(searches) == 1:
        return Offers(searches, newest)
    matcher, usual = searches[0].macroblocks, smoothed(searches[0].whole)[:, :, None, None]

    def cost(offer: Offer, found: Found) -> Costs:
        bits = vector_bits(found[0][..., :2] - usual).sum(axis=(2, 3)) // (
            4 if offer == Offer.WHOLE else 1
        )
        bits += time_bits(found[0][..., 0, 0, 2])
        costs: Costs = matcher.metric(matcher.blocks, found[1]) + multiplier * bits
        return costs

    best = {offer: (found[0].copy(), found[1].copy()) for offer, found in newest.items()}
    least = {offer: cost(offer, found) for offer, found in newest.items()}
    for time, search in enumerate(searches[1:], start=1):
        for offer, found in _found_by(search, time).items():
            costs = cost(offer, found)
            better = costs < least[offer]
            least[offer][better] = costs[better]
            for kept, new in zip(best[offer], found, strict=True):
                kept[better] = new[better]
    as_newest = {Offer.WHOLE: Offer.NEWEST, Offer.SPLIT: Offer.NEWEST_SPLIT}
    return Offers(searches, {**best, **{as_newest[offer]: each for offer, each in newest.items()}})
