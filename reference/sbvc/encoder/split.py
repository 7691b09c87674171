"""The SNR split of the low band between the layers (SUB 7.3).

The encoder's loop runs on the refined low band, so a picture can be split long after it is
coded. Pictures are held back until the sizes of those that follow are known.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from sbvc.encoder.draft import Draft, Packets
from sbvc.tools.arrays import Ints
from sbvc.tools.bit_planes import CUTS_PER_PLANE
from sbvc.tools.picture_order import PictureType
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

    Where the GOP has no B pictures, the P pictures' cuts move together to meet it.
    """

    def __init__(self, share: float | None, gop: int, bframes: int, window: int) -> None:
        self._share = share
        self._gop = gop
        self._spacing = bframes + 1
        self._window = 0 if share is None else window
        self._held: deque[_Held] = deque()
        self.base_bits = 0
        self.bits = 0

    def push(self, draft: Draft) -> Iterator[tuple[Draft, Packets]]:
        """Take the next picture in coding order, and give the one that has waited enough."""
        cuts = np.clip(self._cuts(draft), 0, len(draft.base_bits) - 1)
        self._held.append(_Held(draft, cuts, draft.base_bits[cuts]))
        if len(self._held) > self._window:
            yield self._release(is_ending=False)

    def flush(self) -> Iterator[tuple[Draft, Packets]]:
        while self._held:
            yield self._release(is_ending=True)

    @property
    def held_bits(self) -> int:
        return sum(held.draft.bits for held in self._held)

    def _cuts(self, draft: Draft) -> Ints:
        if self._share is None or draft.slot.type == PictureType.I:
            return np.zeros_like(_SETTINGS)
        if draft.slot.type == PictureType.B:
            return _SETTINGS
        wanted = self._graded_share(draft.slot.number) * int(draft.base_bits[0])
        cut = int(np.argmin(np.abs(draft.base_bits - wanted)))
        return cut + _SETTINGS * (self._spacing == 1)

    def _graded_share(self, number: int) -> float:
        """80, 70 and 60 % in N24M6, and evenly from the first to the last in any other GOP."""
        index = (number % self._gop - 1) // self._spacing
        last = max((self._gop - 1) // self._spacing - 1, index, 1)
        return FIRST_P_SHARE + (LAST_P_SHARE - FIRST_P_SHARE) * index / last

    def _release(self, is_ending: bool) -> tuple[Draft, Packets]:
        planned = list(self._held)
        if not is_ending:  # plan up to the end of a GOP, where the share has evened out
            starts = [n for n, held in enumerate(planned) if held.draft.slot.type == PictureType.I]
            planned = planned[: max(starts, default=0) or None]
        total = self.bits + sum(held.draft.bits for held in planned)
        base = self.base_bits + np.sum([held.base_bits for held in planned], axis=0)
        setting = np.argmin(np.abs(base - (self._share or 0) * total))

        held = self._held.popleft()
        packets = held.draft.packets(int(held.cuts[setting]))
        self.base_bits += 8 * len(packets.base)
        self.bits += 8 * (len(packets.base) + len(packets.enhancement))
        return held.draft, packets
