"""sbvc study speed"""

from argparse import ArgumentParser, Namespace

from sbvc.cli import arguments as shared
from sbvc.cli.coding import coding_files, coding_options
from sbvc.cli.coding_arguments import add_coding_options
from sbvc.cli.messages import Progress
from sbvc.cli.study_files import add_folder, check_folder, publish
from sbvc.errors import InputError
from sbvc.studies.speed import FRAMES, speed_study


def add_arguments(parser: ArgumentParser) -> None:
    parser.description = (
        "Time sbvc and ffmpeg's tuned MPEG-2 on one core. Without a quantiser or a rate, "
        "the rate is 1.5 Mbit/s at 352x288, scaled with the area."
    )
    parser.add_argument(
        "clip", nargs="?", metavar="CLIP", help="Y4M or raw YUV; default a synthetic 352x288 clip"
    )
    add_folder(parser)
    shared.add_frames(parser, FRAMES)
    shared.add_json(parser)
    shared.add_quiet(parser)
    add_coding_options(parser)
    shared.add_raw_format(parser)


def run(arguments: Namespace) -> int:
    inputs = [*([] if arguments.clip is None else [arguments.clip]), *coding_files(arguments)]
    shared.refuse_shared_stdin(inputs)
    if arguments.clip is None and (arguments.size or arguments.fps or arguments.pix_fmt):
        raise InputError("--size, --fps and --pix-fmt describe a raw clip: name one")
    options = coding_options(arguments)
    check_folder(arguments.output)
    video = None if arguments.clip is None else shared.open_video(arguments.clip, arguments)
    with Progress("pictures coded or decoded", quiet=arguments.quiet) as progress:
        result = speed_study(video, options, frames=arguments.frames, on_picture=progress.advance)
    publish(arguments, result, inputs)
    return 0
