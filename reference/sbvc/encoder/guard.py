"""Holding each picture to the buffer, whatever its rate control has proposed."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from sbvc.encoder.aims import GREATEST_SCALE
from sbvc.encoder.buffer import Buffer
from sbvc.encoder.coder import Coded, Coder
from sbvc.encoder.draft import Packets
from sbvc.encoder.order import Task
from sbvc.encoder.split import Splitter
from sbvc.encoder.steering import Proposal
from sbvc.syntax.buffer import MAX_DECLARED, Declaration, buffer_packet, fullness_after
from sbvc.syntax.elements import PictureHeader
from sbvc.syntax.picture import base_packet
from sbvc.tools.picture_order import PictureType

#: Each further try is at least so much coarser than the one before, times its number.
LEAST_STEP = 0.08
#: No buffer packet is longer.
DECLARATION_BITS = 22 * 8


@dataclass(frozen=True)
class Fitted:
    """A picture as it goes into the stream. A skipped one has neither proposal nor coding."""

    packets: Packets
    proposal: Proposal | None = None
    coded: Coded | None = None


class Guard:
    """A picture that is too large is coded again more coarsely, and at last skipped.

    Where even that is not enough, the stream declares a larger buffer while it needs one.
    """

    def __init__(self, buffer: Buffer, coder: Coder, splitter: Splitter) -> None:
        self._buffer = buffer
        self._coder = coder
        self._splitter = splitter
        self._declared: Declaration | None = None
        #: The first picture that needed a larger buffer, and a rate at which none would have.
        self._first_overflow: int | None = None
        self._needed_rate = 0
        self._run_bits = self._run_pictures = 0

    def fit(self, task: Task, proposal: Proposal | None) -> Fitted:
        """`proposal` is None if the picture is to be skipped."""
        buffer = self._buffer
        declared = Declaration(buffer.rate, buffer.size)
        proposal, coded = self._shrunk(task, proposal, declared)
        packets = self._packets(task, coded, declared)
        needed = math.ceil(
            fullness_after(buffer.fullness, packets.bits, buffer.rate, buffer.period)
        )
        self._watch(task, packets.bits, needed > declared.size)
        if needed > declared.size:
            earlier = self._declared.size if self._declared else 0
            needed += DECLARATION_BITS
            declared = replace(declared, size=min(max(needed, earlier), MAX_DECLARED))
            packets = self._packets(task, coded, declared)
        self._declared = declared
        self._splitter.count(packets)
        return Fitted(packets, proposal, coded)

    def misses(self) -> Iterator[str]:
        if self._first_overflow is not None:
            yield (
                f"the buffer of {self._buffer.seconds:g} s cannot be kept at picture "
                f"{self._first_overflow}, so the stream declares a larger one there; "
                f"the nearest rate that keeps it is about {self._needed_rate} bit/s"
            )

    def _shrunk(
        self, task: Task, proposal: Proposal | None, declared: Declaration
    ) -> tuple[Proposal | None, Coded | None]:
        room, tries = self._buffer.room, 0
        while proposal is not None:
            task, slot = proposal.task, proposal.task.slot
            coded = self._coder.finish(task, proposal.prepared, proposal.layers)
            bits = self._packets(task, coded, declared).bits
            if bits <= room:
                return proposal, coded
            tries += 1
            if proposal.aims.whole.scale < GREATEST_SCALE:
                factor = min(bits / max(room, 1), 8) * (1 + LEAST_STEP * tries)
                proposal = proposal.coarser(self._coder, task, factor)
            elif slot.type == PictureType.I and slot.number > 0:
                predicted = replace(task, slot=replace(slot, type=PictureType.P))
                proposal = proposal.coarser(self._coder, predicted, 1)
            elif slot.type == PictureType.P and slot.b_count == 0:
                proposal = None
            else:
                return proposal, coded
        return None, None

    def _packets(self, task: Task, coded: Coded | None, declared: Declaration) -> Packets:
        number = task.slot.number
        is_intra = coded is not None and coded.draft.slot.type == PictureType.I
        is_due = is_intra or declared != self._declared
        declaration = buffer_packet(number, declared) if is_due else b""
        if coded is None:
            header = PictureHeader(number % 256, PictureType.SKIPPED)
            return Packets(base_packet(header, None) + declaration, b"")
        return coded.draft.packets(self._splitter.cut_alone(coded.draft), declaration)

    def _watch(self, task: Task, bits: int, overflows: bool) -> None:
        """Find the rate at which each run of overflowing pictures would fit an empty buffer."""
        self._run_bits = overflows * (self._run_bits + bits)
        self._run_pictures = overflows * (self._run_pictures + 1)
        if overflows:
            seconds = (self._buffer.seconds or 0) + self._run_pictures * self._buffer.period
            needed = math.ceil((self._run_bits + DECLARATION_BITS) / seconds)
            self._needed_rate = max(self._needed_rate, needed, self._buffer.rate + 1)
            if self._first_overflow is None:
                self._first_overflow = task.slot.number
