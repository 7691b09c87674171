"""Fields of interlaced pictures."""

from sbvc.marks import implements
from sbvc.video.picture import Picture

#: The first row of the field that comes first, for each interlaced field order.
FIRST_ROWS = {"top-first": 0, "bottom-first": 1}


@implements("11.12")
def weave(first: Picture, second: Picture, field_order: str) -> Picture:
    """Re-interlace: the earlier field from `first`, and the later one from `second`."""
    later = slice(1 - FIRST_ROWS[field_order], None, 2)
    woven = tuple(plane.copy() for plane in first)
    for plane, other in zip(woven, second, strict=True):
        plane[later] = other[later]
    return woven
