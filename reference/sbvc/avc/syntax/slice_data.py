"""Reading slice_data (H.264 7.3.4): which macroblocks are skipped, and where the slice ends."""

from sbvc.avc.bits.reader import BitReader
from sbvc.avc.syntax.cabac import CabacElements
from sbvc.avc.syntax.cavlc import CavlcElements
from sbvc.avc.syntax.elements import SliceHeader, SliceType
from sbvc.avc.syntax.macroblock import NOWHERE, Macroblock, Neighbourhood
from sbvc.avc.syntax.macroblock_layer import MacroblockReader
from sbvc.avc.tools.macroblocks import MbType
from sbvc.marks import implements

#: The arithmetic decoder's last bit is the stop bit. Some encoders flush a few bits more.
_FLUSH_SLACK = 16


@implements("H.264 7.3.4")
def read_slice_data(reader: BitReader, header: SliceHeader) -> list[Macroblock]:
    """The macroblocks from first_mb_in_slice on."""
    reader.clause = "7.4.5"
    data = _SliceData(reader, header)
    if header.pps.entropy_coding_mode_flag:
        data.read_cabac()
    else:
        data.read_cavlc()
    return data.macroblocks


class _SliceData:
    def __init__(self, reader: BitReader, header: SliceHeader) -> None:
        self._reader, self._header = reader, header
        self._room = header.sps.rows * header.sps.columns - header.first_mb_in_slice
        self._may_skip = header.slice_type != SliceType.I
        self._skipped = MbType.B_SKIP if header.slice_type == SliceType.B else MbType.P_SKIP
        self._previous = Macroblock(header.qp)
        self.macroblocks: list[Macroblock] = []

    def read_cabac(self) -> None:
        reader = self._reader
        padding = -reader.position % 8
        if reader.u("cabac_alignment_one_bit", padding) != (1 << padding) - 1:
            raise reader.error("cabac_alignment_one_bit is 0", "7.4.4")
        code = CabacElements(reader, self._header)
        layer = MacroblockReader(reader, self._header, code)
        mb_skip_flag = reader.traced("mb_skip_flag", "ae(v)", code.mb_skip_flag)
        end_of_slice_flag = reader.traced("end_of_slice_flag", "ae(v)", code.engine.terminate)
        while not self.macroblocks or not end_of_slice_flag():
            qp_delta, near = self._previous.qp_delta, self._advance()
            if self._may_skip and mb_skip_flag(near):
                near.here.kind = self._skipped
            else:
                layer.read(near, qp_delta)
        if not -1 <= reader.stop - reader.position < _FLUSH_SLACK:
            raise reader.error("the NAL unit does not end with its last macroblock", "7.4.2.11")

    def read_cavlc(self) -> None:
        reader = self._reader
        layer = MacroblockReader(reader, self._header, CavlcElements(reader))
        while not self.macroblocks or reader.more_rbsp_data():
            if self._may_skip:
                run = reader.ue("mb_skip_run", self._room - len(self.macroblocks))
                for _ in range(run):
                    self._advance().here.kind = self._skipped
                if run and not reader.more_rbsp_data():
                    break
            layer.read(self._advance(), 0)
        reader.trailing_bits()

    @implements("H.264 6.4.9")
    def _advance(self) -> Neighbourhood:
        """Begin the next macroblock. Only those of this slice are available to it."""
        done, columns = self.macroblocks, self._header.sps.columns
        count = len(done)
        if count == self._room:
            raise self._reader.error("the slice goes on past the end of the picture", "7.4.4")
        has_left = (self._header.first_mb_in_slice + count) % columns > 0
        near = Neighbourhood(
            Macroblock(self._previous.qp),
            done[-1] if has_left and count else NOWHERE,
            done[-columns] if count >= columns else NOWHERE,
            done[-columns - 1] if has_left and count > columns else NOWHERE,
        )
        done.append(near.here)
        self._previous = near.here
        return near
