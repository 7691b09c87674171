"""Writing coded pictures to the stream, and keeping the figures for the report."""

import math
from typing import BinaryIO

from sbvc.encoder.buffer import Buffer
from sbvc.encoder.draft import Packets
from sbvc.encoder.ledger import Ledger
from sbvc.encoder.order import Task
from sbvc.encoder.report import PictureReport, Report
from sbvc.syntax.elements import SequenceHeader
from sbvc.syntax.picture import end_packet
from sbvc.tools.picture_order import PictureType, Slot
from sbvc.video.interlace import FIRST_ROWS
from sbvc.video.picture import Picture


class StreamOutput:
    """Pictures are measured when they are coded, and written some time later."""

    def __init__(self, file: BinaryIO, sequence: SequenceHeader, buffer: Buffer | None) -> None:
        self._buffer = buffer
        self._file = file
        self._sequence = sequence
        self._ledger = Ledger()
        self._psnr: dict[int, float] = {}

    def measure(self, task: Task, reconstruction: Picture) -> None:
        """At field rate, only the lines that are output count."""
        lines = slice(None)
        if self._sequence.field_rate:
            first_row = FIRST_ROWS[self._sequence.format.field_order]
            row = (first_row + task.slot.number) % 2
            own = (self._sequence.format.height + 1 - row) // 2
            lines = slice(own) if self._sequence.codes_fields else slice(row, None, 2)
        source = task.picture[0][lines]
        self._psnr[task.slot.number] = self._ledger.measure(source, reconstruction[0][lines])

    def write(self, slot: Slot, qp: float, packets: Packets) -> None:
        """A skipped picture counts as a P picture."""
        self._file.write(packets.base + packets.enhancement)
        skipped = slot.type == PictureType.SKIPPED
        if self._buffer is not None:
            self._buffer.enter(packets.bits)
        self._ledger.pictures.append(
            PictureReport(
                number=slot.number,
                type="P" if skipped else slot.type.name,
                bits=packets.bits,
                base_bits=8 * len(packets.base),
                qp=qp,
                psnr_y=self._psnr.pop(slot.number),
                skipped=skipped,
                buffer_bits=None if self._buffer is None else math.ceil(self._buffer.fullness),
            )
        )

    def finish(self) -> Report:
        end = end_packet(self._ledger.final_count() - 1)
        self._file.write(end)
        size = len(end) + sum(picture.bits for picture in self._ledger.pictures) // 8
        return self._ledger.report(size, self._sequence.coded_rate)
