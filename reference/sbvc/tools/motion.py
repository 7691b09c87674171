"""Macroblock types, and the derivation of vectors from their transmitted differences."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from sbvc.marks import implements
from sbvc.tools.arrays import Ints, Mask, enlarge, from_blocks, wavefronts
from sbvc.tools.motion_prediction import ParameterField, Prediction


class MacroblockType(IntEnum):
    """Table 5-3."""

    SKIPPED = 0
    INHERITED = 1
    INTRA = 2
    FORWARD = 3
    FORWARD_SPLIT = 4
    BACKWARD = 5
    BACKWARD_SPLIT = 6
    BOTH = 7
    BOTH_SPLIT = 8


#: VECTOR_COUNTS[direction][type]: the number of differences that the stream carries.
VECTOR_COUNTS = np.array([[0, 0, 0, 1, 4, 0, 0, 1, 4], [0, 0, 0, 0, 0, 1, 4, 1, 4]])
#: DIRECTIONS[hypothesis][type]: the directions whose mean predicts a block of a B picture.
DIRECTIONS = np.array([[0, 0, 0, 0, 0, 1, 1, 0, 0], [1, 1, 1, 0, 0, 1, 1, 1, 1]])


@dataclass(frozen=True)
class Macroblocks:
    """The macroblock syntax of a picture.

    `types` and `times`, the differences of the time parameter, are (rows, columns).
    `differences` is (directions, rows, columns,
    2, 2, 2): for each of a macroblock's 2x2 blocks a (y, x) pair, four times the same unless
    it is split, and zero where none is sent. I, P and B pictures have 0, 1 and 2 directions.
    """

    types: Ints
    differences: Ints
    times: Ints

    @classmethod
    def all_intra(cls, shape: tuple[int, int]) -> "Macroblocks":
        types = np.full(shape, MacroblockType.INTRA)
        return cls(types, np.zeros((0, *shape, 2, 2, 2), np.int64), np.zeros(shape, np.int64))

    @property
    def unpredicted(self) -> Mask:
        """Where nothing comes from other pictures."""
        return np.equal(self.types, int(MacroblockType.INTRA))

    @property
    def skipped(self) -> Mask:
        return np.equal(self.types, int(MacroblockType.SKIPPED))


@dataclass(frozen=True)
class Motion:
    """What predicts each block of the vector grid, which has 2x2 blocks per macroblock.

    `references` is (hypotheses, rows, columns), an index into the picture's reference list;
    `vectors` is (hypotheses, rows, columns, 2). P pictures have one hypothesis, B pictures two.
    """

    references: Ints
    vectors: Ints
    #: After a P picture, what the next one predicts its parameters from.
    history: Ints | None = None


def to_vector_grid(values: Ints) -> Ints:
    """(rows, columns, 2, 2, 2) by macroblock as (2 * rows, 2 * columns, 2) by block."""
    return np.stack([from_blocks(values[..., axis]) for axis in (0, 1)], axis=-1)


@implements("9.1", "9.2")
def derive_motion(
    macroblocks: Macroblocks, prediction: Prediction, stored: int, history: Ints | None = None
) -> Motion:
    """The vectors and references of a P or B picture, which has `stored` references."""
    directions, height, width = macroblocks.differences.shape[:3]
    field = ParameterField(directions, (height, width), prediction, history)
    differences = np.zeros_like(field.parameters)
    differences[..., :2] = macroblocks.differences
    differences[..., 2] = macroblocks.times[..., None, None]
    for rows, columns in wavefronts(height, width, 2):
        predicted = field.predict(rows, columns)[:, :, None, None]
        field.store(rows, columns, predicted + differences[:, rows, columns])
    vectors = np.stack([to_vector_grid(direction) for direction in field.parameters])
    if directions == 1:
        times = np.minimum(from_blocks(field.parameters[0, ..., 2]), stored - 1)
        return Motion(times[None], vectors, field.history)
    chosen = DIRECTIONS[:, enlarge(macroblocks.types, 2, 2)]
    return Motion(chosen, np.where(chosen[..., None] == 0, vectors[0], vectors[1]))
