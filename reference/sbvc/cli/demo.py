"""sbvc demo"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from sbvc.cli import arguments as shared
from sbvc.cli.reports import decibels, rate, table, to_json
from sbvc.errors import InputError
from sbvc.studies.demo import Demo, run_demo
from sbvc.video.files import Outputs, printable
from sbvc.video.io import write_video

_MEASURED_AGAINST = {"base": "base-refined", "full": "the source"}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", type=Path, metavar="DIR", help="keep the files in this new directory"
    )
    shared.add_json(parser)


def run(arguments: Namespace) -> int:
    folder = arguments.output
    if folder is not None and folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{printable(str(folder))}: name a directory that is new or empty")
    demo = run_demo()
    if folder is not None:
        _save(demo, folder)
    if arguments.json:
        print(to_json({"pictures": demo.pictures, "layers": demo.layers, "checks": demo.checks}))
    else:
        _print(demo)
    return 0 if all(demo.checks.values()) else 1


def _save(demo: Demo, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    with Outputs() as outputs:
        outputs.open(folder / "demo.sbvc").write(demo.stream)
        for name, video in demo.videos.items():
            write_video(outputs.open(folder / f"{name}.y4m"), video)


def _print(demo: Demo) -> None:
    rows = [
        (
            layer.layer,
            f"{layer.width}x{layer.height}",
            layer.size,
            rate(layer.bitrate),
            "" if layer.psnr_y is None else decibels(layer.psnr_y),
            _MEASURED_AGAINST.get(layer.layer, ""),
        )
        for layer in demo.layers
    ]
    print(f"{demo.pictures} synthetic pictures, coded once and decoded {len(rows)} ways:\n")
    print(table(("layer", "size", "bytes", "bit rate", "luma PSNR", "against"), rows), end="\n\n")
    for claim, held in demo.checks.items():
        print(f"{'ok' if held else 'FAILED'}: {claim}")
