"""sbvc-conformance coverage"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from sbvc.cli import arguments as shared
from sbvc.cli.messages import Progress
from sbvc.cli.reports import counted, table, to_json
from sbvc.errors import InputError
from sbvc.video.files import open_input
from sbvc_conformance import manifest
from sbvc_conformance.coverage.measure import Meter, Tally, tally

_SHOWN = 20


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--vectors", type=Path, metavar="DIR", help="a vector set other than the standard one"
    )
    parser.add_argument(
        "--family", action="append", choices=manifest.FAMILIES, help="only this; may be repeated"
    )
    parser.add_argument(
        "--show",
        metavar="TEXT",
        help="list the vectors of each item whose name starts with TEXT, such as 9.5 or 5-R8",
    )
    shared.add_json(parser)
    shared.add_quiet(parser)


def run(arguments: Namespace) -> int:
    vectors = manifest.load(arguments.vectors)
    families = arguments.family or manifest.FAMILIES
    chosen = [vector for vector in vectors.vectors if vector.family in families]
    meter, reached = Meter(), {}
    items = meter.items()
    if arguments.show is not None and not any(
        name.startswith(arguments.show) for names in items.values() for name in names
    ):
        raise InputError(f"no item's name starts with {arguments.show!r}; --json lists them all")
    with Progress("vectors", len(chosen), quiet=arguments.quiet) as progress:
        for vector in chosen:
            with open_input(vectors.folder / vector.stream) as file:
                reached[vector.name] = meter.reached_by(vector, file.read())
            progress.advance()
    tallies = tally(items, reached)
    is_complete = not any(each.missed for each in tallies.values())
    strict = {branch for found in reached.values() for branch in found["strict branches"]}
    branches = tallies["branches"].vectors
    informative = [name for name in branches if branches[name] and name not in strict]
    if arguments.json:
        kinds = {kind.replace(" ", "_"): _summary(each) for kind, each in tallies.items()}
        notes = {"informative_branches": informative, "not_counted": meter.not_counted()}
        print(to_json({"complete": is_complete, **kinds, **notes}))
    else:
        _print_tallies(tallies, len(chosen))
        print(f"\n{len(informative)} of the branches are taken only when concealing or tracing.")
        notes_on = (f"{name} {why}" for name, why in meter.not_counted().items())
        print("\nnot counted:", *notes_on, sep="\n  ")
        if arguments.show is not None:
            _print_vectors(tallies, arguments.show)
    return 0 if is_complete else 1


def _summary(each: Tally) -> dict[str, object]:
    total = len(each.vectors)
    return {"reached": total - len(each.missed), "total": total, "vectors": each.vectors}


def _print_tallies(tallies: dict[str, Tally], count: int) -> None:
    rows = []
    for kind, each in tallies.items():
        total = len(each.vectors)
        reached = total - len(each.missed)
        rows.append((kind, reached, total, f"{1000 * reached // total / 10:.1f} %"))
    print(table((counted(count, "vector"), "reached", "of", ""), rows))
    for kind, each in tallies.items():
        if missed := each.missed:
            print(f"\n{kind} not reached:", *missed[:_SHOWN], sep="\n  ")
            if len(missed) > _SHOWN:
                print(f"  and {len(missed) - _SHOWN} more, which --json lists")


def _print_vectors(tallies: dict[str, Tally], start: str) -> None:
    print()
    for each in tallies.values():
        for name, vectors in each.vectors.items():
            if name.startswith(start):
                print(f"{name}: {', '.join(vectors) or 'none'}")
