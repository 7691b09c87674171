"""Clause 11, with the order of 3.3 to 3.5."""

import hashlib
from itertools import product

from scalar import parsing
from scalar.conventions import (
    B_PICTURE,
    I_PICTURE,
    INTRA,
    P_PICTURE,
    SKIPPED_PICTURE,
    clip3,
    clip_kind,
    round2,
    sign,
    wrap32,
)
from scalar.filter_bank import analyse, synthesise, upsample
from scalar.motion import compensate, derive
from scalar.residual import dc_coefficients, forward_dct, inverse_dct, scale, sum_of_stages
from scalar.syntax import Picture, SequenceHeader
from scalar.tables import KINDS


def decode(stream, output):
    """The pictures of a conforming stream, each as the bytes of its planes."""
    pictures, header = [], None
    for kind, data, _ in parsing.packets(stream):
        if kind == parsing.SEQUENCE_HEADER and header is None:
            header, coded = SequenceHeader(data), []
        elif kind == parsing.BASE:
            coded.append(Picture(data, header))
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
    ring, kept, shown, history = [], {}, {}, {}
    for picture, n, past, future in in_order(header, coded):
        if n < 0:
            continue
        if picture.picture_type == SKIPPED_PICTURE:
            kept[n] = ring[0]
            continue
        derive_layers(picture, history)
        if picture.picture_type == B_PICTURE:
            kept[n] = reconstruct(picture, [kept[past], kept[future]], output)
        else:
            references = ring if picture.picture_type == P_PICTURE else []
            kept[n] = reconstruct(picture, references, output)
            ring = [kept[n], *references][: header.references]
        shown[n] = cropped(picture, kept[n], output)
        if output in picture.digests:
            assert hashlib.md5(as_bytes(shown[n])).digest() == picture.digests[output], "5-R13"
    pictures = []
    for n in range(max(kept) + 1):
        pictures.append(shown[n] if n in shown else pictures[n - 1])
    if header.codes_fields:
        pictures = woven_fields(header, coded[0].geometry, pictures)
    elif header.field_rate:
        pictures = woven(header, pictures)
    return [as_bytes(each) for each in pictures]


def derive_layers(picture, history):
    """9.1 for each layer. `history` has each layer's earlier P pictures, the last one first."""
    if picture.picture_type == I_PICTURE:
        history.clear()
        return
    for name, layer in (("base", picture), ("enhancement", picture.enhancement)):
        if layer and not layer.has_types:
            layer.parameters = picture.parameters
        elif layer:
            past = history.get(name, [])
            layer.parameters = [derive(layer, d, past) for d in range(len(layer.difference))]
            if picture.picture_type == P_PICTURE:
                history[name] = [layer.parameters[0], *past][:2]


def reconstruct(picture, references, output):
    """The planes of each loop, by the table at the head of clause 11."""
    header = picture.header
    predicted = compensated(picture, references, "base")
    if header.profile == "filterbank":
        return {"base": filterbank(picture, predicted)}
    if output == "base" or (header.profile == "single" and not header.second_stage):
        return {"base": hybrid_loop(picture, picture.levels, predicted)}
    enhancement = picture.enhancement
    if header.profile == "single":  # 11.9
        earlier = coefficients(picture, 0, picture.refined)
        return {"base": second_stage(enhancement, predicted, earlier)}
    if header.second_stage:
        return second_loop(picture, references, predicted)
    base = hybrid_loop(picture, picture.refined, predicted)
    if output != "full":
        return {"base": base}
    if header.profile == "subband":
        full = full_picture(enhancement, analysed(enhancement, references), base)
        return {"base": base, "full": full}
    predicted = compensated(enhancement, references, "full")  # 11.10
    if header.profile == "pyramid":
        predicted = blended(enhancement, predicted, base)
    return {"base": base, "full": hybrid_loop(enhancement, enhancement.levels, predicted)}


def compensated(layer, references, loop):
    """Clause 9 for each component; nothing in an I picture."""
    components = range(layer.geometry.components)
    return [compensate(layer, references, loop, c) for c in components if references]


def coefficients(layer, band, levels):
    """7.1 to 7.4, for each block."""
    blocks = [scale(layer, levels, band, b) for b in range(len(layer.geometry.blocks))]
    for b, dc in enumerate(dc_coefficients(layer)):
        if layer.own_dc[b]:
            blocks[b][0][0] = dc
    return blocks


def kind_of_band(header):
    """2.3."""
    return "subband" if header.profile == "subband" else "picture"


def mid_grey(header):
    return 128 << KINDS[kind_of_band(header)][0]


def reconstruct_band(layer, band, levels, flat, predicted, earlier=None):
    """11.3. Intra blocks are predicted by `flat`, and 7.6 adds each block's `earlier`."""
    geometry, kind = layer.geometry, kind_of_band(layer.header)
    sizes = map(geometry.band_size, range(geometry.components))
    planes = [[[0] * cols for _ in range(rows)] for rows, cols in sizes]
    for b, coefficient in enumerate(coefficients(layer, band, levels)):
        c, _, row, col = geometry.blocks[b]
        summed = sum_of_stages(earlier[b], coefficient) if earlier else coefficient
        residual = inverse_dct(summed, KINDS[kind][0])
        for y, x in product(range(8), repeat=2):
            prediction = flat if layer.is_intra(b) else predicted[c][8 * row + y][8 * col + x]
            planes[c][8 * row + y][8 * col + x] = clip_kind(kind, prediction + residual[y][x])
    return planes


