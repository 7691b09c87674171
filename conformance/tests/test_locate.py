"""`locate` against decoders with real faults, and against the independent scalar decoder."""

import io
import json
import re
import shlex
import shutil
import subprocess
from dataclasses import replace
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import sbvc
from sbvc.cli.main import main as sbvc_main
from sbvc.decoder import hybrid, modes, subband
from sbvc.syntax import stream as walking
from sbvc.tools import compensation, filter_bank
from sbvc_conformance import manifest
from sbvc_conformance.cli import main
from scalar import decoding, motion

PICTURE_BYTES = 90 * 60 * 3 // 2


@pytest.fixture(scope="module")
def stream():
    """Pictures 0 to 3 as I B B P, at a size that needs cropping."""
    file = io.BytesIO()
    video = sbvc.synthetic_video(sbvc.VideoFormat(90, 60), 4)
    sbvc.encode(video, file, sbvc.Options(qp=2, bframes=2, base_share="natural"))
    return file.getvalue()


@pytest.fixture
def kit(stream, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("s.sbvc").write_bytes(stream)

    def run(program, *arguments):
        status = program(list(arguments))
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    def decode(*options, fault=None, output="out.yuv"):
        with monkeypatch.context() as patch:
            if fault:
                module, name, spoil = fault
                right = getattr(module, name)
                patch.setattr(module, name, partial(spoil, right))
            assert run(sbvc_main, "decode", "s.sbvc", "-o", output, *options).status == 0
        return Path(output).read_bytes()

    def locate(*options, output="out.yuv"):
        done = run(main, "locate", "s.sbvc", output, "--json", *options)
        report = json.loads(done.out)
        assert done.status == (0 if report["agrees"] else 1)
        return report

    return SimpleNamespace(run=run, decode=decode, locate=locate)


def wrong_quantiser(right, *values):
    syntax = right(*values)
    return replace(syntax, qp=syntax.qp + 1)


def lost_signs(right, *values):
    picture = right(*values)
    levels = replace(picture.enhancement.levels, values=abs(picture.enhancement.levels.values))
    return replace(picture, enhancement=replace(picture.enhancement, levels=levels))


def exchanged_components(right, *arguments):
    found = right(*arguments)
    return replace(found, vectors=found.vectors[..., ::-1])


def truncated(right, values, shift, out=None):
    return np.right_shift(values, shift, out=out)


def shifted_window(right, shape):
    down, across = right(shape)
    return np.roll(down, 1, axis=0), across


def misplaced_analysis(right, plane, bank):
    return right(np.roll(plane, 1, axis=1), bank)


#: By the stage that it spoils first: the picture, a clause, and the fault.
FAULTS = {
    "modes": (0, "5.5", (walking, "read_layer", wrong_quantiser)),
    "vectors": (3, "9.1", (modes, "derive_motion", exchanged_components)),
    "levels-1": (0, "6.7", (walking, "read_enhancement", lost_signs)),
    "coefficients-0": (0, "7.4", (hybrid, "scale_dc", lambda f, dc, step: f(dc, step + 1))),
    "prediction-0": (3, "9.3", (hybrid, "compensate", lambda f, r, m, i: f(r, m, type(i)(not i)))),
    "subband-0": (0, "8.1", (hybrid, "inverse_dct", lambda f, c, bits: f(c, 0) << bits)),
    "compensated": (3, "9.5", (compensation, "_window", shifted_window)),
    "prediction-1": (3, "10.2", (subband, "analyse", misplaced_analysis)),
    "reconstruction": (0, "10.3", (filter_bank, "round_shift", truncated)),
}


def clues(report):
    return "\n".join(clue["text"] for clue in report["first"]["clues"])


@pytest.mark.parametrize("stage", FAULTS)
def test_a_fault_in_each_stage_is_named(kit, stage):
    picture, clause, fault = FAULTS[stage]
    kit.decode("--dump", "mine", fault=fault)
    report = kit.locate("--dumps", "mine")
    wrong = report["dumps"]["first"]
    assert (wrong["picture"], wrong["stage"]) == (picture, stage)
    assert clause in wrong["clauses"]
    assert not wrong["unchecked_inputs"]
    assert not wrong["may_be_inherited"]
    assert report["first"]["picture"] == picture
    assert clause in report["first"]["clauses"]


def test_the_scalar_decoder_dumps_the_same_by_the_documented_format(kit, stream, monkeypatch):
    Path("mine").mkdir()
    numbers = []

    def dump(stage, values):
        with Path(f"mine/{numbers[-1]}.{stage}.txt").open("a") as file:
            print(*values, file=file)

    def flat(planes):
        return [value for plane in planes for row in plane for value in row]

    def band(layer, n, levels, grey, predicted, right=decoding.reconstruct_band):
        planes = right(layer, n, levels, grey, predicted)
        prediction = [np.full(np.shape(plane), grey) for plane in planes]
        for b, (c, _, row, column) in enumerate(layer.geometry.blocks):
            area = np.s_[8 * row : 8 * row + 8, 8 * column : 8 * column + 8]
            if not layer.is_intra(b):
                prediction[c][area] = np.array(predicted[c])[area]
            dump(f"levels-{n}", levels.level[n, b])
        dump(f"coefficients-{n}", flat(decoding.coefficients(layer, n, levels)))
        dump(f"prediction-{n}", flat(prediction))
        dump(f"subband-{n}", flat(planes))
        return planes

    def whole(picture, references, output, right=decoding.reconstruct):
        numbers.append(picture.picture_number)
        loops = right(picture, references, output)
        dump("modes", flat([zip(picture.type, picture.qp, strict=True)]))
        dump("reconstruction", flat(loops["full"]))
        if references:
            cells = [
                cell for _, cell in sorted(motion.hypotheses(picture, len(references)).items())
            ]
            for hypothesis in zip(*cells, strict=True):
                dump("vectors", flat([[(i, *vector) for i, vector in hypothesis]]))
        return loops

    def compensate(picture, references, loop, c):
        plane = motion.compensate(picture, references, loop, c)
        if loop == "full":
            dump("compensated", flat([plane]))
        return plane

    monkeypatch.setattr(decoding, "reconstruct_band", band)
    monkeypatch.setattr(decoding, "reconstruct", whole)
    monkeypatch.setattr(decoding, "compensate", compensate)
    Path("out.yuv").write_bytes(b"".join(decoding.decode(stream, "full")))
    report = kit.locate("--dumps", "mine")
    assert report["agrees"]
    assert report["dumps"] == {
        "agreeing": 18 + 3 * 20,
        "first": None,
        "not_compared": {},
        "ignored_files": [],
    }


def test_missing_dumps_are_named_as_possible_causes(kit):
    kit.decode("--dump", "mine", "--dump-pictures", "3", fault=FAULTS["vectors"][2])
    for path in Path("mine").iterdir():
        if path.name.split(".")[1] not in ("modes", "coefficients-0", "subband-0"):
            path.unlink()
    Path("mine/3.levls-0.txt").write_text("0")
    dumps = kit.locate("--dumps", "mine")["dumps"]
    assert dumps["first"]["stage"] == "subband-0"
    assert list(dumps["first"]["unchecked_inputs"]) == ["vectors", "prediction-0"]
    assert dumps["first"]["may_be_inherited"]
    assert dumps["not_compared"]["levels-0"] == [0, 3]
    assert dumps["ignored_files"] == ["3.levls-0.txt"]
    text = kit.run(main, "locate", "s.sbvc", "out.yuv", "--dumps", "mine").out
    assert "it may come from vectors, which has no dump (5.4, 9.1, 9.2)" in text


@pytest.mark.parametrize(
    ("stage", "index", "place", "macroblock"),
    [
        ("levels-2", 64 * 26 + 9, "Cb block b 26, k 9", 2),
        ("coefficients-0", 64 * 13 + 10, "Y block b 13, j 1, i 2", 3),
        ("subband-1", 32 * 48 + 16 * 24 + 9 * 24 + 17, "Cr sample y 9, x 17", 5),
        ("vectors", 3 * (24 + 14) + 2, "vx of hypothesis 1 in cell row 2, column 2", 4),
    ],
)
def test_a_wrong_value_is_placed_even_if_the_output_is_right(kit, stage, index, place, macroblock):
    kit.decode("--dump", "mine", "--dump-pictures", "1")
    path = Path(f"mine/0001.{stage}.txt")
    values = re.sub("#.*", "", path.read_text()).split()
    right, values[index] = int(values[index]), "9999"
    path.write_text("\r\n".join(values), encoding="utf-16")
    report = kit.locate("--dumps", "mine")
    wrong = report["dumps"]["first"]
    assert not report["agrees"]
    assert (wrong["place"], wrong["expected"], wrong["found"]) == (place, right, 9999)
    assert wrong["macroblock"]["number"] == macroblock


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("0.modes.txt", "2 3\n2 0x3", "line 2: '0x3' is not a decimal integer"),
        ("0.modes.txt", "9" * 30, "is not a decimal integer"),
        ("0.modes.txt", "2 3", "2 values where 12 are due"),
        ("0.modes.txt", " " * (2 << 20), "too many"),
        ("9.modes.txt", "2 3", "no dump belongs"),
        ("modes.txt", "2 3", "no file is named PICTURE.STAGE.txt"),
    ],
    ids=range(6),
)
def test_unusable_dumps_are_refused(kit, name, text, message):
    kit.decode()
    Path("mine").mkdir()
    Path("mine", name).write_text(text)
    done = kit.run(main, "locate", "s.sbvc", "out.yuv", "--dumps", "mine")
    assert done.status == 2
    assert message in done.err


