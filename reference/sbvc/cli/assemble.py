"""sbvc assemble"""

from argparse import ArgumentParser, Namespace

from sbvc.audit.assemble import assemble
from sbvc.audit.trace_file import read_trace
from sbvc.audit.validate import Validation
from sbvc.cli import arguments as shared
from sbvc.cli.messages import say
from sbvc.cli.streams import explain, explaining
from sbvc.errors import SbvcError, StreamError
from sbvc.video.files import Outputs, open_input


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "input", metavar="TRACE", help="from `sbvc trace --json`; - is standard input"
    )
    shared.add_output(parser, "the stream")


def run(arguments: Namespace) -> int:
    with open_input(arguments.input) as file, Outputs([arguments.input]) as outputs:
        output = outputs.open(arguments.output)
        with explaining(arguments.input):
            stream = assemble(read_trace(file))
        output.write(stream)
    error: SbvcError | None
    try:
        error = next(iter(Validation(stream)), None)
    except SbvcError as refusal:
        error = refusal
    if error is not None:
        verdict = "does not conform" if isinstance(error, StreamError) else "cannot be validated"
        name = "standard output" if arguments.output == "-" else arguments.output
        say(f"warning: the stream is written, but {verdict}\n{explain(error, name)}")
    return 0
