"""Arguments that several commands share, and the parsers of their values."""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Sequence
from fractions import Fraction

from sbvc.errors import InputError
from sbvc.video.io import read_video
from sbvc.video.picture import Video

_MULTIPLIERS = {"": 1, "k": 10**3, "m": 10**6, "g": 10**9}


def positive(text: str) -> int:
    if not re.fullmatch(r"\d{1,18}", text.strip()) or int(text) < 1:
        raise ArgumentTypeError(f"{text!r} is not a whole number from 1, of at most 18 digits")
    return int(text)


def bitrate(text: str) -> int:
    """Bits per second from 3000000, 3000k, 3M or 3 Mbit/s."""
    pattern = r"(\d{1,18}\.?\d{0,18}|\.\d{1,18}) *([kKmMgG]?)(?:bps|bit/s|b/s|bit)?"
    match = re.fullmatch(pattern, text.strip())
    value = round(Fraction(match[1]) * _MULTIPLIERS[match[2].lower()]) if match else 0
    if value < 1:
        raise ArgumentTypeError(f"{text!r} is not a rate in bit/s such as 800k or 1.5M")
    return value


def add_output(parser: ArgumentParser, what: str) -> None:
    parser.add_argument(
        "-o", "--output", required=True, metavar="OUT", help=f"{what}; - is standard output"
    )


def add_stream_input(parser: ArgumentParser) -> None:
    parser.add_argument("input", metavar="IN", help="the stream; - is standard input")


def add_json(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the report as JSON")


def add_quiet(parser: ArgumentParser) -> None:
    parser.add_argument(
        "-q", "--quiet", action="store_true", help="print no messages but warnings and errors"
    )


def add_frames(parser: ArgumentParser, default: int) -> None:
    parser.add_argument(
        "--frames",
        type=positive,
        default=default,
        metavar="N",
        help="use the first N pictures of each clip; default %(default)s",
    )


def add_jobs(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--jobs", type=positive, default=1, metavar="N", help="processes to use; default 1"
    )


def add_raw_format(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("raw YUV input")
    group.add_argument("--size", metavar="WxH", help="the picture size, such as 352x288")
    group.add_argument(
        "--fps", metavar="R", help="such as 30000/1001 (default 25); replaces a Y4M header's rate"
    )
    group.add_argument("--pix-fmt", metavar="F", help="yuv420p (default), yuv422p, yuv444p or gray")


def open_video(name: str, arguments: Namespace) -> Video:
    """Open an input with the arguments of `add_raw_format`."""
    return read_video(name, size=arguments.size, fps=arguments.fps, pix_fmt=arguments.pix_fmt)


def refuse_shared_stdin(names: Sequence[str | None]) -> None:
    if names.count("-") > 1:
        raise InputError("only one input can be standard input: name a file for the other")
