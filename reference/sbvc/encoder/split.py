"""The SNR split of the low band between the layers (SUB 7.3).

The encoder's loop runs on the refined low band, so a picture can be split long after it is
coded. Pictures are held back until the sizes of those that follow are known.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from sbvc.encoder.draft import Draft, Packets
from sbvc.encoder.order import in_whole_gops
from sbvc.encoder.rate import Spent
from sbvc.encoder.setup import Setup
from sbvc.tools.arrays import Ints
from sbvc.tools.bit_planes import CUTS_PER_PLANE
from sbvc.tools.picture_order import PictureType, Slot
from sbvc.tools.quantiser import MAX_PLANES

#: The base layer's part of the low band's data in the first and the last P picture of a GOP.
FIRST_P_SHARE, LAST_P_SHARE = 0.8, 0.6

_DEEPEST = CUTS_PER_PLANE * MAX_PLANES
#: One setting moves the cuts of all free pictures together, from none to the deepest.
_SETTINGS = np.arange(-_DEEPEST, _DEEPEST + 1)


@dataclass(frozen=True)
class _Held:
    """A picture with its cut and its base layer's bits at each setting."""

    draft: Draft
    cuts: Ints
    base_bits: Ints


class Splitter:
    """Keeps I pictures whole, grades P pictures, and meets `share` with the B pictures.

    Where the GOP has no B pictures, the P pictures' cuts move together to meet it. A uniform
    split, for comparison, takes the same part of every picture.
    """

    def __init__(self, setup: Setup, is_uniform: bool, window: int) -> None:
        self._share = setup.split_share
        self._is_uniform = is_uniform
        self._gop = setup.gop
        self._spacing = setup.bframes + 1
        self._window = window
        self._held: deque[_Held] = deque()
        self._base_bits = 0
        self._bits = 0

    def push(self, draft: Draft) -> Iterator[tuple[Draft, Packets]]:
        """Take the next picture in coding order, and give the one that has waited enough."""
        self._held.append(self._hold(draft))
        if len(self._held) > self._window or self._share is None:
            yield self._release(is_ending=False)

    def flush(self) -> Iterator[tuple[Draft, Packets]]:
        while self._held:
            yield self._release(is_ending=True)

    def cut_alone(self, draft: Draft) -> int:
        """The cut of a picture that cannot wait for others. `count` it once it is final."""
        return self._first_cut([self._hold(draft)])

    def count(self, packets: Packets) -> None:
        self._base_bits += 8 * len(packets.base)
        self._bits += packets.bits

    @property
    def spent(self) -> Spent:
        """The bits of all pictures so far, and of the base layers that are final."""
        return Spent(self._bits + sum(held.draft.bits for held in self._held), self._base_bits)

    def _hold(self, draft: Draft) -> _Held:
        if self._share is None:
            return _Held(draft, np.zeros(1, int), np.array([draft.base_bits]))
        sizes = draft.base_bits_by_cut()
        cuts = np.clip(self._cuts(draft.slot, sizes), 0, len(sizes) - 1)
        return _Held(draft, cuts, sizes[cuts])

    def _cuts(self, slot: Slot, sizes: Ints) -> Ints:
        """A picture's cut at each setting, given its base layer's bits at each cut."""
        if self._is_uniform:
            kept = (_DEEPEST - _SETTINGS) * int(sizes[0]) // (2 * _DEEPEST)
            cuts: Ints = np.abs(sizes - kept[:, None]).argmin(axis=1)
            return cuts
        if slot.type == PictureType.I:
            return np.zeros_like(_SETTINGS)
        if slot.type == PictureType.B:
            return _SETTINGS
        cut = int(np.argmin(np.abs(sizes - self._graded_share(slot.number) * int(sizes[0]))))
        return cut + _SETTINGS * (self._spacing == 1)

    def _graded_share(self, number: int) -> float:
        """80, 70 and 60 % in N24M6, and evenly from the first to the last in any other GOP."""
        index = (number % self._gop - 1) // self._spacing
        last = max((self._gop - 1) // self._spacing - 1, index, 1)
        return FIRST_P_SHARE + (LAST_P_SHARE - FIRST_P_SHARE) * index / last

    def _first_cut(self, planned: list[_Held]) -> int:
        """At the setting that brings the stream nearest to its share after these pictures."""
        total = self._bits + sum(held.draft.bits for held in planned)
        base = self._base_bits + np.sum([held.base_bits for held in planned], axis=0)
        return int(planned[0].cuts[np.argmin(np.abs(base - (self._share or 0) * total))])

    def _release(self, is_ending: bool) -> tuple[Draft, Packets]:
        planned = list(self._held)
        if not is_ending:  # plan up to the end of a GOP, where the share has evened out
            planned = planned[: in_whole_gops([held.draft.slot for held in planned])]
        draft = self._held.popleft().draft
        packets = draft.packets(self._first_cut(planned))
        self.count(packets)
        return draft, packets
