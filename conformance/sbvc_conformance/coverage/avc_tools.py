"""The tools of the avc profile that the vectors must use, and how decoding shows that they do.

H.264's own tools count only in the base layer, which other decoders can witness.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import product
from typing import Any

import numpy as np

from sbvc.avc.syntax.elements import SliceHeader, SliceType
from sbvc.avc.syntax.extension import LAYERINGS
from sbvc.avc.syntax.extension_picture import BASE
from sbvc.avc.syntax.macroblock_types import MB_TYPES, SUB_MB_TYPES
from sbvc.avc.syntax.picture import PictureSyntax
from sbvc.avc.tools.macroblocks import PARTITIONS, MbType, SubType, by_macroblock
from sbvc.avc.tools.references import Motion
from sbvc.avc.tools.resampling import STEPS, WEIGHT_BITS, cubic_weights, warped_distance
from sbvc.tools.arrays import Ints, round_shift

Arguments = dict[str, Any]

_INTER = SliceType.P, SliceType.B
#: Table 14-2; the last stands for all from index 3 on.
_ENTRIES = "temporal", "Up", "Mean", "further"
_SHAPES = [MbType(kind).name for kind in PARTITIONS if kind != MbType.INTER_8X8]
_SHAPES += [kind.name for kind in SubType if kind != SubType.DIRECT]
_DERIVED = "B_SKIP", "B_DIRECT", "DIRECT"
_SIGNS = "below", "within", "above"


def named(label: str, *axes: Iterable[object]) -> list[str]:
    return [label.format(*values) for values in product(*axes)]


def table_entries() -> dict[str, list[str]]:
    return {
        "14-1": list(LAYERINGS),
        "14-2": named("{} {}", ("P list 0", "B list 0", "B list 1"), _ENTRIES),
    }


def tools() -> list[str]:
    rows = [(kind, row) for kind in _INTER for row in MB_TYPES[kind] if row.kind != MbType.I_16X16]
    h264 = [
        *dict.fromkeys(f"{kind.name} {row.kind.name} lists {row.lists}" for kind, row in rows),
        *(f"{k.name} {shape.name} lists {n}" for k in _INTER for shape, n in SUB_MB_TYPES[k]),
        *named("{} I_16X16 lists ()", "IPB"),
        *named("{} lists ()", ("I I_4X4", "I I_PCM", "P P_SKIP", "B B_SKIP")),
        *named("intra 4x4 mode {}", range(9)),
        *named("intra {} mode {}", ("16x16", "chroma"), range(4)),
        *named("luma pattern {}", range(16)),
        *named("chroma pattern {}", range(3)),
        *named("levels at QP % 6 = {}", range(6)),
        *named("luma phase ({}, {})", range(4), range(4)),
        *named("chroma phase ({}, {})", range(8), range(8)),
        *named("list {} index {}", range(2), range(3)),
        *named("bS {} at a {} edge", range(5), ("vertical", "horizontal")),
        *named("cabac_init_idc {}", range(3)),
        *named("modification_of_pic_nums_idc {}", range(2)),
        *named("B slice with nal_ref_idc {}", ("0", "above 0")),
        "cropping",
    ]
    extension = [
        *named("{} {} from {}", "PB", _SHAPES, _ENTRIES[1:3]),
        *named("B {} from {}", _DERIVED, _ENTRIES[1:3]),
        *named("bi-predicted from {} and {}", _ENTRIES[:3], _ENTRIES[:3]),
        *named("I slice {}", ("P_SKIP", "INTER_16X16", "I_4X4", "I_16X16")),
        *named("list {} modified", range(2)),
    ]
    return [
        *named("H.264: {}", h264),
        *named("14.6: {}", extension),
        *named("AVC-1: warp {}", (0, 305, 1023)),
        *named("AVC-2: value {} 0 to 255", _SIGNS),
        *named("AVC-2: t {}", range(STEPS + 1)),
        *named("AVC-3: s' {} 0 to 1", _SIGNS),
        *named("AVC-4: asymmetry {}", (-255, 0, 255)),
    ]


def _values(array: Ints) -> list[int]:
    return list(np.unique(array).tolist())


def _lists(picture: PictureSyntax, at: tuple[int, int], y: int, x: int) -> int:
    used = [by_macroblock(each, 2)[at][y // 2, x // 2] >= 0 for each in picture.ref_idx]
    return int(used[0]) + 2 * int(used[1])


def _macroblocks(picture: PictureSyntax) -> Iterator[tuple[tuple[int, int], SliceHeader, MbType]]:
    for row, column in np.ndindex(picture.mb_type.shape):
        at = row, column
        yield at, picture.slices[picture.slice_index[at]], MbType(picture.mb_type.item(at))


def _h264_tools(picture: PictureSyntax, motion: Motion) -> Iterator[str]:
    for at, header, kind in _macroblocks(picture):
        name, parts = header.slice_type.name, PARTITIONS.get(kind, ())
        lists = tuple(_lists(picture, at, y, x) for y, x, _, _ in parts)
        if kind == MbType.INTER_8X8:
            shapes = by_macroblock(picture.sub_type, 2)[at].ravel()
            pairs = zip(shapes, lists, strict=True)
            yield from (f"{name} {SubType(shape).name} lists {n}" for shape, n in pairs)
            lists = ()
        yield f"{name} {kind.name} lists {lists}"
        if kind == MbType.I_4X4:
            modes = by_macroblock(picture.intra_4x4_mode, 4)[at]
            yield from named("intra 4x4 mode {}", _values(modes))
        elif kind == MbType.I_16X16:
            yield f"intra 16x16 mode {picture.intra_16x16_mode[at]}"
            yield f"intra chroma mode {picture.intra_chroma_mode[at]}"
    yield from named("luma pattern {}", _values(picture.cbp & 15))
    yield from named("chroma pattern {}", _values(picture.cbp >> 4))
    yield from named("levels at QP % 6 = {}", _values(picture.qp[picture.cbp > 0] % 6))
    for x, y in np.unique(motion.vectors[motion.ref_idx >= 0] & 7, axis=0).tolist():
        yield from (f"luma phase ({y & 3}, {x & 3})", f"chroma phase ({y}, {x})")
    for which, indices in enumerate(motion.ref_idx):
        yield from named(f"list {which} index {{}}", _values(indices))
    for header in picture.slices:
        if header.slice_type != SliceType.I:
            yield f"cabac_init_idc {header.cabac_init_idc}"
        if header.slice_type == SliceType.B:
            yield f"B slice with nal_ref_idc {'above 0' if header.nal_ref_idc else 0}"
        yield from (f"modification_of_pic_nums_idc {idc}" for idc, _ in header.modifications[0])
    if any(picture.sps.frame_crop):
        yield "cropping"


def _inter_layer_tools(picture: PictureSyntax, motion: Motion) -> Iterator[str]:
    for at, header, kind in _macroblocks(picture):
        if header.num_ref_idx_active[0] == 1:
            yield f"14.6: I slice {kind.name}"
            continue
        name = header.slice_type.name
        yield from (f"14.6: list {n} modified" for n in (0, 1) if header.modifications[n])
        for y, x in np.ndindex(2, 2):
            sub_type = SubType(by_macroblock(picture.sub_type, 2)[at][y, x])
            shape = sub_type if kind == MbType.INTER_8X8 else kind
            indices = motion.ref_idx[:, 4 * at[0] + 2 * y, 4 * at[1] + 2 * x].tolist()
            used = {n: _ENTRIES[min(index, 3)] for n, index in enumerate(indices) if index >= 0}
            for which, entry in used.items():
                yield f"14-2: {name} list {which} {entry}"
                yield f"14.6: {name} {shape.name} from {entry}"
            if len(used) == 2:
                yield f"14.6: bi-predicted from {used[0]} and {used[1]}"


class AvcProbes:
    """Watchers for the instrumented decoder. They add tools and table entries to `reached`."""

    def __init__(self) -> None:
        self.reached: set[str] = set()
        self.elements: set[str] = set()
        self._is_base = self._is_inter_layer = False

    def watchers(self) -> dict[str, Callable[[Arguments], None]]:
        return {
            "sbvc.avc.syntax.extension_reader:read_extension": self._seal,
            "sbvc.avc.decoder.two_layers:SequenceDecoder.__init__": self._sequence,
            "sbvc.avc.decoder.two_layers:SequenceDecoder.decode": self._picture,
            "sbvc.avc.decoder.two_layers:inter_layer_lists": self._inter_layer,
            "sbvc.avc.decoder.reconstruct:deblock_picture": self._decoded,
            "sbvc.avc.tools.deblocking:_lines": self._strengths,
            "sbvc.avc.tools.resampling:warped_distance": self._interpolation,
        }

    def _seal(self, _: Arguments) -> None:
        self.elements |= {"checksum", "stop_byte"}

    def _sequence(self, call: Arguments) -> None:
        self.reached.add(f"14-1: {call['walk'].header.layers}")

    def _picture(self, call: Arguments) -> None:
        self._is_base, self._is_inter_layer = call["picture"].layer == BASE, False

    def _inter_layer(self, _: Arguments) -> None:
        self._is_inter_layer = True

    def _decoded(self, call: Arguments) -> None:
        if self._is_base:
            self.reached.update(named("H.264: {}", _h264_tools(call["picture"], call["motion"])))
        elif self._is_inter_layer:
            self.reached.update(_inter_layer_tools(call["picture"], call["motion"]))

    def _strengths(self, call: Arguments) -> None:
        if self._is_base:
            edge = "horizontal" if call["down"] else "vertical"
            self.reached.update(
                named("H.264: bS {} at a {} edge", _values(call["strengths"]), [edge])
            )

    def _interpolation(self, call: Arguments) -> None:
        a, b, c, d, warp = (call[name] for name in ("a", "b", "c", "d", "warp"))
        asymmetry, t = np.abs(c - a) - np.abs(d - b), warped_distance(a, b, c, d, warp)
        wa, wb, wc, wd = cubic_weights(t)
        value = round_shift(wa * a + wb * b + wc * c + wd * d, WEIGHT_BITS)
        self.reached.add(f"AVC-1: warp {warp}")
        self.reached.update(named("AVC-2: t {}", _values(t)))
        self.reached.update(named("AVC-4: asymmetry {}", _values(asymmetry)))
        # s' = 1/2 + warp * asymmetry / 102000.
        for label, values, low, high in (
            ("AVC-2: value {} 0 to 255", value, 0, 255),
            ("AVC-3: s' {} 0 to 1", warp * asymmetry, -52000, 52000),
        ):
            sides = _values(np.sign(values - values.clip(low, high)))
            self.reached.update(label.format(_SIGNS[side + 1]) for side in sides)
