"""Clause 11, with the order of 3.3 to 3.5."""

import hashlib
from itertools import product

from scalar import parsing
from scalar.conventions import (
    B_PICTURE,
    I_PICTURE,
    P_PICTURE,
    SKIPPED_PICTURE,
    clip3,
    clip_kind,
    round2,
)
from scalar.filter_bank import analyse, synthesise
from scalar.motion import compensate
from scalar.residual import dc_coefficients, inverse_dct, scale
from scalar.syntax import Picture, SequenceHeader
from scalar.tables import KINDS


def decode(stream, output):
    """The pictures of a conforming stream, each as the bytes of its planes."""
    pictures, header = [], None
    for kind, data in parsing.packets(stream):
        if kind == parsing.SEQUENCE_HEADER and header is None:
            header, coded, stored = SequenceHeader(data), [], 0
        elif kind == parsing.BASE:
            coded.append(Picture(data, header, stored))
            if coded[-1].picture_type == I_PICTURE:
                stored = 1
            elif coded[-1].picture_type == P_PICTURE:
                stored = min(stored + 1, header.references)
        elif kind == parsing.ENHANCEMENT and output != "base":
            coded[-1].enhancement_packet(data)
        elif kind in (parsing.BASE_DIGEST, parsing.ENHANCEMENT_DIGEST):
            coded[-1].digest_packet(kind, data)
        elif kind == parsing.END:
            pictures += decode_sequence(header, coded, output)
            header = None
    return pictures


def between(hierarchical, past, future, level):
    """3.4: (n, past, future, level) of the B pictures, in stream order."""
    if not hierarchical:
        for k in range(past + 1, future):
            yield k, past, future, level
    elif future - past >= 2:
        middle = (past + future) >> 1
        yield middle, past, future, level
        yield from between(hierarchical, past, middle, level + 1)
        yield from between(hierarchical, middle, future, level + 1)


def in_order(header, coded):
    """3.4: each picture with its n, past and future."""
    anchor = None
    for picture in coded:
        if picture.picture_type != B_PICTURE:
            anchor = 0 if anchor is None else anchor + picture.b_count + 1
            slots = between(header.hierarchical, anchor - picture.b_count - 1, anchor, 1)
            due = (slot[:3] for slot in slots if slot[3] <= header.top_level)
        n, past, future = next(due) if picture.picture_type == B_PICTURE else (anchor, None, None)
        assert picture.picture_number == (coded[0].picture_number + n) & 255, "3-R7"
        yield picture, n, past, future


def decode_sequence(header, coded, output):
    """11.2 and 11.6."""
    ring, kept, shown = [], {}, {}
    for picture, n, past, future in in_order(header, coded):
        if n < 0:
            continue
        if picture.picture_type == SKIPPED_PICTURE:
            kept[n] = ring[0]
            continue
        if picture.picture_type == B_PICTURE:
            kept[n] = reconstruct(picture, [kept[past], kept[future]], output)
        else:
            references = ring if picture.picture_type == P_PICTURE else []
            kept[n] = reconstruct(picture, references, output)
            ring = [kept[n], *references][: header.references]
        shown[n] = cropped(header, kept[n], output)
        if output in picture.digests:
            assert hashlib.md5(shown[n]).digest() == picture.digests[output], "5-R13"
    pictures = []
    for n in range(max(kept) + 1):
        pictures.append(shown[n] if n in shown else pictures[n - 1])
    return pictures


def reconstruct(picture, references, output):
    """11.4 and 11.5: the planes of each loop."""
    components, filters = range(picture.geometry.components), picture.header.filters
    predicted = [compensate(picture, references, "low", c) for c in components if references]
    bands = [reconstruct_band(picture, 0, picture.low, 512, predicted)]
    if output != "full":
        return {"low": bands[0]}
    compensated = [compensate(picture, references, "full", c) for c in components if references]
    analysed = [analyse(plane, filters) for plane in compensated]
    for band in (1, 2, 3):
        predicted = [component[band] for component in analysed]
        bands.append(reconstruct_band(picture, band, picture.high, 0, predicted))
    full = [synthesise([band[c] for band in bands], filters) for c in components]
    return {"low": bands[0], "full": full}


def reconstruct_band(picture, band, levels, flat, predicted):
    """11.3."""
    geometry, dc = picture.geometry, dc_coefficients(picture)
    sizes = map(geometry.band_size, range(geometry.components))
    planes = [[[0] * cols for _ in range(rows)] for rows, cols in sizes]
    for b, (c, _, row, col) in enumerate(geometry.blocks):
        intra = picture.is_intra(b)
        coefficient = scale(picture, levels, band, b)
        if band == 0 and intra:
            coefficient[0][0] = dc[b]
        residual = inverse_dct(coefficient, KINDS["subband"][0])
        for y, x in product(range(8), repeat=2):
            prediction = flat if intra else predicted[c][8 * row + y][8 * col + x]
            planes[c][8 * row + y][8 * col + x] = clip_kind("subband", prediction + residual[y][x])
    return planes


def cropped(header, loops, output):
    """11.6."""
    geometry, samples = header.geometry, []
    out_h, out_w = header.height, header.width
    if output != "full":
        out_h, out_w = (out_h + 1) >> 1, (out_w + 1) >> 1
    for c in range(geometry.components):
        sy, sx = geometry.sy[c], geometry.sx[c]
        for y, x in product(range((out_h + sy) >> sy), range((out_w + sx) >> sx)):
            if output == "full":
                samples.append(loops["full"][c][y][x])
            else:
                samples.append(clip3(0, 255, round2(loops["low"][c][y][x], 2)))
    return bytes(samples)
