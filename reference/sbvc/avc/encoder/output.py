"""Writing coded pictures to the stream, showing them in order, and keeping the report's figures."""

from collections.abc import Callable
from typing import BinaryIO

from sbvc.avc.encoder.layer import CodedPicture
from sbvc.avc.encoder.layers import Layered
from sbvc.avc.syntax.extension import MD5_SIZE, Header
from sbvc.avc.syntax.extension_writer import StreamWriter
from sbvc.decoder.output import crop, digest
from sbvc.encoder.ledger import Ledger
from sbvc.encoder.order import Task
from sbvc.encoder.report import PictureReport, Report
from sbvc.video.picture import Picture, VideoFormat

#: The usual bytes of start codes, checks and other fields.
_AROUND_SLICE, _AROUND_SETS = 12, 48


class Output:
    """Takes pictures in coding order. `bits` counts those written so far."""

    def __init__(
        self, file: BinaryIO, header: Header, md5: bool, show: Callable[[Picture], None] | None
    ) -> None:
        self._stream = StreamWriter(file.write, header)
        self._header, self._md5, self._show = header, md5, show
        self._ledger = Ledger()
        self._waiting: dict[int, Picture] = {}

    @property
    def bits(self) -> int:
        return 8 * self._stream.length

    def expected_bits(self, layered: Layered) -> int:
        """About what `write` would add."""
        around = _AROUND_SLICE + self._md5 * MD5_SIZE
        bits = sum(each.bits + 8 * around for each in layered.coded)
        sets = self._header.parameter_sets
        header = _AROUND_SETS + sum(map(len, sets + sets[:2])) + len(self._header.format.tags)
        return bits + 8 * header * layered.coded[0].sent.is_idr

    def _digest(self, coded: CodedPicture, video: VideoFormat) -> bytes:
        return digest(crop(coded.decoded.planes, video)) if self._md5 else b""

    def write(self, task: Task, layered: Layered) -> None:
        number, header = task.slot.number, self._header
        base, enhancement, base_size = layered.base, layered.enhancement, 0
        if base is not None:
            base_size = self._stream.base(
                number, base.syntax, self._digest(base, header.base_format)
            )
        size = base_size
        if enhancement is not None:
            md5, sent = self._digest(enhancement, header.format), [enhancement.sent]
            size += self._stream.enhancement(number, enhancement.syntax, bool(base), md5, sent)
        full = layered.coded[-1]
        self._waiting[number] = picture = crop(full.decoded.planes, header.format)
        quality = self._ledger.measure(task.picture[0], picture[0])
        self._ledger.pictures.append(
            PictureReport(
                number, task.slot.type.name, 8 * size, 8 * base_size, full.sent.qp, quality, False
            )
        )
        while (due := len(self._ledger.pictures) - len(self._waiting)) in self._waiting:
            picture = self._waiting.pop(due)
            if self._show is not None:
                self._show(picture)

    def finish(self) -> Report:
        self._stream.finish(self._ledger.final_count())
        return self._ledger.report(self._stream.size, self._header.format.pictures_per_second)
