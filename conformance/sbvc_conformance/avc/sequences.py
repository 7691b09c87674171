"""A sequence of the avc profile from a plan: the pictures are given, and their syntax is drawn."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from sbvc.avc.syntax.elements import Modification, Pps, SliceHeader, SliceType, Sps, Vui
from sbvc.avc.syntax.extension import Header, data_header
from sbvc.avc.syntax.extension_picture import BASE, ENHANCEMENT
from sbvc.avc.syntax.extension_writer import StreamWriter
from sbvc.avc.syntax.parameter_writer import pps_rbsp, sps_rbsp
from sbvc.avc.tools.inter_layer import EXTRA_ENTRIES
from sbvc.decoder.output import digest
from sbvc.dispatch import decode
from sbvc.video.picture import VideoFormat
from sbvc_conformance.avc.macroblocks import FREE_LEVEL, Style, random_picture
from sbvc_conformance.draws import Draws

#: Pictures of up to so many macroblocks keep to FREE_LEVEL, and others to the highest.
_FEW_MACROBLOCKS, _HIGHEST_LEVEL = 48, 62
_ORDER_BITS = 10
PPS = Pps(deblocking_filter_control_present_flag=True)


@dataclass(frozen=True)
class Plan:
    """`order` has the pictures in coding order, such as "I0 P2 b1".

    I is an IDR picture and i another intra picture; p and b are no references. After a number,
    "!" takes `has_base` away, and "+" makes every other slice an I slice.
    """

    width: int
    height: int
    order: str
    layers: str = "scalable"
    warp: int = 305
    style: Style = field(default_factory=Style)
    #: That of the base layer, if it differs.
    base_style: Style | None = None
    chroma: str = "420jpeg"
    frame_rate: tuple[int, int] = (25, 1)
    references: int = 3
    modifies_lists: bool = False
    allows_gaps: bool = False
    has_md5: bool = False
    pps: Pps = PPS
    base_pps: Pps = PPS
    #: Given the layer, the picture's number and a slice header, returns the one to send.
    change: Callable[[str, int, SliceHeader], SliceHeader] = lambda _layer, _number, header: header

    @property
    def pictures(self) -> list[tuple[str, int]]:
        return [(word, int(word[1:].rstrip("!+"))) for word in self.order.split()]


def _sps(video: VideoFormat, numbers: list[int], plan: Plan, level: int) -> Sps:
    delay = max(sum(other > each for other in numbers[:n]) for n, each in enumerate(numbers))
    return Sps(
        -(-video.width // 16),
        -(-video.height // 16),
        level_idc=level,
        log2_max_pic_order_cnt_lsb=_ORDER_BITS,
        max_num_ref_frames=plan.references,
        gaps_in_frame_num_value_allowed_flag=plan.allows_gaps,
        frame_crop=(0, -video.width % 16 // 2, 0, -video.height % 16 // 2),
        vui=Vui(max_num_reorder_frames=delay, max_dec_frame_buffering=plan.references + delay),
    )


class _Layer:
    """Draws slice headers that fit the layer's sliding window."""

    def __init__(self, name: str, plan: Plan, sps: Sps, draws: Draws) -> None:
        self.name, self.sps, self.draws, self._plan = name, sps, draws, plan
        self.style = (name == BASE and plan.base_style) or plan.style
        #: The number of the last IDR picture, and the reference pictures from it on.
        self._start = self._count = self._periods = 0

    def slices(self, word: str, number: int, is_inter_layer: bool = False) -> list[SliceHeader]:
        draws, letter = self.draws, word[0]
        if letter == "I":
            self._start, self._count, self._periods = number, 0, self._periods + 1
        picture = SliceHeader(
            self.sps,
            self._plan.base_pps if self.name == BASE else self._plan.pps,
            SliceType[letter.upper()],
            is_idr=letter == "I",
            nal_ref_idc=0 if letter in "pb" else draws.integer(1, 3),
            frame_num=self._count % (1 << self.sps.log2_max_frame_num),
            idr_pic_id=self._periods % 2,
            pic_order_cnt_lsb=2 * (number - self._start) % (1 << _ORDER_BITS),
        )
        last = self.sps.rows * self.sps.columns - 1
        starts = {0, *draws.integers(0, last, (self.style.most_slices - 1,)).tolist()}
        slices = []
        for index, start in enumerate(sorted(starts)):
            kind = SliceType.I if "+" in word and index % 2 else picture.slice_type
            header = replace(picture, first_mb_in_slice=start, slice_type=kind)
            slices.append(self._plan.change(self.name, number, self._drawn(header, is_inter_layer)))
        self._count += picture.nal_ref_idc > 0
        return slices

    def _drawn(self, header: SliceHeader, is_inter_layer: bool) -> SliceHeader:
        draws, style = self.draws, self.style
        held = min(self._count, self.sps.max_num_ref_frames)
        lists = (1, 2, 0)[header.slice_type]
        lengths = [min(draws.integer(1, 2 * held), held) if n < lists else 0 for n in (0, 1)]
        first, second = (each and each + EXTRA_ENTRIES * is_inter_layer for each in lengths)
        return replace(
            header,
            num_ref_idx_active=(first, second),
            modifications=tuple(self._modifications(each, held) for each in lengths),
            cabac_init_idc=draws.integer(0, 2) if lists else 0,
            qp=draws.integer(*style.qp),
            disable_deblocking_filter_idc=draws.choice(style.filters),
            slice_alpha_c0_offset_div2=draws.integer(*style.offsets),
            slice_beta_offset_div2=draws.integer(*style.offsets),
        )

    def _modifications(self, length: int, held: int) -> tuple[Modification, ...]:
        others, before, found = list(range(self._count - held, self._count)), self._count, []
        for _ in range(self.draws.integer(0, length) * self._plan.modifies_lists):
            frame = others.pop(self.draws.integer(0, len(others) - 1))
            found.append((int(frame > before), abs(frame - before) - 1))
            before = frame
        return tuple(found)


