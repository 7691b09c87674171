"""A coded picture whose low band is not yet divided between the layers."""

from dataclasses import dataclass, replace

from sbvc.bits.writer import BitWriter
from sbvc.syntax.elements import HybridSyntax, PictureHeader, SequenceHeader, SubbandEnhancement
from sbvc.syntax.picture import (
    base_packet,
    digest_packets,
    enhancement_packet,
    write_high_bands,
    write_hybrid,
)
from sbvc.syntax.sequence_header import sequence_packet
from sbvc.tools.bit_planes import cut_sizes
from sbvc.tools.picture_order import PictureType, Slot

#: About what the framing and header of a packet take, and the digests of a picture.
PACKET_BITS = 56
DIGEST_BITS = 2 * 23 * 8


@dataclass(frozen=True)
class Packets:
    """The bytes of a picture in each layer. The base layer's come first in the stream."""

    base: bytes
    enhancement: bytes


class Draft:
    """Knows the size of each layer at any cut, closely enough to plan with."""

    def __init__(
        self,
        sequence: SequenceHeader,
        slot: Slot,
        base: HybridSyntax,
        enhancement: SubbandEnhancement,
        with_digests: bool,
    ) -> None:
        self.slot = slot
        self.base = base
        self.digests: dict[str, bytes] = {}
        self._sequence = sequence
        self._before = sequence_packet(sequence) if slot.type == PictureType.I else b""
        self._high_bands, _ = write_high_bands(sequence, slot.type, enhancement)

        writer = BitWriter()
        planes = write_hybrid(writer, sequence.tables, sequence.grid, base, 1)
        whole = 8 * len(self._before) + PACKET_BITS + len(writer)
        #: The base layer's bits at each cut.
        self.base_bits = whole - cut_sizes(planes, base.levels.deepest_cut, 0)
        self.bits = whole + PACKET_BITS + len(self._high_bands) + with_digests * DIGEST_BITS

    def packets(self, cut: int) -> Packets:
        sequence, slot, refined = self._sequence, self.slot, self.base.levels
        header = PictureHeader(slot.number % 256, slot.type, slot.b_count)
        base = replace(self.base, levels=refined.cut_at(cut, sequence.grid))
        return Packets(
            self._before + base_packet(sequence, header, base, 1),
            enhancement_packet(sequence, header, base, refined, self._high_bands)
            + digest_packets(header.number, self.digests),
        )
