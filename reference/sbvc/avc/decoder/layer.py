"""The decoder of one sequence of H.264 pictures, in decoding order (H.264 8.1 and 8.2)."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from itertools import count

import numpy as np

from sbvc.avc.decoder.lists import reference_lists
from sbvc.avc.decoder.memory import Frame, ReferenceMemory
from sbvc.avc.decoder.order import OrderCounter
from sbvc.avc.decoder.reconstruct import reconstruct
from sbvc.avc.syntax.elements import SliceHeader, Sps
from sbvc.avc.syntax.stream import CodedPicture
from sbvc.avc.tools.interpolation import Interpolator
from sbvc.avc.tools.references import Reference, ReferenceLists
from sbvc.errors import StreamError
from sbvc.marks import implements
from sbvc.tools.arrays import Planes
from sbvc.video.picture import Picture

#: H.264's own lists for a slice header.
ListBuilder = Callable[[SliceHeader], ReferenceLists]
#: Gives the lists with which a slice is to be decoded.
ListHook = Callable[[SliceHeader, ListBuilder], ReferenceLists]


@dataclass(frozen=True)
class DecodedPicture:
    """The cropped samples of the picture with this `number` in decoding order."""

    number: int
    header: SliceHeader
    #: Its place in display order among the pictures since the last IDR picture or operation 5.
    poc: int
    planes: Picture
    is_concealed: bool = False


class LayerDecoder:
    """Holds what one picture leaves to the next: order counts and reference frames."""

    def __init__(self) -> None:
        self._order = OrderCounter()
        self._memory = ReferenceMemory()
        self._keys = count()
        self._sps: Sps | None = None
        #: PrevRefFrameNum; None until the first reference picture.
        self._frame_num: int | None = None
        #: The picture decoded last, which stands in for a damaged one.
        self._previous: Planes = ()

    @implements("H.264 8.1")
    def decode(
        self, coded: CodedPicture, hook: ListHook | None = None
    ) -> Iterator[StreamError | DecodedPicture]:
        """What is wrong with a picture, if anything, and then the picture, concealed if need be."""
        header = coded.header
        errors: list[StreamError] = []
        with _noting(errors, coded):
            self._activate(header)
            self._fill_gap(header)
        poc, motion = self._order.count(header), None
        if coded.syntax is not None:
            with _noting(errors, coded):
                build = partial(reference_lists, self._memory, poc)
                lists = [hook(each, build) if hook else build(each) for each in coded.syntax.slices]
                result = reconstruct(coded.syntax, lists, poc)
                self._previous, motion = result.planes, result.motion
        if header.nal_ref_idc:
            self._frame_num = 0 if header.resets_memory else header.frame_num
            reference = Reference(
                Interpolator(self._previous), next(self._keys), poc, motion=motion
            )
            with _noting(errors, coded):
                self._memory.mark(header, Frame(header.frame_num, poc, reference))
        yield from errors
        planes = crop(self._previous, header.sps)
        poc = 0 if header.resets_memory else poc
        yield DecodedPicture(coded.number, header, poc, planes, is_concealed=motion is None)

    def substitute(self, planes: Planes) -> None:
        """Let these planes, of the coded size, stand in for a picture that is lost here."""
        self._previous = planes

    @implements("H.264 7.4.1.2.1")
    def _activate(self, header: SliceHeader) -> None:
        before, sps = self._sps, header.sps
        self._sps = sps
        shapes = [(size * sps.rows, size * sps.columns) for size in (16, 8, 8)]
        if [plane.shape for plane in self._previous] != shapes:
            self._memory.clear()
            self._previous = tuple(np.full(shape, 128, np.uint8) for shape in shapes)
        if before not in (None, sps) and not header.is_idr:
            problem = "the sequence parameter set changes at a picture that is no IDR picture"
            raise StreamError("H.264 7.4.1.2.1", problem)

    @implements("H.264 8.2.5.2")
    def _fill_gap(self, header: SliceHeader) -> None:
        """Mark a frame for each frame_num that was passed over. A lost one is concealed."""
        if header.is_idr or self._frame_num is None:
            return
        if header.frame_num == self._frame_num:
            raise StreamError("H.264 7.4.3", "frame_num is that of the last reference picture")
        sps, period = header.sps, 1 << header.sps.log2_max_frame_num
        gap = (header.frame_num - self._frame_num - 1) % period
        is_loss = gap > 0 and not sps.gaps_in_frame_num_value_allowed_flag
        stand_in = Interpolator(self._previous)
        # The sliding window would drop any earlier ones again.
        for back in range(min(gap, sps.max_num_ref_frames + 1), 0, -1):
            self._frame_num = (header.frame_num - back) % period
            absent = replace(
                header,
                frame_num=self._frame_num,
                nal_ref_idc=1,
                delta_pic_order_cnt=(0, 0),
                operations=None,
            )
            poc = self._order.count(absent) if sps.pic_order_cnt_type else None
            reference = Reference(stand_in, next(self._keys), poc or 0) if is_loss else None
            self._memory.mark(absent, Frame(self._frame_num, poc, reference))
        if is_loss:
            problem = f"frame_num jumps by {gap + 1}: a reference picture before this one is lost"
            raise StreamError("H.264 7.4.3", problem)


@implements("H.264 7.4.2.1.1")
def crop(planes: Planes, sps: Sps) -> Picture:
    left, _, top, _ = sps.frame_crop
    bottom, right = top + sps.height // 2, left + sps.width // 2
    return tuple(
        plane[scale * top : scale * bottom, scale * left : scale * right].copy()
        for plane, scale in zip(planes, (2, 1, 1), strict=True)
    )


@contextmanager
def _noting(errors: list[StreamError], coded: CodedPicture) -> Iterator[None]:
    """Add a violation to `errors`, placed at the start of the picture."""
    try:
        yield
    except StreamError as error:
        error.picture = coded.number
        if error.bit is None and coded.units:
            error.bit = 8 * coded.units[0].offset
        errors.append(error)
