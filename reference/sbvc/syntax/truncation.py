"""Cutting bit planes off the enhancement layer of one picture."""

from dataclasses import replace

import numpy as np

from sbvc.bits.packets import repack
from sbvc.bits.writer import BitWriter
from sbvc.errors import InputError
from sbvc.syntax.elements import SequenceHeader
from sbvc.syntax.events import CodedPicture
from sbvc.syntax.layer import WrittenLayer, write_layer
from sbvc.syntax.picture import enhancement_packet, write_refinement
from sbvc.tools.arrays import Ints
from sbvc.tools.bit_planes import CUTS_PER_PLANE, Levels, cut_sizes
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
        syntax, parts = picture.syntax, sequence.enhancement_layer
        if not (syntax and syntax.base and syntax.enhancement and parts):
            raise ValueError("the picture has no enhancement layer")
        if sequence.run_level:
            raise InputError(
                "the stream has run-level coding, so no bit planes can be cut; "
                "encode it with --coding bit-planes"
            )
        self._sequence, self._parts = sequence, parts
        self._header, self._base, self._enhancement = syntax.header, syntax.base, syntax.enhancement
        self._refined = syntax.refined or syntax.base.levels
        base, *digests = (packet for packet in picture.packets if packet.layer == "base")
        self._before, self._after = repack([base]), repack(digests)
        self._whole = len(self._before + self._after) + picture.packets[1].size

        depths = np.arange(DEPTHS) - (0 if picture.slot.level else ANCHOR_DELAY)
        own = self._enhancement.levels
        self._low_cuts = np.clip(depths - LOW_BAND_DELAY, self._refined.cut, self._base.levels.cut)
        self._own_cuts = np.clip(depths, own.cut, own.deepest_cut)

    @property
    def sizes(self) -> Ints:
        """About the picture's bytes at each depth."""
        refined, own = self._refined, self._enhancement.levels
        low_planes = write_refinement(BitWriter(), self._sequence, self._base, refined)
        own_planes = self._written(own).plane_sizes
        saved = (
            cut_sizes(low_planes, self._base.levels.cut, refined.cut)[self._low_cuts - refined.cut]
            + cut_sizes(own_planes, own.deepest_cut, own.cut)[self._own_cuts - own.cut]
        )
        sizes: Ints = self._whole - saved // 8
        return sizes

    def packets(self, depth: int) -> bytes:
        refined = self._refined.cut_at(int(self._low_cuts[depth]), self._sequence.base_layer.grid)
        own = self._enhancement.levels.cut_at(int(self._own_cuts[depth]), self._parts.grid)
        written = self._written(own)
        cut = enhancement_packet(self._sequence, self._header, self._base, refined, written.bits)
        return self._before + cut + self._after

    def _written(self, levels: Levels) -> WrittenLayer:
        layer = replace(self._enhancement, levels=levels)
        return write_layer(self._sequence, self._parts, layer)
