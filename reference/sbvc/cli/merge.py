"""sbvc merge"""

from argparse import ArgumentParser, Namespace

from sbvc.cli import arguments as shared
from sbvc.cli.streams import explaining
from sbvc.dispatch import merge
from sbvc.video.files import Outputs, open_input


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("base", metavar="BASE", help="from extract --layer base")
    parser.add_argument(
        "enhancement", metavar="ENHANCEMENT", help="from extract --layer enhancement"
    )
    shared.add_output(parser, "the stream with both layers")


def run(arguments: Namespace) -> int:
    inputs = [arguments.base, arguments.enhancement]
    shared.refuse_shared_stdin(inputs)
    with (
        open_input(arguments.base) as base,
        open_input(arguments.enhancement) as enhancement,
        Outputs(inputs) as outputs,
    ):
        output = outputs.open(arguments.output)
        with explaining(*inputs):
            merge(base, enhancement, output)
    return 0
