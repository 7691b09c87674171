"""Clauses 4 and 5: the sequence header and the packets of a picture."""

from scalar import tables
from scalar.band_levels import component_levels
from scalar.codebooks import codebooks, motion_parameters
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
from scalar.lattice_bank import LatticeBank
from scalar.levels import Levels
from scalar.parsing import Payload


class SequenceHeader:
    """4.2 and 5.1."""

    def __init__(self, data):
        payload = Payload(data, tables.CODE_LENGTHS)
        u, ue = payload.u, payload.ue
        self.profile = ("subband", "single", "simulcast", "pyramid", "filterbank")[u(4)]
        assert u(8) == 0, "reserved_tools is reserved"
        self.has_base, self.has_enhancement, self.top_level = u(1), u(1), u(3)
        self.width, self.height = u(14) + 1, u(14) + 1
        self.frame_rate, self.aspect = (ue(), ue()), (ue(), ue())
        self.chroma_format = u(3)
        self.field_order, self.colour_range = u(2), u(2)
        self.tags = bytes(u(8) for _ in range(ue()))
        self.references = u(6) + 1
        self.hierarchical, self.field_rate, self.second_stage = u(1), u(1), u(1)
        self.quarter_sample, self.fine_motion = u(1), u(1)
        self.base_overlap, self.full_overlap, self.run_level = u(1), u(1), u(1)
        self.uniform_steps, self.flat_matrices = u(1), u(1)
        self.codes_fields = self.field_rate if self.profile == "filterbank" else 0
        if self.profile == "filterbank":
            self.lattice_bank = LatticeBank(payload)
        else:
            self._filters_and_matrices(u)
        self.code_lengths = list(tables.CODE_LENGTHS)
        while u(1):
            table_id = u(8)
            self.code_lengths[table_id] = [u(4) for _ in tables.CODE_LENGTHS[table_id]]
        self.predictor = tables.cells("5-4")[u(2)][1]
        if self.predictor == "LINEAR":
            self.predictor_weight = [[u(8) - 128 for _ in range(22)] for _ in range(3)]
        self.transmits_codebooks = u(1)
        self.state_rule = tables.cells("5-5")[u(2) if self.transmits_codebooks else 0][1]
        if self.transmits_codebooks:
            self.vector_books, self.state_books = codebooks(payload, self)
        payload.trailing_bits()

    def _filters_and_matrices(self, u):
        if u(1):
            self.filters = [[u(16) - 32768 for _ in range(u(3) + 1)] for _ in ("h1", "h2")]
        else:
            self.filters = tables.FILTERS[u(2)]
        side = range(16 if self.profile == "subband" else 8)
        if u(1):
            self.matrix = [[[u(8) for _ in side] for _ in side] for _ in range(2)]
        else:
            self.matrix = self._default_matrix()

    def _default_matrix(self):
        """7.5."""
        if self.profile != "subband":
            return [[[16] * 8] * 8] * 2 if self.flat_matrices else tables.OTHER_MATRIX
        if self.flat_matrices:
            return [[[8] * 8 + [16] * 8] * 8 + [[16] * 8 + [32] * 8] * 8] * 2
        return tables.SUBBAND_MATRIX

    def loop(self, name):
        """11.1: the kind of sample, cell, precision and overlap."""
        profile = "subband" if self.profile == "subband" else "others"
        kind, cell, precision, overlap = tables.LOOPS[profile, name]
        precision += self.quarter_sample
        return kind, cell >> self.fine_motion, precision, getattr(self, overlap)


