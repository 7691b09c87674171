"""The filterbank profile, through the encoder, the decoders and the commands."""

import json
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import sbvc
from clips import as_y4m, clip
from lattice_banks import SPLITS, random_bank, random_stream
from sbvc.bits.packets import Kind
from sbvc.decoder.filterbank import Filterbank
from sbvc.encoder.band_plan import BandPlan
from sbvc.syntax.events import CodedPicture
from sbvc.syntax.walk import Walk
from sbvc.tools.band_prediction import from_differences
from sbvc.video.picture import CHROMA_SHIFTS, VideoFormat
from scalar.decoding import decode as scalar_decode
from streams import as_bytes, concealed, decoded, encoded, extracted, flipped, merged, packets_of

ORDERS = ("progressive", "top-first", "bottom-first")
SIZES = [(1, 1), (33, 17), (2, 35), (19, 3), (17, 18), (1, 2)]
VECTORS = Path(__file__).resolve().parents[2] / "vectors"
#: The scalar decoder is too slow for the larger ones.
OWN_VECTORS = [
    vector
    for vector in json.loads((VECTORS / "manifest.json").read_text(encoding="utf-8"))["vectors"]
    if vector["profile"] == "filterbank"
    and "full" in vector["outputs"]
    and (VECTORS / vector["outputs"]["full"]["file"]).stat().st_size < 20_000
]
every_order = pytest.mark.parametrize("order", ORDERS)
both_scans = pytest.mark.parametrize("order", ORDERS[:2])


def coded(video, **options):
    return encoded(video, profile="filterbank", **options)


@cache
def sample(order):
    return coded(clip(48, 32, 4, field_order=order), qp=6, gop=4 if "-" in order else 2, md5=True)


def parsed(stream):
    """The sequence header, and the layer of each picture."""
    events = list(Walk(stream))
    return events[0].header, [e.syntax.base for e in events if isinstance(e, CodedPicture)]


def types_of(stream):
    return "".join(each.type[0] for each in sbvc.info(stream).sequences[0].pictures)


def mono(planes, order="progressive"):
    video = VideoFormat(*planes[0].shape[::-1], chroma="mono", field_order=order)
    return sbvc.Video(video, [(plane.astype(np.uint8),) for plane in planes])


def noise(count, seed=0):
    return np.random.default_rng(seed).integers(16, 240, (count, 32, 48))


def formats(order):
    """Each chroma format, with a size and a split that change with the field order."""
    for index, chroma in enumerate(CHROMA_SHIFTS):
        turn = index + 2 * ORDERS.index(order)
        video = clip(*SIZES[turn % len(SIZES)], 2, chroma=chroma, field_order=order)
        yield video, SPLITS[(index + turn) % len(SPLITS)]


@every_order
def test_a_quantiser_of_one_is_lossless(order):
    for video, split in formats(order):
        stream = coded(video, qp=1, bands=split, md5=True).stream
        assert decoded(stream) == scalar_decode(stream, "full") == as_bytes(video.pictures)


@pytest.mark.parametrize("extreme", [False, True])
def test_any_lattice_is_lossless(extreme):
    bank = random_bank(np.random.default_rng(0), "2(4,1,2)", extreme)
    video = mono(255 * (noise(2) & 1))
    stream = coded(video, qp=1, filter_bank=BandPlan(bank.split, bank.lattices)).stream
    assert parsed(stream)[0].lattice_bank.lattices == bank.lattices
    assert decoded(stream) == scalar_decode(stream, "full") == as_bytes(video.pictures)


@every_order
def test_both_decoders_give_the_reconstruction(order):
    for index, (video, split) in enumerate(formats(order)):
        tools = {"overlap": index % 2 == 0, "preset": "best" if index % 3 else "paper"}
        result = coded(video, qp=3 + 4 * index, bands=split, refs=2, md5=True, **tools)
        assert decoded(result.stream) == scalar_decode(result.stream, "base") == result.pictures


@pytest.mark.parametrize("bits", [3, 31])
@pytest.mark.parametrize("split", SPLITS)
def test_both_decoders_agree_on_random_levels_and_lattices(split, bits):
    stream = random_stream(SPLITS.index(split), VideoFormat(35, 18, chroma="mono"), split, bits)
    assert decoded(stream) == scalar_decode(stream, "full")


