"""sbvc study deinterlacing"""

from argparse import ArgumentParser, Namespace

from sbvc.cli import arguments as shared
from sbvc.cli.messages import Progress
from sbvc.cli.reports import decibels, table, to_json
from sbvc.studies.deinterlacing import FRAMES, DeinterlacingResult, deinterlacing_study
from sbvc.video.files import input_name


def add_arguments(parser: ArgumentParser) -> None:
    parser.description = (
        "Interlace progressive clips, then restore them with sbvc's de-interlacer and by line "
        "averaging. PSNR counts all lines of the luma pictures."
    )
    parser.add_argument("clips", nargs="+", metavar="CLIP", help="progressive Y4M or raw YUV")
    parser.add_argument(
        "--frames",
        type=shared.positive,
        default=FRAMES,
        metavar="N",
        help="use the first N pictures of each clip, in pairs; default %(default)s",
    )
    shared.add_json(parser)
    shared.add_quiet(parser)
    shared.add_raw_format(parser)


def run(arguments: Namespace) -> int:
    shared.refuse_shared_stdin(arguments.clips)
    clips = {input_name(name): shared.open_video(name, arguments) for name in arguments.clips}
    with Progress("fields", quiet=arguments.quiet) as progress:
        result = deinterlacing_study(clips, frames=arguments.frames, on_picture=progress.advance)
    print(to_json(result) if arguments.json else _table(result))
    return 0


def _table(result: DeinterlacingResult) -> str:
    rows = [
        (c.name, c.pictures, decibels(c.line_averaging_psnr_y), decibels(c.psnr_y), _gain(c.gain))
        for c in result.clips
    ]
    header = ("clip", "fields", "line averaging", "sbvc", "gain in luma PSNR")
    return table(header, [*rows, ("mean", "", "", "", _gain(result.mean_gain))])


def _gain(gain: float | None) -> str:
    return "-" if gain is None else f"{gain:+.2f} dB"
