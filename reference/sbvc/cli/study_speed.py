"""sbvc study speed"""

from argparse import ArgumentParser, Namespace

from sbvc.cli import arguments as shared
from sbvc.cli.coding import coding_files, coding_options
from sbvc.cli.coding_arguments import add_coding_options
from sbvc.cli.messages import Progress
from sbvc.cli.reports import counted, decibels, rate, table, to_json
from sbvc.errors import InputError
from sbvc.studies.speed import FRAMES, SpeedResult, speed_study


def add_arguments(parser: ArgumentParser) -> None:
    parser.description = (
        "Time sbvc and ffmpeg's tuned MPEG-2 on one core. Without --qp or --bitrate, "
        "the rate is 1.5 Mbit/s at 352x288, scaled with the area."
    )
    parser.add_argument(
        "clip", nargs="?", metavar="CLIP", help="Y4M or raw YUV; default a synthetic 352x288 clip"
    )
    parser.add_argument(
        "--frames",
        type=shared.positive,
        default=FRAMES,
        metavar="N",
        help="use the first N pictures; default %(default)s",
    )
    shared.add_json(parser)
    shared.add_quiet(parser)
    add_coding_options(parser)
    shared.add_raw_format(parser)


def run(arguments: Namespace) -> int:
    shared.refuse_shared_stdin([arguments.clip, *coding_files(arguments)])
    if arguments.clip is None and (arguments.size or arguments.fps or arguments.pix_fmt):
        raise InputError("--size, --fps and --pix-fmt describe a raw clip: name one")
    options = coding_options(arguments)
    video = None if arguments.clip is None else shared.open_video(arguments.clip, arguments)
    with Progress("pictures coded or decoded", quiet=arguments.quiet) as progress:
        result = speed_study(video, options, frames=arguments.frames, on_picture=progress.advance)
    if arguments.json:
        print(to_json(result))
    else:
        _print(result)
    return 0


def _print(result: SpeedResult) -> None:
    rows = [
        (coder, rate(s.bitrate), decibels(s.psnr_y), f"{s.encode:.1f}", f"{s.decode:.1f}")
        for coder, s in (("sbvc", result.sbvc), ("tuned MPEG-2", result.mpeg2))
        if s is not None
    ]
    print(f"{result.width}x{result.height}, {counted(result.pictures, 'picture')}, one core\n")
    print(table(("coder", "bit rate", "luma PSNR", "encode pictures/s", "decode pictures/s"), rows))
    if result.peak_memory is not None:
        print(f"\npeak memory of sbvc: {result.peak_memory / 1e6:.0f} MB")
