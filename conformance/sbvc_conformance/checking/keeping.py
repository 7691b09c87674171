"""Keeping the files of failed runs, and the commands that look into them."""

import shlex
from itertools import count
from pathlib import Path

from sbvc.video import y4m


def keep(folder: Path, stem: str, suffix: str, data: bytes) -> Path:
    """Save `data`, under a numbered name if an earlier file differs from it. None is replaced."""
    for number in count(1):
        path = folder / f"{stem}{f'.{number}' if number > 1 else ''}{suffix}"
        try:
            with path.open("xb") as file:
                file.write(data)
        except FileExistsError:
            if not (path.is_file() and path.read_bytes() == data):
                continue
        break
    return path


def video_suffix(data: bytes) -> str:
    return ".y4m" if data.startswith(y4m.MAGIC) else ".yuv"


def locate_command(stream: Path, output: Path, layer: str) -> str:
    return f"sbvc-conformance locate {_argument(stream)} {_argument(output)} --layer {layer}"


def validate_command(stream: Path) -> str:
    return f"sbvc validate {_argument(stream)}"


def _argument(path: Path) -> str:
    return shlex.quote(f"./{path}" if str(path).startswith("-") else str(path))
