"""The test signals of SUB's designs: a picture, and the error of predicting it."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from sbvc.encoder.matching import Matcher, square
from sbvc.errors import InputError
from sbvc.tools.arrays import Ints, from_blocks, to_blocks
from sbvc.tools.grid import MACROBLOCK
from sbvc.tools.interpolation import InterpolatedPlane, Interpolation
from sbvc.tools.samples import PICTURE

#: The quantisers of SUB 5.2.2.
QUANTISERS = (10, 20, 30, 40)
#: The side of a macroblock in the subband profile.
LEAST_SIDE = 2 * MACROBLOCK
_REACH = 15

#: By clip, each picture after the one that predicts it.
Pairs = Mapping[str, Sequence[tuple[Ints, Ints]]]


def picture_pairs(name: str, planes: Sequence[Ints], side: int) -> list[tuple[Ints, Ints]]:
    """Each plane after the one before it, cut to whole macroblocks in a central square."""
    if len(planes) < 2:
        raise InputError(f"{name}: a prediction error needs two pictures, and there is one")
    if min(planes[0].shape) < LEAST_SIDE:
        raise InputError(f"{name}: the pictures are smaller than {LEAST_SIDE}x{LEAST_SIDE}")
    window = []
    for whole in planes[0].shape:
        kept = min(whole, side) // LEAST_SIDE * LEAST_SIDE
        window.append(slice((whole - kept) // 2, (whole + kept) // 2))
    return list(pairwise(plane[tuple(window)] for plane in planes))


def signals(earlier: Ints, picture: Ints) -> Ints:
    """(2, height, width): the picture less 128, and its prediction error.

    As in MPEG-2, each macroblock has one half-sample vector, here by exhaustive search.
    """
    block = MACROBLOCK, MACROBLOCK
    reference = InterpolatedPlane(earlier, PICTURE, Interpolation.BILINEAR, (1, 1), block)
    samples = picture.astype(np.int16)
    matcher = Matcher(np.ascontiguousarray(to_blocks(samples, *block)), reference)
    whole = matcher.best(2 * square(_REACH), lambda _: np.zeros(1))
    vectors = matcher.best(whole + square(1), lambda _: np.zeros(1))
    return np.stack([samples - PICTURE.grey, samples - from_blocks(matcher.fetch(vectors))])
