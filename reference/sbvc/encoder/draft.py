"""A coded picture whose base layer may yet give some bit planes to the enhancement layer."""

from dataclasses import dataclass, replace

from sbvc.syntax.elements import LayerSyntax, PictureHeader, SequenceHeader
from sbvc.syntax.layer import WrittenLayer, write_layer
from sbvc.syntax.picture import base_packet, digest_packets, enhancement_packet
from sbvc.syntax.sequence_header import sequence_packet
from sbvc.tools.arrays import Ints
from sbvc.tools.bit_planes import cut_sizes
from sbvc.tools.picture_order import PictureType, Slot

#: About what the framing and header of a packet take, and what a digest packet does.
PACKET_BITS = 56
DIGEST_BITS = 23 * 8


@dataclass(frozen=True)
class Layers:
    """The written layers of a picture."""

    base: WrittenLayer
    enhancement: WrittenLayer | None = None

    @property
    def bits(self) -> int:
        enhancement = len(self.enhancement.bits) + PACKET_BITS if self.enhancement else 0
        return len(self.base.bits) + PACKET_BITS + enhancement

    @property
    def top(self) -> LayerSyntax:
        """The layer that completes the picture."""
        return (self.enhancement or self.base).syntax


@dataclass(frozen=True)
class Packets:
    """The bytes of a picture in each layer. The base layer's come first in the stream."""

    base: bytes
    enhancement: bytes

    @property
    def bits(self) -> int:
        return 8 * (len(self.base) + len(self.enhancement))


def leading_bytes(sequence: SequenceHeader, slot: Slot) -> bytes:
    return sequence_packet(sequence) if slot.type == PictureType.I else b""


class Draft:
    """Knows the size of each layer at any cut, closely enough to plan with."""

    def __init__(
        self, sequence: SequenceHeader, slot: Slot, layers: Layers, digests: dict[str, bytes]
    ) -> None:
        self.slot = slot
        self.qp = float(layers.top.qp.mean())
        self._sequence = sequence
        self._digests = digests
        self._before = leading_bytes(sequence, slot)
        self._base = layers.base
        # The enhancement layer is final, so its bits are all that needs holding.
        self._enhancement = layers.enhancement.bits if layers.enhancement else None
        self.bits = 8 * len(self._before) + layers.bits + DIGEST_BITS * len(digests)
        self.base_bits = 8 * len(self._before) + PACKET_BITS + len(layers.base.bits)
        self.side_bits = self.base_bits - sum(layers.base.plane_sizes)

    def base_bits_by_cut(self) -> Ints:
        deepest = self._base.syntax.levels.deepest_cut
        return self.base_bits - cut_sizes(self._base.plane_sizes, deepest, 0)

    def packets(self, cut: int = 0, declaration: bytes = b"") -> Packets:
        """`declaration` is the picture's buffer packet, if it has one."""
        sequence, slot, base = self._sequence, self.slot, self._base
        refined = base.syntax.levels
        if cut:
            parts = sequence.base_layer
            layer = replace(base.syntax, levels=refined.cut_at(cut, parts.grid))
            base = write_layer(sequence, parts, layer)
        header = PictureHeader(slot.number % 256, slot.type, slot.b_count)
        first = self._before + base_packet(header, base.bits) + declaration
        digests = digest_packets(header.number, self._digests)
        if self._enhancement is None:
            return Packets(first + digests, b"")
        second = enhancement_packet(sequence, header, base.syntax, refined, self._enhancement)
        return Packets(first, second + digests)
