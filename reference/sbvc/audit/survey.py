"""The walk that validation and traces share."""

from sbvc.bits.packets import Packet
from sbvc.syntax.elements import SequenceHeader
from sbvc.syntax.sequence_header import read_sequence_header
from sbvc.syntax.walk import Walk


class Survey(Walk):
    """Parses all that can be parsed. Unlike a decoder, it takes an enhancement layer alone."""

    def _read_sequence(self, packet: Packet) -> SequenceHeader:
        return read_sequence_header(self._reader(packet))