def random_sequence(seed: str, plan: Plan) -> bytes:
    stream = _written(seed, plan, {})
    if not plan.has_md5:
        return stream
    numbers = sorted(number for _, number in plan.pictures)
    in_base = numbers if plan.layers == "single" else numbers[::2]
    digests = {
        (layer, number): digest(picture)
        for layer, output, members in ((BASE, "base", in_base), (ENHANCEMENT, "full", numbers))
        for number, picture in zip(members, decode(stream, output).pictures, strict=True)
    }
    return _written(seed, plan, digests)


def _written(seed: str, plan: Plan, digests: Mapping[tuple[str, int], bytes]) -> bytes:
    video = VideoFormat(plan.width, plan.height, plan.frame_rate, chroma=plan.chroma)
    header = Header(video, plan.layers, plan.warp, ())
    is_small = -(-plan.width // 16) * -(-plan.height // 16) <= _FEW_MACROBLOCKS
    level = FREE_LEVEL if is_small else _HIGHEST_LEVEL
    numbers = [number for _, number in plan.pictures]

    def layer(name: str, video: VideoFormat, step: int) -> _Layer:
        sps = _sps(video, [n for n in numbers if n % step == 0], plan, level)
        return _Layer(name, plan, sps, Draws(f"{seed} {name}"))

    base, top = (
        layer(BASE, header.base_format, header.base_step),
        layer(ENHANCEMENT, header.format, 1),
    )
    sets = sps_rbsp(base.sps), pps_rbsp(plan.base_pps), sps_rbsp(top.sps), pps_rbsp(plan.pps)
    parts: list[bytes] = []
    header = replace(header, parameter_sets=sets if header.has_enhancement else sets[:2])
    writer = StreamWriter(parts.append, header)
    for word, number in plan.pictures:
        if is_in_base := number % header.base_step == 0:
            picture = random_picture(base.draws, base.slices(word, number), base.style)
            writer.base(number, picture, digests.get((BASE, number), b""))
        if header.has_enhancement:
            has_base = is_in_base and "!" not in word
            is_inter_layer = has_base and plan.layers == "scalable"
            sent = top.slices(word, number, is_inter_layer)
            slices = list(map(data_header, sent)) if is_inter_layer else sent
            picture = random_picture(top.draws, slices, top.style, sent)
            md5 = digests.get((ENHANCEMENT, number), b"")
            writer.enhancement(number, picture, has_base, md5, sent)
    writer.finish(max(numbers) + 1)
    return b"".join(parts)
