"""sbvc study compression"""

from argparse import ArgumentParser, Namespace

from sbvc.cli import arguments as shared
from sbvc.cli.coding import add_coding_options, coding_options
from sbvc.cli.messages import Progress
from sbvc.cli.reports import counted, decibels, rate, table, to_json
from sbvc.cli.workers import workers
from sbvc.studies import mpeg2
from sbvc.studies.compression import FRAMES, QUANTISERS, CompressionResult, compression_study
from sbvc.video.files import input_name


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("clips", nargs="+", metavar="CLIP", help="Y4M or raw YUV")
    parser.add_argument(
        "--frames",
        type=shared.positive,
        default=FRAMES,
        metavar="N",
        help="use the first N pictures of each clip; default %(default)s",
    )
    parser.add_argument(
        "--quantisers",
        type=_quantisers,
        default=",".join(map(str, QUANTISERS)),
        metavar="LIST",
        help="four or more values of --qp for sbvc; default %(default)s",
    )
    parser.add_argument(
        "--jobs", type=shared.positive, default=1, metavar="N", help="processes to use; default 1"
    )
    shared.add_json(parser)
    shared.add_quiet(parser)
    add_coding_options(parser, with_rate=False)
    shared.add_raw_format(parser)


def run(arguments: Namespace) -> int:
    shared.refuse_shared_stdin([*arguments.clips, arguments.matrices_file])
    options = coding_options(arguments)
    clips = {input_name(name): shared.open_video(name, arguments) for name in arguments.clips}
    points = len(clips) * (len(arguments.quantisers) + len(mpeg2.QUANTISERS))
    with (
        workers(min(arguments.jobs, points)) as executor,
        Progress("points", points, quiet=arguments.quiet) as progress,
    ):
        result = compression_study(
            clips,
            options,
            quantisers=arguments.quantisers,
            frames=arguments.frames,
            executor=executor,
            on_point=progress.advance,
        )
    if arguments.json:
        print(to_json(result))
    else:
        _print(result)
    return 0


def _quantisers(text: str) -> list[int]:
    return [shared.positive(word) for word in text.replace(",", " ").split()]


def _print(result: CompressionResult) -> None:
    for clip in result.clips:
        rows = [
            (coder, point.quantiser, point.size, rate(point.bitrate), decibels(point.psnr_y))
            for coder, points in (("sbvc", clip.sbvc), ("tuned MPEG-2", clip.mpeg2))
            for point in points
        ]
        print(f"{clip.name}, {counted(clip.pictures, 'picture')}")
        print(table(("coder", "quantiser", "bytes", "bit rate", "luma PSNR"), rows), end="\n\n")
    summary = [*((clip.name, clip.bd_rate) for clip in result.clips), ("mean", result.mean_bd_rate)]
    header = ("clip", "BD-rate against tuned MPEG-2")
    print(table(header, [(name, f"{value:+.1f} %") for name, value in summary]))
