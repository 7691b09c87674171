"""What the procedures of `sbvc design` share: their arguments and their report."""

import math
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

from sbvc.cli import arguments as shared
from sbvc.cli.messages import say
from sbvc.cli.reports import table, to_json
from sbvc.design.ecvq import THRESHOLD
from sbvc.design.exhaustive import MAX_MULTIPLIER, MULTIPLIER
from sbvc.tools.arrays import Ints
from sbvc.video.picture import Video

FRAMES = 300


def _multiplier(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 <= value <= MAX_MULTIPLIER:
        raise ArgumentTypeError(f"{text!r} is not a number from 0 to {MAX_MULTIPLIER}")
    return int(value) if value.is_integer() else value


def add_design_arguments(parser: ArgumentParser, inputs: str) -> None:
    parser.add_argument("inputs", nargs="+", metavar="IN", help=inputs)
    shared.add_output(parser, "the codebook, as JSON")
    parser.add_argument(
        "--lambda",
        dest="multiplier",
        type=_multiplier,
        default=MULTIPLIER,
        metavar="L",
        help="the squared error that one bit is worth; default %(default)s",
    )
    parser.add_argument(
        "--epsilon",
        type=_multiplier,
        default=THRESHOLD,
        metavar="E",
        help="stop when the cost falls by no more than this share; default %(default)s",
    )
    parser.add_argument(
        "--frames",
        type=shared.positive,
        default=FRAMES,
        metavar="N",
        help="use the first N pictures of each clip; default %(default)s",
    )
    shared.add_json(parser)
    shared.add_quiet(parser)
    shared.add_raw_format(parser)


def luma_of(video: Video, arguments: Namespace) -> Iterator[Ints]:
    return (picture[0] for picture in islice(video.pictures, arguments.frames))


def report(arguments: Namespace, rows: Sequence[Mapping[str, float]], summary: str) -> None:
    """Print the iterations; among the messages if the codebook goes to standard output."""
    cells = [[number, *(f"{x:.4f}" for x in row.values())] for number, row in enumerate(rows, 1)]
    text = (
        to_json({"iterations": rows}) if arguments.json else table(["iteration", *rows[0]], cells)
    )
    if arguments.output != "-":
        print(text)
    elif not arguments.quiet:
        say(text)
    if not arguments.quiet:
        say(summary)