def test_the_first_picture_is_first_in_decoding_order(kit):
    data = bytearray(kit.decode())
    data[PICTURE_BYTES] ^= 1
    data[3 * PICTURE_BYTES + 90 * 60 + 20 * 45 + 40] ^= 16
    Path("out.yuv").write_bytes(data)
    report = kit.locate()
    wrong, sample = report["first"], report["first"]["first"]
    assert (report["differing"], wrong["picture"], wrong["decoding_position"]) == (2, 3, 1)
    assert [sample[key] for key in ("plane", "y", "x", "block")] == ["Cb", 20, 40, 29]
    assert sample["macroblock"]["number"] == 5
    assert "".join(wrong["map"]).replace(".", "") == wrong["map"][10][40] == "#"


@pytest.mark.parametrize(
    ("stage", "clue"),
    [
        ("coefficients-0", "frequency j 0, i 0"),
        ("levels-1", "the low band is probably right"),
        ("vectors", "did not need"),
        ("reconstruction", "too low by 1"),
    ],
)
def test_clues_point_to_the_fault(kit, stage, clue):
    kit.decode(fault=FAULTS[stage][2])
    assert clue in clues(kit.locate())


def test_a_wrong_border_rule_is_confined_to_the_edge(kit):
    def repeated_border(right, bands, bank):
        return right(tuple(np.pad(band, 4, "edge") for band in bands), bank)[8:-8, 8:-8]

    with Path("s.sbvc").open("wb") as file:
        video = sbvc.synthetic_video(sbvc.VideoFormat(320, 256), 1)
        sbvc.encode(video, file, sbvc.Options(base_share="natural"))
    kit.decode(fault=(subband, "synthesise", repeated_border))
    assert "all among the 32 at the picture's edge" in clues(kit.locate())


