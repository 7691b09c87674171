"""What the procedures of `sbvc design` share: their arguments and their report."""

import math
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import islice
from pathlib import Path

from sbvc.cli import arguments as shared
from sbvc.cli.messages import Progress, say
from sbvc.cli.reports import table, to_json
from sbvc.cli.study_files import check_folder, write_files
from sbvc.cli.study_report import as_json, as_text
from sbvc.cli.workers import workers
from sbvc.design.ecvq import THRESHOLD
from sbvc.design.exhaustive import MAX_MULTIPLIER, MULTIPLIER
from sbvc.design.signals import LEAST_SIDE, Pairs, picture_pairs
from sbvc.errors import InputError
from sbvc.studies.bench import Bench, load
from sbvc.studies.results import StudyResult
from sbvc.tools.arrays import Ints
from sbvc.video.files import Outputs, input_name
from sbvc.video.picture import Video

FRAMES = 300
CROP = 384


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
    _add_common_arguments(parser, FRAMES)


def add_measuring_arguments(parser: ArgumentParser, what: str, frames: int) -> None:
    """Those of a procedure that measures pictures and their prediction errors."""
    parser.add_argument("inputs", nargs="+", metavar="IN", help="clips, Y4M or raw YUV")
    shared.add_output(parser, f"{what}, as JSON for encode")
    parser.add_argument("--report", metavar="DIR", help="write the report as CSV, JSON and plots")
    parser.add_argument(
        "--crop",
        type=shared.positive,
        default=CROP,
        metavar="N",
        help="use at most the central NxN samples; default %(default)s",
    )
    shared.add_jobs(parser)
    _add_common_arguments(parser, frames)


def _add_common_arguments(parser: ArgumentParser, frames: int) -> None:
    shared.add_frames(parser, frames)
    shared.add_json(parser)
    shared.add_quiet(parser)
    shared.add_raw_format(parser)


def run_measuring(
    arguments: Namespace,
    design: Callable[[Bench, Pairs], tuple[str, StudyResult]],
    other_input: str | None,
) -> int:
    """Run a procedure that gives the text of its file and a report like a study's."""
    inputs = [*arguments.inputs, *([] if other_input is None else [other_input])]
    shared.refuse_shared_stdin(inputs)
    if arguments.frames < 2:
        raise InputError("--frames must be at least 2, since a prediction error needs two pictures")
    if arguments.crop < LEAST_SIDE:
        raise InputError(f"--crop must be at least {LEAST_SIDE}")
    check_folder(arguments.report, "--report")
    with (
        Outputs(inputs) as outputs,
        workers(arguments.jobs) as executor,
        Progress("jobs", quiet=arguments.quiet) as progress,
    ):
        output = outputs.open(arguments.output, text=True)
        clips = {
            input_name(file): load(
                input_name(file), shared.open_video(file, arguments), arguments.frames
            )
            for file in arguments.inputs
        }
        bench = Bench(clips, executor, progress.advance).progressive()
        pairs = {
            name: picture_pairs(name, [picture[0] for picture in clip.pictures], arguments.crop)
            for name, clip in bench.clips.items()
        }
        line, result = design(bench, pairs)
        output.write(line.encode())
        name = arguments.command_name
        if arguments.report is not None:
            write_files(Path(arguments.report), name, result, [*inputs, arguments.output])
    show(arguments, as_json(name, result) if arguments.json else as_text(result))
    return 0


def luma_of(video: Video, arguments: Namespace) -> Iterator[Ints]:
    return (picture[0] for picture in islice(video.pictures, arguments.frames))


def report(arguments: Namespace, rows: Sequence[Mapping[str, float]], summary: str) -> None:
    """Print the iterations of a training."""
    cells = [[number, *(f"{x:.4f}" for x in row.values())] for number, row in enumerate(rows, 1)]
    text = (
        to_json({"iterations": rows}) if arguments.json else table(["iteration", *rows[0]], cells)
    )
    show(arguments, text)
    if not arguments.quiet:
        say(summary)


def show(arguments: Namespace, text: str) -> None:
    """Print a report; among the messages if the design goes to standard output."""
    if arguments.output != "-":
        print(text)
    elif not arguments.quiet:
        say(text)
