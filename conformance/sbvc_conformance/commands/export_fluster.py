"""sbvc-conformance export-fluster"""

import shlex
from argparse import ArgumentParser, Namespace
from pathlib import Path

from sbvc.cli import arguments as shared
from sbvc.cli.messages import say
from sbvc.cli.reports import counted
from sbvc.errors import InputError
from sbvc.video.files import Outputs, printable
from sbvc_conformance.checking.fluster_suites import LAUNCHER, export
from sbvc_conformance.commands import checks


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", type=Path, required=True, metavar="DIR", help="a new or empty directory"
    )
    shared.add_quiet(parser)
    checks.add_selection(parser)


def run(arguments: Namespace) -> int:
    folder = arguments.output
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{printable(str(folder))}: name a directory that is new or empty")
    whole, vectors = checks.selected(arguments)
    files = dict(export(whole, vectors))
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        with Outputs() as outputs:
            outputs.open(folder / name).write(data)
    if not arguments.quiet:
        suites = counted(sum(name.startswith("suites/") for name in files), "suite")
        say(
            f"{counted(len(vectors), 'vector')} in {suites}; to run them:\n"
            "  pip install fluster-conformance\n"
            f"  python {shlex.quote(str(folder / LAUNCHER))} "
            "--decoder 'PROGRAM {input} {output} {layer}'"
        )
    return 0
