"""sbvc extract"""

from argparse import ArgumentParser, Namespace

from sbvc.cli import arguments as shared
from sbvc.cli.streams import explaining
from sbvc.dispatch import extract
from sbvc.errors import InputError
from sbvc.video.files import Outputs, open_input


def add_arguments(parser: ArgumentParser) -> None:
    shared.add_stream_input(parser)
    shared.add_output(parser, "the thinner stream")
    parser.add_argument("--layer", choices=("base", "enhancement"), help="keep only this layer")
    parser.add_argument(
        "--temporal-level",
        type=int,
        metavar="N",
        help="drop the B pictures above this level, which then decode as repeats",
    )
    parser.add_argument("--drop-b", action="store_true", help="drop all B pictures: level 0")
    parser.add_argument(
        "--bitrate",
        type=shared.bitrate,
        metavar="R",
        help="cut enhancement bit planes down to this rate in bit/s, such as 800k or 2M",
    )


def run(arguments: Namespace) -> int:
    choices = arguments.layer, arguments.temporal_level, arguments.bitrate
    if not arguments.drop_b and all(choice is None for choice in choices):
        raise InputError(
            "say what to extract: give --layer, --temporal-level, --drop-b or --bitrate"
        )
    with open_input(arguments.input) as stream, Outputs([arguments.input]) as outputs:
        output = outputs.open(arguments.output)
        with explaining(arguments.input):
            extract(
                stream,
                output,
                layer=arguments.layer,
                drop_b=arguments.drop_b,
                temporal_level=arguments.temporal_level,
                bitrate=arguments.bitrate,
            )
    return 0
