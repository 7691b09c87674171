"""Clauses 4 and 5: the sequence header and the packets of a picture."""

from scalar import tables
from scalar.conventions import (
    FORWARD,
    FORWARD_SPLIT,
    I_PICTURE,
    INTRA,
    P_PICTURE,
    SKIPPED,
    SKIPPED_PICTURE,
    Geometry,
)
from scalar.levels import HIGH, LOW, LevelSet
from scalar.parsing import Payload


class SequenceHeader:
    """4.2 and 5.1."""

    def __init__(self, data):
        payload = Payload(data)
        u, ue = payload.u, payload.ue
        assert (u(4), u(8)) == (0, 0), "profile or reserved_tools is reserved"
        self.has_base, self.has_enhancement, self.top_level = u(1), u(1), u(3)
        self.width, self.height = u(14) + 1, u(14) + 1
        self.frame_rate, self.aspect = (ue(), ue()), (ue(), ue())
        self.geometry = Geometry(self.width, self.height, chroma_format=u(3))
        self.field_order, self.colour_range = u(2), u(2)
        self.tags = bytes(u(8) for _ in range(ue()))
        self.references = u(6) + 1
        self.hierarchical, self.base_overlap, self.full_overlap = u(1), u(1), u(1)
        if u(1):
            self.filters = [[u(16) - 32768 for _ in range(u(3) + 1)] for _ in ("h1", "h2")]
        else:
            self.filters = tables.FILTERS[u(2)]
        self.matrix = tables.MATRIX
        if u(1):
            self.matrix = [[[u(8) for _ in range(16)] for _ in range(16)] for _ in range(2)]
        self.code_lengths = list(tables.CODE_LENGTHS)
        while u(1):
            table_id = u(8)
            self.code_lengths[table_id] = [u(4) for _ in tables.CODE_LENGTHS[table_id]]
        payload.trailing_bits()


class Picture:
    """4.3 to 4.7 and 5.2 to 5.7. `interpolation` is by loop."""

    def __init__(self, data, header, stored):
        self.header, self.geometry = header, header.geometry
        self.interpolation, self.digests = {}, {}
        payload = Payload(data, header.code_lengths)
        self.picture_number, self.picture_type = payload.u(8), payload.u(2)
        self.b_count = payload.ue() if self.picture_type in (I_PICTURE, P_PICTURE) else 0
        if self.picture_type != SKIPPED_PICTURE:
            self._hybrid_picture(payload, stored)
        payload.trailing_bits()

    def is_intra(self, b):
        return self.type[self.geometry.blocks[b].mb] == INTRA

    def enhancement_packet(self, data):
        payload = Payload(data, self.header.code_lengths)
        assert payload.u(8) == self.picture_number, "3-R8"
        if self.low.cut != 0:
            self.low.more_levels(payload)
        if self.picture_type != I_PICTURE:
            self.interpolation["full"] = payload.u(2)
        self.high = LevelSet(payload, self.geometry, self.type, HIGH)
        payload.trailing_bits()

    def digest_packet(self, kind, data):
        payload = Payload(data)
        assert payload.u(8) == self.picture_number, "3-R8"
        output = ("base-refined", "full")[payload.u(8)] if kind == 9 else "base"
        self.digests[output] = bytes(payload.u(8) for _ in range(16))
        payload.trailing_bits()

    def _hybrid_picture(self, payload, stored):
        blocks = self.geometry.blocks
        self.type = [INTRA] * self.geometry.mb_count
        if self.picture_type != I_PICTURE:
            self.interpolation["low"] = payload.u(2)
            self._macroblocks(payload, stored)
        self._quantisers(payload)
        self.dc_difference = [0] * len(blocks)
        for c in range(self.geometry.components):
            intra = [b for b in range(len(blocks)) if blocks[b].component == c and self.is_intra(b)]
            for b, dc in zip(intra, payload.signed(len(intra)), strict=True):
                self.dc_difference[b] = dc
        self.low = LevelSet(payload, self.geometry, self.type, LOW)

    def _macroblocks(self, payload, stored):
        skipped = payload.flags(self.geometry.mb_count)
        coded = iter(payload.symbols("type", skipped.count(0)))
        self.type = [SKIPPED if flag else next(coded) + 1 for flag in skipped]
        self.time = [0] * len(skipped)
        if self.picture_type == P_PICTURE and stored > 1:
            timed = [m for m, kind in enumerate(self.type) if kind in (FORWARD, FORWARD_SPLIT)]
            for m, time in zip(timed, payload.numbers(len(timed)), strict=True):
                self.time[m] = time
        directions = tables.DIRECTIONS[self.picture_type]
        self.difference = [self._differences(payload, d) for d in range(directions)]

    def _differences(self, payload, d):
        counts = [tables.DIFFERENCES_SENT[kind][d] for kind in self.type]
        sent = iter(
            (_component(payload, sizes // 13), _component(payload, sizes % 13))
            for sizes in payload.symbols("vector", sum(counts))
        )
        difference = []
        for count in counts:
            own = [next(sent) for _ in range(count)] or [(0, 0)]
            difference.append(own if count == 4 else own * 4)
        return difference

    def _quantisers(self, payload):
        self.qp = [payload.u(8)]
        changes = payload.flags(self.geometry.mb_count - 1)
        steps = iter(payload.signed(sum(changes)))
        for change in changes:
            self.qp.append(self.qp[-1] + (next(steps) if change else 0))


def _component(payload, size):
    """(5-1)."""
    bits = payload.u(size)
    if size == 0:
        return 0
    return bits if bits >> (size - 1) else bits + 1 - (1 << size)
