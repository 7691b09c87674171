"""sbvc encode"""

from argparse import ArgumentParser, Namespace
from itertools import islice

from sbvc.cli import arguments as shared
from sbvc.cli.coding import coding_files, coding_options
from sbvc.cli.coding_arguments import add_coding_options
from sbvc.cli.messages import Progress, say
from sbvc.cli.reports import counted, decibels, rate, to_json
from sbvc.dispatch import encode
from sbvc.encoder.option_values import is_at_field_rate
from sbvc.encoder.report import Report
from sbvc.video.files import Outputs
from sbvc.video.io import VideoWriter, is_raw_name
from sbvc.video.picture import Picture, Video


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("input", metavar="IN", help="Y4M or raw YUV; - is standard input")
    shared.add_output(parser, "the stream")
    parser.add_argument(
        "--frames", type=shared.positive, metavar="N", help="code only the first N pictures"
    )
    parser.add_argument("--recon", metavar="FILE", help="write what a full decode will give")
    parser.add_argument(
        "--stats", metavar="FILE", help="write each picture's bits and PSNR as JSON"
    )
    shared.add_quiet(parser)
    add_coding_options(parser)
    shared.add_raw_format(parser)


def run(arguments: Namespace) -> int:
    inputs = [arguments.input, *coding_files(arguments)]
    shared.refuse_shared_stdin(inputs)
    options = coding_options(arguments)
    source = shared.open_video(arguments.input, arguments)
    video = Video(source.format, islice(source.pictures, arguments.frames))
    with Outputs(inputs) as outputs, Progress("pictures", quiet=arguments.quiet) as progress:
        stream = outputs.open(arguments.output)
        stats = None if arguments.stats is None else outputs.open(arguments.stats, text=True)
        recon = None
        if arguments.recon is not None:
            file = outputs.open(arguments.recon)
            recon = VideoWriter(file, video.format, raw=is_raw_name(arguments.recon))

        def on_picture(picture: Picture) -> None:
            if recon is not None:
                recon.write(picture)
            progress.advance()

        report = encode(video, stream, options, on_picture=on_picture)
        if stats is not None:
            stats.write(to_json(report).encode() + b"\n")
    if not arguments.quiet:
        by_fields = is_at_field_rate(options, video.format)
        say(_summary(report, "field" if by_fields else "picture"))
    return 0


def _summary(report: Report, unit: str) -> str:
    skipped = sum(picture.skipped for picture in report.pictures)
    count = counted(len(report.pictures), unit) + (f" ({skipped} skipped)" if skipped else "")
    return (
        f"{count}, {report.size} bytes, {rate(report.bitrate)}, "
        f"{100 * report.base_share:.0f} % in the base layer, luma PSNR {decibels(report.psnr_y)}"
    )