def hybrid_loop(layer, levels, predicted):
    """11.4, from step 2."""
    return reconstruct_band(layer, 0, levels, mid_grey(layer.header), predicted)


def second_stage(enhancement, predicted, earlier):
    """Band 0 from the sum of two stages, on the base loop's prediction."""
    flat = mid_grey(enhancement.header)
    return reconstruct_band(enhancement, 0, enhancement.levels, flat, predicted, earlier)


def analysed(enhancement, references):
    """11.5, step 1: for each band, its planes."""
    filters = enhancement.header.filters
    components = [analyse(plane, filters) for plane in compensated(enhancement, references, "full")]
    return [[bands[band] for bands in components] for band in range(4)]


def full_picture(enhancement, predicted, low):
    """11.5, steps 2 and 3."""
    high = [
        reconstruct_band(enhancement, band, enhancement.levels, 0, predicted[band])
        for band in (1, 2, 3)
    ]
    return [synthesise(bands, enhancement.header.filters) for bands in zip(low, *high, strict=True)]


def second_loop(picture, references, predicted):
    """11.8."""
    enhancement = picture.enhancement
    bands = analysed(enhancement, references)
    earlier = coefficients(picture, 0, picture.refined)
    for b, (c, m, row, col) in enumerate(picture.geometry.blocks):
        if picture.is_intra(b):
            continue
        ys, xs = range(8 * row, 8 * row + 8), range(8 * col, 8 * col + 8)
        transformed = forward_dct(
            [[bands[0][c][y][x] - predicted[c][y][x] for x in xs] for y in ys]
        )
        for j, i in product(range(8), repeat=2):
            known, step = earlier[b][j][i], picture.header.matrix[1][j][i] * picture.qp[m]
            reach = ((16 if known == 0 else 3) * step) >> 6
            excess = clip3(-reach, reach, transformed[j][i] - known)
            earlier[b][j][i] = known + sign(excess) * (abs(excess) >> enhancement.blend[m])
    refined = second_stage(enhancement, predicted, earlier)
    return {
        "base": hybrid_loop(picture, picture.levels, predicted),
        "base-refined": refined,
        "full": full_picture(enhancement, bands, refined),
    }


def blended(enhancement, temporal, base):
    """11.11: planes that hold the prediction of each block that is not intra."""
    planes = [upsample(plane, enhancement.header.filters) for plane in base]
    for c, m, row, col in enhancement.geometry.blocks:
        if enhancement.type[m] == INTRA:
            continue
        for y, x in product(range(8 * row, 8 * row + 8), range(8 * col, 8 * col + 8)):
            mean = round2(temporal[c][y][x] + planes[c][y][x], 1)
            planes[c][y][x] = mean if enhancement.blend[m] else temporal[c][y][x]
    return planes


def filterbank(picture, predicted):
    """11.13. An I picture has no `predicted` planes."""
    bank, error_bits, planes = picture.header.lattice_bank, 0 if picture.qp == 1 else 4, []
    for c, (rows, cols) in enumerate(picture.plane_sizes()):
        samples = bank.samples(picture.band_level[c], picture.qp, not predicted)
        error = bank.signal(bank.root, samples)
        planes.append([[0] * cols for _ in range(rows)])
        for y, x in product(range(rows), range(cols)):
            rounded = wrap32(error[y][x] + ((1 << error_bits) >> 1)) >> error_bits
            prediction = predicted[c][y][x] if predicted else 0
            planes[c][y][x] = clip3(0, 255, wrap32(prediction + rounded))
    return planes


def cropped(picture, loops, output):
    """11.6."""
    header, geometry = picture.header, picture.geometry
    if header.profile == "filterbank":
        return loops["base"]
    out_h, out_w = header.height, header.width
    if output != "full" and header.profile != "single":
        out_h, out_w = (out_h + 1) >> 1, (out_w + 1) >> 1
    fraction_bits = 0 if output == "full" else KINDS[kind_of_band(header)][0]
    return [
        [
            [clip3(0, 255, round2(sample, fraction_bits)) for sample in row[: (out_w + sx) >> sx]]
            for row in plane[: (out_h + sy) >> sy]
        ]
        for plane, sy, sx in zip(
            loops.get(output, loops["base"]), geometry.sy, geometry.sx, strict=False
        )
    ]


def woven(header, pictures):
    """11.12."""
    frames = [
        [
            [
                pictures[2 * k + ((y & 1) ^ (header.field_order == 2))][c][y]
                for y in range(len(plane))
            ]
            for c, plane in enumerate(pictures[2 * k])
        ]
        for k in range(len(pictures) // 2)
    ]
    return frames + pictures[2 * len(frames) :]


def woven_fields(header, geometry, pictures):
    """(11-7)."""
    fields = [*pictures, pictures[-1]]
    return [
        [
            [
                fields[2 * k + ((y & 1) ^ (header.field_order == 2))][c][y >> 1]
                for y in range((header.height + geometry.sy[c]) >> geometry.sy[c])
            ]
            for c in range(geometry.components)
        ]
        for k in range(len(fields) // 2)
    ]


def as_bytes(planes):
    return bytes(sample for plane in planes for row in plane for sample in row)