@pytest.mark.parametrize("vector", OWN_VECTORS, ids=lambda vector: vector["stream"])
def test_the_scalar_decoder_gives_the_small_vectors(vector):
    pictures = scalar_decode((VECTORS / vector["stream"]).read_bytes(), "full")
    assert b"".join(pictures) == (VECTORS / vector["outputs"]["full"]["file"]).read_bytes()


@pytest.mark.equation("BANK-2.1")
def test_in_mode_i_the_bank_takes_the_picture_itself():
    planes = noise(3)[[0, 1, 1]]
    header, layers = parsed(coded(mono(planes), qp=1, gop=2).stream)
    for number in (0, 2):
        low, *high = (band.levels for band in layers[number].bands[0])
        sent = header.lattice_bank.synthesise([from_differences(low), *high])
        assert np.array_equal(sent, planes[number])


@pytest.mark.equation("BANK-2.2")
def test_in_mode_p_the_bank_takes_the_picture_less_its_compensated_prediction():
    (first,), error = noise(1), np.random.default_rng(1).integers(-2, 3, (32, 48))
    moved = first[:, np.maximum(np.arange(48) - 2, 0)]
    header, layers = parsed(coded(mono([first, moved + error]), qp=1).stream)
    sent = header.lattice_bank.synthesise([band.levels for band in layers[1].bands[0]])
    assert np.array_equal(sent, error)


def test_every_twelfth_frame_begins_with_an_i_picture():
    assert types_of(coded(clip(8, 8, 25, chroma="mono")).stream) == ("I" + "P" * 11) * 2 + "I"
    fields = clip(8, 8, 13, chroma="mono", field_order="top-first")
    assert types_of(coded(fields).stream) == "I" + "P" * 23 + "IP"
    assert types_of(coded(fields, deinterlace=False).stream) == "I" + "P" * 11 + "I"


@pytest.mark.parametrize("order", ORDERS[1:])
def test_each_block_of_16_by_8_chooses_between_the_two_previous_fields(order):
    times = np.random.default_rng(2).integers(0, 2, (4, 3))
    older, newer = noise(2)
    mixed = np.where(np.kron(times, np.ones((8, 16))), older, newer)
    pairs = np.array([[older, newer], [mixed, mixed]])[:, :: 1 if order == "top-first" else -1]
    video = mono(pairs.swapaxes(1, 2).reshape(2, 64, 48), order)
    stream = coded(video, qp=1, overlap=False).stream
    header, layers = parsed(stream)
    # Either field alone is noise to the other, so only the right choice leaves no error.
    assert (header.references, Filterbank(header).loop.block_shape(0)) == (2, (4, 8))
    assert not any(band.levels.any() for band in layers[2].bands[0])
    assert decoded(stream) == scalar_decode(stream, "full") == as_bytes(video.pictures)


def test_more_references_reach_further_back():
    video = mono(noise(3)[[0, 1, 2, 0]])
    for refs in (2, 3):
        header, layers = parsed(coded(video, qp=1, refs=refs).stream)
        assert header.references == refs
        assert any(band.levels.any() for band in layers[3].bands[0]) == (refs == 2)


def test_the_memory_holds_two_fields_for_each_reference():
    video = clip(8, 8, 1, field_order="top-first")
    assert parsed(coded(video, refs=25).stream)[0].references == 50
    with pytest.raises(sbvc.InputError, match="give at most 25"):
        coded(video, refs=26)


