"""What the searches offer to the choice of macroblock types: motion parameters and samples."""

from enum import IntEnum

import numpy as np

from sbvc.encoder.search import Search, refine_jointly
from sbvc.marks import implements
from sbvc.tools.arrays import Ints, from_blocks, to_blocks


class Offer(IntEnum):
    """Where a direction's parameters come from.

    In a P picture, each reference adds its own WHOLE, SPLIT and RETIMED, in that order.
    """

    PREDICTED = 0
    WHOLE = 1
    SPLIT = 2
    #: In a B picture: refined for the mean of both directions.
    JOINT = 3
    #: In a P picture: the predicted vector, into one certain reference.
    RETIMED = JOINT


#: The number of offers of each reference of a P picture.
PER_TIME = 3

#: (rows, columns, 2, 2, 3) parameters, and the (rows, columns, size, size) samples they predict.
Found = tuple[Ints, Ints]


class Offers:
    """The offers of one direction, whose references have been searched as `searches`.

    `found` are those after PREDICTED. With `retimes`, the RETIMED among them only hold a place.
    """

    def __init__(self, searches: list[Search], found: list[Found], retimes: bool) -> None:
        self.searches = searches
        self._retimes = retimes
        self._parameters, self._samples = map(np.stack, zip(found[0], *found, strict=True))

    def at(self, rows: Ints, columns: Ints, predicted: Ints) -> Found:
        """All offers for some macroblocks, now that their (count, 3) predictions are known."""
        parameters, samples = self._parameters[:, rows, columns], self._samples[:, rows, columns]
        shape = samples.shape[2], samples.shape[3]
        planes = [search.macroblocks.reference for search in self.searches]
        starts = planes[0].locate(np.stack([rows, columns], axis=-1) * shape, predicted, shape)
        by_time = np.stack([plane.gather(starts, shape) for plane in planes])
        parameters[Offer.PREDICTED] = predicted[:, None, None]
        samples[Offer.PREDICTED] = by_time[
            predicted[:, 2].clip(0, len(planes) - 1), range(len(rows))
        ]
        if self._retimes:
            parameters[Offer.RETIMED :: PER_TIME, ..., :2] = predicted[:, None, None, :2]
            samples[Offer.RETIMED :: PER_TIME] = by_time
        return parameters, samples


def _whole(search: Search, vectors: Ints, time: int = 0) -> Found:
    parameters = np.full((*vectors.shape[:2], 2, 2, 3), time)
    parameters[..., :2] = vectors[:, :, None, None]
    return parameters, search.macroblocks.fetch(vectors).astype(np.int16)


def _split(search: Search, time: int = 0) -> Found:
    if search.split is None:
        return _whole(search, search.whole, time)
    rows, columns, size, _ = search.macroblocks.blocks.shape
    parameters = np.full((rows, columns, 2, 2, 3), time)
    parameters[..., :2] = search.split.reshape(rows, 2, columns, 2, 2).swapaxes(1, 2)
    samples = to_blocks(from_blocks(search.blocks.fetch(search.split)), size, size)
    return parameters, samples.astype(np.int16)


def two_sided_offers(searches: list[Search], multiplier: float) -> list[Offers]:
    """For a B picture, from the searches of its past and its future reference."""
    return [
        Offers([each], [_whole(each, each.whole), _split(each), _whole(each, joint)], retimes=False)
        for each, joint in zip(searches, refine_jointly(searches, multiplier), strict=True)
    ]


@implements("A.11")
def offers_from_memory(searches: list[Search]) -> Offers:
    """For a P picture, from the search of each picture of the memory."""
    found = []
    for time, search in enumerate(searches):
        whole = _whole(search, search.whole, time)
        found += [whole, _split(search, time), whole]
    return Offers(searches, found, retimes=True)