class Layer:
    """4.4, 4.6, 4.7 and 5.3 to 5.5."""

    def __init__(self, header, picture_number, picture_type):
        self.header, self.followed = header, None
        self.picture_number, self.picture_type = picture_number, picture_type

    def is_intra(self, b):
        return self.intra[b]

    def read(self, payload, base=None):
        """layer(enhancement) if it has a `base`, else layer(base)."""
        header, is_predicted = self.header, self.picture_type != I_PICTURE
        row = tables.LAYERS[header.profile, header.second_stage, "enhancement" if base else "base"]
        size, self.bands, has_filter, has_types, has_blends, has_qp = row
        self.geometry = geometry = Geometry(header, size)
        if has_filter and is_predicted:
            self.interpolation = payload.u(2)
        self.type, self.difference, self.has_types = [INTRA] * geometry.unit_count, [], has_types
        if not has_types:
            self.type = base.type
        elif is_predicted:
            self._macroblocks(payload)
        if header.profile == "filterbank":
            self._band_levels(payload)
            return
        self.blend = payload.flags(geometry.mb_count) if has_blends else [0] * geometry.mb_count
        self.qp = self._quantisers(payload) if has_qp else base.qp
        if has_types:
            self.intra = self.own_dc = [
                self._all_units(block, INTRA) and not self.blend[block.mb]
                for block in geometry.blocks
            ]
            self.empty = [self._all_units(block, SKIPPED) for block in geometry.blocks]
        else:
            self.intra = base.intra
            self.own_dc = self.empty = [False] * len(geometry.blocks)
        self._dc(payload)
        self.levels = Levels(payload, self)

    def plane_sizes(self):
        """11.13."""
        header, geometry = self.header, self.geometry
        out_h = (header.height + header.field_rate) >> header.field_rate
        shifts = list(zip(geometry.sy, geometry.sx, strict=True))[: geometry.components]
        return [((out_h + sy) >> sy, (header.width + sx) >> sx) for sy, sx in shifts]

    def _band_levels(self, payload):
        """4.16."""
        self.qp, bank = payload.u(8), self.header.lattice_bank
        self.band_level = [
            component_levels(payload, bank.band_sizes(*size)) for size in self.plane_sizes()
        ]

    def _all_units(self, block, kind):
        return all(self.type[u] == kind for u in self.geometry.units_of(block))

    def _dc(self, payload):
        blocks = self.geometry.blocks
        self.dc_difference = [0] * len(blocks)
        for c in range(self.geometry.components):
            own = [b for b, block in enumerate(blocks) if block.component == c and self.own_dc[b]]
            for b, dc in zip(own, payload.signed(len(own)), strict=True):
                self.dc_difference[b] = dc

    def _macroblocks(self, payload):
        skipped = payload.flags(self.geometry.unit_count)
        coded = iter(payload.symbols("type", skipped.count(0)))
        self.type = [SKIPPED if flag else next(coded) + 1 for flag in skipped]
        self.time_difference, first = [0] * len(skipped), {}
        senders = [u for u, kind in enumerate(self.type) if kind in (FORWARD, FORWARD_SPLIT)]
        if self.picture_type == P_PICTURE and self.header.transmits_codebooks:
            values, self.followed = motion_parameters(payload, self.header, self.geometry, senders)
            for u, (dy, dx, time_difference) in values.items():
                first[u], self.time_difference[u] = (dy, dx), time_difference
        elif self.picture_type == P_PICTURE and self.header.references > 1:
            changes = payload.flags(len(senders))
            steps = iter(payload.signed(sum(changes)))
            for u, change in zip(senders, changes, strict=True):
                self.time_difference[u] = next(steps) if change else 0
        directions = tables.DIRECTIONS[self.picture_type]
        self.difference = [self._differences(payload, d, first) for d in range(directions)]

    def _differences(self, payload, d, first):
        """`first` has the differences that came from codebooks, by unit."""
        counts = [tables.DIFFERENCES_SENT[kind][d] for kind in self.type]
        sent = iter(
            (_component(payload, sizes // 13), _component(payload, sizes % 13))
            for sizes in payload.symbols("vector", sum(counts) - len(first))
        )
        difference = []
        for u, count in enumerate(counts):
            own = [first[u] if q == 0 and u in first else next(sent) for q in range(count)]
            difference.append(own if count == 4 else (own or [(0, 0)]) * 4)
        return difference

    def _quantisers(self, payload):
        qp = [payload.u(8)]
        changes = payload.flags(self.geometry.mb_count - 1)
        steps = iter(payload.signed(sum(changes)))
        for change in changes:
            qp.append(qp[-1] + (next(steps) if change else 0))
        return qp


class Picture(Layer):
    """4.3, 4.5 and 4.9: a base layer, with what the picture's later packets add to it."""

    def __init__(self, data, header):
        payload = Payload(data, header.code_lengths)
        super().__init__(header, payload.u(8), payload.u(2))
        self.b_count = payload.ue() if self.picture_type in (I_PICTURE, P_PICTURE) else 0
        if self.picture_type != SKIPPED_PICTURE:
            self.read(payload)
        payload.trailing_bits()
        self.digests, self.enhancement = {}, None

    def enhancement_packet(self, data):
        payload = Payload(data, self.header.code_lengths)
        assert payload.u(8) == self.picture_number, "3-R8"
        self.refined = self.levels.refined(payload) if self.levels.cut != 0 else self.levels
        self.enhancement = Layer(self.header, self.picture_number, self.picture_type)
        self.enhancement.read(payload, self)
        payload.trailing_bits()

    def digest_packet(self, kind, data):
        payload = Payload(data)
        assert payload.u(8) == self.picture_number, "3-R8"
        output = ("base-refined", "full")[payload.u(8)] if kind == 9 else "base"
        self.digests[output] = bytes(payload.u(8) for _ in range(16))
        payload.trailing_bits()


def _component(payload, size):
    """(5-1)."""
    bits = payload.u(size)
    if size == 0:
        return 0
    return bits if bits >> (size - 1) else bits + 1 - (1 << size)
