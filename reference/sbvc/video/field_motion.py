"""Block motion between neighbouring fields, for de-interlacing. No decoder depends on it."""

from collections.abc import Callable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from sbvc.video.interlace import Plane

#: (rows, columns, 2): a (vertical, horizontal) vector in half samples for each block.
Vectors = NDArray[np.int32]
#: (rows, columns): a sum of absolute differences for each block.
Errors = NDArray[np.int32]

#: The height and width of a block, at every size of the search.
BLOCK = (16, 16)
#: How often the search halves the pictures.
_HALVINGS = 3
#: The longest vector, in samples.
_REACH = 40
_VERTICAL = np.array([(-1, 0), (1, 0)], np.int32)
_HORIZONTAL = _VERTICAL[:, ::-1]
#: Searched in full at the two smallest sizes, where single steps would miss fine textures.
_SQUARE = np.array([(y, x) for y in range(-2, 3) for x in range(-2, 3) if y or x], np.int32)


class Reference:
    """A plane at every half-sample position, extended as far as vectors reach."""

    def __init__(self, plane: Plane) -> None:
        self.plane = plane
        whole = np.pad(plane, [(_REACH, _REACH + side) for side in BLOCK], mode="edge")
        right = _halfway(whole.T).T
        self._phases = np.array([[whole, right], [_halfway(whole), _halfway(right)]])

    def blocks(self, vectors: Vectors, block: tuple[int, int], lines: slice) -> Plane:
        """Some lines of each displaced block, as (rows, columns, lines, width)."""
        rows, columns = np.ogrid[: vectors.shape[0], : vectors.shape[1]]
        y = vectors[..., 0] + 2 * (rows * block[0] + _REACH)
        x = vectors[..., 1] + 2 * (columns * block[1] + _REACH)
        windows = sliding_window_view(self._phases, block, axis=(2, 3))
        displaced: Plane = windows[y & 1, x & 1, y >> 1, x >> 1, lines]
        return displaced

    def compensate(self, vectors: Vectors, shifts: tuple[int, int]) -> Plane:
        """The plane moved by luma's vectors; `shifts` is its subsampling."""
        block = (BLOCK[0] >> shifts[0], BLOCK[1] >> shifts[1])
        scaled = np.sign(vectors) * (np.abs(vectors) >> np.array(shifts, np.int32))
        blocks = self.blocks(scaled.astype(np.int32), block, slice(None))
        height, width = self.plane.shape
        return blocks.swapaxes(1, 2).reshape(len(blocks) * block[0], -1)[:height, :width]


def pyramid(luma: Reference) -> list[Reference]:
    """The plane at each size of the search, the smallest first."""
    levels = [luma]
    for _ in range(_HALVINGS):
        plane = levels[0].plane
        even = np.pad(plane, [(0, side % 2) for side in plane.shape], mode="edge").astype(np.int16)
        total = even[::2, ::2] + even[::2, 1::2] + even[1::2, ::2] + even[1::2, 1::2]
        levels.insert(0, Reference(((total + 2) >> 2).astype(np.uint8)))
    return levels


def search(current: list[Reference], other: list[Reference], first_row: int) -> Vectors:
    """Where each block of one pyramid lies in another, judged at full size by its own field."""
    vectors = np.zeros((1, 1, 2), np.int32)
    for target, reference in zip(current, other, strict=True):
        lines = slice(first_row, None, 2) if target is current[-1] else slice(None)
        match = _start_at_rest(target, reference, lines)
        match.consider(2 * _spread(vectors, match.vectors.shape))
        match.consider_neighbours()
        if target in current[:2]:
            match.consider_steps(2 * _SQUARE)
        for steps in (2 * _VERTICAL, 2 * _HORIZONTAL, _VERTICAL, _HORIZONTAL):
            match.consider_steps(steps)
        match.consider_neighbours()
        vectors = match.vectors
    return vectors


