"""Coding the pictures of one layer, each as one slice."""

import math
from dataclasses import dataclass, replace

import numpy as np

from sbvc.avc.decoder.layer import crop
from sbvc.avc.decoder.reconstruct import Reconstruction, reconstruct
from sbvc.avc.encoder import tuning
from sbvc.avc.encoder.decisions import Decisions
from sbvc.avc.encoder.inter import Found, InterCoder
from sbvc.avc.encoder.memory import Memory
from sbvc.avc.encoder.parameters import Level
from sbvc.avc.encoder.partitions import Prices
from sbvc.avc.encoder.prediction import Predictor
from sbvc.avc.encoder.rates import UNIT, Rates, count_bins
from sbvc.avc.encoder.residual import ResidualCoder
from sbvc.avc.encoder.search import Search
from sbvc.avc.syntax.elements import Pps, SliceHeader, Sps
from sbvc.avc.syntax.extension import data_header
from sbvc.avc.syntax.macroblock_writer import MacroblockWriter
from sbvc.avc.syntax.picture import PictureSyntax
from sbvc.avc.syntax.slice_writer import slice_rbsp
from sbvc.avc.tools.direct import colocated, stands_still
from sbvc.avc.tools.inter_layer import EXTRA_ENTRIES, Up, with_inter_layer
from sbvc.avc.tools.interpolation import Interpolator
from sbvc.avc.tools.references import ReferenceLists
from sbvc.tools.arrays import Ints, Planes, extend_edges
from sbvc.tools.picture_order import PictureType, Slot
from sbvc.video.picture import Picture


@dataclass(frozen=True)
class CodedPicture:
    """`sent` is the slice's header; `syntax` has the one under which its data are coded."""

    slot: Slot
    sent: SliceHeader
    syntax: PictureSyntax
    bits: int
    bin_counts: Ints
    decoded: Reconstruction

    @property
    def picture(self) -> Picture:
        return crop(self.decoded.planes, self.sent.sps)


class LayerCoder:
    """`code` changes nothing, so that a picture can be tried again; `keep` moves on."""

    def __init__(
        self, sps: Sps, level: Level, pps: Pps, spacing: int, refs: int, effort: tuning.Effort
    ) -> None:
        self.sps, self.pps = sps, pps
        self._level, self._effort = level, effort
        self._memory = Memory(sps, pps, spacing, refs)
        self._bin_counts: dict[tuning.Role, Ints] = {}

    def code(
        self, slot: Slot, picture: Planes, qp: int, multiplier: float, up: Planes | None = None
    ) -> CodedPicture:
        """`multiplier` is the squared error that a bit is worth; `up` is the base picture's."""
        counts: Ints | int = self._bin_counts.get(tuning.role_of(slot), 0)
        if self._effort.rehearses and tuning.role_of(slot) not in self._bin_counts:
            counts = self._code(slot, picture, qp, multiplier, up, 0).bin_counts
        return self._code(slot, picture, qp, multiplier, up, counts)

    def _code(
        self,
        slot: Slot,
        picture: Planes,
        qp: int,
        multiplier: float,
        up: Planes | None,
        counts: Ints | int,
    ) -> CodedPicture:
        sps, lists = self.sps, self._memory.lists(slot)
        sent = header = self._memory.header(slot, qp)
        references: ReferenceLists = [
            [each.reference for each in one] for one in (*lists, [], [])[:2]
        ]
        if up is not None:
            first, second = (count and count + EXTRA_ENTRIES for count in sent.num_ref_idx_active)
            sent = replace(sent, num_ref_idx_active=(first, second))
            header, references = data_header(sent), with_inter_layer(references, Up(up))
        source = tuple(
            extend_edges(
                plane, (0, size * sps.rows - len(plane)), (0, size * sps.columns - plane.shape[1])
            )
            for plane, size in zip(picture, (16, 8, 8), strict=True)
        )
        rates = Rates(header, counts)
        residual = ResidualCoder(qp, multiplier, rates)
        inter = None
        if lists or up is not None:
            temporal = [[each.picture for each in one] for one in lists or [[]]]
            predictor = Predictor(temporal, None if up is None else Interpolator(up))
            prices = Prices.of(
                rates, predictor, tuning.MOTION_FACTOR * math.sqrt(multiplier) / UNIT
            )
            inter = self._inter_coder(slot, source[0].astype(np.int16), predictor, prices, residual)
        syntax = Decisions(source, header, rates, residual).run(inter, self._effort.intra_margin)
        data = MacroblockWriter(syntax).slice_data(0)
        starts = (0,) if slot.type == PictureType.I else (0, 1, 2)
        size, start = min(
            (len(slice_rbsp(replace(header, cabac_init_idc=n), data)), n) for n in starts
        )
        syntax = replace(syntax, slices=(replace(header, cabac_init_idc=start),))
        decoded = reconstruct(syntax, [references], self._memory.order_count(slot))
        sent = replace(sent, cabac_init_idc=start)
        return CodedPicture(slot, sent, syntax, 8 * size, count_bins(data.bins), decoded)

    def _inter_coder(
        self,
        slot: Slot,
        luma: Ints,
        predictor: Predictor,
        prices: Prices,
        residual: ResidualCoder,
    ) -> InterCoder:
        lists = self._memory.lists(slot)
        reach, rounds = 4 * self._level.reach - 1, self._effort.rounds
        searches = [
            Search(
                luma,
                predictor,
                side,
                [each.distance(slot) for each in entries],
                prices.rates,
                prices.multiplier,
                reach,
                rounds,
            )
            for side, entries in enumerate(lists)
        ]
        found = Found.by(searches, self._level.sub_types) if searches else None
        still = None
        if len(lists) == 2:
            first = lists[1][0].reference
            still = stands_still(
                first, colocated(first, range(self.sps.rows), self.sps.columns, True)
            )
        return InterCoder(luma, predictor, prices, residual, found, still)

    def keep(self, coded: CodedPicture) -> None:
        role = tuning.role_of(coded.slot)
        self._bin_counts[role] = self._bin_counts.get(role, 0) // 2 + coded.bin_counts
        self._memory.keep(coded.slot, coded.decoded)
