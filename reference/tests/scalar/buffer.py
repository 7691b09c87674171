"""4.14, 5.11 and 12.4: the buffer model, in integers."""

from scalar import parsing
from scalar.conventions import B_PICTURE, I_PICTURE, P_PICTURE
from scalar.decoding import between
from scalar.parsing import Payload
from scalar.syntax import SequenceHeader

COUNTED = (parsing.BUFFER, parsing.ENHANCEMENT, parsing.BASE_DIGEST, parsing.ENHANCEMENT_DIGEST)


class Entry:
    """What the model needs of a picture."""

    def __init__(self, data, bits):
        payload = Payload(data)
        self.picture_number, self.picture_type = payload.u(8), payload.u(2)
        self.b_count = payload.ue() if self.picture_type in (I_PICTURE, P_PICTURE) else 0
        self.bits, self.terms = bits, None


def excesses(stream):
    """For each sequence `ticks`, and (n, filled - buffer_size * ticks) wherever a model holds."""
    coded, header_bits = [], 0
    for kind, data, size in parsing.packets(stream):
        if kind == parsing.SEQUENCE_HEADER:
            header, header_bits = SequenceHeader(data), 8 * size
        elif kind == parsing.BASE:
            coded.append(Entry(data, header_bits + 8 * size))
            header_bits = 0
        elif kind in COUNTED:
            coded[-1].bits += 8 * size
        elif kind == parsing.END:
            ticks = header.frame_rate[0] << header.field_rate
            yield ticks, list(_run(header, ticks, coded))
            coded = []
        if kind == parsing.BUFFER:
            payload = Payload(data)
            assert payload.u(8) == coded[-1].picture_number, "3-R8"
            coded[-1].terms = payload.ue(), payload.ue()
            payload.trailing_bits()


def _with_dropped(header, coded):
    """3.4: each n with its picture, or with None if that is dropped."""
    anchor, b_pictures = None, (each for each in coded if each.picture_type == B_PICTURE)
    for picture in coded:
        if picture.picture_type != B_PICTURE:
            anchor = 0 if anchor is None else anchor + picture.b_count + 1
            yield anchor, picture
            past = anchor - picture.b_count - 1
            for n, _, _, level in between(header.hierarchical, past, anchor, 1):
                yield n, next(b_pictures) if level <= header.top_level else None


def _run(header, ticks, coded):
    """(12-1)."""
    filled, terms = 0, None
    for n, picture in _with_dropped(header, coded):
        bits = picture.bits if picture else 0
        if picture and picture.terms:
            terms = picture.terms
        if terms:
            channel_rate, buffer_size = terms
            filled = max(0, filled + bits * ticks - channel_rate * header.frame_rate[1])
            yield n, filled - buffer_size * ticks
