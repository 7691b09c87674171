import numpy as np
import pytest

from sbvc.encoder.matrices_file import read_matrices
from sbvc.errors import InputError

WEIGHTS = (np.arange(512) % 255 + 1).reshape(2, 16, 16)


def text(separator=" ", newline="\n", cell="{}"):
    rows = [separator.join(map(cell.format, row)) for row in WEIGHTS.reshape(32, 16)]
    return newline.join(["# Gewichte für 8x8", *rows[:16], "", *rows[16:]]) + " # 1 2"


@pytest.fixture
def read(tmp_path):
    def run(data):
        (tmp_path / "m.txt").write_bytes(data)
        return read_matrices(tmp_path / "m.txt")

    return run


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(read, encoding):
    np.testing.assert_array_equal(read(text().encode(encoding)), WEIGHTS)


@pytest.mark.parametrize(
    "layout", [("\t", "\r\n"), (", ", "\r"), (";", ";\n", '"{}"'), (",", "\n", "{:.18e}")]
)
def test_layouts(read, layout):
    np.testing.assert_array_equal(read(text(*layout).encode()), WEIGHTS)


@pytest.mark.parametrize("word", ["0", "256", "-1", "1.5", "x", "1_0"])
def test_a_bad_weight_is_named_with_its_line(read, word):
    with pytest.raises(InputError, match=f"line 3: '{word}'"):
        read(text().replace(" 20 ", f" {word} ", 1).encode())


def test_a_short_row_is_pointed_out(read):
    with pytest.raises(InputError, match=r"found 511 .* line 3 has 15"):
        read(text().replace(" 20 ", " ", 1).encode())


def test_a_huge_file_is_refused(read):
    with pytest.raises(InputError, match="too long"):
        read(b"1 " * 2**20)
