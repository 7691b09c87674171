"""From reference indices and vector differences to the motion of every block (H.264 8.4.1)."""

from collections.abc import Sequence

import numpy as np

from sbvc.avc.syntax.picture import PictureSyntax
from sbvc.avc.tools.direct import colocated, spatial_direct, stands_still, temporal_direct
from sbvc.avc.tools.macroblocks import (
    PARTITIONS,
    SUB_PARTITIONS,
    MbType,
    Partition,
    SubType,
    by_macroblock,
    is_intra,
)
from sbvc.avc.tools.references import UNUSED, Motion, ReferenceLists, no_motion
from sbvc.avc.tools.vectors import NO_MOTION, WHOLE, VectorField
from sbvc.errors import StreamError
from sbvc.marks import implements
from sbvc.tools.arrays import Ints

_MAX_VECTOR = 1 << 15
_QUARTERS = PARTITIONS[MbType.INTER_8X8]


@implements("H.264 8.4.1")
def derive_motion(picture: PictureSyntax, lists: Sequence[ReferenceLists], poc: int) -> Motion:
    """`lists` has the reference lists of each slice; `poc` is the picture's order count."""
    motion = no_motion(*picture.mb_type.shape)
    for index, slice_lists in enumerate(lists):
        if not slice_lists[0]:
            continue
        derivation = _SliceMotion(picture, index, slice_lists, poc)
        rows = np.s_[4 * derivation.rows.start : 4 * derivation.rows.stop]
        for which, field in enumerate(derivation.run()):
            cells = field.to_array()
            ref_idx, vectors = cells[..., 0], cells[..., 1:]
            used = ref_idx >= 0
            keys = [UNUSED if entry is None else entry.key for entry in slice_lists[which]]
            block_keys = np.array([*keys, UNUSED]).take(ref_idx, mode="clip")
            if (used & (block_keys == UNUSED)).any():
                raise StreamError("H.264 8.4.2.1", "a block refers to a picture that is missing")
            if np.abs(vectors).max() >= _MAX_VECTOR:
                raise StreamError("H.264 A.3.1", "a vector is longer than any level allows")
            np.copyto(motion.ref_idx[which, rows], ref_idx, where=used)
            np.copyto(motion.keys[which, rows], block_keys, where=used)
            motion.vectors[which, rows] += vectors
    return motion


class _SliceMotion:
    """The derivation for one slice. (row, column) is the macroblock at hand."""

    def __init__(self, picture: PictureSyntax, index: int, lists: ReferenceLists, poc: int) -> None:
        self._picture = picture
        self._addresses = picture.addresses(index)
        columns = picture.sps.columns
        self.rows = range(self._addresses[0] // columns, self._addresses[-1] // columns + 1)
        self._fields = [VectorField(self.rows, columns) for each in lists if each]
        self._is_spatial = picture.slices[index].direct_spatial_mv_pred_flag
        self._row = self._column = 0
        if lists[1]:
            self._direct = self._prepare_direct(lists, poc)

    def _prepare_direct(self, lists: ReferenceLists, poc: int) -> Ints:
        """By macroblock and block: colZeroFlag, or in temporal prediction the cells by list."""
        sps, first = self._picture.sps, lists[1][0]
        if first is None:
            raise StreamError("H.264 8.4.1.2.1", "the first picture of list 1 is missing")
        blocks = colocated(first, self.rows, sps.columns, sps.direct_8x8_inference_flag)
        if self._is_spatial:
            return by_macroblock(stands_still(first, blocks), 4)
        return by_macroblock(np.moveaxis(temporal_direct(poc, lists[0], first, blocks), 0, 2), 4)

    def run(self) -> list[VectorField]:
        picture, fields, addresses = self._picture, self._fields, self._addresses
        types = picture.mb_type.ravel()[addresses.start : addresses.stop]
        columns = picture.sps.columns
        for address, kind, intra in zip(addresses, types.tolist(), is_intra(types), strict=True):
            self._row, self._column = divmod(address, columns)
            for field in fields:
                field.move_to(self._row, self._column)
            if intra:
                for field in fields:
                    field.store(WHOLE, NO_MOTION)
            elif kind == MbType.P_SKIP:
                fields[0].store(WHOLE, fields[0].skipped())
            elif kind in (MbType.B_SKIP, MbType.B_DIRECT):
                self._predict_directly(WHOLE)
            elif kind == MbType.INTER_8X8:
                self._predict_quarters()
            else:
                for partition in PARTITIONS[kind]:
                    self._add_difference(partition)
        return fields

    def _predict_quarters(self) -> None:
        for quarter in _QUARTERS:
            top, left = quarter[:2]
            kind = self._picture.sub_type.item(
                2 * self._row + top // 2, 2 * self._column + left // 2
            )
            if kind == SubType.DIRECT:
                self._predict_directly(quarter)
            else:
                for y, x, height, width in SUB_PARTITIONS[kind]:
                    self._add_difference((top + y, left + x, height, width))

    def _add_difference(self, partition: Partition) -> None:
        y, x = 4 * self._row + partition[0], 4 * self._column + partition[1]
        mvd = self._picture.mvd
        for which, field in enumerate(self._fields):
            ref_idx = self._picture.ref_idx.item(which, y >> 1, x >> 1)
            cell = NO_MOTION
            if ref_idx >= 0:
                mvp_x, mvp_y = field.predict(partition, ref_idx)
                cell = ref_idx, mvp_x + mvd.item(which, y, x, 0), mvp_y + mvd.item(which, y, x, 1)
            field.store(partition, cell)

    @implements("H.264 8.4.1.2")
    def _predict_directly(self, part: Partition) -> None:
        direct = self._direct[self._row - self.rows.start, self._column].tolist()
        top, left, height, width = part
        size = 2 if self._picture.sps.direct_8x8_inference_flag else 1
        blocks = [
            (y, x, size, size)
            for y in range(top, top + height, size)
            for x in range(left, left + width, size)
        ]
        choices = spatial_direct(self._fields) if self._is_spatial else None
        for which, field in enumerate(self._fields):
            if choices is None:
                cells = [tuple(direct[y][x][which]) for y, x, _, _ in blocks]
            else:
                cells = [choices[which][direct[y][x]] for y, x, _, _ in blocks]
            if len(set(cells)) == 1:
                field.store(part, cells[0])
            else:
                for block, cell in zip(blocks, cells, strict=True):
                    field.store(block, cell)
