"""The operations and commands on streams of the avc profile, and on plain H.264."""

import io
import json
import shutil
import subprocess

import pytest

import sbvc
from avc_streams import coded, decoded, extracted, joined, units_of
from sbvc.cli.main import main

needs_ffmpeg = pytest.mark.skipif(not shutil.which("ffmpeg"), reason="ffmpeg is not installed")


class Pipe(io.RawIOBase):
    """Cannot seek, and gives three bytes at a time."""

    def __init__(self, data):
        self._file = io.BytesIO(data)

    def read(self, size=-1):
        return self._file.read(min(size, 3))


@pytest.fixture
def run(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    stream = coded()[0]
    (tmp_path / "a.sbvc").write_bytes(stream)
    (tmp_path / "plain.264").write_bytes(extracted(stream, "base"))
    return lambda line: (main(line.split()), *capfd.readouterr())


@pytest.mark.parametrize(
    "options",
    [{}, {"layers": "single"}, {"layers": "simulcast"}, {"width": 21, "height": 17, "bframes": 0}],
)
def test_decoding_gives_the_encoders_pictures(options):
    stream, pictures = coded(**options)
    assert decoded(stream) == decoded(Pipe(stream)) == pictures
    assert sbvc.validate(stream) == []
    base = extracted(stream, "base")
    assert {unit.nal_unit_type for unit in units_of(base)} == {1, 5, 7, 8}
    assert decoded(base) == decoded(base, "base") == decoded(stream, "base")


def test_the_formats_of_the_layers():
    stream, _ = coded(width=21, height=17, bframes=0)
    full, base = sbvc.decode(stream).format, sbvc.decode(stream, "base").format
    assert full == sbvc.VideoFormat(21, 17)
    assert (base.width, base.height) == (12, 10)
    assert 2 * base.pictures_per_second == full.pictures_per_second


@needs_ffmpeg
@pytest.mark.parametrize(
    "options", [{}, {"width": 8, "height": 8, "qp": 51, "count": 40, "gop": 40}]
)
def test_ffmpeg_plays_the_base_layer_from_a_file_of_any_name(tmp_path, options):
    stream, _ = coded(**options)
    (tmp_path / "a.sbvc").write_bytes(stream)
    command = "ffmpeg -v error -i a.sbvc -fps_mode passthrough -f rawvideo -"
    played = subprocess.run(command.split(), cwd=tmp_path, capture_output=True, check=True)
    assert played.stdout == b"".join(decoded(stream, "base"))


def test_streams_can_be_concatenated_and_entered_at_a_period():
    (stream, pictures), (single, others) = coded(), coded("single")
    plain = extracted(stream, "base")
    whole = plain + stream + single + plain
    sizes = [format.width for format, _ in sbvc.decode_pictures(whole)]
    assert sizes == 6 * [20] + 22 * [40] + 6 * [20]
    assert decoded(stream + single) == pictures + others
    assert [each.pictures[0].number for each in sbvc.info(whole).sequences] == [0, 6, 17, 28]
    units = units_of(stream)
    second = [index for index, unit in enumerate(units) if unit.nal_unit_type == 7][1]
    assert decoded(joined(units[second:])) == pictures[8:]


def test_foreign_units_of_the_same_types_are_ignored():
    plain = extracted(coded()[0], "base")
    foreign = b"".join(b"\0\0\1" + bytes([kind]) + b"other" for kind in range(24, 32))
    units = units_of(plain)
    assert decoded(joined(units[:4]) + foreign + joined(units[4:])) == decoded(plain)


def test_the_layers_merge_again_but_not_with_others():
    stream, output = 2 * coded()[0], io.BytesIO()
    base, enhancement = extracted(stream, "base"), extracted(stream, "enhancement")
    sbvc.merge(base, enhancement, output)
    assert output.getvalue() == stream
    assert sbvc.validate(enhancement) == []
    assert sbvc.info(enhancement).sequences[0].layers == ("enhancement",)
    other = extracted(coded(width=21, height=17, bframes=0)[0], "base")
    for pair in [
        (enhancement, base),
        (stream, enhancement),
        (other, enhancement),
        (2 * base, enhancement),
    ]:
        with pytest.raises(sbvc.InputError):
            sbvc.merge(*pair, io.BytesIO())
    with pytest.raises(sbvc.InputError, match="merge"):
        sbvc.decode(enhancement)


def test_info_names_the_pictures_and_counts_every_byte():
    stream, _ = coded()
    (sequence,) = sbvc.info(stream).sequences
    kinds = [each.type for each in sorted(sequence.pictures, key=lambda each: each.number)]
    assert kinds[:5] == ["I", "BE", "BR", "BE", "P"]
    assert (sequence.size, sequence.picture_count) == (len(stream), 11)
    tunnelled = sum(3 + len(unit.data) for unit in units_of(stream) if unit.nal_unit_type == 24)
    assert sequence.size - sequence.base_size == tunnelled
    plain = extracted(stream, "base")
    (sequence,) = sbvc.info(plain).sequences
    assert (sequence.size, sequence.picture_count) == (len(plain), 6)


@pytest.mark.parametrize("name", ["a.sbvc", "plain.264"])
def test_a_trace_shows_the_bits_of_the_file(run, tmp_path, name):
    status, text, _ = run(f"trace {name} --json")
    units = units_of((tmp_path / name).read_bytes())
    traced = json.loads(text)["packets"]
    assert (status, [each["offset"] for each in traced]) == (0, [unit.offset for unit in units])
    fixed = [e for each in traced for e in each["elements"] if e["descriptor"].startswith("u(")]
    assert [int(each["bits"] or "0", 2) for each in fixed] == [each["value"] for each in fixed]


def test_a_trace_can_be_filtered(run):
    _, text, _ = run("trace a.sbvc --picture 2 --layer enhancement --element has_base,slice_type")
    _, heading, *lines = text.splitlines()
    assert heading.startswith("# enhancement unit, picture 2")
    assert [line.split()[1:4:2] for line in lines] == [["has_base", "1"], ["slice_type", "1"]]


def test_validate_counts_pictures_and_digests(run):
    assert run("validate a.sbvc")[:2] == (0, "a.sbvc: conforms (11 pictures, 17 digests)\n")
    assert run("validate plain.264")[:2] == (0, "plain.264: conforms (6 pictures, 0 digests)\n")


def test_decode_keeps_the_pictures_before_a_cut(run, tmp_path):
    (tmp_path / "cut").write_bytes(coded()[0][:-20])
    status, _, message = run("decode cut -o out.yuv")
    assert status == 1
    assert "enhancement layer, byte" in message
    assert "14-R2 (spec/14-avc.md)" in message
    assert (tmp_path / "out.yuv").read_bytes() == b"".join(coded()[1][:9])


@pytest.mark.parametrize(
    "line",
    [
        "extract a.sbvc -o out --bitrate 10k",
        "extract a.sbvc -o out --drop-b",
        "decode a.sbvc -o out --dump stages",
        "assemble trace.json -o out",
    ],
)
def test_what_is_not_offered_has_status_3(run, tmp_path, line):
    run("trace plain.264 --json -o trace.json")
    assert run(line)[0] == 3
    assert not (tmp_path / "out").exists()
