"""Cutting bit planes off the enhancement layer of one picture."""

from dataclasses import replace

import numpy as np

from sbvc.bits.packets import repack
from sbvc.bits.writer import BitWriter
from sbvc.syntax.elements import SequenceHeader
from sbvc.syntax.levels import write_levels
from sbvc.syntax.picture import enhancement_packet, low_band_coverage, write_high_bands
from sbvc.syntax.stream import CodedPicture
from sbvc.tools.arrays import Ints
from sbvc.tools.bit_planes import CUTS_PER_PLANE, cut_sizes
from sbvc.tools.quantiser import MAX_PLANES

#: The low band's refinement is cut this much later than the high bands, and pictures that
#: others are predicted from this much later than those that are not: both spread their error.
LOW_BAND_DELAY = CUTS_PER_PLANE // 2
ANCHOR_DELAY = CUTS_PER_PLANE
#: The number of depths; the last leaves no enhancement level in any picture.
DEPTHS = CUTS_PER_PLANE * MAX_PLANES + LOW_BAND_DELAY + ANCHOR_DELAY + 1


class Truncation:
    """A parsed picture that can be written with its enhancement layer cut to any depth.

    Digests of the enhanced outputs are left out even at depth 0, as the picture may be
    predicted from one that is cut.
    """

    def __init__(self, sequence: SequenceHeader, picture: CodedPicture) -> None:
        syntax = picture.syntax
        if syntax is None or syntax.base is None or syntax.enhancement is None:
            raise ValueError("the picture has no enhancement layer")
        self._sequence = sequence
        self._header, self._base, self._enhancement = syntax.header, syntax.base, syntax.enhancement
        base, *digests = (packet for packet in picture.packets if packet.layer == "base")
        self._before, self._after = repack([base]), repack(digests)
        self._whole = len(self._before + self._after) + picture.packets[1].size

        depths = np.arange(DEPTHS) - (0 if picture.slot.level else ANCHOR_DELAY)
        refined, high = self._enhancement.refined, self._enhancement.high
        self._low_cuts = np.clip(depths - LOW_BAND_DELAY, refined.cut, self._base.levels.cut)
        self._high_cuts = np.clip(depths, high.cut, high.deepest_cut)

    @property
    def sizes(self) -> Ints:
        """About the picture's bytes at each depth."""
        sequence, refined, high = self._sequence, self._enhancement.refined, self._enhancement.high
        coverage = low_band_coverage(sequence.grid, self._base.macroblocks)
        known_cut = self._base.levels.cut
        low_planes = write_levels(BitWriter(), sequence.tables, coverage, refined, known_cut)
        _, high_planes = write_high_bands(sequence, self._header.type, self._enhancement)
        saved = (
            cut_sizes(low_planes, known_cut, refined.cut)[self._low_cuts - refined.cut]
            + cut_sizes(high_planes, high.deepest_cut, high.cut)[self._high_cuts - high.cut]
        )
        sizes: Ints = self._whole - saved // 8
        return sizes

    def packets(self, depth: int) -> bytes:
        sequence, enhancement = self._sequence, self._enhancement
        refined = enhancement.refined.cut_at(int(self._low_cuts[depth]), sequence.grid)
        high = enhancement.high.cut_at(int(self._high_cuts[depth]), sequence.grid)
        high_bands, _ = write_high_bands(
            sequence, self._header.type, replace(enhancement, high=high)
        )
        cut = enhancement_packet(sequence, self._header, self._base, refined, high_bands)
        return self._before + cut + self._after
