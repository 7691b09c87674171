"""The squared error of every block at every vector and time: LTM (2.1) and (2.5).

The window is the whole-sample vectors from -16 to 15 about the block's own place.
"""

from collections import deque
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from sbvc.errors import InputError
from sbvc.marks import implements
from sbvc.tools.arrays import Ints, to_blocks

REACH = 16
SIDE = 2 * REACH
MACROBLOCK = 16
#: Of blocks in a picture times pictures in the memory. Each takes about 30 KB.
MAX_SURFACES = 1 << 15
KEPT_BYTES = 1 << 29


def _windows(plane: Ints, side: int, size: int) -> Ints:
    return sliding_window_view(plane, (side, side))[::size, ::size]


def _prepared(plane: Ints, shape: tuple[int, int], size: int) -> tuple[Ints, Ints]:
    """For each block: the spectrum of its search area, and the energy of each candidate."""
    padded = np.pad(plane, REACH, "edge")[: shape[0] + SIDE, : shape[1] + SIDE].astype(np.int64)
    sums = np.pad((padded * padded).cumsum(axis=0).cumsum(axis=1), (1, 0))
    energies = sums[size:, size:] - sums[:-size, size:] - sums[size:, :-size] + sums[:-size, :-size]
    spectra = np.fft.rfft2(_windows(padded, SIDE + size, size))
    return spectra, _windows(energies[:-1, :-1].astype(np.int32), SIDE, size)


@implements("A.12", "LTM-2.1", "LTM-2.5")
def error_surfaces(planes: Sequence[Ints], memory: int, size: int, first: int) -> Iterator[Ints]:
    """(rows, columns, memory, SIDE, SIDE) for each plane from `first` on, over whole macroblocks.

    The error is two energies less twice a correlation. That is an integer below 2**24, which an
    FFT in double precision misses by far less than a half, so rounding makes it exact.
    """
    height, width = (side - side % MACROBLOCK for side in planes[0].shape)
    area = SIDE + size
    ring: deque[tuple[Ints, Ints]] = deque(maxlen=memory)
    for number in range(first - memory + 1, len(planes)):
        ring.appendleft(_prepared(planes[number - 1], (height, width), size))
        if number < first:
            continue
        blocks = to_blocks(planes[number][:height, :width].astype(np.int64), size, size)
        own = (blocks * blocks).sum(axis=(2, 3), keepdims=True)
        spectra = np.fft.rfft2(2 * blocks, (area, area)).conj()
        surfaces = np.empty((*blocks.shape[:2], memory, SIDE, SIDE), np.int32)
        for time, (reference, energies) in enumerate(ring):
            lines = np.fft.ifft(reference * spectra, axis=2)[:, :, :SIDE]
            surfaces[:, :, time] = own + energies - np.rint(np.fft.irfft(lines, area)[..., :SIDE])
        yield surfaces


def check_clip(name: str, planes: Sequence[Ints], memory: int, size: int, first: int) -> None:
    if len(planes) <= first:
        raise InputError(
            f"{name}: too little data: the first {first} pictures only fill the memory, and "
            f"there are {len(planes)}; give more pictures or fewer references"
        )
    check_size(name, planes[0].shape, memory, size)


def check_size(name: str, shape: tuple[int, ...], memory: int, size: int = MACROBLOCK) -> None:
    blocks = (shape[0] // MACROBLOCK) * (shape[1] // MACROBLOCK) * (MACROBLOCK // size) ** 2
    if not blocks:
        raise InputError(f"{name}: the pictures are smaller than one block of 16x16")
    if blocks * memory > MAX_SURFACES:
        raise InputError(
            f"{name}: {blocks} blocks times {memory} references exceed the exhaustive search's "
            f"limit of {MAX_SURFACES}; scale the clip down, or give fewer references"
        )


class Surfaces:
    """Those of named clips, to go through many times. What exceeds `room` is computed again."""

    def __init__(
        self,
        clips: Mapping[str, Sequence[Ints]],
        memory: int,
        size: int = MACROBLOCK,
        first: int | None = None,
        room: int = KEPT_BYTES,
    ) -> None:
        self.clips, self.memory, self.size = clips, memory, size
        self._first = memory if first is None else first
        self._room = room
        self._kept: dict[str, list[Ints]] = {name: [] for name in clips}
        for name, planes in clips.items():
            check_clip(name, planes, memory, size, self._first)

    def of(self, name: str) -> Iterator[Ints]:
        kept, planes = self._kept[name], self.clips[name]
        yield from kept
        if (first := self._first + len(kept)) < len(planes):
            for surfaces in error_surfaces(planes, self.memory, self.size, first):
                if surfaces.nbytes <= self._room:
                    self._room -= surfaces.nbytes
                    kept.append(surfaces)
                yield surfaces
