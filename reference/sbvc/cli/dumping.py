"""The options of `sbvc decode` that write the stages of decoding to a folder."""

import re
import warnings
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path
from typing import BinaryIO

from sbvc.decoder.dumps import Inspected, dump_name, dump_text
from sbvc.errors import InputError, SbvcWarning
from sbvc.video.files import Outputs, printable


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--dump", metavar="DIR", help="write each stage of decoding as text (conformance/dumps.md)"
    )
    parser.add_argument(
        "--dump-pictures",
        metavar="LIST",
        type=_ranges,
        help="dump only these pictures, counted from 0 in display order, such as 0,4-7",
    )


def _ranges(text: str) -> list[range]:
    ranges = []
    for item in text.split(","):
        match = re.fullmatch(r"(\d{1,18})(?:-(\d{1,18}))?", item.strip())
        ranges.append(range(int(match[1]), int(match[2] or match[1]) + 1) if match else range(0))
    if not all(ranges):
        raise ArgumentTypeError(f"{text!r} is not a list of pictures such as 0,4-7")
    return ranges


class Dumper:
    """Writes the dumps that the arguments ask for, if any, among a command's outputs."""

    def __init__(self, arguments: Namespace, outputs: Outputs) -> None:
        self._folder: str | None = arguments.dump
        self._ranges: list[range] = arguments.dump_pictures or []
        self._unmet = self._ranges
        self._outputs = outputs
        self._files: list[BinaryIO] = []
        if self._folder is None and self._ranges:
            raise InputError("--dump-pictures needs a folder: add --dump DIR")
        if self._folder in ("", "-") or (self._folder and Path(self._folder).is_file()):
            raise InputError(f"--dump needs a folder, which '{printable(arguments.dump)}' is not")

    def write(self, inspected: Inspected) -> None:
        index = inspected.picture.index
        if self._folder is None or (self._ranges and all(index not in r for r in self._ranges)):
            return
        Path(self._folder).mkdir(parents=True, exist_ok=True)
        for stage in inspected.stages().values():
            with self._outputs.open(Path(self._folder, dump_name(index, stage.name))) as file:
                file.write(dump_text(index, stage).encode())
            self._files.append(file)
            self._unmet = [each for each in self._unmet if index not in each]

    def spare_existing(self) -> None:
        for file in self._files:
            self._outputs.spare_existing(file)

    def warn_of_absent_pictures(self) -> None:
        for each in self._unmet:
            shown = f"{each[0]}" if len(each) == 1 else f"{each[0]}-{each[-1]}"
            message = f"nothing was dumped for {shown}: no such picture is coded in the stream"
            warnings.warn(message, SbvcWarning, stacklevel=2)
