import json
from pathlib import Path

import pytest

from clips import as_raw, as_y4m, clip


@pytest.fixture
def compare(cli):
    def run(other, *options):
        Path("a.y4m").write_bytes(as_y4m(clip()))
        Path("b").write_bytes(other)
        return cli("compare", "a.y4m", "b", *options)

    return run


def test_identical(compare):
    result = compare(as_y4m(clip()), "--exact", "--json")
    report = json.loads(result.out)
    assert (result.status, report["identical"], report["psnr"]["Y"]) == (0, True, None)


def test_a_different_sample_fails_only_when_exact(compare):
    other = bytearray(as_y4m(clip()))
    other[-1] ^= 1
    result = compare(other)
    assert result.status == 0
    assert "first difference: picture 2, plane Cr, x 23, y 15" in result.out
    assert "Y inf dB" in result.out
    assert compare(other, "--exact").status == 1


def test_a_different_header_fails_only_when_exact(compare):
    other = as_y4m(clip(frame_rate=(30, 1)))
    result = compare(other)
    assert result.status == 0
    assert "headers differ in: frame rate" in result.out
    assert compare(other, "--exact").status == 1


def test_raw_against_y4m(compare):
    assert compare(as_raw(clip()), "--size", "48x32", "--exact").status == 0


def test_different_sizes(compare):
    result = compare(as_y4m(clip(width=50)))
    assert result.status == 1
    assert "48x32 420jpeg, the second 50x32" in result.err


def test_different_counts(compare):
    result = compare(as_y4m(clip())[:-1])
    assert result.status == 1
    assert result.err.startswith("warning: b: picture 2 is cut off")
    assert "a.y4m has 3, b has 2" in result.err


def test_ten_bits_are_unsupported(cli, shared):
    path = shared / "y4m" / "yuv420p10_input.y4m"
    assert cli("compare", path, path).status == 3


def test_standard_input_serves_once(cli):
    result = cli("compare", "-", "-")
    assert result.status == 2
    assert "only one input" in result.err