def test_only_the_best_preset_splits_units():
    (first,) = noise(1)
    second = np.where(np.arange(48) // 8 % 2, np.roll(first, 1, 0), first)
    paper, best = (
        coded(mono([first, second]), preset=each, overlap=False).stream
        for each in ("paper", "best")
    )
    assert [parsed(each)[1][1].macroblocks.types.max() == 4 for each in (paper, best)] == [0, 1]
    assert len(best) < len(paper)


@pytest.mark.parametrize(("order", "buffer"), [("progressive", None), ("top-first", 0.3)])
def test_a_bit_rate_is_met(order, buffer):
    result = coded(clip(64, 48, 12, field_order=order), bitrate=150_000, buffer=buffer)
    assert 8 * len(result.stream) * 25 / 12 == pytest.approx(150_000, rel=0.03)
    assert (result.warnings, sbvc.validate(result.stream)) == ([], [])
    assert bool(sbvc.info(result.stream).sequences[0].buffers) == bool(buffer)
    assert decoded(result.stream) == result.pictures


@both_scans
def test_a_starved_buffer_is_kept(order):
    result = coded(clip(64, 48, 6, field_order=order), bitrate=9000, buffer=0.2)
    assert sbvc.validate(result.stream) == []
    assert decoded(result.stream) == scalar_decode(result.stream, "full") == result.pictures


@both_scans
def test_a_stream_is_one_layer(order):
    result = sample(order)
    stream = result.stream
    assert decoded(stream, "base") == decoded(stream, "base-refined") == result.pictures
    assert extracted(stream, layer="base") == stream
    assert decoded(extracted(stream, drop_b=True)) == result.pictures
    with pytest.raises(sbvc.InputError, match="no enhancement"):
        extracted(stream, layer="enhancement")
    with pytest.raises(sbvc.InputError):
        merged(stream, stream)
    with pytest.warns(sbvc.SbvcWarning, match="the base layer alone needs more"):
        assert extracted(stream, bitrate=1000) == stream


@both_scans
def test_damage_to_any_packet_is_found_and_concealed_until_the_next_i_picture(order):
    result = sample(order)
    packets = [each for each in packets_of(result.stream) if each.kind == Kind.BASE]
    for packet in packets[: len(packets) // 2]:
        damaged = flipped(result.stream, packet.payload_bit + 4 * len(packet.payload))
        pictures, warnings = concealed(damaged)
        assert warnings
        assert sbvc.validate(damaged)
        assert list(map(len, pictures)) == list(map(len, result.pictures))
        assert pictures[:2] != result.pictures[:2]
        assert pictures[2:] == result.pictures[2:]


@both_scans
def test_the_commands_code_describe_trace_and_assemble(order, cli):
    Path("a.y4m").write_bytes(as_y4m(clip(33, 19, 2, field_order=order)))
    options = "--profile", "filterbank", "--bands", "2(4,1,2)", "--md5", "--recon", "r.y4m"
    assert cli("encode", "a.y4m", "-o", "a.sbvc", *options).status == 0
    assert cli("decode", "a.sbvc", "-o", "-").data == Path("r.y4m").read_bytes()
    assert cli("validate", "a.sbvc").status == 0
    tools = json.loads(cli("info", "a.sbvc", "--json").out)["sequences"][0]["tools"]
    two, four = parsed(Path("a.sbvc").read_bytes())[0].lattice_bank.lattices
    lengths = f"{2 * len(two.stages)} taps in 2 bands, {4 * len(four.stages)} taps in 4 bands"
    assert (tools["split"], tools["bands"], tools["filter_lengths"]) == ("2(4,1,2)", 22, lengths)
    assert not {"filter_bank", "matrices"} & set(tools)
    assert lengths in cli("info", "a.sbvc").out
    assert "run_quotient" in cli("trace", "a.sbvc").out
    assert cli("trace", "a.sbvc", "--json", "-o", "a.json").status == 0
    done = cli("assemble", "a.json", "-o", "-")
    assert (done.data, "warning" in done.err) == (Path("a.sbvc").read_bytes(), False)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"bframes": 1}, "no B pictures"),
        ({"matrices": np.ones((2, 8, 8), int)}, "no matrices"),
        ({"coding": "run-level"}, "no choice of coding"),
        ({"base_share": 0.4}, "no base share"),
        ({"filter_bank": "mpeg-sif"}, "design lattice"),
        ({"two_stage": True}, "single profile"),
        ({"search": "full"}, "only the subband"),
        ({"split": "uniform"}, "SNR split"),
        ({"roi": [[1, 2]]}, "region of interest"),
        ({"rate_control": "tmn8", "bitrate": 10**5}, "rate control"),
        ({"motion_prediction": "linear"}, "motion prediction"),
        ({"motion_codes": "joint"}, "motion codes"),
        ({"bands": ""}, "not a band split"),
        ({"profile": "single", "bands": "wavelet"}, "only the filterbank"),
    ],
)
def test_options_that_the_profile_cannot_honour_are_refused(options, words):
    with pytest.raises(sbvc.InputError, match=words):
        sbvc.Options(**{"profile": "filterbank", **options})
