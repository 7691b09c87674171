"""sbvc compare"""

from argparse import ArgumentParser, Namespace
from dataclasses import asdict, replace

from sbvc.cli import arguments as shared
from sbvc.cli.messages import say
from sbvc.cli.reports import counted, decibels, to_json
from sbvc.video.files import input_name
from sbvc.video.quality import Comparison, compare


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("a", metavar="A", help="Y4M or raw YUV; - is standard input")
    parser.add_argument("b", metavar="B", help="the video to compare it with")
    parser.add_argument(
        "--exact", action="store_true", help="exit with 1 if any sample or Y4M header field differs"
    )
    shared.add_json(parser)
    shared.add_raw_format(parser)


def run(arguments: Namespace) -> int:
    names = [arguments.a, arguments.b]
    shared.refuse_shared_stdin(names)
    result = compare(*(shared.open_video(name, arguments) for name in names))
    if arguments.size is not None:  # Raw YUV has no header to compare.
        result = replace(result, format_differences=())
    if arguments.json:
        print(to_json({"identical": result.identical, **asdict(result)}))
    else:
        _print(result)
    if result.counts[0] != result.counts[1]:
        a, b = map(input_name, names)
        say(f"the picture counts differ: {a} has {result.counts[0]}, {b} has {result.counts[1]}")
        return 1
    return int(arguments.exact and (not result.identical or bool(result.format_differences)))


def _print(result: Comparison) -> None:
    print(f"compared {counted(min(result.counts), 'picture')}")
    print("PSNR", *(f"{plane} {decibels(psnr)}" for plane, psnr in result.psnr.items()), sep="  ")
    if (first := result.first_difference) is None:
        print("their samples are identical")
    else:
        print(
            f"first difference: picture {first.picture}, plane {first.plane}, "
            f"x {first.x}, y {first.y}: {first.a} against {first.b}"
        )
    if result.format_differences:
        print("the headers differ in:", ", ".join(result.format_differences).replace("_", " "))
