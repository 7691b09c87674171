"""Standard output: tables, JSON, and numbers with their units."""

import json
import math
from collections.abc import Iterable, Sequence
from dataclasses import fields, is_dataclass

import numpy as np


def to_json(report: object) -> str:
    """Strict JSON for dataclasses and containers. An infinite PSNR becomes null."""
    return json.dumps(_plain(report), indent=2, allow_nan=False)


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Columns aligned to the right, except for the first."""
    lines = [header, *([str(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join(
        "  ".join([line[0].ljust(widths[0]), *map(str.rjust, line[1:], widths[1:])]).rstrip()
        for line in lines
    )


def rate(bits_per_second: float) -> str:
    if bits_per_second >= 1e6:
        return f"{bits_per_second / 1e6:.3f} Mbit/s"
    return f"{bits_per_second / 1e3:.1f} kbit/s"


def decibels(psnr: float) -> str:
    return f"{psnr:.2f} dB"


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def _plain(value: object) -> object:
    if is_dataclass(value):
        return {field.name: _plain(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, np.generic | np.ndarray):
        return _plain(value.tolist())
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value
