"""sbvc-conformance generate"""

import os
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from pathlib import Path

from sbvc.cli import arguments as shared
from sbvc.cli.messages import Progress, say
from sbvc.cli.reports import counted
from sbvc.encoder.option_values import PROFILES
from sbvc.errors import InputError
from sbvc.video.files import Outputs, printable
from sbvc.video.picture import VideoFormat
from sbvc.video.raw import parse_size
from sbvc_conformance.families import random_recipes, standard_recipes
from sbvc_conformance.generate import generate
from sbvc_conformance.vector import Recipe

_MAX_RANDOM = 10_000


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", required=True, metavar="DIR", help="the folder; it is made if need be"
    )
    parser.add_argument(
        "--profile", action="append", choices=PROFILES, help="only this; may be repeated"
    )
    parser.add_argument(
        "--force", action="store_true", help="replace files of the same name that differ"
    )
    group = parser.add_argument_group("random vectors, instead of the standard set")
    group.add_argument(
        "--random", type=shared.positive, metavar="N", help="so many for each profile"
    )
    group.add_argument("--size", metavar="WxH", help="their picture size (default: small, drawn)")
    group.add_argument("--seed", type=int, metavar="S", help="default 1; the standard set has 0")
    shared.add_quiet(parser)


def run(arguments: Namespace) -> int:
    if arguments.output in ("", "-"):
        raise InputError("a vector set is many files: name a folder")
    recipes, folder = _recipes(arguments), Path(arguments.output)
    count = sum(map(len, recipes.values()))
    with Progress("vectors", count, quiet=arguments.quiet) as progress:
        size = _write(folder, generate(recipes), arguments.force, progress)
    if not arguments.quiet:
        say(f"{counted(count, 'vector')}, {size / 1e6:.2f} MB, in {folder}")
    return 0


def _recipes(arguments: Namespace) -> dict[str, list[Recipe]]:
    if arguments.random is None:
        if arguments.size is not None or arguments.seed is not None:
            raise InputError("--size and --seed apply to random vectors: add --random N")
        recipes = standard_recipes()
    else:
        if arguments.random > _MAX_RANDOM:
            raise InputError(f"--random is at most {_MAX_RANDOM}; for more, use another seed too")
        seed = 1 if arguments.seed is None else arguments.seed
        if not 0 <= seed < 1 << 64:
            raise InputError("--seed is a whole number from 0 to 2^64 - 1")
        video = None if arguments.size is None else VideoFormat(*parse_size(arguments.size))
        size = (video.width, video.height) if video else None
        recipes = {"random": random_recipes(arguments.random, size, seed)}
    profiles = arguments.profile or PROFILES
    return {
        family: [recipe for recipe in members if recipe.profile in profiles]
        for family, members in recipes.items()
    }


def _write(
    folder: Path, files: Iterable[tuple[str, bytes]], force: bool, progress: Progress
) -> int:
    """Write all the files or none, and return their size."""
    size = 0
    with ExitStack() as undo:
        with Outputs() as outputs:
            for name, data in files:
                path, size = folder / name, size + len(data)
                _make_folder(path.parent, undo)
                if path.suffix == ".sbvc":
                    progress.advance()
                if (
                    path.is_file()
                    and path.stat().st_size == len(data)
                    and path.read_bytes() == data
                ):
                    continue
                if os.path.lexists(path) and not (force and path.is_file()):
                    remedy = ", or add --force to replace it" if path.is_file() else ""
                    raise InputError(
                        f"{printable(str(path))} exists and differs: name another folder{remedy}"
                    )
                with outputs.open(path) as file:
                    file.write(data)
        undo.pop_all()
    return size


def _make_folder(folder: Path, undo: ExitStack) -> None:
    """Make a folder and those above it. `undo` removes them again, if they are empty."""
    if not folder.is_dir():
        _make_folder(folder.parent, undo)
        if os.path.lexists(folder):
            raise InputError(f"{printable(str(folder))} is not a folder")
        folder.mkdir()
        undo.callback(_remove_if_empty, folder)


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()
