"""The entries of the specification's tables, and how decoding shows that a stream selects them.

A table that is missing from `entries` counts as not reached.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from sbvc.bits.packets import Kind
from sbvc.syntax.code_tables import every_default_table
from sbvc.syntax.codebooks import StateRule
from sbvc.syntax.elements import PROFILES
from sbvc.syntax.groups import CLASS_STARTS
from sbvc.syntax.levels import CONTEXT_STARTS, END, Significance
from sbvc.syntax.mark_groups import TRIPLES
from sbvc.tools.arrays import Ints
from sbvc.tools.bit_planes import CUTS_PER_PLANE, dropped_planes
from sbvc.tools.compensation import RAMPS
from sbvc.tools.filter_bank import FILTER_BANKS
from sbvc.tools.interpolation import Interpolation
from sbvc.tools.matrices import MPEG2_MATRICES, SUBBAND_MATRICES, by_band
from sbvc.tools.motion import MacroblockType
from sbvc.tools.motion_prediction import Predictor
from sbvc.tools.picture_order import PictureType
from sbvc.tools.second_loop import ZERO_REACH
from sbvc.video.picture import CHROMA_SHIFTS
from sbvc_conformance.coverage.avc_tools import Arguments, named, table_entries
from sbvc_conformance.coverage.spec_items import word_bounds

NOT_COUNTED = {
    f"table F-1, symbol {END - 1} of each run table": "breaks 6-R5 wherever it stands",
}

#: For the elements whose value is an entry: the table, and the number of its entries.
_CHOICES = {
    "chroma_format": ("5-1", len(CHROMA_SHIFTS)),
    "picture_type": ("5-2", len(PictureType)),
    "predictor": ("5-4", len(Predictor)),
    "state_rule": ("5-5", len(StateRule)),
    "filter_bank": ("10-1", len(FILTER_BANKS)),
}
_LOOPS = ("base", "full")
#: The tables of weights for intra and other blocks, with their weights by band.
_MATRICES = (
    (("7-3:", "7-4:"), by_band(SUBBAND_MATRICES)),
    (("7-5: left", "7-5: right"), by_band(MPEG2_MATRICES)),
)
#: The rows of table 12-1 by the function that sums, and the shift that follows.
_SUMS = {
    ("transform", 10): "(8-1)",
    ("transform", 15): "(8-2)",
    ("forward", 10): "(8-3)",
    ("forward", 15): "(8-4)",
    ("interpolation", 12): "(9-4)",
    ("overlap", 8): "(9-6)",
    ("overlap", 9): "(9-6)",
    ("linear", 6): "(9-7)",
    ("filter", 9): "10.2, rows",
    ("filter", 17): "10.2, columns",
    ("filter", 11): "10.3, columns",
    ("filter", 19): "10.3, rows",
}


def entries() -> dict[str, list[str]]:
    """For each table, the names of its entries."""
    weights = named("band {} k {}", range(4), range(64))
    filters, even = range(len(Interpolation)), range(0, 8, 2)
    flags = "overlap", "quarter_sample"
    return {
        **{table: named("{}", range(count)) for table, count in _CHOICES.values()},
        "2-1": named("fractionBits {}", (0, 2)),
        "3-1": named("kind {}", map(int, Kind)),
        "4-1": named("{} second_stage 0 base", PROFILES)
        + named("{} second_stage 0 enhancement", ("subband", "simulcast", "pyramid"))
        + named("{} second_stage 1 {}", ("subband", "single"), ("base", "enhancement")),
        "5-3": named("P type {}", range(MacroblockType.BACKWARD))
        + named("B type {}", range(len(MacroblockType))),
        "6-1": named("class {}", range(len(CLASS_STARTS))),
        "6-2": named("context {}", range(len(CONTEXT_STARTS) + 1)),
        "6-3": named("symbol {}", range(len(TRIPLES.lengths))),
        "7-1": named("k {}", range(64)),
        "7-2": named("rank at ({}, {}) {}", range(4), range(4), ("just cut", "just kept")),
        "7-3": weights,
        "7-4": weights,
        "7-5": named("{} band 0 k {}", ("left", "right"), range(64)),
        "8-1": named("row {} {}", range(8), ("vertically", "horizontally")),
        "9-1": named("type {}", range(len(MacroblockType))),
        "9-2": named("fractionBits 2 filter {} phase ({}, {})", filters, range(8), range(8))
        + named("fractionBits 0 filter {} phase ({}, {})", filters, even, even),
        "9-3": named("size {}", RAMPS),
        "11-1": named("subband {} fine_motion {}", _LOOPS, range(2))
        + named("{} {} {} {}", ("subband", "others"), _LOOPS, flags, range(2)),
        "12-1": list(word_bounds()),
        **table_entries(),
        "F-1": [
            f"{code.name} symbol {symbol}"
            for code in every_default_table()
            for symbol in range(len(code.lengths))
            if not (code.name.startswith("run.") and symbol == END - 1)
        ],
    }


def _weight_labels(weights: Ints) -> list[list[str]]:
    """Where the tables have these weights of a band: for intra blocks, and for others."""
    return [
        [f"{table} band {band}" for table in tables]
        for tables, bands in _MATRICES
        for band in np.flatnonzero((bands == weights).all(axis=(1, 2)))
    ]


class Probes:
    """Watchers for the instrumented decoder. They add "TABLE: ENTRY" to `reached`."""

    def __init__(self) -> None:
        self.reached: set[str] = set()
        #: The names of the syntax elements that were read.
        self.elements: set[str] = set()
        self._defaults = {code.name: code.lengths for code in every_default_table()}
        self._bounds = word_bounds()
        self._sequence: Any = None
        self._is_default_code, self._summing = False, ""

    def watchers(self) -> dict[str, Callable[[Arguments], None]]:
        def summing(name: str) -> Callable[[Arguments], None]:
            return lambda _: setattr(self, "_summing", name)

        return {
            "sbvc.bits.reader:BitReader.symbols": self._code,
            "sbvc.bits.reader:BitReader._advance": self._element,
            "sbvc.syntax.stream:DecoderWalk._packet": self._packet,
            "sbvc.syntax.levels:Significance.by_context": self._contexts,
            "sbvc.syntax.layer:read_layer": self._layer,
            "sbvc.decoder.hybrid:Band.coefficients": self._levels,
            "sbvc.decoder.hybrid:HybridLoop.coefficients": self._dc_weight,
            "sbvc.decoder.hybrid:HybridLoop.predict": self._hybrid_loop,
            "sbvc.decoder.subband:Subband.predict_bands": self._full_loop,
            "sbvc.tools.second_loop:confine": self._reach,
            "sbvc.tools.transform:forward_dct": summing("forward"),
            "sbvc.tools.quantiser:scale": self._scale,
            "sbvc.tools.quantiser:scale_dc": self._scale_dc,
            "sbvc.tools.transform:inverse_dct": self._transform,
            "sbvc.tools.motion:derive_motion": self._types,
            "sbvc.tools.motion_prediction:ParameterField._linear": summing("linear"),
            "sbvc.tools.compensation:compensate": self._compensation,
            "sbvc.tools.compensation:_window": self._window,
            "sbvc.tools.interpolation:_filter": summing("interpolation"),
            "sbvc.tools.filter_bank:_filter": summing("filter"),
            "sbvc.tools.arrays:round_shift": self._sum,
        }

    def _add(self, label: str, values: Ints) -> None:
        self.reached.update(map(label.format, set(values.ravel().tolist())))

    def _code(self, call: Arguments) -> None:
        self._is_default_code = call["code"].lengths == self._defaults.get(call["code"].name)

    def _element(self, call: Arguments) -> None:
        name, descriptor, values = call["name"], call["descriptor"], np.asarray(call["values"])
        if call["size"]:
            self.elements.add(name)
        if name in _CHOICES:
            self._add(_CHOICES[name][0] + ": {}", values)
        if descriptor in self._defaults and self._is_default_code:
            self._add(f"F-1: {descriptor} symbol {{}}", values)
        if descriptor == TRIPLES.name:
            self._add("6-3: symbol {}", values)
        if descriptor.startswith("number."):
            self._add("6-1: class {}", values)

    def _packet(self, call: Arguments) -> None:
        self.reached.add(f"3-1: kind {call['packet'].kind}")

    def _layer(self, call: Arguments) -> None:
        sequence = self._sequence = call["sequence"]
        layer = "base" if call["base"] is None else "enhancement"
        self.reached.add(f"4-1: {sequence.profile} second_stage {sequence.second_stage:d} {layer}")

    def _contexts(self, call: Arguments) -> None:
        members = Significance.by_context(call["self"], call["blocks"])
        self._add("6-2: context {}", np.flatnonzero([len(each) for each in members]))

    def _levels(self, call: Arguments) -> None:
        """Only levels other than 0 show their scan position, weight and rank."""
        modes, used, cut = call["modes"], call["levels"] != 0, call["cut"]
        self._add("7-1: k {}", np.flatnonzero(used.any(axis=0)))
        for labels in _weight_labels(call["self"].weights):
            for label, blocks in zip(labels, (modes.intra, ~modes.intra), strict=True):
                self._add(f"{label} k {{}}", np.flatnonzero(used[blocks].any(axis=0)))
        grid, here = modes.grid, dropped_planes(cut, modes.grid)
        for name, other in (("just cut", cut - 1), ("just kept", cut + 1)):
            on_edge = used.any(axis=1) & (here != dropped_planes(other + CUTS_PER_PLANE, grid) - 1)
            rows, columns = np.divmod(grid.macroblock_of_block[on_edge], grid.columns)
            places = set(zip((rows & 3).tolist(), (columns & 3).tolist(), strict=True))
            self.reached.update(f"7-2: rank at {place} {name}" for place in places)

    def _dc_weight(self, call: Arguments) -> None:
        if call["layer"].dc_differences.any():
            labels = _weight_labels(call["self"].band.weights)
            self.reached.update(f"{intra} k 0" for intra, _ in labels)

    def _transform(self, call: Arguments) -> None:
        self._summing = "transform"
        _, rows, columns = call["coefficients"].nonzero()
        self._add("8-1: row {} vertically", rows)
        self._add("8-1: row {} horizontally", columns)

    def _types(self, call: Arguments) -> None:
        types, directions = call["macroblocks"].types, len(call["macroblocks"].differences)
        self._add(f"5-3: {PictureType(directions).name} type {{}}", types)
        if directions == PictureType.B:
            self._add("9-1: type {}", types)

    def _loop(self, name: str, overlap: bool) -> None:
        sequence = self._sequence
        row = f"11-1: {'subband' if sequence.profile == 'subband' else 'others'} {name}"
        self.reached.add(f"{row} overlap {overlap:d}")
        self.reached.add(f"{row} quarter_sample {sequence.quarter_sample:d}")
        self.reached.add(f"{row} fine_motion {sequence.fine_motion:d}")

    def _hybrid_loop(self, call: Arguments) -> None:
        if call["references"]:
            hybrid = call["self"]
            self._loop("full" if hybrid.band.name == "full" else "base", hybrid.loop.overlapped)

    def _full_loop(self, call: Arguments) -> None:
        if call["references"]:
            self._loop("full", call["self"].full_loop.overlapped)

    def _compensation(self, call: Arguments) -> None:
        loop, interpolation = call["references"][0].loop, int(call["interpolation"])
        kind = f"fractionBits {loop.kind.fraction_bits}"
        self.reached.add(f"2-1: {kind}")
        phases = (call["motion"].vectors.reshape(-1, 2) << 3 - loop.precision & 7).tolist()
        label = f"9-2: {kind} filter {interpolation} phase"
        self.reached.update(f"{label} {phase}" for phase in set(map(tuple, phases)))

    def _window(self, call: Arguments) -> None:
        self._summing = "overlap"
        self.reached.update(f"9-3: size {side}" for side in call["shape"])

    def _width(self, where: str, values: Ints) -> None:
        """A bound counts as reached by a value that needs as many bits."""
        largest = int(np.abs(values).max(initial=0))
        if largest.bit_length() >= self._bounds[where].bit_length():
            self.reached.add(f"12-1: {where}")

    def _scale(self, call: Arguments) -> None:
        self._width("(7-4)", 4 * call["levels"].astype(np.int64) * call["steps"])

    def _scale_dc(self, call: Arguments) -> None:
        self._width("(7-7)", call["levels"] * call["step"])

    def _reach(self, call: Arguments) -> None:
        self._width("(11-3)", ZERO_REACH * call["steps"][call["known"] == 0])

    def _sum(self, call: Arguments) -> None:
        if where := _SUMS.get((self._summing, call["shift"])):
            self._width(where, call["values"])
