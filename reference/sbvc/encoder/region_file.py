"""The files that hold a map of the region of interest: grids of numbers, and PGM pictures."""

import math
import re

import numpy as np
from numpy.typing import NDArray

from sbvc.encoder.spreadsheet import decimal_mark, read_number, read_table, resembles_number
from sbvc.errors import InputError

MAX_TEXT_BYTES = 16 << 20

_PGM_HEADER = re.compile(
    rb"P[25]" + rb"(?:\s|#[^\r\n]*[\r\n])+(\d{1,9})" * 3 + rb"(?:#[^\r\n]*)?\s"
)
#: PNG, JPEG, GIF, BMP, TIFF, WebP, the other Netpbm formats, Y4M, and HEIF or AVIF.
_OTHER_PICTURES = re.compile(
    rb"\x89PNG|\xff\xd8\xff|GIF8|BM|II\*\0|MM\0\*|RIFF|P[13467Ff]\s|YUV4MPEG|....ftyp", re.DOTALL
)


def region_grid(data: bytes) -> NDArray[np.float64]:
    if _OTHER_PICTURES.match(data):
        raise InputError(
            "only PGM pictures are read: convert this one with "
            "ffmpeg -i PICTURE -frames:v 1 -pix_fmt gray map.pgm"
        )
    if len(data) > MAX_TEXT_BYTES and not data.startswith(b"P5"):
        raise InputError(f"over {MAX_TEXT_BYTES} bytes is too long for text: use a binary PGM")
    return _picture(data) if data.startswith((b"P2", b"P5")) else _numbers(data)


def _picture(data: bytes) -> NDArray[np.float64]:
    if not (header := _PGM_HEADER.match(data)):
        raise InputError("the PGM header lacks a width, a height or a greatest value")
    width, height, white = map(int, header.groups())
    if not (width and height and 1 <= white <= 65535):
        raise InputError(f"a PGM picture cannot be {width}x{height} with values up to {white}")
    body = data[header.end() :]
    if data.startswith(b"P5"):
        kind = np.dtype(">u2" if white > 255 else "u1")
        if header[0].endswith(b"\r") and len(body) == width * height * kind.itemsize + 1:
            body = body.removeprefix(b"\n")
        samples = np.frombuffer(body, kind, len(body) // kind.itemsize).astype(np.float64)
    else:
        body = re.sub(rb"#[^\r\n]*", b"", body)
        if wrong := re.search(rb"[^\d\s]", body):
            line = len((header[0] + body[: wrong.end()]).splitlines())
            raise InputError(f"line {line}: the samples of a PGM picture must be whole numbers")
        samples = np.array([float(word) for word in body.split()])
    if samples.size != width * height:
        raise InputError(f"found {samples.size} samples, not the {width}x{height} of one picture")
    if samples.max() > white:
        raise InputError(f"a sample is above {white}, the greatest value in the PGM header")
    return samples.reshape(height, width)


def _numbers(data: bytes) -> NDArray[np.float64]:
    table = read_table(data)
    if not table.rows:
        raise InputError("found no grid of numbers")
    mark = decimal_mark(word for row in table.rows.values() for word in row)
    first = min(table.rows)
    weights: dict[str, float] = {}
    for number, row in table.rows.items():
        try:
            for word in row:
                if word not in weights:
                    plain = table.separator == "," and "," not in word
                    weights[word] = _weight(word, "." if plain else mark)
        except InputError as error:
            heading = number == first and not any(map(resembles_number, row))
            hint = " (a map has no header; comments start with #)" if heading else ""
            raise InputError(f"line {number}: {error}{hint}") from None
        if len(row) != len(table.rows[first]):
            raise InputError(
                f"line {number}: found {len(row)} numbers, "
                f"but line {first} has {len(table.rows[first])}"
            )
    return np.array([[weights[word] for word in row] for row in table.rows.values()])


def _weight(word: str, mark: str | None) -> float:
    weight = float(read_number(word, mark))
    if not 0 <= weight < math.inf:
        raise InputError(f"{word[:30]!r} is {'negative' if weight < 0 else 'too large'}")
    return weight