def test_pictures_in_coding_order_are_recognised(kit):
    pictures = np.frombuffer(kit.decode(), np.uint8).reshape(4, -1)
    pictures[[0, 3, 1, 2]].tofile("out.yuv")
    assert "it equals picture 2" in clues(kit.locate())


@pytest.mark.parametrize(
    ("size", "problem"),
    [(0, "is empty"), (2 * PICTURE_BYTES + 5, "picture 2 is the first"), (40000, "too long")],
)
def test_right_pictures_in_a_wrong_length_do_not_pass(kit, size, problem):
    Path("out.yuv").write_bytes((2 * kit.decode())[:size])
    report = kit.locate()
    assert (report["agrees"], report["first"]) == (False, None)
    assert problem in report["problems"][0]


def test_y4m_and_the_wrong_layer(kit):
    for output in ("out.y4m", "out.yuv"):
        kit.decode("--layer", "base", output=output)
        assert kit.locate("--layer", "base", output=output)["agrees"]
        assert "that of the base output" in kit.locate(output=output)["problems"][1]


def test_a_vector_is_found_by_name(kit):
    shipped = manifest.load()
    vector = shipped.vectors[0]
    output = str(shipped.folder / vector.outputs["full"].file)
    assert kit.run(main, "locate", vector.name, output).status == 0
    assert f"did you mean {vector.name}?" in kit.run(main, "locate", vector.name + "x", output).err


@pytest.mark.skipif(not shutil.which("ffmpeg"), reason="needs ffmpeg to read the PNG")
def test_the_png_shows_the_difference(kit):
    data = bytearray(kit.decode())
    right, data[10 * 90 + 20] = data[10 * 90 + 20], 255
    Path("out.yuv").write_bytes(data)
    kit.locate("--image", "d.png")
    command = shlex.split("ffmpeg -nostdin -err_detect crccheck+explode -i d.png -f rawvideo -")
    pixels = subprocess.run(command, capture_output=True, check=True).stdout
    image = np.frombuffer(pixels, np.uint8).reshape(-1, 3 * 360 + 8, 3)
    assert image[40, 80::364].tolist() == [[right] * 3, [255] * 3, [255, 85, 0]]
    assert image[:240, 728:].any(axis=2).sum() == 16


def test_a_failed_decode_spares_dumps_and_says_how_to_look_closer(kit, stream):
    kit.decode("--dump", "mine", "--dump-pictures", "0")
    Path("mine/0000.modes.txt").write_text("mine")
    Path("it's $cut.sbvc").write_bytes(stream[:-40])
    done = kit.run(sbvc_main, "decode", "it's $cut.sbvc", "-o", "cut.yuv", "--dump", "mine")
    assert done.status == 1
    assert Path("mine/0000.modes.txt").read_text() == "mine"
    command = shlex.split(re.search("look closer: (.*)", done.err)[1])
    assert command == ["sbvc", "trace", "it's $cut.sbvc", "--picture", "2"]
