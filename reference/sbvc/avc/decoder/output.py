"""From decoding order to display order (H.264 C.4)."""

from collections.abc import Iterator
from dataclasses import replace

from sbvc.avc.decoder.layer import DecodedPicture
from sbvc.avc.syntax.elements import Sps
from sbvc.avc.syntax.parameter_sets import MAX_DPB_MACROBLOCKS
from sbvc.avc.syntax.vui import MAX_DPB_FRAMES
from sbvc.marks import implements


@implements("H.264 E.2.1")
def reordering_depth(sps: Sps) -> int:
    """How many pictures may have to wait: what the stream says, or what any level allows."""
    most = min(MAX_DPB_FRAMES, MAX_DPB_MACROBLOCKS // (sps.rows * sps.columns))
    if sps.vui and sps.vui.max_num_reorder_frames is not None:
        return min(sps.vui.max_num_reorder_frames, most)
    return 0 if sps.pic_order_cnt_type == 2 else most


class DisplayOrder:
    """Every picture is shown, whatever no_output_of_prior_pics_flag says.

    A concealed picture repeats the one shown before it.
    """

    def __init__(self) -> None:
        self._waiting: list[DecodedPicture] = []
        self._shown: DecodedPicture | None = None

    @implements("H.264 C.4.4", "H.264 C.4.5.3")
    def push(self, picture: DecodedPicture) -> Iterator[DecodedPicture]:
        """The pictures that can be shown once this one is decoded."""
        if picture.header.is_idr or picture.header.resets_memory:
            yield from self.flush()
        self._waiting.append(picture)
        yield from self.flush(keep=reordering_depth(picture.header.sps))

    def undelayed(self) -> Iterator[DecodedPicture]:
        """Before an error: the waiting pictures whose counts leave no room for another before them.

        A frame counts two fields, unless the stream shows an odd count.
        """
        while self._waiting:
            first, shown = self._waiting[0], self._shown
            step = 1 if any(each.poc % 2 for each in self._waiting) else 2
            if not (first.header.is_idr or (shown and 0 < first.poc - shown.poc <= step)):
                return
            yield from self.flush(keep=len(self._waiting) - 1)

    def flush(self, keep: int = 0) -> Iterator[DecodedPicture]:
        self._waiting.sort(key=lambda each: each.poc)
        while len(self._waiting) > keep:
            picture, shown = self._waiting.pop(0), self._shown
            if picture.is_concealed and shown and shown.header.sps == picture.header.sps:
                picture = replace(picture, planes=shown.planes)
            self._shown = picture
            yield picture
