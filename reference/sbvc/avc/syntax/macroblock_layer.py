"""Reading macroblock_layer (H.264 7.3.5) with either entropy code."""

from collections.abc import Callable, Sequence
from functools import cache

from sbvc.avc.bits.reader import Arguments, BitReader
from sbvc.avc.syntax import macroblock as blocks
from sbvc.avc.syntax.cabac import CabacElements
from sbvc.avc.syntax.cavlc import CavlcElements
from sbvc.avc.syntax.elements import SliceHeader
from sbvc.avc.syntax.macroblock import ADJACENT_BLOCKS, NOWHERE, Macroblock, Neighbourhood
from sbvc.avc.syntax.macroblock_types import MB_TYPES, SUB_MB_TYPES, TypeRow
from sbvc.avc.syntax.picture import DC_4X4
from sbvc.avc.tools.intra import ABOVE, CORNER, LEFT, NEEDS_4X4, NEEDS_16X16, NEEDS_CHROMA
from sbvc.avc.tools.macroblocks import (
    BLOCK_ORDER,
    PARTITIONS,
    SUB_PARTITIONS,
    MbType,
    Partition,
    SubType,
)
from sbvc.marks import implements

_MAX_MVD = (1 << 15) - 1


class MacroblockReader:
    """Reads the macroblocks of one slice that are not skipped."""

    def __init__(
        self, reader: BitReader, header: SliceHeader, code: CabacElements | CavlcElements
    ) -> None:
        self._reader, self._header, self._code = reader, header, code

        def element(
            name: str, descriptor: str, read: Callable[Arguments, int]
        ) -> Callable[Arguments, int]:
            is_cabac = header.pps.entropy_coding_mode_flag
            return reader.traced(name, "ae(v)" if is_cabac else descriptor, read)

        self._mb_type = element("mb_type", "ue(v)", code.mb_type)
        self._sub_mb_type = element("sub_mb_type", "ue(v)", code.sub_mb_type)
        self._ref_idx = [element(f"ref_idx_l{which}", "te(v)", code.ref_idx) for which in (0, 1)]
        self._mvd = [element(f"mvd_l{which}", "se(v)", code.mvd) for which in (0, 1)]
        self._is_predicted_mode = element(
            "prev_intra4x4_pred_mode_flag", "u(1)", code.prev_intra4x4_pred_mode_flag
        )
        self._other_mode = element("rem_intra4x4_pred_mode", "u(3)", code.rem_intra4x4_pred_mode)
        self._chroma_mode = element("intra_chroma_pred_mode", "ue(v)", code.intra_chroma_pred_mode)
        self._pattern = element("coded_block_pattern", "me(v)", code.coded_block_pattern)
        self._qp_delta = element("mb_qp_delta", "se(v)", code.mb_qp_delta)

    @implements("H.264 7.3.5")
    def read(self, near: Neighbourhood, previous_qp_delta: int) -> None:
        """Fill in `near.here`, which comes with the QP of the macroblock before it."""
        here, within = near.here, self._reader.within
        types = MB_TYPES[self._header.slice_type]
        row = types[within("mb_type", self._mb_type(near), 0, len(types) - 1)]
        here.kind, here.intra_16x16_mode, here.cbp = row.kind, row.intra_16x16_mode, row.cbp
        if row.kind == MbType.I_PCM:
            self._read_pcm(here)
            return
        if row.kind < MbType.I_PCM:
            self._read_intra_modes(near)
        elif row.kind != MbType.B_DIRECT:
            self._read_motion(near, row)
        is_16x16 = row.kind == MbType.I_16X16
        if not is_16x16:
            here.cbp = self._pattern(near)
        if here.cbp or is_16x16:
            here.qp_delta = within("mb_qp_delta", self._qp_delta(previous_qp_delta), -26, 25)
            here.qp = (here.qp + here.qp_delta) % 52
            for block in _coded_blocks(here.cbp, is_16x16):
                self._code.residual_block(near, block)

    def _read_pcm(self, here: Macroblock) -> None:
        reader = self._reader
        reader.u("pcm_alignment_zero_bit", -reader.position % 8)
        for index, place in enumerate(blocks.PCM_PLACES):
            name = "pcm_sample_luma" if index < 256 else "pcm_sample_chroma"
            here.levels[place] = reader.u(name, 8)
        # To its neighbours, every block of it is coded and full.
        here.cbp, here.counts = 47, [16] * blocks.ALL_BLOCKS
        if isinstance(self._code, CabacElements):
            self._code.engine.start()

    @implements("H.264 7.3.5.1", "H.264 8.3.1.1")
    def _read_intra_modes(self, near: Neighbourhood) -> None:
        here, constrained = near.here, self._header.pps.constrained_intra_pred_flag
        usable = [
            each is not NOWHERE and not (constrained and each.kind > MbType.I_PCM) for each in near
        ]
        has = LEFT * usable[1] | ABOVE * usable[2] | CORNER * usable[3]
        lacks = 0
        if here.kind == MbType.I_16X16:
            lacks = NEEDS_16X16[here.intra_16x16_mode] & ~has
        else:
            for y, x in BLOCK_ORDER:
                (left, a), (above, b) = ADJACENT_BLOCKS[4 * y + x]
                mode = DC_4X4
                if usable[left] and usable[above]:
                    mode = min(near[left].intra_4x4_modes[a], near[above].intra_4x4_modes[b])
                if not self._is_predicted_mode():
                    other = self._other_mode()
                    mode = other + (other >= mode)
                here.intra_4x4_modes[4 * y + x] = mode
                inside = (LEFT | CORNER if x else 0) | (ABOVE | CORNER if y else 0)
                lacks |= NEEDS_4X4[mode] & ~(has | inside)
        mode = self._reader.within("intra_chroma_pred_mode", self._chroma_mode(near), 0, 3)
        here.intra_chroma_mode = mode
        if lacks or NEEDS_CHROMA[mode] & ~has:
            raise self._reader.error("an intra mode needs samples that are not available", "8.3")

    @implements("H.264 7.3.5.1", "H.264 7.3.5.2")
    def _read_motion(self, near: Neighbourhood, row: TypeRow) -> None:
        parts, lists = PARTITIONS[row.kind], row.lists
        shapes: Sequence[int | None] = [None] * len(parts)
        if row.kind == MbType.INTER_8X8:
            types = SUB_MB_TYPES[self._header.slice_type]
            numbers = [
                self._reader.within("sub_mb_type", self._sub_mb_type(), 0, len(types) - 1)
                for _ in parts
            ]
            shapes = near.here.sub_types = [types[number][0] for number in numbers]
            lists = tuple(types[number][1] for number in numbers)
        sent = [
            (which, part, shape)
            for which in (0, 1)
            for part, shape, used in zip(parts, shapes, lists, strict=True)
            if used >> which & 1
        ]
        for which, part, _ in sent:
            quarters, most = _quarters_of(part), self._header.num_ref_idx_active[which] - 1
            index = 0
            if most and row.sends_ref_idx:
                index = self._ref_idx[which](near, which, quarters[0], most)
                self._reader.within("ref_idx", index, 0, most)
            for quarter in quarters:
                near.here.ref_idx[4 * which + quarter] = index
        for which, part, shape in sent:
            for covered in _blocks_of(part, shape):
                self._read_mvd(near, which, covered)

    def _read_mvd(self, near: Neighbourhood, which: int, covered: tuple[int, ...]) -> None:
        for component in (0, 1):
            if value := self._mvd[which](near, which, component, covered[0]):
                self._reader.within("mvd", value, -_MAX_MVD - 1, _MAX_MVD)
                mvd, start = near.here.mvd, 32 * which + 16 * component
                for block in covered:
                    mvd[start + block] = value


@cache
def _quarters_of(part: Partition) -> tuple[int, ...]:
    top, left, height, width = (each // 2 for each in part)
    return tuple(2 * y + x for y in range(top, top + height) for x in range(left, left + width))


@cache
def _blocks_of(part: Partition, shape: SubType | None) -> tuple[tuple[int, ...], ...]:
    """For each vector of a partition, the 4x4 blocks that it covers."""
    top, left, *size = part
    pieces = [(0, 0, *size)] if shape is None else SUB_PARTITIONS[shape]
    return tuple(
        tuple(4 * (top + y + i) + left + x + j for i in range(height) for j in range(width))
        for y, x, height, width in pieces
    )


@cache
@implements("H.264 7.3.5.3")
def _coded_blocks(cbp: int, is_16x16: bool) -> tuple[blocks.Block, ...]:
    """The blocks that residual() reads, in order."""
    luma = blocks.LUMA_AC if is_16x16 else blocks.LUMA
    return (
        *([blocks.LUMA_DC] if is_16x16 else []),
        *(block for index, block in enumerate(luma) if cbp >> (index // 4) & 1),
        *(blocks.CHROMA_DC if cbp >= 16 else ()),
        *(blocks.CHROMA_AC if cbp >= 32 else ()),
    )
