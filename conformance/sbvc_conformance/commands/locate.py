"""sbvc-conformance locate"""

import os
from argparse import ArgumentParser, Namespace
from difflib import get_close_matches
from io import BufferedReader
from pathlib import Path
from typing import cast

from sbvc.bits.packets import read_packets
from sbvc.cli import arguments as shared
from sbvc.cli.messages import say
from sbvc.cli.reports import to_json
from sbvc.cli.streams import explaining
from sbvc.dispatch import identify
from sbvc.errors import InputError, UnsupportedError
from sbvc.syntax.elements import LAYERS
from sbvc.video.files import Outputs, open_input, printable
from sbvc_conformance import manifest
from sbvc_conformance.locating.diagnosis import diagnose
from sbvc_conformance.locating.maps import difference_png
from sbvc_conformance.locating.outputs import compare_output
from sbvc_conformance.locating.report import Report, report_lines
from sbvc_conformance.locating.stage_check import check_stages


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("stream", metavar="STREAM", help="a stream, or the name of a vector")
    parser.add_argument(
        "output", metavar="WRONG_OUTPUT", help="what your decoder made of it: raw YUV or Y4M"
    )
    parser.add_argument("--layer", choices=LAYERS, default="full", help="default full")
    parser.add_argument(
        "--dumps", metavar="DIR", help="your decoder's dumps of its stages (conformance/dumps.md)"
    )
    parser.add_argument(
        "--image",
        metavar="FILE.png",
        help="draw the right picture, yours, and the difference (red too high, blue too low)",
    )
    shared.add_json(parser)


def run(arguments: Namespace) -> int:
    shared.refuse_shared_stdin([arguments.stream, arguments.output])
    if arguments.image is not None and not arguments.image.lower().endswith(".png"):
        raise InputError("--image names the image to write, which must end in .png")
    source, layer = _stream_file(arguments.stream), arguments.layer
    stream = _read_stream(source)
    has_stages = not identify(stream)[0]
    if arguments.dumps is not None and not has_stages:
        raise UnsupportedError("the avc profile has no dumps of stages: leave --dumps out")
    with open_input(arguments.output) as file:
        comparison = compare_output(stream, source, layer, cast(BufferedReader, file))
    mismatch = comparison.first
    dumps = None if arguments.dumps is None else check_stages(stream, layer, Path(arguments.dumps))
    report = Report(
        agrees=not (mismatch or comparison.problems or (dumps and dumps.first)),
        layer=layer,
        pictures=comparison.pictures,
        compared=comparison.compared,
        differing=comparison.differing,
        problems=comparison.problems,
        first=diagnose(stream, layer, mismatch, comparison.digests) if mismatch else None,
        dumps=dumps,
    )
    if arguments.image and mismatch:
        with Outputs([source, arguments.output]) as outputs:
            outputs.open(arguments.image).write(difference_png(mismatch.expected, mismatch.found))
    elif arguments.image:
        say(f"no picture differs, so {printable(arguments.image)} is not written")
    print(to_json(report) if arguments.json else "\n".join(report_lines(report, has_stages)))
    return 0 if report.agrees else 1


def _stream_file(name: str) -> str:
    """The file of that name, or else the stream of the vector of that name."""
    path = Path(name)
    if name == "-" or path.name != name or (os.path.lexists(name) and not path.is_dir()):
        return name
    shipped = manifest.load()
    streams = {vector.name: vector.stream for vector in shipped.vectors}
    if name not in streams:
        similar = "".join(f"; did you mean {each}?" for each in get_close_matches(name, streams, 1))
        raise InputError(f"{printable(name)}: there is no such file and no such vector{similar}")
    return str(shipped.folder / streams[name])


def _read_stream(source: str) -> bytes:
    """The whole stream, after a look at its start: a video given in its place may be huge."""
    with open_input(source) as file, explaining(source):
        head = file.read(4096)
        if not identify(head)[0]:
            next(read_packets(head), None)
        return head + file.read()
