"""Damaged streams of the avc profile: noticed, placed, and concealed."""

import pytest

import sbvc
from avc_streams import coded, concealed, decoded, extracted, flat, joined, units_of, until_error
from sbvc.avc.tools.resampling import upsample
from sbvc.decoder.output import crop

SETTINGS = pytest.mark.parametrize("layers", ["scalable", "single"])


def flipped(stream, offset, mask=0x10):
    return stream[:offset] + bytes([stream[offset] ^ mask]) + stream[offset + 1 :]


def is_spare(units, index):
    """A repeated PPS."""
    near = units[max(index - 1, 0) : index] + units[index + 1 : index + 2]
    is_pps = units[index].nal_unit_type == 8
    return is_pps and (near[0].nal_unit_type != 7 or near[-1].nal_unit_type == 8)


def assert_handled(damaged, pictures):
    kept, error = until_error(damaged)
    assert error is not None
    assert error.requirement.startswith("14-R")
    assert None not in (error.picture, error.bit)
    assert kept == pictures[: len(kept)]
    shown = concealed(damaged)
    assert len(shown) == len(pictures)
    return shown


@SETTINGS
def test_a_flipped_bit_in_any_unit(layers):
    stream, pictures = coded(layers)
    for unit in units_of(stream):
        shown = assert_handled(flipped(stream, unit.offset + len(unit.data) // 2), pictures)
        if unit.offset < len(stream) // 4:
            assert shown[8:] == pictures[8:]


@SETTINGS
def test_any_unit_dropped(layers):
    stream, pictures = coded(layers)
    units = units_of(stream)
    for index in range(len(units)):
        if not is_spare(units, index):
            assert_handled(joined(units[:index] + units[index + 1 :]), pictures)


def test_any_unit_doubled():
    stream, pictures = coded()
    units = units_of(stream)
    for index in range(0, len(units), 3):
        if units[index].nal_unit_type not in (7, 8):
            assert assert_handled(joined(units[: index + 1] + units[index:]), pictures) == pictures


@SETTINGS
def test_a_cut_is_noticed_anywhere(layers):
    stream, pictures = coded(layers)
    header = next(unit for unit in units_of(stream) if unit.nal_unit_type == 25)
    for size in range(len(stream) - 1, header.offset + 5, -len(stream) // 12):
        kept, error = until_error(stream[:size])
        assert error is not None
        assert kept == pictures[: len(kept)]
    assert until_error(stream[:-11])[0] == pictures


def test_a_lost_enhancement_picture_shows_its_base_picture_or_repeats():
    stream, pictures = coded()
    video, base = sbvc.decode(stream).format, sbvc.decode(stream, "base").pictures
    ups = flat(crop(upsample(each, 2, 3, 305), video) for each in base)
    units = units_of(stream)
    without = [unit for unit in units if unit.nal_unit_type != 24]
    assert concealed(joined(without)) == [ups[number // 2] for number in range(11)]
    assert decoded(joined(without), "base") == decoded(stream, "base")
    for number, stand_in in ((4, ups[2]), (3, pictures[2])):
        rest = joined(u for u in units if (u.nal_unit_type, u.rbsp[1]) != (24, number))
        assert concealed(rest)[number] == stand_in
        (error,) = sbvc.validate(rest)
        assert (error.picture, error.layer) == (number, "enhancement")


def test_a_lost_base_picture_repeats():
    stream, _ = coded()
    base = decoded(stream, "base")
    unit = [unit for unit in units_of(stream) if unit.nal_unit_type == 1][1]
    damaged = flipped(stream, unit.offset + 2)
    assert concealed(damaged, "base")[:3] == [base[0], base[0], base[2]]
    assert concealed(damaged)[2] == concealed(damaged)[1]
    (error,) = sbvc.validate(damaged)
    assert (error.requirement, error.picture, error.layer) == ("14-R5", 2, "base")
    assert error.bit == 8 * unit.offset


def test_the_base_output_does_not_look_at_the_enhancement():
    stream, _ = coded()
    damaged = stream
    for unit in units_of(stream):
        if unit.nal_unit_type == 24:
            damaged = flipped(damaged, unit.offset + 1, 0x07)
    assert decoded(damaged, "base") == decoded(damaged, "base-refined") == decoded(stream, "base")


def test_damage_at_the_very_start():
    stream, pictures = coded()
    for damaged in (flipped(stream, 0), flipped(stream, 4, 0x02), b"no stream at all" + stream):
        assert assert_handled(damaged, pictures) == pictures
    base = extracted(stream, "base")
    assert concealed(b"no stream at all" + base) == decoded(base)


def test_a_cut_off_sequence_does_not_spoil_the_next():
    stream, pictures = coded()
    assert concealed(joined(units_of(stream)[:-1]) + stream) == 2 * pictures


def test_plain_h264_keeps_the_pictures_before_the_damage():
    base = extracted(coded()[0], "base")
    unit = [unit for unit in units_of(base) if unit.nal_unit_type == 5][1]
    kept, error = until_error(base[: unit.offset + len(unit.data) // 2])
    assert kept == decoded(base)[:4]
    assert (error.requirement, error.picture) == ("14-R1", 4)
    assert until_error(base[:2])[1].requirement == "14-R1"
