"""sbvc-conformance check-encoder"""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence

from sbvc.cli.messages import Progress
from sbvc.cli.reports import decibels, table
from sbvc.errors import InputError
from sbvc.video.picture import VideoFormat
from sbvc_conformance.checking.clips import CLIPS
from sbvc_conformance.checking.command import parse_command
from sbvc_conformance.checking.encoder import PLACEHOLDERS, EncoderCheck, EncoderResult
from sbvc_conformance.checking.process import Runner
from sbvc_conformance.commands import checks

_NAMES = [clip.name for clip in CLIPS]


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--encoder",
        required=True,
        metavar="COMMAND",
        help="such as './encoder {input} {output} {recon}'; "
        "it may also use {width}, {height}, {pix_fmt} and {frames}",
    )
    parser.add_argument("--raw", action="store_true", help="give it raw YUV instead of Y4M")
    parser.add_argument(
        "--clip",
        type=checks.words,
        action="extend",
        default=[],
        help=f"only these clips: {', '.join(_NAMES)}",
    )
    parser.add_argument(
        "--profile",
        choices=("avc", "h264"),
        help="only the clips that it can hold: 4:2:0, and for plain H.264 even sizes",
    )
    checks.add_running(parser)


def run(arguments: Namespace) -> int:
    command = parse_command(arguments.encoder, PLACEHOLDERS)
    for name in arguments.clip:
        if name not in _NAMES:
            raise InputError(f"--clip {name!r} is none of {', '.join(_NAMES)}")
    clips = [clip for clip in CLIPS if clip.name in (arguments.clip or _NAMES)]
    clips = [clip for clip in clips if _holds(arguments.profile, clip.format)]
    if not clips:
        raise InputError(f"--profile {arguments.profile} can hold none of these clips")
    runner = Runner(arguments.timeout, arguments.jobs)
    check = EncoderCheck(command, runner, arguments.raw, arguments.keep)
    compared = command.has("recon")
    with checks.reporting(arguments) as report:
        with Progress("clips", len(clips), quiet=arguments.quiet) as progress:
            results = runner.map(check.check, clips, progress.advance)
        report(results, {"encoder": arguments.encoder, "reconstruction_compared": compared})
    notes = [] if compared else ["the command has no {recon}, so no reconstruction was compared"]
    return checks.conclude(arguments, results, _table(results), notes)


def _holds(profile: str | None, video: VideoFormat) -> bool:
    is_even = video.width % 2 == video.height % 2 == 0
    return profile is None or (video.chroma.startswith("420") and (is_even or profile == "avc"))


def _table(results: Sequence[EncoderResult]) -> str:
    rows = [
        (r.name, r.stream_bytes or "-", "-" if r.psnr_y is None else decibels(r.psnr_y), r.verdict)
        for r in results
    ]
    return table(("clip", "bytes", "luma PSNR", "result"), rows)
