"""Dumps and `locate` beyond the subband profile as published."""

import json
import re
from dataclasses import replace
from functools import cache
from io import BytesIO
from pathlib import Path

import numpy as np
import pytest

import sbvc
from sbvc.cli.main import main as sbvc_main
from sbvc.decoder import filterbank, hybrid, modes, profile, subband
from sbvc.decoder.dumps import inspect_pictures
from sbvc.decoder.output import crop
from sbvc.syntax import layer as layer_syntax
from sbvc.tools import lattice
from small_set import kit

CODERS = {
    "subband": {},
    "best": {"preset": "best"},
    "single": {"profile": "single"},
    "two-stage": {"profile": "single", "two_stage": True},
    "simulcast": {"profile": "simulcast"},
    "pyramid": {"profile": "pyramid", "preset": "best"},
    "filterbank": {"profile": "filterbank"},
}
WIDTH, HEIGHT = 40, 34


@cache
def stream_of(coder, field_order="progressive", count=3):
    file = BytesIO()
    video = sbvc.synthetic_video(sbvc.VideoFormat(WIDTH, HEIGHT, field_order=field_order), count)
    options = sbvc.Options(
        qp=3, bframes=int(coder != "filterbank"), base_share="natural", **CODERS[coder]
    )
    sbvc.encode(video, file, options)
    return file.getvalue()


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def decode(stream, *options):
    Path("s.sbvc").write_bytes(stream)
    assert sbvc_main(["decode", "-q", "s.sbvc", "-o", "out.yuv", *options]) == 0
    return bytearray(Path("out.yuv").read_bytes())


def locate(capfd, *options):
    kit(capfd, "locate", "s.sbvc", "out.yuv", *options)  # The wording must not fail either.
    return json.loads(kit(capfd, "locate", "s.sbvc", "out.yuv", "--json", *options)[1])


@pytest.mark.parametrize("coder", CODERS)
def test_each_stage_is_documented_and_follows_its_inputs(coder):
    manual = (Path(__file__).parents[1] / "dumps.md").read_text(encoding="utf-8")
    for inspected in inspect_pictures(stream_of(coder), "full"):
        stages = inspected.stages()
        names = list(stages)
        assert len(names) == sum(len(step()) for step in inspected.steps)
        for place, (name, stage) in enumerate(stages.items()):
            assert not set(stage.inputs) & set(names[place:])
            assert stage.predicted_from in (None, *names)
            assert f"`{name}`" in manual or f"`{re.sub('-[a-z0-9]+$', '-N', name)}`" in manual
        last = stages[names[-1]].layout.parts.values()
        planes = inspected.picture.planes
        if coder == "filterbank":
            planes = crop(planes, inspected.picture.sequence.format)
        np.testing.assert_equal(tuple(last), planes)


