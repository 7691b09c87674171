"""From the arrays of a picture to the bins of its slice data (H.264 7.3.4 and 7.3.5)."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from sbvc.avc.bits.cabac_encoder import TERMINATE
from sbvc.avc.syntax import bins
from sbvc.avc.syntax.elements import SliceHeader, SliceType
from sbvc.avc.syntax.picture import DC_4X4, PictureSyntax
from sbvc.avc.tools.macroblocks import (
    BLOCK_ORDER,
    PARTITIONS,
    SUB_PARTITIONS,
    MbType,
    SubType,
    available_neighbours,
    by_macroblock,
    is_intra,
)
from sbvc.avc.tools.tables import ZIGZAG
from sbvc.marks import implements
from sbvc.tools.arrays import Ints, enlarge, from_blocks

_BLOCKS = [4 * y + x for y, x in BLOCK_ORDER]


@dataclass(frozen=True)
class SliceData:
    """The bins of so many macroblocks, and the samples of those that are I_PCM."""

    bins: list[int]
    samples: list[bytes]
    macroblocks: int


def _listed(grid: Ints, size: int) -> Ints:
    """(macroblocks, size * size, ...), both in raster order."""
    return by_macroblock(grid, size).reshape(-1, size * size, *grid.shape[2:])


class MacroblockWriter:
    """Since the whole picture is known, the contexts that neighbours select are found at once."""

    def __init__(self, picture: PictureSyntax) -> None:
        self._picture = picture
        self._available = available_neighbours(picture.slice_index)
        kind = picture.mb_type
        self._intra, self._pcm = is_intra(kind), kind == MbType.I_PCM
        skipped = (kind == MbType.P_SKIP) | (kind == MbType.B_SKIP)
        self._skip_increments = self._count(~skipped)
        self._type_increments = {
            SliceType.I: self._count(kind != MbType.I_4X4),
            SliceType.P: [0] * kind.size,
            SliceType.B: self._count(~skipped & (kind != MbType.B_DIRECT)),
        }
        self._chroma_mode_increments = self._count(picture.intra_chroma_mode > 0)
        patterns = self._neighbours(np.where(self._pcm, 47, picture.cbp), 15)
        self._neighbour_patterns = np.stack(patterns, axis=-1).reshape(-1, 2).tolist()
        self._prepare_prediction()
        self._prepare_levels()

    def _neighbours(self, grid: Ints, absent: Ints | int) -> tuple[Ints, Ints]:
        """The entries to the left and above, or `absent` where those are not available."""
        size = len(grid) // len(self._intra)
        has_left, has_above = (enlarge(each, size, size) for each in self._available[:2])
        has_left |= np.arange(grid.shape[1]) % size > 0
        has_above |= np.arange(len(grid))[:, None] % size > 0
        return (
            np.where(has_left, np.roll(grid, 1, axis=1), absent),
            np.where(has_above, np.roll(grid, 1, axis=0), absent),
        )

    def _count(self, flags: Ints) -> Any:
        return np.add(*self._neighbours(flags, 0)).ravel().tolist()

    @implements("H.264 9.3.3.1.1.6", "H.264 9.3.3.1.1.7")
    def _prepare_prediction(self) -> None:
        picture = self._picture
        self._refs, self._differences = [], []
        for refs, differences in zip(picture.ref_idx, picture.mvd, strict=True):
            left, above = self._neighbours(refs > 0, 0)
            self._refs.append(_listed(np.stack([left + 2 * above, refs], axis=-1), 2))
            sums = np.stack(
                [np.add(*self._neighbours(abs(differences[..., n]), 0)) for n in (0, 1)], axis=-1
            )
            increments = (sums > 2).astype(int) + (sums > 32)
            self._differences.append(_listed(np.stack([increments, differences], axis=-1), 4))
        self._sub_types = _listed(picture.sub_type, 2).tolist()
        constrained = np.array([each.pps.constrained_intra_pred_flag for each in picture.slices])
        unusable = enlarge(constrained[picture.slice_index] & ~self._intra, 4, 4)
        least = np.minimum(*self._neighbours(np.where(unusable, -1, picture.intra_4x4_mode), -1))
        predicted = np.where(least < 0, DC_4X4, least)
        self._modes = _listed(np.stack([predicted, picture.intra_4x4_mode], axis=-1), 4)

    @implements("H.264 9.3.3.1.1.9")
    def _block_increments(self, levels: Ints) -> Any:
        """For a grid of blocks whose levels lie along the further axes."""
        coded = np.count_nonzero(levels.reshape(*levels.shape[:2], -1), axis=2) > 0
        size = len(coded) // len(self._intra)
        intra, pcm = (enlarge(each, size, size) for each in (self._intra, self._pcm))
        left, above = self._neighbours(coded | pcm, intra)
        return _listed(left + 2 * above, size).tolist()

    def _prepare_levels(self) -> None:
        picture, increments = self._picture, self._block_increments
        whole = enlarge(picture.mb_type == MbType.I_16X16, 4, 4)
        scanned = picture.luma.reshape(*whole.shape, 16)[..., ZIGZAG]
        self._luma = _listed(scanned, 4)
        self._luma_dc_increments = increments(by_macroblock(scanned[..., 0] * whole, 4))
        self._luma_increments = increments(scanned * (np.arange(16) >= whole[..., None]))
        self._chroma = []
        for plane in picture.chroma:
            scanned = plane.reshape(*plane.shape[:2], 16)[..., ZIGZAG]
            dc, ac = by_macroblock(scanned[..., 0], 2), scanned[..., 1:]
            self._chroma.append((_listed(scanned, 2), increments(dc), increments(ac)))

    @implements("H.264 7.3.4")
    def slice_data(self, index: int) -> SliceData:
        picture = self._picture
        header, out, samples = picture.slices[index], [], []
        qp, delta = header.qp, 0
        for address in picture.addresses(index):
            kind, cbp = picture.mb_type.item(address), picture.cbp.item(address)
            is_skipped = kind in (MbType.P_SKIP, MbType.B_SKIP)
            had_delta, delta = delta != 0, 0
            if header.slice_type != SliceType.I:
                context = bins.SKIP[header.slice_type] + self._skip_increments[address]
                out.append(2 * context + is_skipped)
            if not is_skipped:
                for element in self._prediction(header, address, kind, cbp):
                    out += element
            if kind == MbType.I_PCM:
                samples.append(self._samples(address))
            elif cbp or kind == MbType.I_16X16:
                delta = (picture.qp.item(address) - qp + 26) % 52 - 26
                qp = picture.qp.item(address)
                out += bins.qp_delta(had_delta, delta)
                for block in self._residual(address, kind, cbp):
                    out += bins.residual_block(*block)
            out.append(2 * TERMINATE)
        out[-1] += 1
        return SliceData(out, samples, len(picture.addresses(index)))

    def _samples(self, address: int) -> bytes:
        place = divmod(address, self._picture.sps.columns)
        blocks = [by_macroblock(self._picture.luma, 4)[place]]
        blocks += [by_macroblock(plane, 2)[place] for plane in self._picture.chroma]
        return b"".join(from_blocks(each).astype(np.uint8).tobytes() for each in blocks)

    @implements("H.264 7.3.5")
    def _prediction(
        self, header: SliceHeader, address: int, kind: int, cbp: int
    ) -> Iterator[bins.Bins]:
        """From mb_type to coded_block_pattern."""
        picture, increment = self._picture, self._type_increments[header.slice_type][address]
        if kind > MbType.I_PCM:
            yield from self._motion(header, address, kind, increment)
        else:
            mode = picture.intra_16x16_mode.item(address)
            yield bins.intra_type(header.slice_type, increment, kind, cbp, mode)
        if kind == MbType.I_4X4:
            for predicted, mode in self._modes[address, _BLOCKS].tolist():
                yield bins.intra_4x4_mode(predicted, mode)
        if kind < MbType.I_PCM:
            mode = picture.intra_chroma_mode.item(address)
            yield bins.intra_chroma_mode(self._chroma_mode_increments[address], mode)
        if kind not in (MbType.I_16X16, MbType.I_PCM):
            left, above = self._neighbour_patterns[address]
            yield bins.luma_pattern(left & 15, above & 15, cbp & 15)
            yield bins.chroma_pattern(left >> 4, above >> 4, cbp >> 4)

    @implements("H.264 7.3.5.1", "H.264 7.3.5.2")
    def _motion(
        self, header: SliceHeader, address: int, kind: int, increment: int
    ) -> Iterator[bins.Bins]:
        refs = [each[address].tolist() for each in self._refs]
        lists = [(a >= 0) + 2 * (b >= 0) for (_, a), (_, b) in zip(*refs, strict=True)]
        yield bins.inter_type(header.slice_type, increment, kind, lists[0], lists[3])
        parts = []
        for y, x, _, _ in PARTITIONS.get(kind, ()):
            quarter, sub = y + x // 2, int(SubType.SUB_8X8)
            if kind == MbType.INTER_8X8:
                sub = self._sub_types[address][quarter]
                yield bins.sub_type(header.slice_type, sub, lists[quarter])
            blocks = [4 * (y + v) + x + u for v, u, _, _ in SUB_PARTITIONS.get(sub, ())]
            parts.append((quarter, blocks))
        used = [[part for part in parts if lists[part[0]] >> n & 1] for n in (0, 1)]
        for n in (0, 1):
            if header.num_ref_idx_active[n] > 1:
                yield from (bins.ref_idx(*refs[n][quarter]) for quarter, _ in used[n])
        for n in (0, 1):
            for block in (block for _, blocks in used[n] for block in blocks):
                across, down = self._differences[n][address, block].tolist()
                yield bins.mvd(0, *across) + bins.mvd(1, *down)

    @implements("H.264 7.3.5.3")
    def _residual(self, address: int, kind: int, cbp: int) -> Iterator[tuple[int, int, list[int]]]:
        """The category, ctxIdxInc and levels of each block that is sent."""
        luma, category, first = self._luma[address].tolist(), bins.LUMA, 0
        if kind == MbType.I_16X16:
            dc = self._luma[address, ZIGZAG, 0].tolist()
            yield bins.LUMA_DC, self._luma_dc_increments[address][0], dc
            category, first = bins.LUMA_AC, 1
        for n, block in enumerate(_BLOCKS):
            if cbp >> n // 4 & 1:
                yield category, self._luma_increments[address][block], luma[block][first:]
        for levels, increments, _ in self._chroma if cbp >= 16 else ():
            yield bins.CHROMA_DC, increments[address][0], levels[address, :, 0].tolist()
        for levels, _, increments in self._chroma if cbp >= 32 else ():
            for increment, block in zip(increments[address], levels[address].tolist(), strict=True):
                yield bins.CHROMA_AC, increment, block[1:]
