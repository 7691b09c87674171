"""sbvc design ecvq"""

import io
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from tokenize import TokenError

import numpy as np

from sbvc.cli import arguments as shared
from sbvc.cli.designing import add_design_arguments, luma_of, report
from sbvc.cli.messages import Progress
from sbvc.cli.reports import counted
from sbvc.design.ecvq import design, first_codewords
from sbvc.design.least_squares import Floats
from sbvc.encoder.design_file import ECVQ, design_line
from sbvc.errors import InputError
from sbvc.tools.arrays import Ints, to_blocks
from sbvc.video.files import Outputs, input_name, open_input

MAX_VALUES = 1 << 25
MAX_CODEWORDS = 4096
_MAX_MAGNITUDE = 1e100


def add_arguments(parser: ArgumentParser) -> None:
    add_design_arguments(parser, "clips, whose luma blocks are the vectors, or .npy files of rows")
    for option, default, meaning in (
        ("--codewords", 64, f"how many to start with, up to {MAX_CODEWORDS}"),
        ("--block", 4, "a vector is NxN samples of a clip"),
    ):
        said = f"{meaning}; default {default}"
        parser.add_argument(option, type=shared.positive, default=default, metavar="N", help=said)


def run(arguments: Namespace) -> int:
    shared.refuse_shared_stdin(arguments.inputs)
    if arguments.codewords > MAX_CODEWORDS:
        raise InputError(f"--codewords can be at most {MAX_CODEWORDS}")
    with Outputs(arguments.inputs) as outputs:
        output, vectors, rows = outputs.open(arguments.output, text=True), _vectors(arguments), []
        first = first_codewords(vectors, arguments.codewords)
        with Progress("iterations", quiet=arguments.quiet) as progress:
            for last in design(vectors, first, arguments.multiplier, arguments.epsilon):
                rows.append({"D": last.distortion, "R": last.rate, "J": last.cost})
                progress.advance()
        document = {
            "lambda": arguments.multiplier,
            "codewords": last.codewords.tolist(),
            "lengths": last.lengths.tolist(),
        }
        output.write(design_line(ECVQ, document).encode())
    summary = (
        f"the squared error D, the bits R and the cost J are means over {len(vectors)} vectors; "
        f"the codebook has {counted(len(last.codewords), 'codeword')}"
    )
    report(arguments, rows, summary)
    return 0


def _vectors(arguments: Namespace) -> Floats:
    parts: list[Ints] = []
    total = 0
    for name in arguments.inputs:
        for part in [_array(name)] if name.lower().endswith(".npy") else _blocks(name, arguments):
            if (total := total + part.size) > MAX_VALUES:
                raise InputError(f"training takes at most {MAX_VALUES} values: give fewer --frames")
            if parts and part.shape[1] != parts[0].shape[1]:
                raise InputError(
                    f"{input_name(name)}: its vectors have {part.shape[1]} values, "
                    f"and those before it {parts[0].shape[1]}"
                )
            parts.append(part)
    if not total:
        raise InputError("too little data: there are no training vectors")
    return np.concatenate(parts, dtype=np.float64)


def _blocks(name: str, arguments: Namespace) -> Iterator[Ints]:
    side = arguments.block
    for plane in luma_of(shared.open_video(name, arguments), arguments):
        height, width = (each - each % side for each in plane.shape)
        if not height * width:
            raise InputError(f"{input_name(name)}: the pictures are smaller than one block")
        yield to_blocks(plane[:height, :width], side, side).reshape(-1, side * side)


def _array(name: str) -> Ints:
    with open_input(name) as file:
        data = file.read(8 * MAX_VALUES + (1 << 16))
    try:
        array: Ints = np.lib.format.read_array(io.BytesIO(data), allow_pickle=False)
    except (ValueError, SyntaxError, OverflowError, TokenError):
        problem = f"not a whole .npy file of at most {MAX_VALUES} numbers"
        raise InputError(f"{input_name(name)}: {problem}") from None
    is_table = array.dtype.kind in "iuf" and array.ndim in (1, 2) and array.size
    if not (is_table and (np.abs(array, dtype=np.float64) < _MAX_MAGNITUDE).all()):
        raise InputError(
            f"{input_name(name)}: it must hold a row of real numbers below "
            f"{_MAX_MAGNITUDE:g} for each vector"
        )
    return array.reshape(len(array), -1)