@pytest.mark.parametrize("layer", ["base", "base-refined", "full"])
@pytest.mark.parametrize("coder", list(CODERS)[1:])
def test_a_wrong_sample_is_placed_in_its_loop(coder, layer, capfd):
    data = decode(stream_of(coder), "--layer", layer, "--dump", "mine", "--dump-pictures", "2")
    is_large = layer == "full" or CODERS[coder].get("profile") in ("single", "filterbank")
    width, y = (WIDTH, 33) if is_large else (WIDTH // 2, 16)
    data[2 * len(data) // 3 + y * width + width - 1] ^= 64
    Path("out.yuv").write_bytes(data)
    report = locate(capfd, "--layer", layer, "--dumps", "mine")
    macroblock = report["first"]["first"]["macroblock"]
    assert (report["first"]["picture"], report["dumps"]["first"]) == (2, None)
    assert macroblock["number"] == (8 if is_large and coder != "best" else 3)
    assert (
        len(macroblock["mode"].split())
        == len(macroblock["hypotheses"])
        == 1 + 3 * (coder == "best")
    )


def lost_signs(right, *values):
    levels = right(*values)
    return replace(levels, values=abs(levels.values))


def negated_high_bands(right, *values):
    low, *high = right(*values)
    return low, *(replace(band, levels=-band.levels) for band in high)


def darker(right, *values):
    return tuple(plane // 2 for plane in right(*values))


def exchanged_components(right, *arguments):
    found = right(*arguments)
    return replace(found, vectors=found.vectors[..., ::-1])


def wrong_at_full_size(right, *arguments):
    is_large = arguments[0].types.shape == (3, 3)
    return exchanged_components(right, *arguments) if is_large else right(*arguments)


@pytest.mark.parametrize(
    ("coder", "stage", "clause", "owner", "name", "spoil"),
    [
        ("single", "levels-0", "4.11", layer_syntax, "read_run_levels", lost_signs),
        ("single", "reconstruction-0", "8.1", hybrid, "inverse_dct", lambda f, *v: f(*v) + 1),
        ("two-stage", "sum", "7.6", modes.Coefficients, "added_to", lambda f, c, o: f(c, -o)),
        ("simulcast", "vectors-full", "9.1", modes, "derive_motion", wrong_at_full_size),
        ("pyramid", "upsampled", "10.5", profile, "upsample", lambda f, p, b: f(p + 4, b)),
        ("pyramid", "prediction-full", "11.11", hybrid, "_blended", lambda f, m, t, s: t),
        ("filterbank", "levels", "6.12", layer_syntax, "read_bands", negated_high_bands),
        ("filterbank", "coefficients", "13.5", filterbank, "from_differences", lambda f, d: d),
        ("filterbank", "prediction", "9.3", filterbank, "compensate", darker),
        ("filterbank", "reconstruction", "13.2", lattice, "round_shift", lambda f, v, s: v >> s),
        ("best", "vectors", "9.1", modes, "derive_motion", exchanged_components),
        (
            "best",
            "corrections",
            "11.8",
            subband,
            "confine",
            lambda f, p, k, s, b: f(p, k, 2 * s, b),
        ),
    ],
)
def test_a_fault_is_named(coder, stage, clause, owner, name, spoil, monkeypatch, capfd):
    stream, right = stream_of(coder), getattr(owner, name)
    with monkeypatch.context() as patch:
        patch.setattr(owner, name, lambda *values: spoil(right, *values))
        decode(stream, "--dump", "mine")
    report = locate(capfd, "--dumps", "mine")
    wrong = report["dumps"]["first"]
    assert (wrong["stage"], wrong["picture"]) == (stage, report["first"]["picture"])
    assert clause in wrong["clauses"]


@pytest.mark.parametrize(
    ("field_order", "row", "picture"),
    [("top-first", 6, 5), ("top-first", 7, 6), ("bottom-first", 6, 6), ("bottom-first", 7, 5)],
)
@pytest.mark.parametrize("coder", ["single", "filterbank"])
def test_a_wrong_line_is_traced_to_its_field(coder, field_order, row, picture, capfd):
    data = decode(stream_of(coder) + stream_of(coder, field_order, 2))
    assert locate(capfd)["agrees"]
    data[4 * len(data) // 5 + row * WIDTH] ^= 8
    Path("out.yuv").write_bytes(data)
    wrong = locate(capfd)["first"]
    assert (wrong["picture"], wrong["output_picture"], wrong["first"]["y"]) == (picture, 4, row)
    assert wrong["field"] == ("top", "bottom")[row % 2]


def test_a_wrong_level_of_a_field_is_placed_in_its_band_and_macroblock(capfd):
    stream = stream_of("filterbank", "top-first", 2)
    decode(stream, "--dump", "mine", "--dump-pictures", "3")
    *_, inspected = inspect_pictures(stream, "full")
    layout = inspected.stages()["levels"].layout
    parts = {name: part.copy() for name, part in layout.parts.items()}
    assert parts["Cb band 5"].shape == (3, 5)  # A quarter of 9 x 20, rounded up.
    parts["Cb band 5"][1, 4] += 1
    text = " ".join(str(value) for part in parts.values() for value in part.ravel())
    Path("mine/0003.levels.txt").write_text(text)
    wrong = locate(capfd, "--dumps", "mine")["dumps"]["first"]
    assert (wrong["place"], wrong["macroblock"]["number"]) == ("Cb band 5 sample y 1, x 4", 5)


def test_an_output_at_field_rate_is_recognised(capfd):
    Path("out.yuv").write_bytes(2 * decode(stream_of("single", "top-first", 2)))
    assert "not woven" in " ".join(locate(capfd)["problems"])
