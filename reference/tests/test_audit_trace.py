"""Traces, and the streams that are assembled from them."""

import io
import json
import subprocess
import sys
from binascii import crc_hqx
from pathlib import Path
from random import Random

import pytest

import sbvc
from sbvc.audit.trace import trace
from sbvc.bits.huffman import HuffmanCode
from sbvc.bits.packets import pack
from sbvc.syntax.code_tables import every_default_table
from sbvc.syntax.elements import SequenceHeader
from sbvc_conformance.random_syntax import Style, random_sequence
from streams import decoded, extracted, flipped, packets_of

REVERSED = tuple(HuffmanCode(code.name, code.lengths[::-1]) for code in every_default_table())
HEADER = SequenceHeader(sbvc.VideoFormat(40, 8), references=2, transmitted_tables=REVERSED)
STREAM = random_sequence(1, HEADER, "IBPP", Style(largest_level=2, density=0.03))
#: A packet of a reserved kind, whose length of 1 takes two bytes.
_HEAD = b"\xb5\x81\x00"
_BODY = _HEAD + bytes([crc_hqx(_HEAD, 0xFFFF) & 255]) + b"x"
RESERVED = _BODY + crc_hqx(_BODY, 0xFFFF).to_bytes(2)


@pytest.fixture
def traced(cli):
    def run(stream, *options):
        Path("in.sbvc").write_bytes(stream)
        return cli("trace", "in.sbvc", *options)

    return run


@pytest.fixture
def document(traced):
    return json.loads(traced(STREAM, "--json").out)


@pytest.fixture
def assembled(cli):
    def run(document):
        Path("in.json").write_text(document if isinstance(document, str) else json.dumps(document))
        return cli("assemble", "in.json", "-o", "-")

    return run


def named(document, name):
    elements = (each for packet in document["packets"] for each in packet.get("elements", ()))
    return [each for each in elements if each["name"] == name]


def rows(text):
    return [line.split() for line in text.splitlines()[1:] if line[0] not in "#!"]


def test_the_lines_spell_out_the_stream_bit_by_bit(traced):
    stream, bits = STREAM + RESERVED, ""
    for place, _, code, value, *rest in rows(traced(stream).out):
        assert place == f"{len(bits) // 8}.{len(bits) % 8}"
        word = "".join(rest)
        if code.startswith("u"):
            assert int(value) == int(word or "0", 2) - (code == "ue")
        bits += word
    assert int(bits, 2).to_bytes(len(bits) // 8) == stream


def test_the_filters(traced):
    done = traced(
        STREAM + STREAM, "--picture", "1,6-7", "--layer", "base", "--element", "picture_n*"
    )
    assert [row[3] for row in rows(done.out)] == ["1", "2", "3"]
    assert {row[1].split("[")[0] for row in rows(traced(STREAM, "--element", "dc").out)} == {
        "dc_class",
        "dc_suffix",
    }
    assert "planes" in traced(STREAM, "--element", "plaens").err
    assert traced(STREAM, "--picture", "5-3").status == 2


def test_packets_are_given_as_they_are_read():
    file, positions = io.BytesIO(STREAM + RESERVED * 50), []
    trace(
        file, lambda entry: positions.append(file.tell() - entry.packet.offset - entry.packet.size)
    )
    assert len(positions) == len(packets_of(STREAM)) + 50
    assert max(positions) < 16


def test_a_closed_pipe_is_no_error(tmp_path):
    (tmp_path / "in").write_bytes(STREAM * 20)
    command = [sys.executable, "-m", "sbvc", "trace", tmp_path / "in"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


@pytest.mark.parametrize(
    "stream", [STREAM, RESERVED + STREAM + STREAM, extracted(STREAM, layer="enhancement")], ids=len
)
def test_an_unedited_trace_gives_the_same_bytes(stream, traced, assembled):
    done = assembled(traced(stream, "--json").out)
    assert (done.status, done.err, done.data) == (0, "", stream)


def test_so_does_that_of_an_invalid_stream(traced, assembled):
    random, invalid = Random(1), 0
    for _ in range(25):
        packets = packets_of(STREAM)
        hit = random.choice(packets)
        cut = random.randrange(len(hit.payload))
        payload = hit.payload[:cut] + random.choice([b"", bytes(9), b"\x55" + hit.payload[cut:]])
        stream = b"".join(pack(p.kind, payload if p is hit else p.payload) for p in packets)
        done = traced(stream, "--json")
        if done.status == 1:
            invalid += 1
            again = assembled(done.out)
            assert again.data == stream
            assert "does not conform" in again.err
    assert invalid > 15


def test_other_tables_recode_the_same_pictures(document, assembled):
    for element in named(document, "table_index"):
        element["value"] = 7 - element["value"]
    for element in named(document, "code_length"):
        element["value"].reverse()
    done = assembled(document)
    assert done.err == ""
    assert len(done.data) != len(STREAM)
    assert decoded(done.data) == decoded(STREAM)


def test_an_edit_that_breaks_a_requirement_changes_nothing_else(document, assembled, traced):
    qp = named(document, "qp")[1]
    qp["value"] = 0
    done = assembled(document)
    assert done.status == 0
    assert "does not conform" in done.err
    assert "5-R8" in done.err
    hit = packets_of(STREAM)[3]
    changed = [n for n, (a, b) in enumerate(zip(STREAM, done.data, strict=True)) if a != b]
    end = hit.offset + hit.size
    assert set(changed) <= {qp["bit"] // 8, qp["bit"] // 8 + 1, end - 2, end - 1}
    shown = traced(done.data, "--picture", 2)
    assert shown.status == 1
    assert "unread" in shown.out
    assert "the quantiser is 0 (requirement 5-R8)" in shown.out


def test_a_departure_from_the_syntax_is_named(document, assembled):
    named(document, "dc_class")[0]["value"].pop()
    assert "dc_class should have 8 values" in assembled(document).err


@pytest.mark.parametrize(
    ("name", "edit", "words"),
    [
        ("qp", {"value": 256}, "qp = 256 does not fit: u(8) holds 0 to 255"),
        ("b_count", {"value": -1}, "b_count = -1 does not fit"),
        ("kind", {"value": 10**30}, "does not fit: u(4)"),
        ("dc_class", {"value": [0] * 7 + [27]}, "dc_class[7] = 27 does not fit: table number."),
        ("qp", {"value": 1.5}, "qp is 1.5, which is not a whole number"),
        ("qp", {"value": True}, "qp is true"),
        ("qp", {"valeu": 3}, 'unknown key "valeu"'),
        ("qp", {"name": "pq", "descriptor": "u(99)"}, "pq is not read here"),
        ("marker", {"value": []}, "must begin with"),
    ],
)
def test_a_bad_edit_is_named(name, edit, words, document, assembled):
    named(document, name)[0].update(edit)
    done = assembled(document)
    assert (done.status, done.data) == (2, b"")
    assert words in done.err


def test_what_is_no_whole_trace_is_refused(traced, assembled):
    for text, words in [
        (traced(STREAM, "--json", "--layer", "base").out, "filtered"),
        (traced(STREAM + pack(16, b"\xff"), "--json").out, "stops early"),
        (traced(flipped(STREAM, 8 * len(STREAM) - 1), "--json").out, "damaged bytes"),
        (traced(STREAM).out, "line 1"),
        ("[" * 100_000, "nested"),
        ('{"format": 1, "format": 2}', "twice"),
        ("[]", "format"),
    ]:
        done = assembled(text)
        assert done.status == 2
        assert words in done.err
