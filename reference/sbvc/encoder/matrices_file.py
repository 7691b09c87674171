"""The file that `--matrices` names: text, or JSON from `sbvc design matrices`."""

import re
import unicodedata

import numpy as np
from numpy.typing import NDArray

from sbvc.encoder.design_file import MATRICES, Document, design_line, integers, parse_design
from sbvc.errors import InputError
from sbvc.tools.arrays import Ints
from sbvc.video.files import FileName, input_name
from sbvc.video.text import read_at_most, text_lines

#: The side of a matrix for each number of weights.
_SIDES = {512: 16, 128: 8}
_MAX_BYTES = 1 << 20
_EXPECTED = (
    "512 whole numbers: the 16x16 intra matrix, then the non-intra one "
    "(or 128, for the 8x8 matrices of the profiles other than subband)"
)


def matrices_line(matrices: Ints) -> str:
    intra, non_intra = matrices.tolist()
    return design_line(MATRICES, {"intra": intra, "non_intra": non_intra})


def read_matrices(name: FileName) -> NDArray[np.int32]:
    """Read a file for `Options(matrices=...)`.

    In text, weights are separated by white space, commas or semicolons, and # starts a comment.
    """
    data = read_at_most(name, _MAX_BYTES, _EXPECTED)
    shown, lines = input_name(name), text_lines(data)
    if "".join(lines).lstrip().startswith("{"):
        wanted = "a set of matrices from `sbvc design matrices`"
        return parse_design(data, shown, wanted, {MATRICES: _matrices})
    rows = {}
    for number, line in enumerate(lines, 1):
        if row := [_weight(word, f"{shown}: line {number}") for word in _words(line)]:
            rows[number] = row
    weights = [weight for row in rows.values() for weight in row]
    if len(weights) not in _SIDES:
        raise InputError(f"{shown}: found {len(weights)} weights, not {_EXPECTED}{_odd_row(rows)}")
    return np.array(weights, np.int32).reshape(2, _SIDES[len(weights)], -1)


def _matrices(document: Document) -> NDArray[np.int32]:
    rows = document.get("intra")
    side = 8 if isinstance(rows, list) and len(rows) == 8 else 16
    both = [integers(document, key, (side, side), 1, 255) for key in ("intra", "non_intra")]
    return np.array(both, np.int32)


def _words(line: str) -> list[str]:
    if re.fullmatch(r"sep=.", line):  # A spreadsheet's note of its separator.
        return []
    return re.findall(r'[^\s,;"]+', unicodedata.normalize("NFKC", line).partition("#")[0])


def _weight(word: str, place: str) -> int:
    """Whole numbers may be spelt as 8.0 or 8e+00, as spreadsheets and numpy.savetxt do."""
    value = float(word) if re.fullmatch(r"\+?\d+(\.\d*)?([eE][-+]?\d+)?", word) else 0.0
    if not (value.is_integer() and 1 <= value <= 255):
        raise InputError(
            f"{place}: {word[:20]!r} is not a whole number from 1 to 255 (comments start with #)"
        )
    return int(value)


def _odd_row(rows: dict[int, list[int]]) -> str:
    for number, row in rows.items():
        if len(row) % 8:
            return f"; line {number} has {len(row)}"
    return ""