def search_both(
    current: list[Reference],
    past: list[Reference],
    future: list[Reference],
    first_row: int,
    guess: Vectors,
) -> tuple[Vectors, Vectors]:
    """The vectors to the fields before and after.

    Aliasing misleads a search between fields of opposite parity. The two neighbours have the same
    parity, so pairs of vectors are then judged by how well they agree on the missing lines too.
    `guess` is one more candidate for the motion ahead: that of the field before.
    """
    back, ahead = search(current, past, first_row), search(current, future, first_row)
    own, missing = slice(first_row, None, 2), slice(1 - first_row, None, 2)
    doubled = 2 * current[-1].blocks(np.zeros_like(back), BLOCK, own).astype(np.int16)

    def errors_of(pair: Vectors) -> Errors:
        before = past[-1].blocks(pair[..., :2], BLOCK, slice(None)).astype(np.int16)
        after = future[-1].blocks(pair[..., 2:], BLOCK, slice(None))
        mismatch = _block_sums(before[:, :, own] + after[:, :, own] - doubled)
        return mismatch + 2 * _block_sums(before[:, :, missing] - after[:, :, missing])

    found = np.dstack((back, ahead))
    match = _Match(found, errors_of)
    match.consider(np.zeros_like(found))
    match.consider(np.dstack((back, -back)))
    match.consider(np.dstack((-ahead, ahead)))
    match.consider(np.dstack((-guess, guess)))
    match.consider(found * np.array([0, 1, 0, 1], np.int32))  # Horizontal motion alone.
    match.consider_neighbours()
    return match.vectors[..., :2], match.vectors[..., 2:]


class _Match:
    """The best vector, or pair of vectors, so far for each block."""

    def __init__(self, vectors: Vectors, errors_of: Callable[[Vectors], Errors]) -> None:
        self.vectors = vectors
        self._errors_of = errors_of
        self._errors = errors_of(vectors)

    def consider(self, candidates: Vectors) -> None:
        candidates = np.clip(candidates, -2 * _REACH, 2 * _REACH)
        errors = self._errors_of(candidates)
        self.vectors = np.where((errors < self._errors)[..., None], candidates, self.vectors)
        self._errors = np.minimum(errors, self._errors)

    def consider_steps(self, steps: Vectors) -> None:
        centre = self.vectors
        for step in steps:
            self.consider(centre + step)

    def consider_neighbours(self) -> None:
        for step in (*_VERTICAL, *_HORIZONTAL):
            self.consider(np.roll(self.vectors, step, axis=(0, 1)))


def _start_at_rest(target: Reference, reference: Reference, lines: slice) -> _Match:
    height, width = target.plane.shape
    rest = np.zeros((-(-height // BLOCK[0]), -(-width // BLOCK[1]), 2), np.int32)
    wanted = target.blocks(rest, BLOCK, lines).astype(np.int16)
    return _Match(rest, lambda moved: _block_sums(wanted - reference.blocks(moved, BLOCK, lines)))


def _block_sums(differences: NDArray[np.int16]) -> Errors:
    """A block has 256 differences up to 255, or 128 up to 510, so its sum fits in 16 bits."""
    sums: Errors = np.einsum("rcyx->rc", np.abs(differences).view(np.uint16)).astype(np.int32)
    return sums


def _spread(vectors: Vectors, shape: tuple[int, ...]) -> Vectors:
    """Give each block the vector of the block that holds it at half the size."""
    rows, columns = np.indices(shape[:2], sparse=True)
    spread: Vectors = vectors[(rows >> 1) % vectors.shape[0], (columns >> 1) % vectors.shape[1]]
    return spread


def _halfway(plane: Plane) -> Plane:
    """The samples half a line further down, by the filter (-1, 5, 5, -1) / 8."""
    lines = np.pad(plane, ((1, 2), (0, 0)), mode="edge").astype(np.int16)
    total = 5 * (lines[1:-2] + lines[2:-1]) - lines[:-3] - lines[3:]
    halfway: Plane = np.clip((total + 4) >> 3, 0, 255).astype(np.uint8)
    return halfway
