"""sbvc decode"""

from argparse import ArgumentParser, Namespace
from contextlib import ExitStack

from sbvc.cli import arguments as shared
from sbvc.cli import dumping
from sbvc.cli.messages import Progress, say
from sbvc.cli.reports import counted
from sbvc.cli.streams import explain, reworded
from sbvc.decoder.dumps import by_picture
from sbvc.decoder.observation import observing
from sbvc.dispatch import decode_pictures, identify
from sbvc.errors import SbvcError, StreamError, UnsupportedError
from sbvc.syntax.elements import LAYERS
from sbvc.video.files import Outputs, input_name, open_input, printable
from sbvc.video.io import VideoWriter, is_raw_name


def add_arguments(parser: ArgumentParser) -> None:
    shared.add_stream_input(parser)
    shared.add_output(parser, "Y4M if named .y4m, else raw planar YUV")
    parser.add_argument("--layer", choices=LAYERS, default="full", help="default full")
    parser.add_argument(
        "--conceal", action="store_true", help="warn of damage and carry on, instead of stopping"
    )
    dumping.add_arguments(parser)
    shared.add_quiet(parser)


def run(arguments: Namespace) -> int:
    writer = failure = None
    with (
        open_input(arguments.input) as stream,
        Outputs([arguments.input]) as outputs,
        Progress("pictures", quiet=arguments.quiet) as progress,
        ExitStack() as stack,
    ):
        dumper = dumping.Dumper(arguments, outputs)
        is_avc, source = identify(stream, search=arguments.conceal)
        if arguments.dump is not None:
            if is_avc:
                raise UnsupportedError(
                    "--dump has no stages for H.264; sbvc trace shows its syntax"
                )
            stack.enter_context(observing(by_picture(dumper.write)))
        file = outputs.open(arguments.output)
        try:
            for format, picture in decode_pictures(
                source, arguments.layer, conceal=arguments.conceal
            ):
                writer = writer or VideoWriter(file, format, raw=is_raw_name(arguments.output))
                writer.change_format(format)
                writer.write(picture)
                progress.advance()
        except SbvcError as error:
            message = explain(error, arguments.input)
            if writer is None:
                raise reworded(error, message) from error
            # Leaving the block normally keeps the pictures that were written.
            dumper.spare_existing()
            kept = outputs.spare_existing(file)
            message += f"\n  wrote the first {counted(writer.count, 'picture')}"
            message += "" if kept is None else f" to {printable(kept)}"
            if isinstance(error, StreamError) and not arguments.conceal:
                message += "; --conceal decodes past the damage"
            failure = reworded(error, message)
        if writer is None:
            raise SbvcError(f"{input_name(arguments.input)}: no picture could be decoded")
    if failure is not None:
        raise failure
    dumper.warn_of_absent_pictures()
    if not arguments.quiet:
        say(f"{counted(writer.count, 'picture')}, {writer.format.width}x{writer.format.height}")
    return 0
