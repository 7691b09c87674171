"""Streams made by hand: what they decode to, and each requirement of clause 14 broken."""

from dataclasses import replace

import numpy as np
import pytest

import sbvc
from avc_streams import joined, units_of
from sbvc.avc.syntax.elements import Pps, SliceHeader, SliceType, Sps
from sbvc.avc.syntax.extension import Header, data_header
from sbvc.avc.syntax.extension_writer import StreamWriter, sealed_unit
from sbvc.avc.syntax.parameter_writer import pps_rbsp, sps_rbsp
from sbvc.avc.syntax.picture import blank_picture
from sbvc.avc.tools.macroblocks import MbType
from sbvc_conformance.families.invalid_avc import RECIPES
from test_avc_inter_layer import scalar_up

SMALL, LARGE = Sps(1, 1), Sps(2, 2)
PPS = Pps(deblocking_filter_control_present_flag=True)


def base_picture(header, seed):
    picture = blank_picture((header,))
    picture.cbp[:] = 47
    random = np.random.default_rng(seed)
    for levels in (picture.luma, picture.chroma):
        levels[:] = random.integers(-4, 5, levels.shape)
    return picture


def inter_picture(header, index):
    picture = blank_picture((header,))
    picture.mb_type[:], picture.ref_idx[0] = MbType.INTER_16X16, index
    picture.mvd[0, :4, :4] = 8, -8  # The other macroblocks predict this vector.
    return picture


def made(count=3):
    """Pictures 0 from Up, 1 from picture 0, and 2 from Mean. None is deblocked."""
    sets = sps_rbsp(SMALL), pps_rbsp(PPS), sps_rbsp(LARGE), pps_rbsp(PPS)
    out = []
    writer = StreamWriter(out.append, Header(sbvc.VideoFormat(32, 32), "scalable", 305, sets))
    first = SliceHeader(SMALL, PPS, SliceType.I, is_idr=True, disable_deblocking_filter_idc=1)
    writer.base(0, base_picture(first, 0))
    sent = replace(first, sps=LARGE)
    writer.enhancement(0, inter_picture(data_header(sent), 0), True, b"", [sent])
    later = replace(sent, slice_type=SliceType.P, is_idr=False, frame_num=1)
    odd = replace(later, nal_ref_idc=0, pic_order_cnt_lsb=2, num_ref_idx_active=(1, 0))
    writer.enhancement(1, inter_picture(odd, 0), False)
    writer.base(2, base_picture(replace(first, is_idr=False, frame_num=1, pic_order_cnt_lsb=2), 1))
    even = replace(later, pic_order_cnt_lsb=4, num_ref_idx_active=(3, 0))
    writer.enhancement(2, inter_picture(even, 2), True)
    writer.finish(count)
    return b"".join(out)


def test_up_and_mean_decode_as_the_specification_says():
    stream = made()
    assert sbvc.validate(stream) == []
    bases, full = (list(sbvc.decode(stream, layer).pictures) for layer in ("base", "full"))
    for plane, (size, shift) in enumerate([(32, 2), (16, 1), (16, 1)]):
        first, second = (scalar_up(base[plane], size, size, 305) for base in bases)
        moved = [
            [first[max(y - shift, 0)][min(x + shift, size - 1)] for x in range(size)]
            for y in range(size)
        ]
        mean = [[(moved[y][x] + second[y][x] + 1) >> 1 for x in range(size)] for y in range(size)]
        assert [picture[plane].tolist() for picture in full] == [first, moved, mean]


def resealed(kind, change):
    units = units_of(made())
    index = next(n for n, unit in enumerate(units) if unit.nal_unit_type == kind)
    changed = sealed_unit(kind, change(units[index].rbsp[:-3]))
    return joined(units[:index]) + changed + joined(units[index + 1 :])


def with_byte(place, value):
    return lambda payload: payload[:place] + bytes([value]) + payload[place + 1 :]


@pytest.mark.parametrize(
    "recipe", [each for each in RECIPES if each.requirement], ids=lambda each: each.name
)
def test_a_broken_requirement_is_named(recipe):
    assert sbvc.validate(recipe.build())[0].requirement == recipe.requirement


@pytest.mark.parametrize(
    ("kind", "place", "value", "message"),
    [(25, 4, 2, "version 2"), (25, 5, 0xC0, "layers = 3"), (24, 0, 0xB1, "reserved_bits = 1")],
)
def test_reserved_values_are_unsupported(kind, place, value, message):
    with pytest.raises(sbvc.UnsupportedError, match=message):
        sbvc.validate(resealed(kind, with_byte(place, value)))


def test_a_huge_count_makes_up_few_pictures():
    with pytest.warns(sbvc.SbvcWarning, match="missing"):
        pictures = list(sbvc.decode(made(count=2**32 - 1), conceal=True).pictures)
    assert len(pictures) == 3 + 1024


def test_several_slices_and_numbers_that_wrap():
    sets = sps_rbsp(SMALL), pps_rbsp(PPS), sps_rbsp(LARGE), pps_rbsp(PPS)
    out = []
    writer = StreamWriter(out.append, Header(sbvc.VideoFormat(32, 32), "scalable", 0, sets))
    first = SliceHeader(SMALL, PPS, SliceType.I, is_idr=True, disable_deblocking_filter_idc=1)
    for number in (510, 512):
        writer.base(number, base_picture(replace(first, idr_pic_id=number), number))
        top = replace(first, sps=LARGE, idr_pic_id=number)
        later = replace(data_header(top), is_idr=False, frame_num=1, pic_order_cnt_lsb=2)
        for step, header in enumerate([top, later]):
            sent = header, replace(header, first_mb_in_slice=2)
            picture = blank_picture(tuple(map(data_header, sent)))
            picture.mb_type[:], picture.slice_index[1] = MbType.P_SKIP, 1
            writer.enhancement(number + step, picture, step == 0, sent=sent)
    writer.finish(514)
    stream = b"".join(out)
    ups = [scalar_up(each[0], 32, 32, 0) for each in sbvc.decode(stream, "base").pictures]
    full = [each[0].tolist() for each in sbvc.decode(stream).pictures]
    assert full == [ups[0], ups[0], ups[1], ups[1]]
    units = units_of(stream)
    (error,) = sbvc.validate(joined(units[:-2] + units[-1:]))
    assert (error.requirement, error.picture) == ("14-R1", 3)
